"""Exactly-once delivery in one direction of one link: sequence numbers, acknowledgements and retransmission."""

import math
from itertools import count
from operator import itemgetter
from typing import Any

from transport.faults.network import SimulatedNetwork
from transport.faults.plan import ACK

# Once a message is in, the round can end, and the next round acknowledges it. Its sender gets this many more tries.
_TRIES_FOR_ACK = 2


class ReliableLink:
    """One direction of an actor's link. `sent` is the sender's last sequence number, and `accepted` the receiver's."""

    __slots__ = ("_address", "_in_flight", "_network", "_outgoing", "accepted", "sent")

    def __init__(self, network: SimulatedNetwork, address: int, outgoing: bool) -> None:
        self.sent = self.accepted = 0
        self._network, self._address, self._outgoing = network, address, outgoing
        self._in_flight: list[tuple[int, int, Any]] = []

    def carry(self, content: Any, tick: int) -> tuple[list[Any], int]:
        """What the receiver passes on, and when. That is nothing if the sender's patience ran out."""
        self.sent += 1
        wait, tries_per_wait, patience = self._network.timing
        network, in_flight, give_up_at = self._network, self._in_flight, tick + patience
        passed_on: list[Any] = []
        arrived, acknowledged, tries_left = None, math.inf, _TRIES_FOR_ACK
        for attempt in count():
            self.transmit(content, tick, attempt)
            tick += wait
            while in_flight and in_flight[0][0] < min(tick, acknowledged):
                arrival, sequence, copy = in_flight.pop(0)
                if self.is_new(sequence):
                    self.accepted = sequence
                    passed_on.append(copy)
                if sequence == self.sent:
                    arrived = arrival if arrived is None else arrived
                    acks = network.transmit(self._address, not self._outgoing, ACK, arrival, attempt, sequence)
                    acknowledged = min([acknowledged, *acks])
            tries_left -= arrived is not None
            if acknowledged < tick or tries_left < 0 or not self.may_retransmit(tick, give_up_at):
                break
            if (attempt + 1) % tries_per_wait == 0:
                wait *= 2
        return passed_on, tick if arrived is None else arrived

    def transmit(self, content: Any, tick: int, attempt: int) -> None:
        """Put a copy of the latest message on the network. Copies that are still out when the round ends stay out."""
        if attempt:
            self._network.counts["retransmit"] += 1
        for arrival in self._network.transmit(self._address, self._outgoing, "data", tick, attempt, content):
            self._in_flight.append((arrival, self.sent, content))
        if len(self._in_flight) > 1:
            self._in_flight.sort(key=itemgetter(0))

    def is_new(self, sequence: int) -> bool:
        """Whether the receiver has yet to pass this message on."""
        return sequence > self.accepted

    def may_retransmit(self, tick: int, give_up_at: int) -> bool:
        """Whether the sender still tries."""
        return tick <= give_up_at
