"""Array types, and the few array idioms that the project repeats."""

from collections.abc import Iterator, Sequence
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


def distinct(values: Ints) -> Ints:
    """The values in rising order, each once. On integers this is several times as quick as `np.unique`."""
    ordered = np.sort(values)
    result: Ints = ordered[np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]]
    return result


def rows_by_resource(resource: Ints, count: int) -> list[Ints]:
    """For each resource, the indices at which the array names it."""
    order = np.argsort(resource, kind="stable")
    return np.split(order, offsets(np.bincount(resource, minlength=count))[1:-1]) if count else []


def groups(keys: Ints) -> Iterator[tuple[int, Ints]]:
    """Each key that occurs, in rising order, with the indices at which it does."""
    order = np.argsort(keys, kind="stable")
    each, firsts = np.unique(keys[order], return_index=True)
    return zip(each.tolist(), np.split(order, firsts[1:]), strict=False)


def batches(sizes: Ints, most: int) -> Iterator[tuple[int, int]]:
    """Consecutive ranges of indices, each of one item or with sizes that sum to at most `most`."""
    ends, first = offsets(sizes), 0
    while first < len(sizes):
        last = max(first + 1, int(np.searchsorted(ends, ends[first] + most, side="right")) - 1)
        yield first, last
        first = last


def true_runs(flags: Flags) -> tuple[Ints, Ints]:
    """Where each run of true flags starts, and where it stops."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return changes[::2], changes[1::2]


def range_totals(starts: Ints, stops: Ints, amounts: NDArray[Any], count: int) -> NDArray[Any]:
    """For each of `count` positions, the sum of the amounts of the ranges that hold it, in the amounts' own type."""
    changes = np.zeros(count + 1, amounts.dtype)
    np.add.at(changes, starts, amounts)
    np.subtract.at(changes, stops, amounts)
    return changes.cumsum()[:-1]


def add_to_ranges(values: ExactInts, starts: Ints, stops: Ints, amounts: ExactInts) -> None:
    """Add each amount to values[start:stop], at a cost that follows the ranges' lengths or that of the values."""
    lengths = stops - starts
    if lengths.sum() < len(values):
        np.add.at(values, concatenated_ranges(starts, lengths), amounts.repeat(lengths))
    else:
        values += range_totals(starts, stops, amounts, len(values))


def range_minima(values: ExactInts, starts: Ints, stops: Ints) -> ExactInts:
    """min(values[start:stop]) for each non-empty range, at a cost that follows their lengths while those are short."""
    lengths = stops - starts
    if lengths.sum() > 4 * len(values):
        return -range_maxima(-values, starts, stops)
    least: ExactInts = np.minimum.reduceat(values[concatenated_ranges(starts, lengths)], offsets(lengths)[:-1])
    return least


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


def peak_positions(starts: Ints, stops: Ints, room: ExactInts) -> Ints:
    """The positions at which to test capacity: any other holds a subset of the ranges of one of these, in no less room.

    Each is a start that is followed by a stop. A fall in room acts as a start, and a rise as a stop.
    """
    opens, closes = (np.bincount(ends, minlength=len(room) + 1) > 0 for ends in (starts, stops))
    opens[1:-1] |= room[1:] < room[:-1]
    closes[1:-1] |= room[1:] > room[:-1]
    marks = np.flatnonzero(opens | closes)
    peaks: Ints = marks[:-1][opens[marks[:-1]] & closes[marks[1:]]]
    return peaks


def covering_maxima(starts: Ints, stops: Ints, values: Ints, count: int) -> Ints:
    """For each of `count` positions, the largest value of the non-empty ranges that hold it, or -1."""
    best = np.full(count, -1)
    levels = np.frexp(stops - starts)[1] - 1
    # Each range is two blocks of a power of two, and each block hands its value down to its halves.
    for level in range(levels.max(initial=-1), -1, -1):
        chosen, size = np.flatnonzero(levels == level), 1 << level
        best[size:] = np.maximum(best[size:], best[:-size])
        np.maximum.at(best, starts[chosen], values[chosen])
        np.maximum.at(best, stops[chosen] - size, values[chosen])
    return best


def range_sums(values: Floats, starts: Ints, stops: Ints) -> Floats:
    """sum(values[start:stop]) for each range, not blurred by large values elsewhere as plain prefix sums would be."""
    prefix = np.concatenate(([0.0], np.cumsum(values)))
    added = np.diff(prefix)
    # Knuth's two-sum gives the exact rounding error of each addition.
    lost = np.concatenate(([0.0], np.cumsum((prefix[:-1] - (prefix[1:] - added)) + (values - added))))
    sums: Floats = (prefix[stops] - prefix[starts]) + (lost[stops] - lost[starts])
    return sums
