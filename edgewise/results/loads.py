"""What a schedule earns and what load it puts on each resource, worked out from the bookings alone and exactly."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from algorithms.errors import quoted
from algorithms.model.fields import Exact, Name
from algorithms.model.problem import Demand, Line, LineDemand, LineProblem, Problem, Tree, TreeDemand, Window
from algorithms.model.room import capacity_profile
from edgewise.results.errors import VerificationError
from edgewise.results.records import Booking


class Load(NamedTuple):
    """What a resource carries at one `place`: on an edge, or from a time until the next change."""

    resource: Name
    place: Any
    load: Exact
    capacity: Exact


def window_of(job: LineDemand, step: int, booking: Booking) -> Window:
    """The window that serves a booked job. Raises VerificationError if none allows the booking."""
    index = None if booking.start is None else job.window_at(booking.resource, booking.start, step, booking.window)
    if index is None:
        where = quoted(booking.resource) + ("" if booking.window is None else f" in window {quoted(booking.window)}")
        raise VerificationError(f"demand {quoted(job.id)} may not start at {quoted(booking.start)} on {where}")
    return job.windows[index]


def occupied(job: LineDemand, step: int, booking: Booking) -> tuple[int, int]:
    """When a booked job starts and ends. Its turnaround comes after that."""
    length = job.length_in(window_of(job, step, booking))
    assert booking.start is not None
    return booking.start, booking.start + length


def earned(problem: Problem, demand: Demand, booking: Booking) -> Exact:
    """The profit of one booking."""
    if isinstance(demand, LineDemand) and isinstance(problem, LineProblem):
        return demand.profit_in(window_of(demand, problem.step, booking))
    return demand.profit


def loads(problem: Problem, schedule: Iterable[Booking]) -> Iterator[Load]:
    """The load on each edge that is used, or at each time at which a timeline's load or capacity changes."""
    demands = {demand.id: demand for demand in problem.demands}
    resources: dict[Name, Line | Tree] = {resource.id: resource for resource in problem.resources}
    amounts: defaultdict[Name, defaultdict[Any, Exact]] = defaultdict(lambda: defaultdict(int))
    for booking in schedule:
        demand, resource, here = demands[booking.demand], resources[booking.resource], amounts[booking.resource]
        if isinstance(demand, TreeDemand) and isinstance(resource, Tree):
            path = booking.path or _path_of(demand, resource)
            for u, v in pairwise(path):
                here[(v, u) if (v, u) in here else (u, v)] += demand.height
        elif isinstance(demand, LineDemand) and isinstance(resource, Line) and isinstance(problem, LineProblem):
            start, end = occupied(demand, problem.step, booking)
            here[start] += demand.height
            here[start + resource.held(end - start)] -= demand.height
    for name, here in amounts.items():
        resource = resources[name]
        if isinstance(resource, Tree):
            yield from (Load(name, edge, load, resource.capacity_of(*edge)) for edge, load in here.items())
            continue
        capacity = capacity_profile(resource)
        load: Exact = 0
        for time in sorted({*here, *capacity.times}):
            load += here.get(time, 0)
            yield Load(name, time, load, capacity.at(time))


def _path_of(demand: TreeDemand, tree: Tree) -> list[Any]:
    import networkx as nx

    return list(nx.shortest_path(tree.graph, demand.source, demand.target))


def peak_loads(problem: Problem, schedule: Iterable[Booking]) -> dict[Name, tuple[Exact, Exact]]:
    """For each resource that carries anything, its largest load and the capacity at that place."""
    peaks: dict[Name, tuple[Exact, Exact]] = {}
    for name, _, load, capacity in loads(problem, schedule):
        most, room = peaks.get(name, (0, 0))
        if load > most or (load == most and capacity < room):
            peaks[name] = load, capacity
    return peaks
