"""What a processor knows at birth: its own demand and instances."""

from typing import NamedTuple

import numpy as np

from algorithms.model.classes import HeightClass
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances, Ranges
from algorithms.model.rooted_tree import NO_EDGE
from algorithms.primal_dual.layers import Layers
from transport.messages import Subscription

_CLASSES = (HeightClass.NARROW, HeightClass.WIDE)


class Footprint(NamedTuple):
    """The room that an instance takes, and the room that its resource has."""

    resource: int
    height_class: HeightClass
    ranges: Ranges
    height: int
    capacity: int


class LocalInputs:
    """The input, laid out for quick reading of single rows. It never changes, and processors see it through briefs."""

    def __init__(self, instances: Instances, layers: Layers) -> None:
        self.instances = instances
        self.first_row, self.profit = instances.first_row.data, instances.profit.data
        self.resource, self.share, self.wide = instances.resource.data, instances.share.data, instances.wide.data
        self.range_start, self.range_stop = instances.range_start.data, instances.range_stop.data
        self.critical = layers.critical
        self.wings = None if layers.wings is None else np.ravel(layers.wings).data

    def access(self, demand: int) -> set[int]:
        return set(self.resource[self.first_row[demand] : self.first_row[demand + 1]])


class LocalInput:
    """One processor's window on the catalogue. Asking for another processor's instance is an error."""

    __slots__ = ("_catalogue", "_rows", "demand", "profit")

    def __init__(self, catalogue: LocalInputs, demand: int) -> None:
        self._catalogue, self.demand = catalogue, demand
        self._rows = range(catalogue.first_row[demand], catalogue.first_row[demand + 1])
        self.profit: float = catalogue.profit[demand]

    @property
    def exact_profit(self) -> Exact:
        return self._catalogue.instances.exact_profit[self.demand]

    def resource(self, row: int) -> int:
        return self._catalogue.resource[self._own(row)]

    def share(self, row: int) -> float:
        return self._catalogue.share[self._own(row)]

    def density(self, row: int) -> float:
        return float(self._catalogue.instances.density[self._own(row)])

    def critical(self, row: int) -> list[int]:
        return [edge for edge in self._catalogue.critical[self._own(row)].tolist() if edge != NO_EDGE]

    def footprint(self, row: int) -> Footprint:
        catalogue, resource = self._catalogue, self.resource(row)
        instances = catalogue.instances
        height, capacity = int(instances.height[self.demand]), int(instances.capacity[resource])
        return Footprint(resource, _CLASSES[catalogue.wide[row]], instances.ranges_of(row), height, capacity)

    def subscriptions(self, rows: list[int]) -> list[Subscription]:
        """Where these instances meet their rivals of the same epoch: a tree's at its wings, a line's on its slots."""
        catalogue, me = self._catalogue, self.demand
        resource, wings = catalogue.resource, catalogue.wings
        rows = list(map(self._own, rows))
        if wings is None:
            return [(row, me, resource[row], catalogue.range_start[row], catalogue.range_stop[row]) for row in rows]
        return [
            (row, me, resource[row], wing, wing + 1)
            for row in rows
            for wing in (wings[2 * row], wings[2 * row + 1])
            if wing != NO_EDGE
        ]

    def _own(self, row: int) -> int:
        if row not in self._rows:
            raise LookupError(f"instance {row} does not belong to processor {self.demand}")
        return row
