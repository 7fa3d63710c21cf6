"""What the bookings that have been broadcast add up to. A process keeps one copy for all its processors."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from algorithms.arrays import ExactInts, Ints
from algorithms.model.classes import HeightClass
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances
from algorithms.model.ledgers import RoomLedger


class Booked(NamedTuple):
    """A broadcast: the instance takes its room or, with a `sign` of -1, gives it back."""

    row: int
    sign: int


class ResourceState:
    """The `booked` rows, and each resource's room and profit. The classes have their own, as they first run apart."""

    def __init__(self, instances: Instances) -> None:
        self._instances, self._capacity = instances, instances.position_capacities()
        self._room = [RoomLedger(self._capacity.copy()) for _ in HeightClass]
        self.booked = np.zeros(len(instances), np.bool_)
        self._earned: defaultdict[tuple[int, HeightClass], Exact] = defaultdict(int)

    def hear(self, booked: Booked) -> None:
        """Add one broadcast to the totals."""
        instances, (row, sign) = self._instances, booked
        self.booked[row] = sign > 0
        height_class = HeightClass.WIDE if instances.wide[row] else HeightClass.NARROW
        self._room[height_class].take(instances.ranges_of(row), sign * instances.height[instances.demand[row]])
        self._earned[int(instances.resource[row]), height_class] += sign * instances.exact_row_profit(row)

    def room_of(self, height_class: HeightClass) -> RoomLedger:
        """The room that the bookings of one class leave."""
        return self._room[height_class]

    def room(self) -> ExactInts:
        """The room that all bookings leave on each position, as a new array."""
        wide, narrow = self._room
        left: ExactInts = wide.values + narrow.values - self._capacity
        return left

    def least_room(self, rows: Ints) -> ExactInts:
        """The least room that all bookings leave along each of these instances."""
        return -self._instances.peaks(-self.room(), rows)

    def earned(self, resource: int) -> tuple[Exact, Exact]:
        """What the wide bookings earn on the resource, and what the narrow ones do."""
        return self._earned[resource, HeightClass.WIDE], self._earned[resource, HeightClass.NARROW]
