"""Every instance of a problem, as one table of arrays that trees and lines share.

All resources lie end to end on one axis of *positions*. A position is an edge of a tree, or a stretch of a timeline
inside which no instance starts or ends and the room stays the same. An instance is a row of the table, and occupies a
few ranges of positions. A demand's rows are consecutive. Demands and resources are numbered in the problem's order.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeAlias

import attrs
import numpy as np

from algorithms.arrays import (
    ExactInts,
    Flags,
    Floats,
    Ints,
    concatenated_ranges,
    groups,
    offsets,
    range_maxima,
    range_minima,
    range_sums,
    range_totals,
    true_runs,
)
from algorithms.model.fields import Exact
from algorithms.model.room import Placement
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
    """Where the rows of a line problem lie. Position p of resource r begins at `cuts[r][p - first_position[r]]`.

    `start` and `duration`, which includes the turnaround, are by row. `window` is by offer.
    """

    cuts: Sequence[ExactInts]
    start: ExactInts
    duration: ExactInts
    window: Sequence[int]


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Instances:
    """The table. Heights and capacities are scaled by one common factor to integers, so that sums of them are exact.

    A demand has no rows if it can go nowhere, has no profit, is pinned, or occupies nothing. The last two kinds are in
    `pinned` and `free`, and belong to every schedule. A job that is free in one window may have rows in richer ones,
    and those earn the difference.
    """

    geometry: Paths | Intervals
    free: dict[int, Placement]
    pinned: dict[int, Placement]
    scale: int
    whole_profits: bool

    # By demand.
    height: ExactInts
    first_row: Ints

    # By offer: a tree demand, or one window of a job.
    offer_profit: Sequence[Exact]

    # By position: its capacity, less what pinned demands take.
    room: ExactInts

    # By resource. `capacity` is the largest room that a row meets on it.
    capacity: ExactInts
    first_position: Ints

    # By row. `length` counts edges, or time in any one unit.
    demand: Ints
    offer: Ints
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
        """How many demands the problem has, with rows or without."""
        return len(self.height)

    @property
    def competing_count(self) -> int:
        """How many demands have rows."""
        return int(np.count_nonzero(np.diff(self.first_row)))

    @property
    def position_count(self) -> int:
        """How many positions all resources have together."""
        return int(self.first_position[-1])

    @cached_property
    def row_profit(self) -> Floats:
        """What each row earns."""
        return np.array(self.offer_profit, np.float64)[self.offer]

    def exact_row_profit(self, row: int) -> Exact:
        """What the row earns, with no rounding."""
        return self.offer_profit[self.offer.item(row)]

    @cached_property
    def share(self) -> Floats:
        """Each row's height over its resource's capacity: the paper's h."""
        return np.asarray(self.height[self.demand] / self.capacity[self.resource], np.float64)

    @cached_property
    def wide(self) -> Flags:
        """Whether each row takes more than half of its resource's capacity, so that no two such can overlap."""
        return np.asarray(2 * self.height[self.demand] > self.capacity[self.resource], np.bool_)

    @cached_property
    def density(self) -> Floats:
        """Each row's profit per unit of room."""
        return self.row_profit / (self.share * self.length)

    @cached_property
    def fullness(self) -> Floats:
        """For each position, its resource's capacity over its own room: how much fuller a row makes it than `share`.

        It is 1 wherever no row lies.
        """
        factors, capacities = np.ones(self.position_count), self.capacity.repeat(np.diff(self.first_position))
        if (self.room != capacities).any():
            held = range_totals(self.range_start, self.range_stop, np.ones_like(self.range_start), len(factors)) > 0
            lower = np.flatnonzero(held & (self.room < capacities))
            # A ratio so near to 1 that it rounds to 1 must still show that the room varies.
            factors[lower] = np.maximum((capacities[lower] / self.room[lower]).astype(np.float64), 1 + 2**-52)
        return factors

    @cached_property
    def room_varies(self) -> bool:
        """Whether the rows on some resource meet two different amounts of room."""
        return bool((self.fullness > 1).any())

    @cached_property
    def locally_wide(self) -> tuple[Ints, Ints, Ints]:
        """Where rows that are not `wide` take more than half of the room all the same: (rows, starts, stops)."""
        found = [(self.demand[:0],) * 3]
        if self.room_varies:
            owners = np.arange(len(self)).repeat(np.diff(self.first_range))
            narrow = np.flatnonzero(~self.wide[owners])
            levels, level_of = np.unique(self.room, return_inverse=True)
            for level, members in groups(np.searchsorted(levels, 2 * self.height[self.demand[owners[narrow]]])):
                pieces, (opens, closes) = narrow[members], true_runs(level_of < level)
                starts, stops = self.range_start[pieces], self.range_stop[pieces]
                first = np.searchsorted(closes, starts, side="right")
                counts = np.searchsorted(opens, stops) - first
                met = concatenated_ranges(first, counts)
                low, high = np.maximum(starts.repeat(counts), opens[met]), np.minimum(stops.repeat(counts), closes[met])
                found.append((owners[pieces].repeat(counts), low, high))
        rows, starts, stops = map(np.concatenate, zip(*found, strict=True))
        return rows, starts, stops

    def rows_of(self, demand: int) -> range:
        """The rows of one demand."""
        return range(self.first_row[demand], self.first_row[demand + 1])

    def ranges_of(self, row: int) -> Ranges:
        """The (start, stop) of each range of positions that the row occupies."""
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
        return np.add.reduceat(range_sums(values, self.range_start, self.range_stop), self.first_range[:-1])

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

    def least(self, values: ExactInts, rows: Ints) -> ExactInts:
        """For each of these rows, the least value per position on it."""
        if not len(rows):
            return values[:0]
        starts, stops, first = self.gather_ranges(rows)
        return np.minimum.reduceat(range_minima(values, starts, stops), first)

    def position_capacities(self) -> ExactInts:
        """The exact room on each position. The array is shared, so copy it to change it."""
        return self.room

    def is_feasible(self, rows: Sequence[int]) -> bool:
        """Whether the rows serve no demand twice and overload nothing, in exact arithmetic."""
        once = len(set(self.demand[list(rows)].tolist())) == len(rows)
        return once and bool((self.loads(rows) <= self.position_capacities()).all())

    def total_profit(self, rows: Iterable[int]) -> Exact:
        """The profit of these rows, and of the free and the pinned demands."""
        offers = self.offer[np.fromiter(rows, np.int64)].tolist()
        return sum(map(self.offer_profit.__getitem__, offers), self._assured_profit)

    @cached_property
    def _assured_profit(self) -> Exact:
        return sum(place.profit for place in (*self.free.values(), *self.pinned.values()))

    def without(self, demands: Iterable[int]) -> "Instances":
        """The table with no rows for these demands. Pins stay, and demands and positions keep their numbers."""
        gone = set(demands)
        if not gone:
            return self
        rest = self.only(np.flatnonzero(~np.isin(self.demand, list(gone))))
        return attrs.evolve(rest, free={demand: where for demand, where in self.free.items() if demand not in gone})

    def only(self, rows: Ints) -> "Instances":
        """The table with just these rows, which are in rising order. All else keeps its number."""
        starts, stops, first = self.gather_ranges(rows)
        place = self.geometry
        if isinstance(place, Paths):
            place = Paths(place.trees, place.source[rows], place.target[rows])
        else:
            place = Intervals(place.cuts, place.start[rows], place.duration[rows], place.window)
        return attrs.evolve(
            self,
            geometry=place,
            first_row=offsets(np.bincount(self.demand[rows], minlength=self.demand_count)),
            demand=self.demand[rows],
            offer=self.offer[rows],
            resource=self.resource[rows],
            length=self.length[rows],
            first_range=np.append(first, len(starts)),
            range_start=starts,
            range_stop=stops,
        )
