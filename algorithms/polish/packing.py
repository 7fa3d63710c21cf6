"""The table of instances, cut down to what the compiled loops need: machine numbers, and positions that can fill up.

A position is dropped if it cannot be overloaded, or if all its rows hold a neighbouring one too that has no more room.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints, concatenated_ranges, offsets, peak_positions, range_totals
from algorithms.model.certificate import Prices
from algorithms.model.instances import Instances

NONE = -1
"""In a schedule, which holds a row for each demand: the demand is not served."""

# What a capacity too large for a machine word becomes. It has many divisors, so that simple shares stay exact.
_ROUNDED_CAPACITY = 720_720 * 10**6
# Smaller profits vanish in any sum with the largest, and would underflow in products.
_LEAST_PROFIT = 1e-30


class Packing(NamedTuple):
    """Rows that compete for positions. Profits are scaled to at most 1, and a row may have no ranges at all."""

    # By row.
    demand: Ints
    profit: Floats
    height: Ints
    first_range: Ints

    # By range. Where it is `wide`, its row takes more than half of the room.
    start: Ints
    stop: Ints
    wide: Flags

    # By demand.
    first_row: Ints

    # By position. `limit` is the most that the rows' shares may sum to: 1, unless the resource has more room elsewhere.
    capacity: Ints
    limit: Floats


def contested_positions(instances: Instances) -> Ints:
    """The positions that could be overloaded, less those whose rows all hold a neighbouring position too."""
    maximal = peak_positions(instances.range_start, instances.range_stop, instances.room)
    heights = instances.height[instances.demand].repeat(np.diff(instances.first_range))
    if len(heights) * int(heights.max(initial=0)) >= 2**63:
        heights = heights.astype(object)
    asked = range_totals(instances.range_start, instances.range_stop, heights, instances.position_count)
    return maximal[asked[maximal] > instances.position_capacities()[maximal]]


def needs_rounding(instances: Instances) -> bool:
    """Whether the exact heights are too large for a machine word."""
    return bool(instances.height.dtype == object)


def pack(instances: Instances, positions: Ints) -> Packing:
    """The same rows on these positions alone. Heights are rounded up if at all, so what fits here fits there."""
    height, capacity = instances.height[instances.demand], instances.room[positions]
    if needs_rounding(instances):
        height = -(-height * _ROUNDED_CAPACITY // instances.capacity[instances.resource])
        largest = instances.capacity.repeat(np.diff(instances.first_position))[positions]
        capacity = capacity * _ROUNDED_CAPACITY // largest
    first_range, start, stop, wide = _ranges_by_width(instances)
    rank = offsets(np.bincount(positions, minlength=instances.position_count))
    start, stop = rank[start], rank[stop]
    kept = start < stop
    return Packing(
        demand=np.array(instances.demand, np.int64),
        profit=np.maximum(instances.row_profit / instances.row_profit.max(), _LEAST_PROFIT),
        height=height.astype(np.int64),
        first_range=offsets(kept.astype(np.int64))[first_range],
        start=start[kept],
        stop=stop[kept],
        wide=wide[kept],
        first_row=np.array(instances.first_row, np.int64),
        capacity=capacity.astype(np.int64),
        limit=1 / instances.fullness[positions],
    )


def _ranges_by_width(instances: Instances) -> tuple[Ints, Ints, Ints, Flags]:
    """The rows' ranges, cut so that a row is wide on all of one or on none: (first_range, start, stop, wide)."""
    counts, (rows, low, high) = np.diff(instances.first_range), instances.locally_wide
    if not len(rows):
        return instances.first_range, instances.range_start, instances.range_stop, instances.wide.repeat(counts)
    # One number for a row and a position, so that one sort orders the ends of all rows.
    size = instances.position_count + 1
    base = np.arange(len(instances)).repeat(counts) * size
    starts, stops = base + instances.range_start, base + instances.range_stop
    low, high = rows * size + low, rows * size + high
    cuts = np.concatenate((low[~np.isin(low, starts)], high[~np.isin(high, stops)]))
    starts, stops = np.sort(np.append(starts, cuts)), np.sort(np.append(stops, cuts))
    owners = starts // size
    wide = instances.wide[owners] | np.isin(starts, low)
    return offsets(np.bincount(owners, minlength=len(instances))), starts % size, stops % size, wide


def usage_of(instances: Instances) -> Floats:
    """The part of the shared and of the exclusive price that each row pays. Where all are wide, one price will do."""
    has_narrow = np.bincount(instances.resource, ~instances.wide) > 0
    ever_wide = instances.wide.copy()
    ever_wide[instances.locally_wide[0]] = True
    return np.column_stack((instances.share * has_narrow[instances.resource], ever_wide))


def limits(packing: Packing) -> Floats:
    """The right-hand sides of each position's two constraints: on the shares, and on the rows that are wide there."""
    return np.column_stack((packing.limit, np.ones(len(packing.limit))))


def prices_of(instances: Instances, packing: Packing, positions: Ints, duals: Floats) -> Prices:
    """The certificate's prices, from the duals of the two constraints at each of the packing's positions."""
    prices = Prices.zero(instances)
    unit = float(instances.row_profit.max())
    prices.shared[positions], prices.exclusive[positions] = unit * (duals * limits(packing)).T
    return prices


def subset(packing: Packing, rows: Ints) -> Packing:
    """These rows, given in order, and numbered afresh. Demands and positions keep their numbers."""
    first = packing.first_range[rows]
    counts = packing.first_range[rows + 1] - first
    ranges = concatenated_ranges(first, counts)
    return packing._replace(
        demand=packing.demand[rows],
        profit=packing.profit[rows],
        height=packing.height[rows],
        first_range=offsets(counts),
        start=packing.start[ranges],
        stop=packing.stop[ranges],
        wide=packing.wide[ranges],
        first_row=offsets(np.bincount(packing.demand[rows], minlength=len(packing.first_row) - 1)),
    )


def demand_maxima(packing: Packing, values: Floats) -> Floats:
    """For every demand, the largest of a value per row over its rows, and at least zero."""
    best = np.zeros(len(packing.first_row) - 1)
    np.maximum.at(best, packing.demand, values)
    return best


def served(schedule: Ints) -> Ints:
    """The rows of a schedule."""
    return schedule.compress(schedule != NONE)


def loads(packing: Packing, schedule: Ints) -> Ints:
    """The exact load that a schedule, or a part of one, puts on each position."""
    rows = served(schedule)
    counts = packing.first_range[rows + 1] - packing.first_range[rows]
    ranges, heights = concatenated_ranges(packing.first_range[rows], counts), packing.height[rows].repeat(counts)
    return range_totals(packing.start[ranges], packing.stop[ranges], heights, len(packing.capacity))


def profit_of(packing: Packing, schedule: Ints) -> float:
    """What a schedule earns, in the packing's scaled profits."""
    return float(packing.profit[served(schedule)].sum())


def renumbered(schedule: Ints, kept: Flags) -> Ints:
    """A schedule in the row numbers of a subset that holds all its rows."""
    return np.where(schedule == NONE, NONE, kept.cumsum()[schedule] - 1)
