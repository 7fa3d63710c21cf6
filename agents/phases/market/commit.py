"""How a claimed trade is made whole or not at all: a two-phase commit among its parties, led by the offerer.

A trade may reach resources that the offerer cannot hear. So each party announces and checks its own part, on its own
resources, and needs to share only one resource with the offerer. A party that has no objection says nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs

from agents.host.local import LocalHost, Readings
from agents.phases.market.offers import Claim, Pass, announce_hold, draw_offer
from agents.phases.market.order_book import OrderBook
from agents.phases.market.trader import rebook, trader_of
from agents.processor import Processor
from agents.rounds import Signal
from transport.messages import Outbox


class Pledge(NamedTuple):
    """A broadcast: under the claim of this rank, its sender would book the instance or, with -1, give it up."""

    rank: tuple[float, int]
    row: int
    sign: int


class Veto(NamedTuple):
    """To an offerer: its claim does not stand."""

    offerer: int


class Commit(NamedTuple):
    """A broadcast: the claim stands, and its parties are to make it."""

    claim: Claim


class Traded(NamedTuple):
    """A note for observers: the claim was made."""

    claim: Claim


@attrs.frozen
class MakePledges(Signal):
    """An instance's reading is the claims that name it."""

    phase = "trade"
    silence = ()

    terms: Pass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Pledge to the best claim that names this demand, and veto the others."""
        own, posts = me.input, list[Any]()
        for place, (_, claim) in enumerate(sorted({c.rank: c for each in readings.values() for c in each}.items())):
            into, out = (next((row for row in rows if row in own.rows), None) for rows in (claim.into, claim.out))
            # The offer reached a party where it is booked, or else where it would be.
            near = own.resource(next(row for row in (out, into) if row is not None))
            if place == 0 and out == me.booking:
                trader_of(me).pledge = self.terms.period.now, claim, into, near
                moves = [(row, sign) for row, sign in ((into, 1), (out, -1)) if row is not None]
                posts += [(own.resource(row), Pledge(claim.rank, row, sign)) for row, sign in moves]
            else:
                posts.append((near, Veto(claim.rank[1])))
        return Outbox(posts=posts)

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """The parties."""
        claims = host.part(_Claims).by_offerer = dict(host.take(Claim))
        return _to_parties(host, claims.values())


@attrs.frozen
class CheckRoom(Signal):
    """A pledged instance's reading is the room that it lacks, were all that better claims add granted."""

    phase = "trade"
    silence = 0

    terms: Pass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Veto the claim if the new booking lacks room."""
        period, claim, into, near = trader_of(me).pledge
        if period != self.terms.period.now or not readings.get(into):
            return Outbox()
        return Outbox(posts=[(near, Veto(claim.rank[1]))])

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those that lack room."""
        moves: defaultdict[tuple[float, int], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for _, (rank, row, sign) in host.take(Pledge):
            moves[rank][sign < 0].append(row)
        lacking = host.part(OrderBook).shortfalls(moves[rank] for rank in sorted(moves)) if moves else ()
        demand = host.instances.demand.data
        return {demand[row]: {row: lack} for row, lack in sorted(lacking) if host.is_here(demand[row])}


@attrs.frozen
class Decide(Signal):
    """The offered instance's reading is whether its claim has been vetoed."""

    phase = "trade"
    silence = False

    terms: Pass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Commit a claim of this processor's own that nobody has vetoed."""
        trader = trader_of(me)
        period, claim, into, _ = trader.pledge
        if period != self.terms.period.now or claim.rank[1] != me.input.demand or readings.get(into, True):
            return Outbox()
        return Outbox(posts=[(resource, Commit(claim)) for resource in trader.draft[1].resources])

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """The offerers of those claims."""
        vetoed = {veto.offerer for _, veto in host.take(Veto)}
        claims = sorted(host.part(_Claims).by_offerer.items())
        return {each: {claim.into[0]: False} for each, claim in claims if host.is_here(each) and each not in vetoed}


@attrs.frozen
class Trade(Signal):
    """An instance's reading is the committed claims that name it."""

    phase = "trade"
    silence = ()

    terms: Pass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Keep the pledge, if its claim is committed, and report the change in profit."""
        (period, claim, into, _), own = trader_of(me).pledge, me.input
        if period != self.terms.period.now or not any(claim in each for each in readings.values()):
            return Outbox()
        before, after = (0 if row is None else own.exact_profit(row) for row in (me.booking, into))
        outbox = rebook(me, into, self.terms.period)
        return attrs.evolve(
            outbox,
            posts=[*outbox.posts, *announce_hold(me)],
            alarm=me.alarm(draw_offer(me, self.terms)),
            report=after - before,
            notes=[*outbox.notes, *[Traded(claim)] * (claim.rank[1] == own.demand)],
        )

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """The parties."""
        return _to_parties(host, {sender: commit.claim for sender, commit in host.take(Commit)}.values())


class _Claims:
    """The claims of this pass."""

    def __init__(self, host: LocalHost) -> None:
        self.by_offerer: dict[int, Claim] = {}


def _to_parties(host: LocalHost, claims: Iterable[Claim]) -> dict[int, Readings]:
    demand = host.instances.demand.data
    named: defaultdict[int, dict[int, Sequence[Claim]]] = defaultdict(dict)
    for claim in claims:
        for row in (*claim.into, *claim.out):
            if host.is_here(demand[row]):
                named[demand[row]][row] = [*named[demand[row]].get(row, ()), claim]
    return dict(sorted(named.items()))
