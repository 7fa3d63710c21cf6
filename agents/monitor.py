"""With recovery off: a central watcher of the bookings that processors really make, whatever the board has heard."""

from collections.abc import Callable
from typing import Any

import numpy as np

from agents.errors import ErrorFactory
from agents.notes import Accepted, Withdrawn
from algorithms.arrays import ExactInts
from algorithms.model.instances import Instances
from algorithms.model.ledgers import LoadLedger
from transport.clock import RoundEnded
from transport.faults.plan import CRASH, FaultStruck


class BookingMonitor:
    """An observer. Until the merge each class has the resources to itself; from then on they share them."""

    def __init__(self, instances: Instances, blame: ErrorFactory, name_row: Callable[[int], str]) -> None:
        self._instances, self._blame, self._name_row = instances, blame, name_row
        self._capacity = instances.position_capacities()
        self._load = {wide: LoadLedger.empty(instances) for wide in (True, False)}
        self._booked: dict[int, int] = {}

    def observe(self, event: Any) -> None:
        match event:
            case Accepted(row=row, by_fill=by_fill):
                demand, wide = int(self._instances.demand[row]), bool(self._instances.wide[row])
                if (earlier := self._booked.setdefault(demand, row)) != row:
                    detail = f"{self._name_row(earlier)} and {self._name_row(row)} are both booked"
                    raise self._blame("one booking per demand", [row], detail)
                self._move(row, 1)
                self._check(self._total() if by_fill else self._load[wide].values, None if by_fill else wide)
            case Withdrawn(row=row):
                self._forget(int(self._instances.demand[row]))
            case FaultStruck(kind=kind, address=demand, ticks=None) if kind == CRASH:
                self._forget(demand)
            case RoundEnded(phase="merge"):
                self._check(self._total(), None)

    def _forget(self, demand: int) -> None:
        if demand in self._booked:
            self._move(self._booked.pop(demand), -1)

    def _move(self, row: int, sign: int) -> None:
        instances = self._instances
        height = int(instances.height[instances.demand[row]])
        self._load[bool(instances.wide[row])].add(instances.ranges_of(row), sign * height)

    def _total(self) -> ExactInts:
        total: ExactInts = self._load[True].values + self._load[False].values
        return total

    def _check(self, load: ExactInts, only_wide: bool | None) -> None:
        instances = self._instances
        for position in np.flatnonzero(load > self._capacity)[:1]:
            rows = [
                row
                for row in self._booked.values()
                if only_wide in (None, instances.wide[row])
                and any(start <= position < stop for start, stop in instances.ranges_of(row))
            ]
            percent = 100 * load[position] / self._capacity[position]
            raise self._blame(
                "capacity",
                rows,
                f"{self._name_row(rows[-1])} is booked where the load is {percent:.0f}% of the capacity",
            )
