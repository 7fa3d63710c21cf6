"""Finishes a small problem with HiGHS, which needs no compiling: prices from the relaxation, and then the optimum.

All limits count work and not time, so the answer is the same on every run.

Branch and bound gets up to 200 nodes, and runs only where it is quick: with at most 50 demands and 2,000 rows; where
all rows are wide or of one height, and the relaxation leaves at most 40 demands undecided; or where it leaves none.
HiGHS gets at most half of a time limit.
"""

from collections.abc import Callable

import attrs
import numpy as np

from algorithms.arrays import Floats, Ints, concatenated_ranges
from algorithms.central.exact import branch_and_bound
from algorithms.central.highs import linear_optimum
from algorithms.central.packing import first_fit
from algorithms.model.certificate import Prices, Solution, improved
from algorithms.model.instances import Instances
from algorithms.polish.packing import Packing, contested_positions, limits, pack, prices_of, usage_of

MOST_ROWS = 5000
_MOST_ENTRIES = 400_000
_MOST_ITERATIONS = 5000
# Where heights must be packed, branch and bound is quick only for few demands. Where rows simply exclude each other, it
# is quick if the relaxation leaves few undecided.
_MOST_DEMANDS, _MOST_ROWS_TO_PACK = 50, 2000
_MOST_UNDECIDED = 40
_MOST_NODES = 200
_WHOLE = 1e-6


def finish_small(instances: Instances, start: Solution, seconds_left: Callable[[], float]) -> Solution:
    """A solution no worse than `start`. It is `start` itself unless the problem is small."""
    if len(instances) > MOST_ROWS or not (relaxed := _relaxation(instances, seconds_left())):
        return start
    fraction, prices = relaxed
    rounded = first_fit(instances, np.lexsort((-instances.density, -np.round(fraction, 6))))
    best = improved(instances, start, rows=rounded, prices=prices)
    if best.is_optimal(instances) or not _is_easy(instances, fraction):
        return best
    searched = branch_and_bound(instances, best, seconds_left, _MOST_NODES)
    best = improved(instances, best, rows=searched.rows)
    return attrs.evolve(best, closed_by_solver=searched.is_optimal(instances) and not best.is_optimal(instances))


def _is_easy(instances: Instances, fraction: Floats) -> bool:
    if instances.competing_count <= _MOST_DEMANDS and len(instances) <= _MOST_ROWS_TO_PACK:
        return True
    heights = instances.height[instances.demand]
    undecided = np.unique(instances.demand[(fraction > _WHOLE) & (fraction < 1 - _WHOLE)])
    exclude_each_other = instances.wide.all() or (heights == heights[0]).all()
    return len(undecided) <= (_MOST_UNDECIDED if exclude_each_other else 0)


def _relaxation(instances: Instances, seconds: float) -> tuple[Floats, Prices] | None:
    """The best fractional schedule and its prices, if they come quickly."""
    positions = contested_positions(instances)
    packing = pack(instances, positions)
    if (packing.stop - packing.start).sum() > _MOST_ENTRIES:
        return None
    upper = np.concatenate((limits(packing).ravel(), np.ones(instances.demand_count)))
    answer = linear_optimum(packing.profit, _entries(packing, usage_of(instances)), upper, _MOST_ITERATIONS, seconds)
    if answer is None:
        return None
    fraction, duals = answer
    return fraction, prices_of(instances, packing, positions, duals[: 2 * len(positions)].reshape(-1, 2))


def _entries(packing: Packing, usage: Floats) -> tuple[Ints, Ints, Floats]:
    """(constraint, row, coefficient): two constraints for each position, and then one for each demand."""
    lengths, rows = packing.stop - packing.start, np.arange(len(packing.demand))
    owners = rows.repeat(np.diff(packing.first_range)).repeat(lengths)
    held = 2 * concatenated_ranges(packing.start, lengths)
    constraints = np.concatenate((held, held + 1, 2 * len(packing.capacity) + packing.demand))
    values: Floats = np.concatenate((usage[owners, 0], packing.wide.repeat(lengths), np.ones(len(rows))))
    return constraints[values > 0], np.concatenate((owners, owners, rows))[values > 0], values[values > 0]
