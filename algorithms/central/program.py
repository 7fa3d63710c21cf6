"""The problem as a 0/1 programme with small integer coefficients, which floating point holds exactly.

Numbers too fine for that are rounded in the schedule's favour, so the programme is always a relaxation.

Heights are rounded down where a capacity is above 2²⁰ times their common unit, and profits up where one is above 2²⁶
times theirs. Only positions that can be overloaded get a constraint. If listing each row at each of those would take
well over a million entries, loads become running sums, with two entries for an interval of any length.
"""

import numpy as np

from algorithms.arrays import Floats, Ints, concatenated_ranges, offsets, peak_positions, range_totals
from algorithms.model.instances import Instances

_FINEST_CAPACITY = 2**20
# Listing every row at every position gives the solver the best cuts. Past this size, memory matters more.
_LISTED_ENTRIES = 1_000_000
_LISTED_ENTRIES_PER_RANGE = 8


class Program:
    """What a solver is given: constraints `lower ≤ Ax ≤ upper`.

    The first columns are the table's rows, and any others are running loads.
    """

    def __init__(self, instances: Instances) -> None:
        self._instances = instances
        self.column_upper: Floats = np.ones(len(instances))
        self.lower: Floats = np.zeros(0)
        self.upper: Floats = np.zeros(0)
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._running_loads: list[tuple[Ints, Ints, Ints, Floats, int]] = []

        choices = np.diff(instances.first_row) > 1
        rows = np.flatnonzero(choices[instances.demand])
        first = self._add_constraints(np.ones(choices.sum()), equal=False)
        self._entries.append((first + choices.cumsum()[instances.demand[rows]] - 1, rows, np.ones(len(rows))))

        owners = np.arange(len(instances)).repeat(np.diff(instances.first_range))
        ranges = (owners, instances.range_start, instances.range_stop)
        # Wide rows exclude each other outright, which is stronger than the sum of their heights.
        wide = [
            np.append(each[instances.wide[owners]], more)
            for each, more in zip(ranges, instances.locally_wide, strict=True)
        ]
        self._limit_loads(
            *wide, heights=np.ones(len(instances), np.int64), room=np.ones(instances.position_count, np.int64)
        )
        mixed = np.isin(instances.resource, instances.resource[~instances.wide])
        heights, room = _coarse_heights(instances)
        self._limit_loads(*(each[mixed[owners]] for each in ranges), heights=heights, room=room)

    def matrix(self) -> tuple[Ints, Ints, Floats]:
        """A, column by column: where each column starts, its constraints, and its coefficients."""
        constraints, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        order = np.argsort(columns, kind="stable")
        return offsets(np.bincount(columns, minlength=len(self.column_upper))), constraints[order], values[order]

    def point(self, rows: list[int]) -> Floats:
        """The value of every column under this schedule."""
        values = np.zeros(len(self.column_upper))
        values[rows] = 1
        first = len(self._instances)
        for owners, starts, stops, heights, count in self._running_loads:
            values[first : first + count] = range_totals(starts, stops, heights * values[owners], count)
            first += count
        return values

    def _limit_loads(self, owners: Ints, starts: Ints, stops: Ints, *, heights: Ints, room: Ints) -> None:
        """Constrain the load of these ranges. `heights` is by row, and `room` by position."""
        weights = heights[owners].astype(np.float64)
        peaks = peak_positions(starts, stops, room)
        binding = peaks[range_totals(starts, stops, weights, len(room))[peaks] > room[peaks]]
        starts, stops = np.searchsorted(binding, starts), np.searchsorted(binding, stops)
        matter = (starts < stops) & (weights > 0)
        owners, starts, stops, weights = owners[matter], starts[matter], stops[matter], weights[matter]
        lengths = stops - starts
        if lengths.sum() <= _LISTED_ENTRIES + _LISTED_ENTRIES_PER_RANGE * len(lengths):
            base = self._add_constraints(room[binding].astype(np.float64), equal=False)
            listed = base + concatenated_ranges(starts, lengths)
            self._entries.append((listed, owners.repeat(lengths), weights.repeat(lengths)))
        else:
            self._add_running_loads(owners, starts, stops, weights, room[binding].astype(np.float64))

    def _add_running_loads(self, owners: Ints, starts: Ints, stops: Ints, heights: Floats, room: Floats) -> None:
        """Each load is the one before, plus what starts, less what stops: two entries a range, however long."""
        count = len(room)
        self._running_loads.append((owners, starts, stops, heights, count))
        constraints = self._add_constraints(np.zeros(count), equal=True) + np.arange(count + 1)
        loads = len(self.column_upper) + np.arange(count)
        self.column_upper = np.concatenate((self.column_upper, room))
        # Where one range of a path stops and another starts, the two entries cancel.
        opening, closing = owners * (count + 1) + starts, owners * (count + 1) + stops
        opens, closes = ~np.isin(opening, closing), ~np.isin(closing, opening) & (stops < count)
        self._entries += [
            (constraints[starts[opens]], owners[opens], heights[opens]),
            (constraints[stops[closes]], owners[closes], -heights[closes]),
            (constraints[:count], loads, -np.ones(count)),
            (constraints[1:count], loads[:-1], np.ones(count - 1)),
        ]

    def _add_constraints(self, upper: Floats, *, equal: bool) -> int:
        first = len(self.upper)
        self.lower = np.concatenate((self.lower, upper if equal else np.full(len(upper), -np.inf)))
        self.upper = np.concatenate((self.upper, upper))
        return first


def _coarse_heights(instances: Instances) -> tuple[Ints, Ints]:
    """The rows' heights and the positions' room, in each resource's largest exact unit, or else rounded down."""
    heights, resources = instances.height[instances.demand], instances.resource
    holders = np.arange(len(instances.capacity)).repeat(np.diff(instances.first_position))
    units = np.zeros_like(instances.capacity)
    np.gcd.at(units, resources, heights)
    units[units == 0] = 1
    heights, capacities = heights // units[resources], instances.capacity // units
    room = np.minimum(instances.room // units[holders], capacities[holders])
    coarse = np.minimum(capacities, _FINEST_CAPACITY)
    if (coarse < capacities).any():
        heights = heights.astype(object) * coarse[resources] // capacities[resources]
        room = room.astype(object) * coarse[holders] // np.maximum(capacities[holders], 1)
    return heights.astype(np.int64), room.astype(np.int64)
