"""What sleeping processors have told their host about when to wake them."""

import heapq
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from algorithms.arrays import Flags
from algorithms.model.classes import HeightClass
from transport.messages import GONE


@attrs.define
class Alarm:
    """All that a host needs to let a processor sleep. It stands until the processor gives another.

    `top` is the step and the row on top of its stack. `bid` is a row for which it awaits the next round's answer.
    A `wish` is whatever else the wake index of the present phase needs.
    """

    alphas: tuple[float, ...]
    top: tuple[int, int] | None
    booking: int | None
    bid: int | None
    wish: Any = None


_NEVER = Alarm((np.inf,) * len(HeightClass), None, None, None)


class Alarms:
    """The alarms of one process's processors, arranged for the wake indexes.

    `alphas[height_class][demand]` starts at zero for the `hosted`. It is infinite for a processor that is booked, down,
    or on another rank.
    """

    def __init__(self, demands: int, hosted: Sequence[int]) -> None:
        self.alphas = np.full((len(HeightClass), demands), np.inf)
        self.alphas[:, hosted] = 0
        self.bookings: dict[int, int] = {}
        self._bids: dict[int, int] = {}
        self._wishes: list[tuple[int, Any]] = []
        self._tops: list[tuple[int, int] | None] = [None] * demands
        # For each step, the processors that have had it on top; and a heap of those steps, negated.
        self._by_step: dict[int, list[int]] = {}
        self._steps: list[int] = []

    def set(self, alarms: Iterable[tuple[int, Any]]) -> None:
        """Replace the alarms of these processors."""
        wide, narrow = (alphas.data for alphas in self.alphas)
        tops, by_step = self._tops, self._by_step
        for processor, alarm in alarms:
            own = _NEVER if alarm is GONE else alarm
            if own.booking is None:
                wide[processor], narrow[processor] = own.alphas
                self.bookings.pop(processor, None)
            else:
                wide[processor] = narrow[processor] = np.inf
                self.bookings[processor] = own.booking
            tops[processor] = top = own.top
            if top is not None:
                if top[0] not in by_step:
                    by_step[top[0]] = []
                    heapq.heappush(self._steps, -top[0])
                by_step[top[0]].append(processor)
            if own.bid is not None:
                self._bids[processor] = own.bid
            if own.wish is not None:
                self._wishes.append((processor, own.wish))

    def unbooked(self) -> Flags:
        """For each demand, whether its processor is here and holds no booking."""
        unbooked: Flags = np.isfinite(self.alphas[HeightClass.WIDE])
        return unbooked

    def latest_step(self) -> int | None:
        """The latest step that is on top of any stack."""
        heap, tops = self._steps, self._tops
        while heap:
            step = -heap[0]
            if any((top := tops[each]) and top[0] == step for each in self._by_step.get(step, ())):
                return step
            self._by_step.pop(-heapq.heappop(heap), None)
        return None

    def take_tops(self, step: int) -> list[int]:
        """The row of each processor that has this step, the latest, on top of its stack, in ascending order."""
        tops = self._tops
        return sorted({top[1] for each in self._by_step.pop(step, ()) if (top := tops[each]) and top[0] == step})

    def take_wishes(self) -> list[tuple[int, Any]]:
        """The wishes since the last call, oldest first, each with its processor."""
        wishes, self._wishes = self._wishes, []
        return wishes

    def take_bids(self) -> dict[int, int]:
        """The row of each processor that awaits an answer to its bid."""
        bids, self._bids = self._bids, {}
        return dict(sorted(bids.items()))
