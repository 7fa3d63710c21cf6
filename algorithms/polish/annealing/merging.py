"""The best of two schedules, region by region.

Where two schedules differ, the demands fall into groups that share no position which both schedules together would
overload. Each group can follow either schedule, whatever the others do. So a gain in one part of a large problem is
kept even while the search is losing in another.
"""

import numpy as np

from algorithms.arrays import Ints, offsets
from algorithms.polish.compiling import compiled, inner
from algorithms.polish.packing import NONE, Packing, loads


def merge(packing: Packing, best: Ints, other: Ints, room: Ints) -> Ints:
    """A schedule at least as good as either. `room` is what `other` leaves free; ties go to `other`."""
    differing = np.flatnonzero(best != other)
    ours, theirs = best[differing], other[differing]
    rank = offsets((loads(packing, ours) > room).astype(np.int64))
    leader = np.arange(len(differing) + rank[-1])
    _join(packing, ours, theirs, rank, np.zeros(rank[-1], np.int64), leader)
    gain = packing.profit[theirs] * (theirs != NONE) - packing.profit[ours] * (ours != NONE)
    group = leader[: len(differing)]
    merged = best.copy()
    merged[differing] = np.where(np.bincount(group, gain)[group] >= 0, theirs, ours)
    return merged


@inner
def _find(leader: Ints, member: int) -> int:
    while leader[member] != member:
        leader[member] = leader[leader[member]]
        member = leader[member]
    return member


@compiled
def _join(packing: Packing, ours: Ints, theirs: Ints, rank: Ints, reach: Ints, leader: Ints) -> None:
    """Union-find over the differing demands, followed by the overloaded positions, which `rank` numbers."""
    count = len(ours)
    for member in range(count):
        for row in (ours[member], theirs[member]):
            if row == NONE:
                continue
            for piece in range(packing.first_range[row], packing.first_range[row + 1]):
                first, last = rank[packing.start[piece]], rank[packing.stop[piece]] - 1
                if first <= last:
                    reach[first] = max(reach[first], last)
                    leader[_find(leader, member)] = _find(leader, count + first)
    farthest = 0
    for position in range(len(reach)):
        farthest = max(farthest, reach[position])
        if farthest > position:
            leader[_find(leader, count + position)] = _find(leader, count + position + 1)
    for member in range(count):
        leader[member] = _find(leader, member)
