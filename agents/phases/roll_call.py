"""The first round and the last, which wake every processor."""

from typing import NamedTuple

from agents.host.local import Readings
from agents.processor import Processor
from agents.rounds import Signal
from transport.messages import SILENCE, Outbox


class Report(NamedTuple):
    """A processor's last word: what it has booked."""

    row: int
    by_fill: bool


class Start(Signal):
    """Each processor's task begins."""

    phase = "start"

    async def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Set the first alarm."""
        return Outbox(alarm=me.alarm())


class RollCall(Signal):
    """Each processor's task ends. As all must answer, this also finds those that failed in their sleep."""

    phase = "close"
    is_last = True

    async def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Report the booking, if there is one."""
        return SILENCE if me.booking is None else Outbox(report=Report(me.booking, me.by_fill))
