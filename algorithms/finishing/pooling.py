"""Treats like timelines as one with all their room, so that the work does not grow with their number.

Timelines are alike if they have the same instances and the same room, and those instances all have one height. Each is
then a few *tracks* that carry one job at a time. Jobs that never outnumber the tracks can always be dealt out to them,
in order of their starts, so the pooled table has the same schedules and the same bounds.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence

import attrs
import numpy as np

from algorithms.arrays import Ints, rows_by_resource
from algorithms.model.certificate import Prices
from algorithms.model.instances import Instances, Intervals


@attrs.frozen(eq=False)
class _Pool:
    """Like timelines. `rows[i]` are those of `resources[i]`, and the first timeline stands for all."""

    resources: list[int]
    rows: list[Ints]
    height: int
    tracks_each: int


class Pooling:
    """A `table` with one timeline for each set of like ones, and the way back to the whole table."""

    def __init__(self, whole: Instances) -> None:
        self._whole, self._pools = whole, _like_timelines(whole)
        self.table = whole
        if not self._pools:
            return
        self._stand_in = np.arange(len(whole))
        room, capacity = whole.room.astype(object), whole.capacity.astype(object)
        for pool in self._pools:
            for rows in pool.rows[1:]:
                self._stand_in[rows] = pool.rows[0]
            total = len(pool.resources) * pool.tracks_each * pool.height
            room[self._positions(pool.resources[0])] = capacity[pool.resources[0]] = total
        self._kept = np.flatnonzero(self._stand_in == np.arange(len(whole)))
        # The like timelines' capacities have been summed before, when the table chose its integers.
        room, capacity = room.astype(whole.room.dtype), capacity.astype(whole.room.dtype)
        self.table = attrs.evolve(whole.only(self._kept), room=room, capacity=capacity)

    def pooled_rows(self, rows: Sequence[int]) -> list[int]:
        """A schedule of the whole table, in the pooled one."""
        if not self._pools:
            return list(rows)
        pooled: list[int] = np.searchsorted(self._kept, self._stand_in[list(rows)]).tolist()
        return sorted(pooled)

    def whole_rows(self, pooled: Sequence[int]) -> list[int]:
        """A schedule of the pooled table, with each job on the first track that is free at its start."""
        if not self._pools:
            return list(pooled)
        whole, rows = self._whole, self._kept[list(pooled)]
        places = rows_by_resource(whole.resource[rows], len(whole.capacity))
        for pool in self._pools:
            here = places[pool.resources[0]]
            here = here[np.argsort(whole.range_start[rows[here]], kind="stable")]
            idle, busy = list(range(len(pool.resources) * pool.tracks_each)), list[tuple[int, int]]()
            for place, index in zip(here.tolist(), np.searchsorted(pool.rows[0], rows[here]).tolist(), strict=True):
                while busy and busy[0][0] <= whole.range_start[rows[place]]:
                    heapq.heappush(idle, heapq.heappop(busy)[1])
                track = heapq.heappop(idle)
                heapq.heappush(busy, (whole.range_stop[rows[place]], track))
                rows[place] = pool.rows[track // pool.tracks_each][index]
        return sorted(rows.tolist())

    def whole_prices(self, pooled: Prices) -> Prices:
        """Prices that prove the same bound on the whole table: each pool's, split evenly among its timelines."""
        prices = Prices(pooled.shared.copy(), pooled.exclusive.copy())
        for pool in self._pools:
            part = pooled.shared[self._positions(pool.resources[0])] / len(pool.resources)
            for positions in map(self._positions, pool.resources):
                prices.shared[positions] = prices.exclusive[positions] = 0
                (prices.exclusive if pool.tracks_each == 1 else prices.shared)[positions] = part
        return prices

    def _positions(self, resource: int) -> slice:
        return slice(*self._whole.first_position[resource : resource + 2])


def _like_timelines(whole: Instances) -> list[_Pool]:
    if not isinstance(whole.geometry, Intervals):
        return []
    rows_of = rows_by_resource(whole.resource, len(whole.capacity))
    alike: defaultdict[tuple[int, bytes], list[int]] = defaultdict(list)
    for resource, rows in enumerate(rows_of):
        first, last = whole.first_position[resource : resource + 2]
        if len(rows) and (whole.fullness[first:last] == 1).all():
            shape = np.concatenate((whole.offer[rows], whole.range_start[rows] - first, whole.range_stop[rows] - first))
            alike[int(whole.capacity[resource]), shape.tobytes() + (last - first).tobytes()].append(resource)
    pools = []
    for (capacity, _), resources in alike.items():
        heights = whole.height[whole.demand[rows_of[resources[0]]]]
        height = int(heights[0])
        tracks, left = divmod(capacity, height)
        # Room that is left over beside several tracks would make the shared prices prove less than the pool's.
        if len(resources) > 1 and (heights == height).all() and (tracks == 1 or not left):
            pools.append(_Pool(resources, [rows_of[each] for each in resources], height, tracks))
    return pools
