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
    """The `booked` rows, the room that they leave, and what they have `earned` on each resource.

    The classes are kept apart, as they first run apart. The room is right wherever this host's processors can go.
    """

    def __init__(self, instances: Instances) -> None:
        self._instances, self._capacity = instances, instances.position_capacities()
        self._room = [RoomLedger(self._capacity.copy()) for _ in HeightClass]
        self.booked = np.zeros(len(instances), np.bool_)
        self.earned: defaultdict[tuple[int, HeightClass], Exact] = defaultdict(int)

    def hear(self, booked: Booked, own: bool = True) -> None:
        """Add one broadcast to the totals. It counts as earned here only if it is from this host's `own` processor."""
        instances, (row, sign) = self._instances, booked
        self.booked[row] = sign > 0
        height_class = HeightClass.WIDE if instances.wide[row] else HeightClass.NARROW
        self._room[height_class].take(instances.ranges_of(row), sign * instances.height[instances.demand[row]])
        if own:
            self.earned[int(instances.resource[row]), height_class] += sign * instances.exact_row_profit(row)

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
