"""Phase two: back through the steps of phase one, booking each raised instance for which there is room."""

import math

import attrs
import numpy as np

from agents.host.local import LocalHost, Readings
from agents.phases.bidding import Settle, place_bid
from agents.processor import Processor
from agents.rounds import Question, Rounds, Signal
from algorithms.arrays import ExactInts
from algorithms.model.classes import HeightClass
from algorithms.primal_dual.berths import berth_count, size_class
from transport.messages import Outbox


@attrs.define
class Popped:
    """A note for observers: the instance raised in this step left its stack."""

    step: int
    row: int
    accepted: bool


async def phase_two(rounds: Rounds, height_class: HeightClass, steps: range) -> None:
    """The controller's part: the steps in reverse, but for those that are on no stack."""
    while (step := await rounds.ask(LatestStep())) is not None:
        rounds.progress(f"phase two, {height_class.name.lower()}", (steps.stop - 1 - step) / len(steps))
        await rounds.run(Unwind(step, height_class))
        await rounds.run(ShareRoom(height_class))


class LatestStep(Question[int | None]):
    """Which is the latest step that is still on a stack?"""

    def answer(self, host: LocalHost) -> int | None:
        """From the alarms."""
        step = host.alarms.latest_step()
        reversed_time = host.earliest(None if step is None else -step)
        return None if reversed_time is None else -reversed_time


@attrs.frozen
class Unwind(Signal):
    """One step. An instance's reading is the least room that the bookings of its class leave along it."""

    phase = "pop"
    silence = math.inf

    step: int
    height_class: HeightClass

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Pop the instance raised in this step, and book it if it fits. If others of the step may overlap it, bid."""
        if not me.stack or me.stack[-1][0] != self.step:
            return Outbox()
        own, row = me.input, me.stack[-1][1]
        fits = own.height <= readings[row]
        if fits and me.parameters.berths and berth_count(size_class(own.share(row))) > 1:
            return place_bid(me, row, -own.density(row))
        return _pop(me, accepted=fits)

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with this step on top of their stack."""
        rows = np.array(host.alarms.take_tops(self.step), np.int64)
        return host.by_owner(rows, host.instances.least(host.resources.room_of(self.height_class), rows).tolist())


@attrs.frozen
class ShareRoom(Settle):
    """After a step that had berths: its instances, densest first, share the room that later steps have left."""

    phase = "pop"

    height_class: HeightClass

    def settle(self, me: Processor, row: int, stands: bool) -> Outbox:
        """Pop the instance, and book it if its bid stands."""
        return _pop(me, accepted=stands)

    def room(self, host: LocalHost) -> ExactInts:
        """What the bookings of this class leave."""
        return host.resources.room_of(self.height_class).copy()


def _pop(me: Processor, accepted: bool) -> Outbox:
    step, row = me.stack.pop()
    popped = Popped(step, row, accepted)
    if not accepted:
        return Outbox(alarm=me.alarm(), notes=[popped])
    # The demand is served, so the rest of the stack need not wait for its steps.
    discarded = [Popped(*entry, False) for entry in reversed(me.stack)]
    me.stack.clear()
    outbox = me.book(row)
    outbox.notes = [popped, *outbox.notes, *discarded]
    return outbox
