"""Minima and sums over all the ranges that overlap each range, in O(n log n) however many pairs overlap."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]

SILENT = 2**62
"""Stands for no value: it is above every other."""


class OverlapMinima:
    """For each half-open range, the least value of the others that overlap it. Each range belongs to a `member`.

    With the ranges sorted by start, those after range i that overlap it form one run i+1..i+count. So i's answer is a
    minimum over its own run, and over the ranges whose runs hold i. Each run is two blocks of a power of two.
    """

    def __init__(self, member: Ints, starts: Ints, stops: Ints) -> None:
        order = np.argsort(starts)
        self._member = member[order]
        run_ends = np.searchsorted(starts[order], stops[order])
        levels = np.frexp(run_ends - np.arange(1, len(order) + 1))[1] - 1
        self._blocks = []
        for level in range(levels.max() + 1):
            ranges = np.flatnonzero(levels == level)
            self._blocks.append((ranges, ranges + 1, run_ends[ranges] - (1 << level)))

    def __call__(self, values: Ints) -> Ints:
        """The values and the answers are by member."""
        spoken = values[self._member]
        heard = np.full(len(spoken), SILENT)
        for level, (ranges, low, high) in reversed(list(enumerate(self._blocks))):
            np.minimum.at(heard, low, spoken[ranges])
            np.minimum.at(heard, high, spoken[ranges])
            if half := (1 << level) // 2:
                heard[half:] = np.minimum(heard[half:], heard[:-half])
        for level, (ranges, low, high) in enumerate(self._blocks):
            if half := (1 << level) // 2:
                spoken = np.minimum(spoken[:-half], spoken[half:])
            heard[ranges] = np.minimum(heard[ranges], np.minimum(spoken[low], spoken[high]))
        least = np.full(len(values), SILENT)
        np.minimum.at(least, self._member, heard)
        return least


class OverlapSums:
    """For each half-open range, the sum of the values of those of its `group` that overlap it, itself included.

    That is all that start before it stops, less all that stop by the time that it starts.
    """

    def __init__(self, member: Ints, group: Ints, starts: Ints, stops: Ints) -> None:
        ends = dense(np.concatenate((starts, stops))).reshape(2, -1)
        starts, stops = dense(group) * ends.size + ends
        by_start, by_stop = np.argsort(starts), np.argsort(stops)
        self._member = member
        self._started = member[by_start], np.searchsorted(starts[by_start], stops)
        self._stopped = member[by_stop], np.searchsorted(stops[by_stop], starts, side="right")

    def __call__(self, values: NDArray[Any]) -> NDArray[Any]:
        """The values and the answers are by member. A member with several ranges gets the sum of their answers."""
        started, stopped = (
            np.concatenate((np.zeros(1, values.dtype), values[members].cumsum()))[counts]
            for members, counts in (self._started, self._stopped)
        )
        totals = np.zeros_like(values)
        np.add.at(totals, self._member, started - stopped)
        return totals


def dense(keys: Ints) -> Ints:
    """The keys renumbered from 0, in the same order."""
    return np.unique(keys, return_inverse=True)[1]
