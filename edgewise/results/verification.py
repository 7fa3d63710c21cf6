"""Checks a result against its problem: the schedule in exact arithmetic, and the bound from its prices."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import networkx as nx
import numpy as np

from algorithms.errors import quoted
from algorithms.model.certificate import Prices, surpluses
from algorithms.model.expansion import expand
from algorithms.model.fields import Exact, Name, plain
from algorithms.model.instances import Intervals
from algorithms.model.problem import (
    Demand,
    Line,
    LineDemand,
    LineProblem,
    Problem,
    Tree,
    TreeDemand,
    TreeProblem,
    Vertex,
)
from edgewise.results.naming import Names
from edgewise.results.records import Booking, Price, Result

_TOLERANCE = 1e-7


class VerificationError(AssertionError):
    """A check failed: something is not what it claims to be."""


def verify(problem: Problem, result: Result) -> None:
    """Raise VerificationError, with the first thing wrong, unless the result is all that it claims."""
    demands = {demand.id: demand for demand in problem.demands}
    listed = Counter([*(each.demand for each in (*result.schedule, *result.rejected)), *result.lost])  # type: ignore[attr-defined]
    for name, count in listed.items():
        require(name in demands, f"the problem has no demand {quoted(name)}")
        require(count == 1, f"demand {quoted(name)} is listed {count} times among schedule, rejected and lost")
    _check_schedule(problem, demands, result.schedule)
    profit = plain(sum(demands[booking.demand].profit for booking in result.schedule))
    require(math.isclose(profit, result.profit, rel_tol=1e-12), f"the schedule earns {profit}, not {result.profit}")
    bound = result.upper_bound
    require(bound >= profit * (1 - _TOLERANCE), f"the upper bound {bound} is below the profit {profit}")
    if result.prices is not None:
        proven = _proven_bound(problem, result.prices, set(result.lost))
        require(bound >= proven * (1 - _TOLERANCE), f"the prices prove a bound of {proven}, not {bound}")
    if (ratio := result.guarantee) is not None:
        require(bound <= ratio * profit * (1 + _TOLERANCE), f"the bound {bound} is above {ratio} × the profit {profit}")


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise VerificationError(complaint)


def _check_schedule(problem: Problem, demands: dict[Name, Demand], schedule: Iterable[Booking]) -> None:
    resources: dict[Name, Line | Tree] = {resource.id: resource for resource in problem.resources}
    edge_loads: defaultdict[tuple[Name, frozenset[Vertex]], Exact] = defaultdict(int)
    changes: defaultdict[Name, defaultdict[int, Exact]] = defaultdict(lambda: defaultdict(int))
    for booking in schedule:
        require(booking.resource in resources, f"the problem has no resource {quoted(booking.resource)}")
        demand, resource = demands[booking.demand], resources[booking.resource]
        require(demand.height <= resource.capacity, f"demand {quoted(demand.id)} is too tall for {quoted(resource.id)}")
        if isinstance(demand, TreeDemand) and isinstance(resource, Tree):
            for u, v in pairwise(_path(demand, resource, booking)):
                edge_loads[resource.id, frozenset((u, v))] += demand.height
                if (load := edge_loads[resource.id, frozenset((u, v))]) > resource.capacity:
                    raise _overloaded(resource, load, f"on the edge {quoted(u)} – {quoted(v)}")
        else:
            assert isinstance(demand, LineDemand)
            assert isinstance(problem, LineProblem)
            start, end = occupied(demand, problem.step, booking)
            changes[resource.id][start] += demand.height
            changes[resource.id][end] -= demand.height
    for name, steps in changes.items():
        assert isinstance(problem, LineProblem)
        load = 0
        for time in sorted(steps):
            if (load := load + steps[time]) > resources[name].capacity:
                raise _overloaded(resources[name], load, f"at {problem.moment(time)}")


def _overloaded(resource: Line | Tree, load: Exact, place: str) -> VerificationError:
    limit = plain(resource.capacity)
    return VerificationError(
        f"resource {quoted(resource.id)} carries {plain(load)} {place}, above its capacity {limit}"
    )


def _path(demand: TreeDemand, tree: Tree, booking: Booking) -> Sequence[Vertex]:
    ends = demand.source, demand.target
    is_open = (demand.resources is None or tree.id in demand.resources) and all(end in tree.graph for end in ends)
    require(is_open, f"resource {quoted(tree.id)} is not open to demand {quoted(demand.id)}")
    path = list(nx.shortest_path(tree.graph, *ends) if booking.path is None else booking.path)
    is_right = nx.is_simple_path(tree.graph, path) and (path[0], path[-1]) in (ends, ends[::-1])
    require(is_right, f"the path of demand {quoted(demand.id)} is not the one between its ends on {quoted(tree.id)}")
    return path


def occupied(job: LineDemand, step: int, booking: Booking) -> tuple[int, int]:
    """The time that a booked job takes. Should windows of different lengths allow its start, the shortest counts."""
    start = booking.start
    lengths = (
        [
            job.length_in(window)
            for window in job.windows
            if start in range(window.release, window.deadline - job.length_in(window) + 1, step)
            if (access := job.resources_in(window)) is None or booking.resource in access
        ]
        if start is not None
        else []
    )
    if start is None or not lengths:
        raise VerificationError(f"demand {quoted(job.id)} may not start at {start} on {quoted(booking.resource)}")
    return start, start + min(lengths)


def _proven_bound(problem: Problem, listed: Iterable[Price], lost: set[Name]) -> float:
    ids = [demand.id for demand in problem.demands]
    instances = expand(problem).without(number for number, name in enumerate(ids) if name in lost)
    names, prices, total = Names(problem, instances), Prices.zero(instances), 0.0
    numbers = {name: number for number, name in enumerate(names.resources)}
    edges = range(instances.position_count if isinstance(problem, TreeProblem) else 0)
    positions = {(names.resource_at(at), frozenset(names.edge_at(at))): at for at in edges}
    for price in listed:
        require(price.resource in numbers, f"a price is on the unknown resource {quoted(price.resource)}")
        require(price.shared >= 0 and price.exclusive >= 0, f"a price on {quoted(price.resource)} is negative")
        total += price.shared + price.exclusive
        resource = numbers[price.resource]
        if isinstance(instances.geometry, Intervals):
            require(price.slot is not None, f"a price on {quoted(price.resource)} has no slot")
            cuts = instances.geometry.cuts[resource]
            inside = len(cuts) and int(cuts[0]) <= (price.slot or 0) < int(cuts[-1])
            at = (
                instances.first_position[resource] + cuts.searchsorted(price.slot or 0, "right") - 1 if inside else None
            )
        else:
            at = positions.get((resource, frozenset(price.edge or ())))
            require(at is not None, f"a price is on {quoted(price.edge)}, which is no edge of {quoted(price.resource)}")
        if at is not None:
            prices.shared[at] += price.shared
            prices.exclusive[at] += price.exclusive
    best = np.zeros(instances.demand_count)
    np.maximum.at(best, instances.demand, surpluses(instances, prices))
    bound = total + float(best.sum() + instances.total_profit(()))
    return math.floor(bound * (1 - 1e-12)) if instances.whole_profits else bound
