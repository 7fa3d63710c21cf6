"""Turns the table's numbers back into the user's own ids, vertices and times."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import repeat

import numpy as np

from algorithms.arrays import Ints
from algorithms.model.certificate import Prices
from algorithms.model.fields import Name
from algorithms.model.instances import Instances, Intervals, Paths
from algorithms.model.problem import LineDemand, Problem, TreeDemand, TreeProblem, Vertex
from edgewise.results.records import Booking, Price


class Names:
    """A problem beside its table. `demands` and `resources` are their ids, by number."""

    def __init__(self, problem: Problem, instances: Instances) -> None:
        self.problem, self.instances = problem, instances
        self.demands = [demand.id for demand in problem.demands]
        self.resources = [resource.id for resource in problem.resources]
        self._first_position = instances.first_position.tolist()

    def demand_of(self, row: int) -> Name:
        """The id of the row's demand."""
        return self.demands[int(self.instances.demand[row])]

    def resource_of(self, row: int) -> Name:
        """The id of the row's resource."""
        return self.resources[int(self.instances.resource[row])]

    def start_of(self, row: int) -> int | None:
        """When the row starts; None on a tree."""
        geometry = self.instances.geometry
        return int(geometry.start[row]) if isinstance(geometry, Intervals) else None

    def booking(self, row: int) -> Booking:
        """The row as a result lists it."""
        return next(self._bookings(np.array([row])))

    def _bookings(self, rows: Ints) -> Iterator[Booking]:
        instances, geometry = self.instances, self.instances.geometry
        numbers = instances.demand[rows].tolist(), instances.resource[rows].tolist()
        if isinstance(geometry, Intervals):
            windows = map(geometry.window.__getitem__, instances.offer[rows].tolist())
            return map(self._on_line, *numbers, geometry.start[rows].tolist(), windows)
        return map(self._on_tree, *numbers, geometry.source[rows].tolist(), geometry.target[rows].tolist())

    def schedule(self, rows: Iterable[int]) -> tuple[Booking, ...]:
        """These rows, with the free and the pinned demands, in the problem's order."""
        instances = self.instances
        bookings = {number: self.assured_booking(number) for number in (*instances.free, *instances.pinned)}
        chosen = np.fromiter(rows, np.int64)
        bookings.update(zip(instances.demand[chosen].tolist(), self._bookings(chosen), strict=True))
        return tuple(filter(None, map(bookings.get, sorted(bookings))))

    def lost(self, numbers: Iterable[int]) -> tuple[Name, ...]:
        """The ids of the demands whose processors are lost. A pin needs no processor, and stands."""
        return tuple(self.demands[number] for number in sorted(numbers) if number not in self.instances.pinned)

    def ends_of(self, demand: TreeDemand, resource: int) -> tuple[int, int]:
        """The numbers of the demand's source and target on that network."""
        index = self._vertex_numbers[resource]
        return index[demand.source], index[demand.target]

    def assured_booking(self, number: int) -> Booking | None:
        """The booking that a demand has without any row: its pin, or a place where it occupies nothing."""
        demand, place = self.problem.demands[number], self.instances.pinned.get(number, self.instances.free.get(number))
        if place is None:
            return None
        if isinstance(demand, TreeDemand):
            return self._on_tree(number, place.resource, *self.ends_of(demand, place.resource))
        return self._on_line(number, place.resource, place.start, place.window)

    def _on_line(self, number: int, resource: int, start: int | None, window: int | None) -> Booking:
        job = self.problem.demands[number]
        assert isinstance(job, LineDemand)
        stated = job.terms_differ or (job.pinned and job.pinned.window is not None)
        return Booking(job.id, self.resources[resource], start, None, window if stated else None)

    def _on_tree(self, number: int, resource: int, source: int, target: int) -> Booking:
        geometry = self.instances.geometry
        assert isinstance(geometry, Paths)
        path = tuple(map(self._vertices[resource].__getitem__, geometry.trees[resource].path(source, target)))
        return Booking(self.demands[number], self.resources[resource], None, path)

    def resource_at(self, position: int) -> int:
        """The number of the resource that a position lies on."""
        return bisect_right(self._first_position, position) - 1

    def edge_at(self, position: int) -> tuple[Vertex, Vertex]:
        """The edge of a tree that a position stands for."""
        geometry, resource = self.instances.geometry, self.resource_at(position)
        assert isinstance(geometry, Paths)
        tree, vertices = geometry.trees[resource], self._vertices[resource]
        child = tree.below_edge.item(position - self._first_position[resource])
        return vertices[tree.parent.item(child)], vertices[child]

    def prices(self, prices: Prices) -> tuple[Price, ...]:
        """The non-zero prices. On a line, a position's price goes on its first slot."""
        positions = np.flatnonzero(prices.shared + prices.exclusive)
        numbers = np.searchsorted(self.instances.first_position, positions, side="right") - 1
        resources = map(self.resources.__getitem__, numbers.tolist())
        columns = resources, prices.shared[positions].tolist(), prices.exclusive[positions].tolist()
        if isinstance(self.problem, TreeProblem):
            return tuple(map(Price, *columns, repeat(None), map(self.edge_at, positions.tolist())))
        return tuple(map(Price, *columns, self.first_slots(positions)))

    def first_slots(self, positions: Ints) -> list[int]:
        """The time at which each of these positions of a line problem begins."""
        geometry = self.instances.geometry
        assert isinstance(geometry, Intervals)
        slots: list[int] = np.concatenate([positions[:0], *(cuts[:-1] for cuts in geometry.cuts)])[positions].tolist()
        return slots

    @cached_property
    def _vertices(self) -> list[list[Vertex]]:
        assert isinstance(self.problem, TreeProblem)
        return [list(tree.graph) for tree in self.problem.resources]

    @cached_property
    def _vertex_numbers(self) -> list[dict[Vertex, int]]:
        return [{vertex: number for number, vertex in enumerate(vertices)} for vertices in self._vertices]
