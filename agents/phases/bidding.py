"""Bids, by which many processors book in the same two rounds and overload nothing.

A bid stands if it fits even were every bid of a lower rank granted. On any edge, the standing bid of highest rank has
thus counted all the others. The lowest rank on a resource always stands, so each round of bids books something.
"""

import math
from abc import abstractmethod
from typing import Any, NamedTuple

from agents.host.local import LocalHost, Readings
from agents.processor import Processor
from agents.rounds import Signal
from algorithms.arrays import ExactInts
from algorithms.model.ledgers import RoomLedger
from transport.messages import Outbox


class Bid(NamedTuple):
    """A broadcast: its sender wants to book this instance. Ties of rank go to the lower row."""

    rank: Any
    row: int


def place_bid(me: Processor, row: int, rank: Any) -> Outbox:
    """Bid for the instance. A `Settle` must follow in the next round."""
    me.bid = row
    return Outbox(posts=[(me.input.resource(row), Bid(rank, row))], alarm=me.alarm())


class Settle(Signal):
    """The round after the bids. An instance's reading is the least room along it, were all bids before it granted."""

    silence = math.inf

    @abstractmethod
    def settle(self, me: Processor, row: int, stands: bool) -> Outbox:
        """What the phase makes of a bid that stands or falls."""

    def room(self, host: LocalHost) -> ExactInts:
        """The room for which the bids compete, as a new array."""
        return host.resources.room()

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """See whether the bid stands."""
        row, me.bid = me.bid, None
        return Outbox() if row is None else self.settle(me, row, me.input.height <= readings[row])

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """The bidders."""
        bids, bidders = sorted(bid for _, bid in host.take(Bid)), host.alarms.take_bids()
        if not bidders:
            return {}
        instances, ahead, left = host.instances, RoomLedger(self.room(host)), dict[int, int]()
        for _, row in bids:
            ranges = instances.ranges_of(row)
            # With recovery off a bid may come twice, and must not crowd itself out for ever.
            left.setdefault(row, ahead.least(ranges))
            ahead.take(ranges, instances.height[instances.demand[row]])
        return {bidder: {row: left.get(row, self.silence)} for bidder, row in bidders.items()}
