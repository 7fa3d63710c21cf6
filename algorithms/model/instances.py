"""Every instance of a problem, as one table of arrays that trees and lines share.

All resources lie end to end on one axis of *positions*. A position is an edge of a tree, or a stretch of a timeline
inside which no instance starts or ends. An instance is a row of the table, and occupies a few ranges of positions.
A demand's rows are consecutive. Demands and resources are numbered in the problem's order.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeAlias

import attrs
import numpy as np

from algorithms.arrays import ExactInts, Flags, Floats, Ints, concatenated_ranges, offsets, range_maxima, range_totals
from algorithms.model.fields import Exact
from algorithms.model.rooted_tree import RootedTree

Ranges: TypeAlias = Sequence[tuple[int, int]]


@attrs.frozen(eq=False)
class Paths:
    """Where the rows of a tree problem lie: each resource's tree, and each row's end vertices in it."""

    trees: Sequence[RootedTree]
    source: Ints
    target: Ints


@attrs.frozen(eq=False)
class Intervals:
    """Where the rows of a line problem lie. Position p of resource r begins at `cuts[r][p - first_position[r]]`."""

    cuts: Sequence[ExactInts]
    start: ExactInts
    duration: ExactInts


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Instances:
    """Heights and capacities are scaled by one common factor to integers, so that sums of them are exact.

    A demand has no rows if it can go nowhere, has no profit, or occupies nothing. One that occupies nothing is in
    `free`, with its resource and start, and belongs to every schedule.
    """

    geometry: Paths | Intervals
    free: dict[int, tuple[int, int | None]]
    scale: int
    whole_profits: bool

    # By demand.
    exact_profit: Sequence[Exact]
    profit: Floats
    height: ExactInts
    first_row: Ints

    # By resource.
    capacity: ExactInts
    first_position: Ints

    # By row. `length` counts edges, or time in any one unit.
    demand: Ints
    resource: Ints
    length: Floats
    first_range: Ints

    # By range.
    range_start: Ints
    range_stop: Ints

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def demand_count(self) -> int:
        return len(self.profit)

    @property
    def position_count(self) -> int:
        return int(self.first_position[-1])

    @cached_property
    def row_profit(self) -> Floats:
        """What each row earns."""
        return self.profit[self.demand]

    def exact_row_profit(self, row: int) -> Exact:
        """What the row earns, with no rounding."""
        return self.exact_profit[self.demand.data[row]]

    @cached_property
    def share(self) -> Floats:
        """Each row's height over its resource's capacity: the paper's h."""
        return np.asarray(self.height[self.demand] / self.capacity[self.resource], np.float64)

    @cached_property
    def wide(self) -> Flags:
        return np.asarray(2 * self.height[self.demand] > self.capacity[self.resource], np.bool_)

    @cached_property
    def density(self) -> Floats:
        """Each row's profit per unit of room."""
        return self.row_profit / (self.share * self.length)

    def rows_of(self, demand: int) -> range:
        return range(self.first_row[demand], self.first_row[demand + 1])

    def ranges_of(self, row: int) -> Ranges:
        first, last = self.first_range[row : row + 2].tolist()
        return list(zip(self.range_start[first:last].tolist(), self.range_stop[first:last].tolist(), strict=True))

    def gather_ranges(self, rows: Ints) -> tuple[Ints, Ints, Ints]:
        """The rows' ranges, row after row: (starts, stops, where each row's ranges begin among them)."""
        if isinstance(self.geometry, Intervals):
            return self.range_start[rows], self.range_stop[rows], np.arange(len(rows))
        first = self.first_range[rows]
        counts = self.first_range[rows + 1] - first
        chosen = concatenated_ranges(first, counts)
        return self.range_start[chosen], self.range_stop[chosen], counts.cumsum() - counts

    def path_sums(self, values: Floats) -> Floats:
        """For every row, the sum of a value per position over the positions that it occupies."""
        if not len(self):
            return np.zeros(0)
        prefix = np.concatenate(([0.0], np.cumsum(values)))
        return np.add.reduceat(prefix[self.range_stop] - prefix[self.range_start], self.first_range[:-1])

    def loads(self, rows: Iterable[int]) -> ExactInts:
        """The exact load that these rows together put on each position."""
        chosen = np.fromiter(rows, np.int64)
        starts, stops, _ = self.gather_ranges(chosen)
        heights = self.height[self.demand[chosen]].repeat(np.diff(self.first_range)[chosen])
        return range_totals(starts, stops, heights, self.position_count)

    def peaks(self, values: ExactInts, rows: Ints) -> ExactInts:
        """For each of these rows, the largest value per position on it."""
        if not len(rows):
            return values[:0]
        starts, stops, first = self.gather_ranges(rows)
        return np.maximum.reduceat(range_maxima(values, starts, stops), first)

    def position_capacities(self) -> ExactInts:
        return self.capacity.repeat(np.diff(self.first_position))

    def is_feasible(self, rows: Sequence[int]) -> bool:
        """Whether the rows serve no demand twice and overload nothing, in exact arithmetic."""
        once = len(set(self.demand[list(rows)].tolist())) == len(rows)
        return once and bool((self.loads(rows) <= self.position_capacities()).all())

    def total_profit(self, rows: Iterable[int]) -> Exact:
        """The profit of these rows and of the free demands."""
        served = self.demand[np.fromiter(rows, np.int64)].tolist()
        return sum(self.exact_profit[demand] for demand in (*served, *self.free))

    def without(self, demands: Iterable[int]) -> "Instances":
        """The table with no rows for these demands. Demands and positions keep their numbers; rows do not."""
        gone = set(demands)
        if not gone:
            return self
        rows = np.flatnonzero(~np.isin(self.demand, list(gone)))
        starts, stops, first = self.gather_ranges(rows)
        place = self.geometry
        if isinstance(place, Paths):
            place = Paths(place.trees, place.source[rows], place.target[rows])
        else:
            place = Intervals(place.cuts, place.start[rows], place.duration[rows])
        return attrs.evolve(
            self,
            geometry=place,
            free={demand: where for demand, where in self.free.items() if demand not in gone},
            first_row=offsets(np.bincount(self.demand[rows], minlength=self.demand_count)),
            demand=self.demand[rows],
            resource=self.resource[rows],
            length=self.length[rows],
            first_range=np.append(first, len(starts)),
            range_start=starts,
            range_stop=stops,
        )
