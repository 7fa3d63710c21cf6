"""Places the processors on ranks by the resources and the regions that they use, so that few are heard elsewhere.

This is worked out centrally from the table, alike on every rank. It has no bearing on the schedule.

Resources that no demand links are kept apart, and the demands are ordered by resource or by region, whichever leaves
fewer on a border. That order is cut into regions of equal numbers, as many as leave at most 4% of the demands on a
border, and the regions are dealt out in turn to even out the work. If over half would be on a border even with one
region for each rank, the demands themselves are dealt out in turn.
"""

from bisect import bisect_right
from functools import partial

import numpy as np

from algorithms.arrays import Flags, Ints
from algorithms.model.instances import Instances, Intervals

# Regions are halved for as long as no more than this part of the demands reach into another.
_BORDER_SHARE = 0.04
# With more than this on a border, regions save too little to be worth their uneven work.
_USELESS_SHARE = 0.5


def place(instances: Instances, size: int) -> Ints:
    """The rank of each demand. Regions of equal numbers are dealt out in turn, as some have more work than others."""
    ranks = np.arange(instances.demand_count) % size
    competing = np.flatnonzero(np.diff(instances.first_row))
    if len(competing) < size:
        return ranks

    def dealt(order: Ints, regions: int, among: int) -> Ints:
        chosen = ranks % among
        chosen[order] = np.arange(len(order)) * regions // len(order) % among
        return chosen

    def border_share(order: Ints, regions: int) -> float:
        odd = dealt(order, regions, 2) == 1
        return np.count_nonzero(meeting(instances, odd) & ~odd) * 2 / len(order)

    orders = _orders(instances, competing)
    shares = [border_share(order, max(size, 8)) for order in orders]
    order = orders[int(np.argmin(shares))]
    if border_share(order, size) > _USELESS_SHARE:
        return ranks
    finer = [size << halvings for halvings in range(1, (len(order) // size).bit_length())]
    return dealt(order, size << bisect_right(finer, _BORDER_SHARE, key=partial(border_share, order)), size)


def listeners(instances: Instances, ranks: Ints, rank: int, size: int) -> dict[int, list[int]]:
    """For each demand of this rank that shares a position with demands of other ranks, those ranks."""
    found: dict[int, list[int]] = {}
    for other in range(size):
        if other != rank:
            for demand in np.flatnonzero(meeting(instances, ranks == other) & (ranks == rank)).tolist():
                found.setdefault(demand, []).append(other)
    return found


def meeting(instances: Instances, demands: Flags) -> Flags:
    """For each demand, whether an instance of it shares a position with an instance of one of these."""
    starts, stops, count = instances.range_start, instances.range_stop, instances.position_count + 1
    owners = instances.demand.repeat(np.diff(instances.first_range))
    theirs = demands[owners]
    used = (np.bincount(starts[theirs], minlength=count) - np.bincount(stops[theirs], minlength=count)).cumsum() > 0
    used_before = used.cumsum() - used
    meets = np.zeros(instances.demand_count, np.bool_)
    meets[owners[used_before[stops] > used_before[starts]]] = True
    return meets


def _orders(instances: Instances, demands: Ints) -> list[Ints]:
    """The demands by resource and then by region, and by region alone. Resources that demands link stay together."""
    rows, geometry = instances.first_row[demands], instances.geometry
    resource, position = instances.resource[rows], instances.range_start[instances.first_range[rows]]
    region = geometry.start[rows] if isinstance(geometry, Intervals) else position - instances.first_position[resource]
    group = _resource_groups(instances)[resource]
    orders = [np.argsort(key, kind="stable") for key in (position, region)]
    return [demands[order[np.argsort(group[order], kind="stable")]] for order in orders]


def _resource_groups(instances: Instances) -> Ints:
    """For each resource, the least one to which a chain of demands links it."""
    import networkx as nx

    count, resource = len(instances.capacity), instances.resource
    linked = np.flatnonzero((np.diff(instances.demand) == 0) & (np.diff(resource) != 0))
    firsts, seconds = np.divmod(np.unique(resource[linked] * count + resource[linked + 1]), count)
    group = np.arange(count)
    for members in nx.connected_components(nx.Graph(list(zip(firsts.tolist(), seconds.tolist(), strict=True)))):
        group[list(members)] = min(members)
    return group
