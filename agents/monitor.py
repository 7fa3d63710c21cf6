"""With recovery off: a central check of the bookings that processors really make, whatever their hosts have heard."""

from collections.abc import Callable
from typing import Any

import numpy as np

from agents.errors import ErrorFactory
from agents.host.resource_state import Booked, ResourceState
from agents.processor import Accepted, Withdrawn
from algorithms.arrays import ExactInts
from algorithms.model.classes import HeightClass
from algorithms.model.instances import Instances
from transport.clock import RoundEnded
from transport.faults.plan import CRASH, FaultStruck


class BookingMonitor:
    """An observer that stops the run when a demand is booked twice, or a round ends with a resource overloaded."""

    def __init__(self, instances: Instances, error: ErrorFactory, name_row: Callable[[int], str]) -> None:
        self._instances, self._error, self._name_row = instances, error, name_row
        self._resources = ResourceState(instances)
        self._booked: dict[int, int] = {}
        self._changed = False

    def observe(self, note: Any) -> None:
        """Follow one note of the run."""
        match note:
            case Accepted(row=row):
                if (earlier := self._booked.setdefault(int(self._instances.demand[row]), row)) != row:
                    detail = f"{self._name_row(earlier)} and {self._name_row(row)} are both booked"
                    raise self._error("one booking per demand", [row], detail)
                self._resources.hear([Booked(row, 1)])
                self._changed = True
            case Withdrawn(row=row):
                self._forget(int(self._instances.demand[row]))
            case FaultStruck(kind=kind, address=demand, ticks=None) if kind == CRASH:
                self._forget(demand)
            case RoundEnded(phase="pop") if self._changed:
                # Until the merge, each class has the resources to itself.
                for each in HeightClass:
                    self._check(self._resources.room_of(each), only_wide=each is HeightClass.WIDE)
            case RoundEnded(phase=phase) if self._changed or phase == "merge":
                self._check(self._resources.room(), only_wide=None)

    def _forget(self, demand: int) -> None:
        if demand in self._booked:
            self._resources.hear([Booked(self._booked.pop(demand), -1)])

    def _check(self, room: ExactInts, only_wide: bool | None) -> None:
        instances, self._changed = self._instances, False
        for position in np.flatnonzero(room < 0)[:1]:
            rows = [
                row
                for row in self._booked.values()
                if only_wide in (None, instances.wide[row])
                and any(start <= position < stop for start, stop in instances.ranges_of(row))
            ]
            percent = 100 - 100 * room[position] / instances.position_capacities()[position]
            where = f"where the load is {percent:.0f}% of the capacity"
            raise self._error("capacity", rows, f"{self._name_row(rows[-1])} is booked {where}")
