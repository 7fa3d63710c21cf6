"""What the bookings that have been broadcast add up to. A process keeps one copy for all its processors."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from algorithms.arrays import ExactInts, Ints, add_to_ranges
from algorithms.model.classes import HeightClass
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances

_CLASSES = (HeightClass.NARROW, HeightClass.WIDE)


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
        self._room = [self._capacity.copy() for _ in HeightClass]
        self.booked = np.zeros(len(instances), np.bool_)
        self.earned: defaultdict[tuple[int, HeightClass], Exact] = defaultdict(int)

    def hear(self, bookings: Sequence[Booked], own: Sequence[Booked] | None = None) -> None:
        """Add a round's broadcasts to the totals. If some are from other hosts, only the `own` count as earned here."""
        instances, (rows, signs) = self._instances, np.array(list(zip(*bookings, strict=True)), np.int64)
        self.booked[rows] = signs > 0
        for room, chosen in zip(self._room, (instances.wide[rows], ~instances.wide[rows]), strict=True):
            if chosen.any():
                starts, stops, first = instances.gather_ranges(rows[chosen])
                freed = instances.height[instances.demand[rows[chosen]]] * -signs[chosen]
                add_to_ranges(room, starts, stops, freed.repeat(np.diff(first, append=len(starts))))
        resource, wide = instances.resource.data, instances.wide.data
        for row, sign in bookings if own is None else own:
            self.earned[resource[row], _CLASSES[wide[row]]] += sign * instances.exact_row_profit(row)

    def room_of(self, height_class: HeightClass) -> ExactInts:
        """The room that the bookings of one class leave."""
        return self._room[height_class]

    def room(self) -> ExactInts:
        """The room that all bookings leave on each position, as a new array."""
        wide, narrow = self._room
        left: ExactInts = wide + narrow - self._capacity
        return left

    def least_room(self, rows: Ints) -> ExactInts:
        """The least room that all bookings leave along each of these instances."""
        return self._instances.least(self.room(), rows)
