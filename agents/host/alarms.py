"""What sleeping processors have told their host about when to wake them."""

import heapq
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Flags
from algorithms.model.classes import HeightClass
from transport.messages import GONE


class Alarm(NamedTuple):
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

    `alphas[height_class][demand]` is infinite for a processor that is booked, down, or on another rank.
    """

    def __init__(self, demands: int) -> None:
        self.alphas = np.full((len(HeightClass), demands), np.inf)
        self.bookings: dict[int, int] = {}
        self._bids: dict[int, int] = {}
        self._wishes: list[tuple[int, Any]] = []
        self._tops: dict[int, tuple[int, int]] = {}
        self._latest_tops: list[tuple[int, int]] = []

    def set(self, alarms: Iterable[tuple[int, Any]]) -> None:
        """Replace the alarms of these processors."""
        wide, narrow = (alphas.data for alphas in self.alphas)
        for processor, alarm in alarms:
            alphas, top, booking, bid, wish = _NEVER if alarm is GONE else alarm
            if booking is None:
                wide[processor], narrow[processor] = alphas
                self.bookings.pop(processor, None)
            else:
                wide[processor] = narrow[processor] = np.inf
                self.bookings[processor] = booking
            if top is None:
                self._tops.pop(processor, None)
            else:
                self._tops[processor] = top
                heapq.heappush(self._latest_tops, (-top[0], processor))
            if bid is not None:
                self._bids[processor] = bid
            if wish is not None:
                self._wishes.append((processor, wish))

    def unbooked(self) -> Flags:
        """For each demand, whether its processor is here and holds no booking."""
        unbooked: Flags = np.isfinite(self.alphas[HeightClass.WIDE])
        return unbooked

    def latest_step(self) -> int | None:
        """The latest step that is on top of any stack."""
        heap = self._latest_tops
        while heap and self._tops.get(heap[0][1], (None,))[0] != -heap[0][0]:
            heapq.heappop(heap)
        return -heap[0][0] if heap else None

    def take_tops(self, step: int) -> dict[int, int]:
        """The row of each processor that has this step, the latest, on top of its stack."""
        rows = {}
        while self.latest_step() == step:
            processor = heapq.heappop(self._latest_tops)[1]
            rows[processor] = self._tops.pop(processor)[1]
        return rows

    def take_wishes(self) -> list[tuple[int, Any]]:
        """The wishes since the last call, oldest first, each with its processor."""
        wishes, self._wishes = self._wishes, []
        return wishes

    def take_bids(self) -> dict[int, int]:
        """The row of each processor that awaits an answer to its bid."""
        bids, self._bids = self._bids, {}
        return dict(sorted(bids.items()))
