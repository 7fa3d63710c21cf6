"""What a processor knows from the start: its own demand and instances."""

from collections.abc import Container

import numpy as np

from algorithms.model.classes import HeightClass
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances
from algorithms.model.rooted_tree import NO_EDGE
from algorithms.primal_dual.layers import Layers
from transport.messages import Subscription

_CLASSES = (HeightClass.NARROW, HeightClass.WIDE)


class LocalInputs:
    """The input of a process's processors, laid out for quick reading of single rows. It never changes."""

    def __init__(self, instances: Instances, layers: Layers) -> None:
        self.instances, self.layers = instances, layers
        self.first_row, self.profit = instances.first_row.data, instances.row_profit.data
        self.share, self.wide, self.offer = instances.share.data, instances.wide.data, instances.offer.data
        self.resource: list[int] = instances.resource.tolist()
        self.range_start, self.range_stop = instances.range_start.data, instances.range_stop.data
        self.owner, self.epoch, self.positions = instances.demand.data, layers.epoch.data, instances.position_count
        self.offer_profit = instances.offer_profit
        self.height: list[int] = instances.height.tolist()
        self.critical, self.most_critical = np.ravel(layers.critical).data, layers.critical.shape[1]
        self.wings = None if layers.wings is None else np.ravel(layers.wings).data

    def access(self, demand: int) -> Container[int]:
        """The resources on which the demand's processor may speak and listen."""
        resources = self.resource[self.first_row[demand] : self.first_row[demand + 1]]
        return resources if len(resources) < 16 else set(resources)


class LocalInput:
    """One processor's own part of the input. Each of its instances is a row, and asking for another's is an error."""

    __slots__ = ("_all", "demand")

    def __init__(self, inputs: LocalInputs, demand: int) -> None:
        self._all, self.demand = inputs, demand

    @property
    def rows(self) -> range:
        """The demand's instances."""
        return range(self._all.first_row[self.demand], self._all.first_row[self.demand + 1])

    @property
    def height(self) -> int:
        """The room that the demand takes, in the table's exact integers."""
        return self._all.height[self.demand]

    def profit(self, row: int) -> float:
        """What the instance earns."""
        return self._all.profit[self._own(row)]

    def exact_profit(self, row: int) -> Exact:
        """What the instance earns, with no rounding."""
        return self._all.offer_profit[self._all.offer[self._own(row)]]

    def weight(self, row: int) -> float:
        """What the instance earns, as a backend sees it: an integer if it is whole."""
        return exact if type(exact := self.exact_profit(row)) is int else self._all.profit[row]

    def resource(self, row: int) -> int:
        """The resource on which the instance lies."""
        return self._all.resource[self._own(row)]

    def share(self, row: int) -> float:
        """The part of its resource's capacity that the instance takes: the paper's h."""
        return self._all.share[self._own(row)]

    def height_class(self, row: int) -> HeightClass:
        """Whether the instance is wide or narrow."""
        return _CLASSES[self._all.wide[self._own(row)]]

    def density(self, row: int) -> float:
        """The instance's profit for each unit of room."""
        return float(self._all.instances.density[self._own(row)])

    def terms(self, row: int) -> tuple[int, HeightClass, float, float]:
        """The instance's epoch in phase one, and its height class, share and profit."""
        inputs = self._all
        return inputs.epoch[self._own(row)], _CLASSES[inputs.wide[row]], inputs.share[row], inputs.profit[row]

    def critical(self, row: int) -> list[int]:
        """The positions whose β the instance raises."""
        first = self._own(row) * self._all.most_critical
        edges = self._all.critical[first : first + self._all.most_critical].tolist()
        return [edge for edge in edges if edge != NO_EDGE] if NO_EDGE in edges else edges

    def subscriptions(self, row: int, berth: int) -> list[Subscription]:
        """Where the instance meets its rivals of the same epoch: on a tree at its wings, on a line on its slots.

        Each berth has topics of its own.
        """
        inputs, me = self._all, self.demand
        resource, offset = inputs.resource[self._own(row)], berth * inputs.positions
        if inputs.wings is None:
            return [(row, me, resource, offset + inputs.range_start[row], offset + inputs.range_stop[row])]
        wings = inputs.wings[2 * row], inputs.wings[2 * row + 1]
        return [(row, me, resource, offset + wing, offset + wing + 1) for wing in wings if wing != NO_EDGE]

    def _own(self, row: int) -> int:
        if self._all.owner[row] != self.demand:
            raise LookupError(f"instance {row} does not belong to processor {self.demand}")
        return row
