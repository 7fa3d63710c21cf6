"""Array types, and the few array idioms that the project repeats."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Wholes: TypeAlias = NDArray[Any]
"""Exact integers: int64 where they fit, and Python's own (dtype object) where they do not."""


def wholes(values: Sequence[int], largest: int) -> Wholes:
    """An array on which arithmetic is exact while no result exceeds `largest` in size."""
    return np.array(values, dtype=np.int64 if largest < 2**62 else object)


def offsets(counts: Ints) -> Ints:
    """Where each of several runs starts when laid end to end, followed by their total length."""
    result = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=result[1:])
    return result


def concatenated_ranges(starts: Ints, counts: Ints) -> Ints:
    """range(start, start + count) for each pair, end to end."""
    ends = counts.cumsum()
    result: Ints = (starts - ends + counts).repeat(counts)
    result += np.arange(len(result))
    return result


def range_maxima(values: Wholes, starts: Ints, stops: Ints) -> Wholes:
    """max(values[start:stop]) for each non-empty range, by climbing a segment tree with all ranges at once."""
    best = values[starts]
    open_ = np.arange(len(starts))
    while len(open_):
        left = np.where(starts & 1, values[starts], best[open_])
        right = np.where(stops & 1, values[stops - 1], left)
        best[open_] = np.maximum(best[open_], np.maximum(left, right))
        starts, stops = (starts + 1) >> 1, stops >> 1
        keep = starts < stops
        open_, starts, stops = open_[keep], starts[keep], stops[keep]
        pairs = len(values) & ~1
        values = np.maximum(values[0:pairs:2], values[1:pairs:2])
    return best
