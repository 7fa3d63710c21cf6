"""Builds a problem's table of instances: every place where a demand fits if it is alone beside the pinned ones."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from algorithms.arrays import (
    ExactInts,
    Flags,
    Ints,
    concatenated_ranges,
    exact_ints,
    offsets,
    range_maxima,
    range_totals,
    rows_by_resource,
)
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances, Intervals, Paths
from algorithms.model.problem import LineProblem, Problem, TreeProblem, Vertex
from algorithms.model.room import Placement, Profile, line_room, tree_room
from algorithms.model.rooted_tree import RootedTree
from algorithms.model.starts import Runs, Starts

_NONE = np.zeros(0, np.int64)


class _Scale:
    """Turns heights and capacities into integers, by one factor for the whole problem."""

    def __init__(self, problem: Problem) -> None:
        stated = [demand.height for demand in problem.demands] + [each.capacity for each in problem.resources]
        if isinstance(problem, TreeProblem):
            own = {capacity for tree in problem.resources for capacity in tree.edge_capacity.values()}
        else:
            own = {period.capacity for line in problem.resources for period in line.periods}
        self.factor = math.lcm(*{amount.denominator for amount in (*stated, *own)})
        scaled = self._whole(stated)
        self._largest = 2 * (sum(scaled) + max(self._whole(own), default=0))
        self.height, self.capacity = np.split(exact_ints(scaled, self._largest), [len(problem.demands)])

    def __call__(self, amounts: Iterable[Exact]) -> ExactInts:
        return exact_ints(self._whole(amounts), self._largest)

    def _whole(self, amounts: Iterable[Exact]) -> list[int]:
        return [amount.numerator * (self.factor // amount.denominator) for amount in amounts]


def expand(problem: Problem) -> Instances:
    """The table on which every solver works."""
    scale = _Scale(problem)
    if isinstance(problem, TreeProblem):
        columns, stated = _tree_rows(problem, scale), [demand.profit for demand in problem.demands]
    else:
        columns = _line_rows(problem, scale)
        stated = [job.profit_in(window) for job in problem.demands for window in job.windows]
    columns["room"].flags.writeable = False
    return Instances(
        scale=scale.factor,
        whole_profits=all(profit.denominator == 1 for profit in stated),
        height=scale.height,
        capacity=_largest_room(scale.capacity, columns),
        first_row=offsets(np.bincount(columns["demand"], minlength=len(problem.demands))),
        **columns,
    )


def _largest_room(capacity: ExactInts, columns: dict[str, Any]) -> ExactInts:
    """For each resource, the largest room on a position that some row holds."""
    room, counts = columns["room"], np.diff(columns["first_position"])
    if (room == capacity.repeat(counts)).all():
        return capacity
    starts, stops = columns["range_start"], columns["range_stop"]
    held = range_totals(starts, stops, np.ones_like(starts), len(room)) > 0
    largest = np.zeros_like(capacity)
    np.maximum.at(largest, np.arange(len(capacity)).repeat(counts)[held], room[held])
    return np.where(largest > 0, largest, capacity)


def _tree_rows(problem: TreeProblem, scale: _Scale) -> dict[str, Any]:
    networks, pinned = tree_room(problem.resources, problem.demands)
    numbers: dict[Vertex, int] = {}
    members = [[numbers.setdefault(vertex, len(numbers)) for vertex in network.index] for network in networks]
    sources = np.array([numbers[demand.source] for demand in problem.demands], np.int64)
    targets = np.array([numbers[demand.target] for demand in problem.demands], np.int64)
    anywhere: list[int] = []
    named: dict[object, list[int]] = {tree.id: [] for tree in problem.resources}
    for number, wish in enumerate(problem.demands):
        if wish.profit > 0 and not wish.pinned:
            if wish.resources is None:
                anywhere.append(number)
            for name in wish.resources or ():
                named[name].append(number)

    unrestricted, rooms = np.array(anywhere, np.int64), [scale(())]
    free: dict[int, Placement] = {}
    found = [(_NONE, _NONE, _NONE, _NONE)]
    for number, (tree, network) in enumerate(zip(problem.resources, networks, strict=True)):
        local = np.full(len(numbers), -1)
        local[members[number]] = np.arange(len(network.index))
        asking = np.concatenate((unrestricted, np.array(named[tree.id], np.int64)))
        us, vs, heights = local[sources[asking]], local[targets[asking]], scale.height[asking]
        present, low_enough = (us >= 0) & (vs >= 0), heights <= scale.capacity[number]
        empty = (us == vs) | (heights == 0)
        for served in asking[present & empty & low_enough].tolist():
            free.setdefault(served, Placement(number, problem.demands[served].profit))
        keep = np.flatnonzero(present & ~empty)
        if network.room is None:
            rooms.append(scale.capacity[number : number + 1].repeat(max(len(network.index) - 1, 0)))
            keep = keep[low_enough[keep]]
        else:
            rooms.append(scale(network.room))
            keep = keep[_paths_fit(network.rooted, us[keep], vs[keep], heights[keep], rooms[-1])]
        found.append((asking[keep], np.full(len(keep), number), us[keep], vs[keep]))
    columns = [np.concatenate(column) for column in zip(*found, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    demand, resource, source, target = (column[order] for column in columns)

    first_position = offsets(np.array([len(room) for room in rooms[1:]], np.int64))
    paths = Paths([network.rooted for network in networks], source, target)
    return {
        "geometry": paths,
        "free": free,
        "pinned": pinned,
        "offer_profit": [wish.profit for wish in problem.demands],
        "room": np.concatenate(rooms),
        "first_position": first_position,
        "demand": demand,
        "offer": demand,
        "resource": resource,
    } | _path_ranges(paths, resource, first_position)


def _paths_fit(tree: RootedTree, us: Ints, vs: Ints, heights: ExactInts, room: ExactInts) -> Flags:
    paths, starts, stops = map(np.concatenate, zip(*tree.edge_ranges(us, vs), strict=True))
    fits = np.ones(len(us), np.bool_)
    fits[paths[range_maxima(-room, starts, stops) + heights[paths] > 0]] = False
    return fits


def _path_ranges(paths: Paths, resource: Ints, first_position: Ints) -> dict[str, Any]:
    batches = [
        (rows[which], starts + base, stops + base)
        for tree, base, rows in zip(
            paths.trees, first_position, rows_by_resource(resource, len(paths.trees)), strict=False
        )
        for which, starts, stops in tree.edge_ranges(paths.source[rows], paths.target[rows])
    ]
    counts, length = np.zeros_like(resource), np.zeros(len(resource))
    for rows, starts, stops in batches:
        counts[rows] += 1
        length[rows] += stops - starts
    first_range = offsets(counts)
    range_start, range_stop = np.empty(first_range[-1], np.int64), np.empty(first_range[-1], np.int64)
    next_free = first_range.copy()
    for rows, starts, stops in batches:
        places = next_free[rows]
        range_start[places], range_stop[places], next_free[rows] = starts, stops, places + 1
    return {"length": length, "first_range": first_range, "range_start": range_start, "range_stop": range_stop}


def _line_rows(problem: LineProblem, scale: _Scale) -> dict[str, Any]:
    profiles, pinned = line_room(problem.resources, problem.demands, problem.step, problem.moment)
    starts = Starts(problem.resources, problem.demands, problem.step, profiles)
    runs = Runs(*map(np.concatenate, zip([_NONE] * len(Runs._fields), *starts.runs(), strict=True)))
    if (np.diff(runs.order) < 0).any():
        runs = runs.take(np.argsort(runs.order, kind="stable"))
    owners, windows, profits = zip(*starts.offers, strict=True) if starts.offers else [()] * 3
    repeats = runs.size.astype(np.int64)
    offer, resource, duration = runs.offer.repeat(repeats), runs.resource.repeat(repeats), runs.held.repeat(repeats)
    start = runs.first.repeat(repeats)
    if len(start):
        start += concatenated_ranges(np.zeros_like(repeats), repeats).astype(start.dtype) * problem.step

    cuts, rooms, first_position = [], [scale(())], [0]
    range_start, range_stop = np.zeros_like(offer), np.zeros_like(offer)
    for rows, profile in zip(rows_by_resource(resource, len(profiles)), profiles, strict=True):
        ends = np.concatenate((start[rows], start[rows] + duration[rows]))
        changes, levels = _changes_between(profile, ends)
        times, ranks = np.unique(np.concatenate((ends, changes)), return_inverse=True)
        range_start[rows], range_stop[rows] = np.split(ranks[: len(ends)] + first_position[-1], 2)
        cuts.append(times)
        rooms.append(scale(levels)[np.searchsorted(changes, times[:-1], side="right")])
        first_position.append(first_position[-1] + len(rooms[-1]))
    # Times may be too large for a float, and only the ratios of lengths matter.
    excess = max(0, int(runs.held.max(initial=0)).bit_length() - 200)
    return {
        "geometry": Intervals(cuts, start, duration, windows),
        "free": starts.free,
        "pinned": pinned,
        "offer_profit": profits,
        "room": np.concatenate(rooms),
        "first_position": np.array(first_position, np.int64),
        "demand": np.array(owners, np.int64)[offer],
        "offer": offer,
        "resource": resource,
        "length": np.maximum((duration >> excess).astype(np.float64), 1.0),
        "first_range": np.arange(len(offer) + 1),
        "range_start": range_start,
        "range_stop": range_stop,
    }


def _changes_between(profile: Profile, ends: ExactInts) -> tuple[ExactInts, Sequence[Exact]]:
    """The times between the first and the last of `ends` at which the room changes, and its levels around them."""
    if not (len(ends) and profile.times):
        return ends[:0], profile.levels[:1]
    merged = profile.merged()
    low, high = bisect_right(merged.times, int(ends.min())), bisect_left(merged.times, int(ends.max()))
    return np.array(merged.times[low:high], ends.dtype), merged.levels[low : high + 1]
