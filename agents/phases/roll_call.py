"""The first round and the last."""

from typing import NamedTuple

from agents.host.local import NO_READINGS, LocalHost, Readings
from agents.processor import Processor
from agents.rounds import Signal
from transport.messages import SILENCE, Outbox


class Report(NamedTuple):
    """A processor's last word: what it has booked."""

    row: int
    by_fill: bool


class Start(Signal):
    """The run begins, or a processor that has forgotten everything begins afresh."""

    phase = "start"
    may_be_skipped = False

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Set the first alarm."""
        return Outbox(alarm=me.alarm())

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Nobody: every processor's first alarm is the same, so it can sleep until it has work."""
        return {}


class RollCall(Signal):
    """Each processor's task ends."""

    phase = "close"
    may_be_skipped = False
    is_last = True

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Report the booking, if there is one."""
        return SILENCE if me.booking is None else Outbox(report=Report(me.booking, me.by_fill))

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those that have ever been awake."""
        return dict.fromkeys(sorted(host.woken), NO_READINGS)
