"""Array types, and the few array idioms that the project repeats."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
ExactInts: TypeAlias = NDArray[Any]
"""Exact integers: int64 where they fit, and Python's own (dtype object) where they do not."""


def exact_ints(values: Sequence[int], largest: int) -> ExactInts:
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


def rows_by_resource(resource: Ints, count: int) -> list[Ints]:
    """For each resource, the indices at which the array names it."""
    order = np.argsort(resource, kind="stable")
    return np.split(order, offsets(np.bincount(resource, minlength=count))[1:-1]) if count else []


def range_totals(starts: Ints, stops: Ints, amounts: NDArray[Any], count: int) -> NDArray[Any]:
    """For each of `count` positions, the sum of the amounts of the ranges that hold it, in the amounts' own type."""
    changes = np.zeros(count + 1, amounts.dtype)
    np.add.at(changes, starts, amounts)
    np.subtract.at(changes, stops, amounts)
    return changes.cumsum()[:-1]


def range_maxima(values: ExactInts, starts: Ints, stops: Ints) -> ExactInts:
    """max(values[start:stop]) for each non-empty range, as the larger of two blocks of a power of two."""
    best = values[starts]
    levels = (np.frexp(stops - starts)[1] - 1).astype(np.int8)
    for level in range(1, levels.max(initial=0) + 1):
        half = 1 << (level - 1)
        values = np.maximum(values[:-half], values[half:])
        chosen = np.flatnonzero(levels == level)
        best[chosen] = np.maximum(values[starts[chosen]], values[stops[chosen] - 2 * half])
    return best
