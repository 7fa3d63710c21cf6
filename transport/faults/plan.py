"""The vocabulary of faults. They strike the transmissions between one actor and the rest, or across one edge."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs

# Silence is taken for death only when loss alone would explain it less often than e to this power.
_LOG_FALSE_ALARM = -28
HEAVIEST_PASSING_LOSS = 0.999
_TRIES_UNDER_FATE = 32
_PATIENCE_UNDER_FATE = 10_000

ACK, PING = "ack", "ping"
CONTROLLER_ADDRESS = -1
"""Stands for whatever asks the clock for rounds. Each rank has a copy of that, and all copies crash together."""


class Transmission(NamedTuple):
    """One packet, about to be sent. `outgoing` is true if the processor sends it, and false if it is to receive it.

    `kind` is "data" or "ack". `attempt` counts from 0 for each message. `content` is for looking at only.
    """

    processor: Hashable
    outgoing: bool
    kind: str
    round: int
    tick: int
    attempt: int
    content: Any

    @property
    def carries(self) -> frozenset[str]:
        """What the packet holds, in the words that docs/messages.md lists, such as "raise"."""
        if self.kind == ACK or self.content is PING:
            return frozenset([ACK if self.kind == ACK else PING])
        words: frozenset[str] = self.content.words()
        return words


@attrs.frozen(kw_only=True)
class Fate:
    """What becomes of one transmission. `Fate()` delivers it at once."""

    drop: bool = False
    duplicate: bool = False
    delay: int = attrs.field(default=0, validator=[attrs.validators.instance_of(int), attrs.validators.ge(0)])


FateFunction: TypeAlias = Callable[[Transmission], Fate | None]
"""Decides each transmission's fate. None leaves it to the plan's chances."""


class Outage(NamedTuple):
    """An actor crashes, or is cut off from all or from its `peer`. With no `ticks` it is for good.

    It begins as `round` does, or else as the round after the actor first does the deed `after`. `source` tells the
    plan's author which fault this is.
    """

    kind: str
    address: int
    round: int | None
    ticks: int | None
    source: Hashable = None
    after: str | None = None
    peer: int | None = None


CRASH, PARTITION, ONE_WAY = "crash", "partition", "one-way partition"
CUT, ONE_WAY_CUT, LOST_EDGE = "cut", "one-way cut", "lost edge"


class FaultStruck(NamedTuple):
    """For observers. `kind` is an outage's, or drop, duplicate, delay, restart, lost or lost edge.

    `ticks` is its length. A fault of an edge has the other end as its `peer`.
    """

    kind: str
    address: int
    tick: int
    ticks: int | None = None
    peer: int | None = None


class Timing(NamedTuple):
    """How a sender retransmits: its first wait, its tries before it doubles that, and the ticks until it gives up."""

    first_wait: int
    tries_per_wait: int
    patience: int


@attrs.frozen(kw_only=True, eq=False)
class FaultPlan:
    """A plan in terms of addresses. `names` gives the fate function the user's own name for each address."""

    drop: float
    duplicate: float
    delay: int
    reorder: bool
    recover: bool
    outages: Sequence[Outage]
    patience: int | None
    fate: FateFunction | None
    names: Mapping[int, Hashable]

    @property
    def longest_delay(self) -> int:
        """The most ticks that a transmission takes. Nothing can overtake unless some take longer than others."""
        return max(self.delay, int(self.reorder))

    @property
    def timing(self) -> Timing:
        """How senders retransmit under this plan."""
        return Timing(self.longest_delay + 1, self.tries_per_wait, self.ticks_of_patience)

    @property
    def tries_per_wait(self) -> int:
        """How often a sender retransmits before it doubles its wait: enough to rule out plain loss."""
        passing = 0 < self.drop <= HEAVIEST_PASSING_LOSS
        needed = math.ceil(_LOG_FALSE_ALARM / math.log(self.drop)) if passing else 0
        return max(needed, _TRIES_UNDER_FATE if self.fate else 2)

    @property
    def ticks_of_patience(self) -> int:
        """Unless set, long enough for all those tries after every passing outage has ended."""
        if self.patience is not None:
            return self.patience
        passing = sum({(outage.round, outage.ticks): outage.ticks or 0 for outage in self.outages}.values())
        usual = 4 * passing + 2 * self.tries_per_wait * (self.longest_delay + 1)
        return usual + (_PATIENCE_UNDER_FATE if self.fate else 0)
