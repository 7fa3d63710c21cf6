"""The vocabulary of faults. They strike the transmissions between one actor and the rest."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs

# Silence is taken for death only when loss alone would explain it less often than e to this power.
_LOG_FALSE_ALARM = -28
HEAVIEST_PASSING_LOSS = 0.999
_TRIES_UNDER_FATE = 32
_PATIENCE_UNDER_FATE = 10_000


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


@attrs.frozen(kw_only=True)
class Fate:
    """What becomes of one transmission. `Fate()` delivers it at once."""

    drop: bool = False
    duplicate: bool = False
    delay: int = attrs.field(default=0, validator=[attrs.validators.instance_of(int), attrs.validators.ge(0)])


FateFunction: TypeAlias = Callable[[Transmission], Fate | None]
"""Decides each transmission's fate. None leaves it to the plan's chances."""


class Outage(NamedTuple):
    """An actor is cut off, or crashes, as `round` begins. With no `ticks` it is for good."""

    kind: str
    address: int
    round: int
    ticks: int | None


CRASH, PARTITION, ONE_WAY = "crash", "partition", "one-way partition"


class FaultStruck(NamedTuple):
    """For observers. `kind` is an outage's, or drop, duplicate, delay, restart or lost. `ticks` is its length."""

    kind: str
    address: int
    tick: int
    ticks: int | None = None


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
