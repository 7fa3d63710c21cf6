"""The controller's part of the market. It hears combined sums, and from those sets the scales and says when to stop."""

import math
import time
from itertools import count
from typing import NamedTuple

import attrs

from agents.host.local import LocalHost, Readings
from agents.phases.market.commit import CheckRoom, Decide, MakePledges, Trade
from agents.phases.market.dive import Book, Dive
from agents.phases.market.offers import MakeClaims, MakeOffers, MakeReplies, OpenTrading, Pass
from agents.phases.market.pricing import BestPrices, Outlook, PriceRound, PriceTotal, Restart
from agents.phases.market.trader import DIVE, TWO_PHASES, WHOLE, Period, rebook, trader_of
from agents.processor import Processor
from agents.rounds import Question, Rounds, Signal
from algorithms.model.certificate import Prices
from algorithms.model.fields import Exact
from algorithms.primal_dual.parameters import Parameters
from algorithms.randomness import scrambled
from transport.messages import Outbox

# The first restarts come sooner, since the step sizes are then still far off.
PRICE_BLOCKS = (10, 10, 15, 15, *[20] * 8)
DIVE_THRESHOLDS = tuple(0.9 - 0.7 * step / 9 for step in range(10))
DIVE_BLOCK = 10
PASSES, OFFERS_PER_DEMAND = 100, 5
HOT, COLD = 0.2, 0.025
CLOSED_GAP = 1e-4
# Under a time limit, the parts of it by which the price rounds and the dive must end.
_PRICES_BY, _DIVE_BY = 0.4, 0.6


class Standing(NamedTuple):
    """A note for observers: after a block, a step of the dive or a pass, the market's own profit and its bound."""

    stage: str
    profit: Exact
    bound: float


class MarketOutcome(NamedTuple):
    """What the two phases had earned, what the dive did if it booked anything, and the prices that prove the bound."""

    protocol_profit: Exact
    dive_profit: Exact | None
    prices: Prices


async def market(rounds: Rounds, parameters: Parameters, time_limit: float | None) -> MarketOutcome:
    """Build a schedule from nothing. Leave the processors with the best so far, the two phases' included."""
    time_used = TimeUsed(time_limit)
    await rounds.ask(time_used)
    reports, _ = await rounds.run(Open())
    protocol_profit, key = sum(profit for profit, _ in reports), sum(lot for _, lot in reports)
    state = _Market(rounds, parameters, time_used, protocol_profit)
    outlook = await state.price()
    await state.dive()
    dive_profit = state.profit or None
    await state.trade(outlook, key)
    if state.period.best != state.period.now:
        await rounds.run(Close(state.period.best))
    return MarketOutcome(protocol_profit, dive_profit, await rounds.ask(BestPrices()))


class _Market:
    """The controller's state: the `profit` of the standing schedule, the `best` so far, and the lowest `bound`."""

    def __init__(self, rounds: Rounds, parameters: Parameters, time_used: "TimeUsed", best: Exact) -> None:
        self._rounds, self._parameters, self._time_used = rounds, parameters, time_used
        self.profit: Exact = 0
        self.best, self.bound, self.period = best, math.inf, Period(DIVE, TWO_PHASES)

    async def price(self) -> Outlook:
        outlook = await self._restart()
        for number, length in enumerate(PRICE_BLOCKS):
            self._rounds.progress("market, prices", number / len(PRICE_BLOCKS))
            bound = self.bound
            if self._gap_is_closed() or (changes := await self._block(length, _PRICES_BY)) is None:
                break
            outlook = await self._restart()
            if not changes and self.bound >= bound:
                break
        return outlook

    async def dive(self) -> None:
        if self._gap_is_closed():
            return
        steps = count()
        for number, threshold in enumerate(DIVE_THRESHOLDS):
            self._rounds.progress("market, dive", number / len(DIVE_THRESHOLDS))
            if await self._rounds.ask(self._time_used) >= 1:
                return
            await self._bid(Dive(next(steps), int(threshold * WHOLE)))
            if await self._rounds.ask(self._time_used) < _DIVE_BY:
                reports, _ = await self._rounds.run(Restart(diving=True))
                if not _summed(reports).seeking:
                    break
                await self._block(DIVE_BLOCK, _DIVE_BY)
        while await self._rounds.ask(self._time_used) < 1 and await self._bid(Dive(next(steps), 0)):
            pass

    async def trade(self, outlook: Outlook, key: int) -> None:
        rounds, began = self._rounds, await self._rounds.ask(self._time_used)
        if self._gap_is_closed() or began >= 1 or not outlook.doubt:
            return
        gap, typical = self.bound - self.profit, math.exp(outlook.log_profit / outlook.doubt)
        passes, offers, tolerance, heat = _effort(outlook.seeking, gap / self.bound)
        terms = Pass(self.period, key, 0.0, typical, 0.0)
        keenness, _ = await rounds.run(OpenTrading(terms, gap, tolerance * min(gap / outlook.doubt, typical)))
        # Offers come at each processor's own rate, so a pass is as long as brings the number wanted.
        length = offers / passes / (sum(keenness) or 1)
        for number in range(passes):
            done = max(number / passes, (await rounds.ask(self._time_used) - began) / (1 - began))
            if done > 1 or self._gap_is_closed():
                return
            rounds.progress("market, trades", done)
            self.period = self.period._replace(now=self.period.now + 1)
            terms = Pass(self.period, key, (number + 1) * length, typical, typical * heat * HOT * (COLD / HOT) ** done)
            for signal in (MakeOffers, MakeReplies, MakeClaims, MakePledges, CheckRoom, Decide):
                await rounds.run(signal(terms))
            self._earn("trades", (await rounds.run(Trade(terms))).reports)

    async def _block(self, length: int, deadline: float) -> int | None:
        """The number of broadcasts in it, or None if the time ran out."""
        changes = 0
        for index in range(length):
            if await self._rounds.ask(self._time_used) >= deadline:
                return None
            changes += (await self._rounds.run(PriceRound(index, length))).broadcasts
        return changes

    async def _restart(self) -> Outlook:
        outlook = _summed((await self._rounds.run(Restart(diving=False))).reports)
        self.bound = min(self.bound, outlook.surplus + await self._rounds.ask(PriceTotal(self.bound - outlook.surplus)))
        self._rounds.note(Standing("prices", self.profit, self.bound))
        return outlook

    async def _bid(self, signal: Dive) -> bool:
        bids = (await self._rounds.run(signal)).broadcasts
        self._earn("dive", (await self._rounds.run(Book())).reports)
        return bids > 0

    def _earn(self, stage: str, gains: list[Exact]) -> None:
        self.profit += sum(gains)
        if self.profit > self.best:
            self.best, self.period = self.profit, self.period._replace(best=self.period.now)
        if gains:
            self._rounds.note(Standing(stage, self.profit, self.bound))

    def _gap_is_closed(self) -> bool:
        gap = self.bound - self.best
        return gap <= CLOSED_GAP * self.bound or (self._parameters.whole_profits and gap < 0.999)


def _effort(demands: int, gap: float) -> tuple[int, float, float, float]:
    """The passes, the offers in all, and the factors of tolerance and temperature, for this relative gap.

    In a small problem one miss weighs much and an offer costs little, so it searches longer and wider.
    """
    need, spare = min(max(100 * gap, 1), 4), min(max(min(demands / 5, 1600 / demands), 1), 6)
    offers = need * spare * OFFERS_PER_DEMAND * demands
    return math.ceil(min(need * min(spare, 2) * PASSES, offers)), offers, 0.5 * min(spare, 3), spare**0.25


def _summed(outlooks: list[Outlook]) -> Outlook:
    return Outlook(*map(sum, zip(Outlook(0, 0, 0, 0), *outlooks, strict=True)))


class Open(Signal):
    """The market starts from an empty schedule, and that of the two phases is the best so far."""

    phase = "market"

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Put the booking aside. Report its profit, and a number from it that seeds the market's lots."""
        if (row := me.booking) is None:
            return Outbox()
        outbox = rebook(me, None, Period(DIVE, TWO_PHASES))
        return attrs.evolve(outbox, report=(me.input.exact_profit(row), scrambled(row)))

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with a booking."""
        return {processor: {} for processor in sorted(host.alarms.bookings)}


@attrs.frozen
class Close(Signal):
    """The market ends, and the schedule of the `best` period stands."""

    phase = "market"

    best: int

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Go back to the booking of that period."""
        trader = trader_of(me)
        return (
            me.book(trader.best_booking)
            if trader.changed > self.best and trader.best_booking != me.booking
            else Outbox()
        )


@attrs.frozen
class TimeUsed(Question[float]):
    """What part of the time limit has passed since this was first asked? All of it, once the caller says to stop."""

    limit: float | None

    def answer(self, host: LocalHost) -> float:
        """By the rank whose clock is furthest on."""
        host.has_schedule = True
        started = host.part(_Stopwatch).started
        passed = time.monotonic() - started
        used = 0.0 if self.limit is None else passed / self.limit if passed < self.limit else math.inf
        return max(host.gather(math.inf if host.stop.is_set() else used))


class _Stopwatch:
    def __init__(self, host: LocalHost) -> None:
        self.started = time.monotonic()
