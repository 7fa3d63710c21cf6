"""From a problem to its table of instances."""

import math
from typing import Any

import numpy as np

from algorithms.arrays import ExactInts, Ints, concatenated_ranges, exact_ints, offsets, rows_by_resource
from algorithms.errors import InputError
from algorithms.model.instances import Instances, Intervals, Paths
from algorithms.model.problem import LineProblem, Problem, TreeProblem, Vertex, plain_features_only
from algorithms.model.rooted_tree import RootedTree

_NONE = np.zeros(0, np.int64)


def expand(problem: Problem) -> Instances:
    if not plain_features_only(problem):
        raise InputError("problems of format 2 can be read and written, but no algorithm takes them")
    amounts = [demand.height for demand in problem.demands] + [resource.capacity for resource in problem.resources]
    scale = math.lcm(*{amount.denominator for amount in amounts})
    scaled = [amount.numerator * (scale // amount.denominator) for amount in amounts]
    both = exact_ints(scaled, largest=2 * sum(scaled))
    height, capacity = both[: len(problem.demands)], both[len(problem.demands) :]
    profits = [demand.profit for demand in problem.demands]
    columns = _tree_rows(problem, height, capacity) if isinstance(problem, TreeProblem) else _line_rows(problem)
    return Instances(
        scale=scale,
        whole_profits=all(profit.denominator == 1 for profit in profits),
        exact_profit=profits,
        profit=np.array(profits, np.float64),
        height=height,
        capacity=capacity,
        first_row=offsets(np.bincount(columns["demand"], minlength=len(profits))),
        **columns,
    )


def _tree_rows(problem: TreeProblem, height: ExactInts, capacity: ExactInts) -> dict[str, Any]:
    numbers: dict[Vertex, int] = {}
    members = [[numbers.setdefault(vertex, len(numbers)) for vertex in tree.graph] for tree in problem.resources]
    sources = np.array([numbers[demand.source] for demand in problem.demands], np.int64)
    targets = np.array([numbers[demand.target] for demand in problem.demands], np.int64)
    anywhere: list[int] = []
    named: dict[object, list[int]] = {tree.id: [] for tree in problem.resources}
    for number, wish in enumerate(problem.demands):
        if wish.profit > 0:
            if wish.resources is None:
                anywhere.append(number)
            for name in wish.resources or ():
                named[name].append(number)

    trees, unrestricted = [], np.array(anywhere, np.int64)
    free: dict[int, tuple[int, int | None]] = {}
    found = [(_NONE, _NONE, _NONE, _NONE)]
    for number, network in enumerate(problem.resources):
        index = {vertex: place for place, vertex in enumerate(network.graph)}
        trees.append(RootedTree.from_neighbours([[index[v] for v in near] for _, near in network.graph.adjacency()]))
        local = np.full(len(numbers), -1)
        local[members[number]] = np.arange(len(index))
        asking = np.concatenate((unrestricted, np.array(named[network.id], np.int64)))
        us, vs = local[sources[asking]], local[targets[asking]]
        allowed = (us >= 0) & (vs >= 0) & (height[asking] <= capacity[number])
        empty = (us == vs) | (height[asking] == 0)
        for served in asking[allowed & empty].tolist():
            free.setdefault(served, (number, None))
        keep = allowed & ~empty
        found.append((asking[keep], np.full(keep.sum(), number), us[keep], vs[keep]))
    columns = [np.concatenate(column) for column in zip(*found, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    demand, resource, source, target = (column[order] for column in columns)

    first_position = offsets(np.array([max(len(tree) - 1, 0) for tree in trees], np.int64))
    paths = Paths(trees, source, target)
    return {
        "geometry": paths,
        "free": free,
        "first_position": first_position,
        "demand": demand,
        "resource": resource,
    } | _path_ranges(paths, resource, first_position)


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


def _line_rows(problem: LineProblem) -> dict[str, Any]:
    runs, free = _runs_of_starts(problem)
    owners, lines, releases, counts, lengths = zip(*runs, strict=True) if runs else [()] * 5
    repeats = np.array(counts, np.int64)
    farthest = max(map(abs, releases), default=0) + max(lengths, default=0) + problem.step * max(counts, default=1)
    demand, resource = np.array(owners, np.int64).repeat(repeats), np.array(lines, np.int64).repeat(repeats)
    duration = exact_ints(lengths, farthest).repeat(repeats)
    slide = concatenated_ranges(np.zeros_like(repeats), repeats).astype(duration.dtype) * problem.step
    start = exact_ints(releases, farthest).repeat(repeats) + slide

    cuts, first_position = [], [0]
    range_start, range_stop = np.zeros_like(demand), np.zeros_like(demand)
    for rows in rows_by_resource(resource, len(problem.resources)):
        times, ranks = np.unique(np.concatenate((start[rows], start[rows] + duration[rows])), return_inverse=True)
        range_start[rows], range_stop[rows] = np.split(ranks + first_position[-1], 2)
        cuts.append(times)
        first_position.append(first_position[-1] + max(len(times) - 1, 0))
    # Times may be too large for a float, and only the ratios of lengths matter.
    excess = max(0, max(lengths, default=0).bit_length() - 200)
    return {
        "geometry": Intervals(cuts, start, duration),
        "free": free,
        "first_position": np.array(first_position, np.int64),
        "demand": demand,
        "resource": resource,
        "length": np.maximum((duration >> excess).astype(np.float64), 1.0),
        "first_range": np.arange(len(demand) + 1),
        "range_start": range_start,
        "range_stop": range_stop,
    }


def _runs_of_starts(problem: LineProblem) -> tuple[list[tuple[int, ...]], dict[int, tuple[int, int | None]]]:
    """(demand, resource, release, number of starts, duration) for each window on each resource; and the free jobs."""
    lines = {line.id: (number, line.capacity) for number, line in enumerate(problem.resources)}
    runs: list[tuple[int, ...]] = []
    free: dict[int, tuple[int, int | None]] = {}
    for number, job in enumerate(problem.demands):
        if job.profit <= 0:
            continue
        first_run = len(runs)
        for window in job.windows:
            length, access = job.length_in(window), job.resources_in(window)
            leeway = window.deadline - window.release - length
            for name in () if leeway < 0 else lines if access is None else access:
                line, capacity = lines[name]
                if job.height > capacity:
                    continue
                if not (length and job.height):
                    free.setdefault(number, (line, window.release))
                    break
                runs.append((number, line, window.release, leeway // problem.step + 1, length))
        if number in free:
            del runs[first_run:]
    return runs, free
