"""How a trade is drafted against the standing schedule: an offer, the replies to it, and the offerer's claim.

Nothing is reserved on the way, so many trades are drafted at once. `commit` then makes each whole, or not at all.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from agents.host.local import LocalHost, Readings
from agents.phases.market.order_book import Hold, OrderBook, Profile, Rivals, by_sender
from agents.phases.market.trader import NO_OFFER, Choice, NextOffer, Period, trader_of
from agents.processor import Processor
from agents.rounds import Signal
from algorithms.arrays import distinct
from algorithms.randomness import uniform, uniforms
from transport.messages import Outbox, Post

# Holds are blurred by this part of a typical profit, so that a trade is not drafted the same way twice.
_NOISE = 0.2
_NEXT_TIME, _NEXT_ROW, _EVICTION, _REPLY, _CLAIM = range(5)


class Pass(NamedTuple):
    """What all know of one pass of trades. Offers drawn for a time before `until` are due; `key` seeds all lots."""

    period: Period
    key: int
    until: float
    typical_profit: float
    temperature: float

    def lot(self, purpose: int, member: int) -> float:
        """A number between 0 and 1, of this pass, purpose and member alone."""
        return uniform(self.key + purpose, self.period.now, member)


class Offer(NamedTuple):
    """A broadcast: on this resource its sender would book `into`, if the bookings `out` made way."""

    resource: int
    into: Sequence[int]
    out: Sequence[int]


class Opening(NamedTuple):
    """An offer, as it bears on one instance of another demand. It was heard on `resource`."""

    offerer: int
    resource: int
    out: Sequence[int]
    profile: Profile


class Reply(NamedTuple):
    """To an offerer: were its offer granted, the sender would take this instance. Lower `reluctance` goes first."""

    offerer: int
    reluctance: float
    row: int
    profit: float
    height: int
    profile: Profile


class Claim(NamedTuple):
    """A broadcast: its sender asks that the bookings `out` be replaced by `into`. The least `rank` is the best."""

    rank: tuple[float, int]
    into: Sequence[int]
    out: Sequence[int]


class _Draft(NamedTuple):
    row: int
    out: Sequence[int]
    loss: float
    resources: Sequence[int]


@attrs.frozen
class OpenTrading(Signal):
    """Each processor picks the instances for which it will trade, and reports how keen it is to offer.

    `gap` is what the bound leaves open, and `tolerance` the regret that is usual for a demand of typical profit.
    """

    phase = "trade"

    terms: Pass
    gap: float
    tolerance: float

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Keep the instances of low regret. The lower it is, the likelier the instance is to be offered."""
        trader, own = trader_of(me), me.input
        second, best = sorted([0.0, 0.0, *trader.surpluses.values()])[-2:]
        likelihoods, sizes = {}, {}
        for row, surplus in trader.surpluses.items():
            sizes[row] = _size(own.profit(row), self.terms)
            tolerance = self.tolerance * sizes[row]
            if best - surplus <= min(self.gap, 5 * tolerance) or row == me.booking:
                likelihoods[row] = math.exp(-min((best - surplus) / tolerance, 5))
        crowd = math.sqrt(max(sum(likelihoods.values()), 1))
        for row, likelihood in likelihoods.items():
            regret = best - trader.surpluses[row]
            chance = likelihood * min(max(sizes[row], 0.03), 30) / crowd
            trader.choices[row] = Choice(-regret if regret else best - second, chance)
        if not trader.choices:
            return Outbox()
        wish = draw_offer(me, self.terms)._replace(choices=list(trader.choices))
        keenness = sum(choice.chance for choice in trader.choices.values())
        return Outbox(posts=announce_hold(me), alarm=me.alarm(wish), report=keenness)


def draw_offer(me: Processor, terms: Pass) -> NextOffer:
    """Draw the time and the instance of the next offer. Each choice but the booking comes up at its own steady rate."""
    trader, demand = trader_of(me), me.input.demand
    chances = {row: choice.chance for row, choice in trader.choices.items() if row != me.booking}
    trader.next_offer = NO_OFFER
    point = (rate := sum(chances.values())) * terms.lot(_NEXT_ROW, demand)
    for row, chance in chances.items():
        if (point := point - chance) <= 0:
            trader.next_offer = NextOffer(terms.until - math.log(terms.lot(_NEXT_TIME, demand)) / rate, row)
            break
    return trader.next_offer


def announce_hold(me: Processor) -> list[Post]:
    """Broadcast the hold of the booking, if it has one."""
    if (row := me.booking) is None or not (choice := trader_of(me).choices.get(row)) or not choice.hold:
        return []
    return [(me.input.resource(row), Hold(row, choice.hold))]


@attrs.frozen
class MakeOffers(Signal):
    """An instance's reading is the room along it, and the bookings that it overlaps."""

    phase = "trade"

    terms: Pass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """If the drawn time has come, offer the drawn instance, naming the bookings that must make way."""
        trader, own = trader_of(me), me.input
        time, row, _ = trader.next_offer
        if time >= self.terms.until:
            return Outbox()
        alarm = me.alarm(draw_offer(me, self.terms))
        if not readings.get(row) or (losses := self._evictions(me, *readings[row])) is None:
            return Outbox(alarm=alarm)
        here, out = own.resource(row), list(losses)
        offers = {here: Offer(here, [row], out.copy())}
        if me.booking is not None:
            there, losses[me.booking] = own.resource(me.booking), own.profit(me.booking)
            offers[there] = Offer(there, [row], [*out, me.booking]) if there == here else Offer(there, [], [me.booking])
        trader.draft = self.terms.period.now, _Draft(row, list(losses), sum(losses.values()), list(offers))
        return Outbox(posts=list(offers.items()), alarm=alarm)

    def _evictions(self, me: Processor, profile: Profile, rivals: Rivals) -> dict[int, float] | None:
        """The bookings to put out, with their profits: where room lacks most, the least hold for the room gained."""
        positions, lack = profile.positions, me.input.height - profile.room
        standing, losses = np.ones(len(rivals.rows), np.bool_), {}

        def remove(row: int) -> None:
            for index in np.flatnonzero(rivals.rows == row).tolist():
                lack[(rivals.starts[index] <= positions) & (positions < rivals.stops[index])] -= rivals.heights[index]
                standing[index] = False

        own = me.input.rows
        for row in set(rivals.rows[(own.start <= rivals.rows) & (rivals.rows < own.stop)].tolist()):
            remove(row)
        while lack[worst := lack.argmax()] > 0:
            blocking = np.flatnonzero(
                standing & (rivals.starts <= positions[worst]) & (positions[worst] < rivals.stops)
            )
            if len(blocking) > 1:
                lots = uniforms(
                    self.terms.key + _EVICTION + me.input.demand, self.terms.period.now, rivals.rows[blocking]
                )
                holds = rivals.holds[blocking] - _NOISE * self.terms.typical_profit * np.log(lots)
                blocking = blocking[
                    np.argsort(holds / np.minimum(rivals.heights[blocking], lack[worst]), kind="stable")
                ]
            elif not len(blocking):
                # Only faults with recovery off can leave room taken by nobody.
                return None
            remove(row := int(rivals.rows[blocking[0]]))
            losses[row] = float(rivals.profits[blocking[0]])
        return losses

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those whose time has come."""
        book = host.part(OrderBook)
        rows = book.due(self.terms.until)
        return host.by_owner(rows, book.surroundings(rows)) if len(rows) else {}


@attrs.frozen
class MakeReplies(Signal):
    """An instance's reading is an `Opening` for each offer that puts its demand out, or sets room free along it."""

    phase = "trade"
    silence = ()

    terms: Pass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """If put out or waiting, name to each offerer the one choice that would fit, and that is most wanted."""
        own, choices, terms = me.input, trader_of(me).choices, self.terms
        height, replies = own.height, dict[int, Post]()
        for row, openings in readings.items():
            for offerer, resource, out, profile in openings if row in choices else ():
                invited = offerer != own.demand and (me.booking is None or me.booking in out)
                if invited and height <= profile.room.min():
                    blur = _NOISE * terms.typical_profit * terms.lot(_REPLY + 8 * offerer, row)
                    reluctance = blur - choices[row].hold
                    if offerer not in replies or reluctance < replies[offerer][1].reluctance:
                        replies[offerer] = resource, Reply(offerer, reluctance, row, own.profit(row), height, profile)
        return Outbox(posts=[replies[offerer] for offerer in sorted(replies)])

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with a choice that would fit."""
        offers = by_sender(host.take(Offer))
        host.part(_Offerers).rows = {each: row for each, parts in offers.items() for row in parts[0].into}
        if not offers:
            return {}
        offerers, resource, demand = list(offers), host.inputs.resource, host.instances.demand.data
        moves = [
            ([r for part in parts for r in part.into], [r for part in parts for r in part.out])
            for parts in offers.values()
        ]
        readings: defaultdict[int, Readings] = defaultdict(lambda: defaultdict(list))
        for index, row, profile in host.part(OrderBook).openings(moves):
            if (me := demand[row]) != (offerer := offerers[index]):
                near = resource[host.alarms.bookings.get(me, row)]
                for part in (part for part in offers[offerer] if part.resource == near):
                    readings[me][row].append(Opening(offerer, near, part.out, profile))
        return {me: dict(sorted(readings[me].items())) for me in sorted(readings)}


@attrs.frozen
class MakeClaims(Signal):
    """The offered instance's reading is the replies to its offer."""

    phase = "trade"
    silence = ()

    terms: Pass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Take the replies that fit together, and claim the trade if it gains, or by lot if it loses only a little."""
        (period, draft), own, terms = trader_of(me).draft, me.input, self.terms
        if period != terms.period.now:
            return Outbox()
        taken = _fitting_together(sorted(readings.get(draft.row, ()), key=lambda reply: (reply.reluctance, reply.row)))
        gain = own.profit(draft.row) + sum(reply.profit for reply in taken) - draft.loss
        if gain < terms.temperature * _size(own.profit(draft.row), terms) * math.log(terms.lot(_CLAIM, own.demand)):
            return Outbox()
        into = [draft.row, *(reply.row for reply in taken)]
        # A booking that is put out and taken again has no part in the trade.
        claim = Claim(
            (-gain, own.demand),
            *([row for row in a if row not in b] for a, b in ((into, draft.out), (draft.out, into))),
        )
        return Outbox(posts=[(resource, claim) for resource in draft.resources])

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """The offerers."""
        rows, here = host.part(_Offerers).rows, host.is_here
        readings: dict[int, Readings] = {offerer: {row: []} for offerer, row in rows.items() if here(offerer)}
        for _, reply in host.take(Reply):
            if reply.offerer in readings:
                readings[reply.offerer][rows[reply.offerer]].append(reply)
        return dict(sorted(readings.items()))


class _Offerers:
    """The row that each demand has offered in this pass."""

    def __init__(self, host: LocalHost) -> None:
        self.rows: dict[int, int] = {}


def _fitting_together(replies: list[Reply]) -> list[Reply]:
    if len(replies) < 2:
        return replies
    positions = distinct(np.concatenate([reply.profile.positions for reply in replies]))
    used, taken = np.zeros(len(positions), replies[0].profile.room.dtype), []
    for reply in replies:
        places = positions.searchsorted(reply.profile.positions)
        if reply.height <= (reply.profile.room - used[places]).min():
            used[places] += reply.height
            taken.append(reply)
    return taken


def _size(profit: float, terms: Pass) -> float:
    """How a demand's tolerance and temperature stand to those of a typical one."""
    return math.sqrt(profit / terms.typical_profit)
