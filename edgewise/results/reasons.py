"""Why each rejected demand was left out, in words that a person can act on."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from algorithms.arrays import Ints
from algorithms.model.fields import plain
from algorithms.model.problem import Demand, LineProblem, Problem, TreeDemand, TreeProblem
from edgewise.results.naming import Names
from edgewise.results.records import Rejection


def rejections(names: Names, rows: Sequence[int], lost: Collection[int]) -> tuple[Rejection, ...]:
    instances, problem = names.instances, names.problem
    left_out = np.ones(instances.demand_count, np.bool_)
    left_out[[*instances.demand[list(rows)].tolist(), *instances.free, *lost]] = False
    reasons = _crowded_out(names, rows, np.flatnonzero(left_out[instances.demand]))
    return tuple(
        Rejection(names.demands[number], reasons.get(number) or _nowhere_to_go(problem, problem.demands[number]))
        for number in np.flatnonzero(left_out).tolist()
    )


def _crowded_out(names: Names, booked: Sequence[int], options: Ints) -> dict[int, str]:
    """For each owner of these rows: the fullest place on the option that comes closest to fitting."""
    instances, problem = names.instances, names.problem
    if not len(options):
        return {}
    load = instances.loads(booked)
    # Among equal loads the earliest position ranks highest.
    by_load = np.argsort(-load, kind="stable")[::-1]
    fullest = by_load[instances.peaks(np.argsort(by_load), options)]
    owners = instances.demand[options]
    excess = load[fullest] + instances.height[owners] - instances.capacity[instances.resource[options]]
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    least = np.minimum.reduceat(excess, firsts).repeat(np.diff(firsts, append=len(owners)))
    candidates = np.flatnonzero(excess == least)
    best = candidates[np.searchsorted(candidates, firsts)]

    @cache
    def amount(scaled: int) -> int | float:
        return plain(Fraction(scaled, instances.scale))

    # On a line, the stretch worth naming is all that carries the same load.
    changes = np.union1d(np.flatnonzero(load[1:] != load[:-1]) + 1, instances.first_position).tolist()

    @cache
    def bottleneck(position: int) -> str:
        resource = problem.resources[names.resource_at(position)]
        carried = f"already carries {amount(int(load[position]))} of {plain(resource.capacity)}"
        if isinstance(problem, TreeProblem):
            u, v = names.edge_at(position)
            return f"on its best option, {resource.id!r}, the edge {u} – {v} {carried}"
        after = bisect_right(changes, position)
        begin, end = names.times_at(changes[after - 1])[0], names.times_at(changes[after] - 1)[1]
        return f"its best option, {resource.id!r}, {carried} from {problem.moment(begin)} to {problem.moment(end)}"

    @cache
    def no_room(height: int, position: int) -> str:
        return f"no room: it needs {amount(height)}, and {bottleneck(position)}"

    reasons = {}
    columns = (options[best], owners[best], fullest[best], excess[best] > 0, instances.height[owners[best]])
    for row, owner, position, overloads, height in zip(*(column.tolist() for column in columns), strict=True):
        if overloads:
            reasons[owner] = no_room(height, position)
        else:
            reasons[owner] = f"not chosen, though it fits on {names.resource_of(row)}; --improve fill adds such demands"
    return reasons


def _nowhere_to_go(problem: Problem, demand: Demand) -> str:
    if demand.profit <= 0:
        return f"its profit is {plain(demand.profit)}, so it adds nothing"
    if isinstance(demand, TreeDemand):
        assert isinstance(problem, TreeProblem)
        trees = [tree for tree in problem.resources if demand.resources is None or tree.id in demand.resources]
        capacities = [tree.capacity for tree in trees if demand.source in tree.graph and demand.target in tree.graph]
        if trees and not capacities:
            return f"no network open to it holds both {demand.source} and {demand.target}"
    else:
        assert isinstance(problem, LineProblem)
        if not demand.windows:
            return "it has no window"
        usable = [each for each in demand.windows if each.deadline - each.release >= demand.length_in(each)]
        if not usable:
            longest = max(each.deadline - each.release for each in demand.windows)
            return f"it lasts {problem.span(demand.duration or 0)}, but its longest window is {problem.span(longest)}"
        accesses = [demand.resources_in(window) for window in usable]
        capacities = [
            line.capacity for line in problem.resources if any(each is None or line.id in each for each in accesses)
        ]
    if not capacities:
        return "no resource is open to it"
    return f"its height is {plain(demand.height)}, but the largest capacity open to it is {plain(max(capacities))}"
