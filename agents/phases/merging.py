"""The merge: each resource keeps the class, wide or narrow, whose bookings earn more on it."""

from collections import Counter
from typing import Any

from agents.host.local import LocalHost, Readings
from agents.processor import Processor
from agents.rounds import Rounds, Signal
from algorithms.model.classes import HeightClass, better_class
from transport.messages import Outbox


async def merge(rounds: Rounds) -> None:
    """The controller's part: one round."""
    await rounds.run(Merge())


class Merge(Signal):
    """An instance's reading is what the wide and the narrow bookings earn on its resource."""

    phase = "merge"
    silence = (0, 0)

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Withdraw a booking of the poorer class."""
        if me.booking is None or better_class(*readings[me.booking]) is me.input.height_class(me.booking):
            return Outbox()
        return me.book(None)

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with a booking."""
        earned, resource = Counter[Any](), host.inputs.resource
        for share in host.gather(dict(host.resources.earned)):
            earned.update(share)
        return {
            processor: {row: (earned[resource[row], HeightClass.WIDE], earned[resource[row], HeightClass.NARROW])}
            for processor, row in sorted(host.alarms.bookings.items())
        }
