"""The dive: demands book their instances from the largest fractions down, and the prices adjust to the room left."""

import math

import attrs

from agents.host.local import LocalHost, Readings
from agents.phases.bidding import Settle, place_bid
from agents.phases.market.price_ledger import PriceLedger
from agents.phases.market.pricing import costs_and_room, open_rows
from agents.phases.market.trader import DIVE, TWO_PHASES, WHOLE, Period, announce_plan, rebook, trader_of
from agents.processor import Processor
from agents.rounds import Signal
from algorithms.randomness import scrambled, stream_key
from transport.messages import Outbox

# Ranks are coarse and a lot breaks their ties, so that no long chain of bids waits one for the next.
_GRADES = 100


@attrs.frozen
class Dive(Signal):
    """A round of bids, by those with a fraction of at least `threshold`.

    An instance's reading is what it pays, and the least room along it.
    """

    phase = "dive"
    silence = (0.0, math.inf)

    step: int
    threshold: int

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Bid for the instance of the largest fraction that fits, and among equals for the cheapest for its profit."""
        trader, own = trader_of(me), me.input
        trader.end_block()
        height, ranks = own.height, []
        for row, (cost, room) in readings.items():
            if (
                row in trader.weights
                and (fraction := trader.fractions.get(row, 0)) >= self.threshold
                and height <= room
            ):
                dearness = int(_GRADES * min(cost / own.profit(row), 4))
                lot = scrambled(stream_key(2, self.step, row))
                ranks.append(((-round(_GRADES * fraction / WHOLE), dearness, lot), row))
        if not ranks:
            return Outbox()
        rank, row = min(ranks)
        return place_bid(me, row, rank)

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with such an instance."""
        instances, rows = host.instances, open_rows(host)
        rows = rows[host.part(PriceLedger).fractions[rows] >= self.threshold]
        rows = rows[instances.height[instances.demand[rows]] <= host.resources.least_room(rows)]
        return host.by_owner(rows, list(zip(*costs_and_room(host, rows), strict=True)))


class Book(Settle):
    """The round in which the bids of the dive stand or fall."""

    phase = "dive"

    def settle(self, me: Processor, row: int, stands: bool) -> Outbox:
        """Book if the bid stands. From then on that instance's fraction is 1, and none of the demand's is open."""
        if not stands:
            return Outbox(alarm=me.alarm())
        trader, outbox = trader_of(me), rebook(me, row, Period(DIVE, TWO_PHASES))
        were_open, trader.fractions, trader.weights = trader.weights, {row: WHOLE}, {}
        return attrs.evolve(
            outbox,
            posts=[*outbox.posts, *announce_plan(me, were_open, with_weights=True)],
            report=me.input.exact_profit(row),
        )

    def add_up(self, host: LocalHost) -> None:
        """Those that have booked need not wake again."""
        host.part(PriceLedger).hear()
