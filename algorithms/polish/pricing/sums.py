"""Sums along rows and across positions, in time that does not depend on the rows' lengths."""

import numpy as np

from algorithms.arrays import Floats
from algorithms.polish.compiling import compiled
from algorithms.polish.packing import Packing


def path_sums(packing: Packing, values: Floats, wide_only: bool = False) -> Floats:
    """For every row, the sum of a value per position over the positions that it occupies, or just where it is wide."""
    sums = np.zeros(len(packing.demand))
    _add_differences(packing, np.concatenate(([0.0], np.cumsum(values))), wide_only, sums)
    return sums


def position_sums(packing: Packing, values: Floats, wide_only: bool = False) -> Floats:
    """For every position, the sum of a value per row over the rows that occupy it, or just those wide there."""
    changes = np.zeros(len(packing.capacity) + 1)
    _add_changes(packing, values, wide_only, changes)
    return changes.cumsum(dtype=np.float64)[:-1]


@compiled
def _add_differences(packing: Packing, prefix: Floats, wide_only: bool, sums: Floats) -> None:
    for row in range(len(sums)):
        for piece in range(packing.first_range[row], packing.first_range[row + 1]):
            if packing.wide[piece] or not wide_only:
                sums[row] += prefix[packing.stop[piece]] - prefix[packing.start[piece]]


@compiled
def _add_changes(packing: Packing, values: Floats, wide_only: bool, changes: Floats) -> None:
    for row in range(len(values)):
        for piece in range(packing.first_range[row], packing.first_range[row + 1]):
            if packing.wide[piece] or not wide_only:
                changes[packing.start[piece]] += values[row]
                changes[packing.stop[piece]] -= values[row]
