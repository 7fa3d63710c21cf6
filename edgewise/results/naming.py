"""Turns the table's numbers back into the user's own ids, vertices and times."""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from algorithms.model.certificate import Prices
from algorithms.model.fields import Name
from algorithms.model.instances import Instances, Intervals, Paths
from algorithms.model.problem import Problem, TreeDemand, TreeProblem, Vertex
from edgewise.results.records import Booking, Price


class Names:
    def __init__(self, problem: Problem, instances: Instances) -> None:
        self.problem, self.instances = problem, instances
        self.demands = [demand.id for demand in problem.demands]
        self.resources = [resource.id for resource in problem.resources]
        self._first_position = instances.first_position.tolist()

    def demand_of(self, row: int) -> Name:
        return self.demands[int(self.instances.demand[row])]

    def resource_of(self, row: int) -> Name:
        return self.resources[int(self.instances.resource[row])]

    def start_of(self, row: int) -> int | None:
        geometry = self.instances.geometry
        return int(geometry.start[row]) if isinstance(geometry, Intervals) else None

    def booking(self, row: int) -> Booking:
        geometry, resource = self.instances.geometry, self.instances.resource[row]
        if isinstance(geometry, Intervals):
            return Booking(self.demand_of(row), self.resources[resource], start=self.start_of(row))
        path = geometry.trees[resource].path(int(geometry.source[row]), int(geometry.target[row]))
        vertices = tuple(map(self._vertices[resource].__getitem__, path))
        return Booking(self.demand_of(row), self.resources[resource], path=vertices)

    def free_booking(self, number: int) -> Booking:
        """The booking of a demand that occupies nothing. One of no height still has a path."""
        (resource, start), demand = self.instances.free[number], self.problem.demands[number]
        geometry = self.instances.geometry
        if not (isinstance(demand, TreeDemand) and isinstance(geometry, Paths)):
            return Booking(demand.id, self.resources[resource], start=start)
        index, vertices = self._vertex_numbers[resource], self._vertices[resource]
        path = geometry.trees[resource].path(index[demand.source], index[demand.target])
        return Booking(demand.id, self.resources[resource], path=tuple(vertices[each] for each in path))

    def resource_at(self, position: int) -> int:
        return bisect_right(self._first_position, position) - 1

    def edge_at(self, position: int) -> tuple[Vertex, Vertex]:
        geometry, resource = self.instances.geometry, self.resource_at(position)
        assert isinstance(geometry, Paths)
        tree, vertices = geometry.trees[resource], self._vertices[resource]
        child = tree.below_edge[position - self._first_position[resource]]
        return vertices[tree.parent[child]], vertices[child]

    def times_at(self, position: int) -> tuple[int, int]:
        """The stretch of time [begin, end) that a position stands for."""
        geometry, resource = self.instances.geometry, self.resource_at(position)
        assert isinstance(geometry, Intervals)
        index = position - self._first_position[resource]
        return int(geometry.cuts[resource][index]), int(geometry.cuts[resource][index + 1])

    def prices(self, prices: Prices) -> tuple[Price, ...]:
        """The non-zero prices. On a line, a position's price goes on its first slot."""
        positions = np.flatnonzero(prices.shared + prices.exclusive)
        listed = zip(
            positions.tolist(), prices.shared[positions].tolist(), prices.exclusive[positions].tolist(), strict=True
        )
        if isinstance(self.problem, TreeProblem):
            return tuple(
                Price(self.resources[self.resource_at(at)], shared, exclusive, edge=self.edge_at(at))
                for at, shared, exclusive in listed
            )
        return tuple(
            Price(self.resources[self.resource_at(at)], shared, exclusive, slot=self.times_at(at)[0])
            for at, shared, exclusive in listed
        )

    @cached_property
    def _vertices(self) -> list[list[Vertex]]:
        assert isinstance(self.problem, TreeProblem)
        return [list(tree.graph) for tree in self.problem.resources]

    @cached_property
    def _vertex_numbers(self) -> list[dict[Vertex, int]]:
        return [{vertex: number for number, vertex in enumerate(vertices)} for vertices in self._vertices]
