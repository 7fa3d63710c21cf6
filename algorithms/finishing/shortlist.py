"""Spares the agents most of a table in which each demand has very many instances, when polish will see them all.

An agent's work grows with its instances. With hundreds of rooms or start times each, a few spread over them give much
the same schedule, and that is only polish's starting point.
"""

import attrs
import numpy as np

from algorithms.arrays import Ints
from algorithms.central.sequential import sequential
from algorithms.central.stopping import Stop
from algorithms.model.certificate import Solution
from algorithms.model.instances import Instances
from algorithms.polish.effort import MANY_ROWS

ROWS_PER_DEMAND = 8
_FEWEST_ROWS_PER_DEMAND = 32
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def shortlist(instances: Instances) -> Ints | None:
    """The rows that the agents are given, or None for all.

    A demand keeps some rows of each of its height classes, so the agents run with the same classes and ratio.
    """
    if len(instances) < max(MANY_ROWS, _FEWEST_ROWS_PER_DEMAND * instances.competing_count):
        return None
    kept = []
    for rows in (np.flatnonzero(instances.wide), np.flatnonzero(~instances.wide)):
        demands, first, counts = np.unique(instances.demand[rows], return_index=True, return_counts=True)
        # Evenly spaced, from an offset that differs between demands so that they do not all ask for the same.
        spread = (np.arange(ROWS_PER_DEMAND) + (demands * _GOLDEN_RATIO % 1)[:, None]) / ROWS_PER_DEMAND
        kept.append(rows[first[:, None] + (spread * counts[:, None]).astype(np.int64)].ravel())
    return np.unique(np.concatenate(kept))


def within_guarantee(instances: Instances, solution: Solution, stop: Stop) -> Solution:
    """The solution, mended if its bound is not within its guarantee, as may happen after a run on a shortlist.

    `sequential` on the whole table has a ratio below any of the agents', so the better of both meets it.
    """
    if _keeps_guarantee(instances, solution):
        return solution
    other = sequential(instances, stop)
    rows = max(solution.rows, other.rows, key=instances.total_profit)
    proof = min(solution, other, key=lambda each: each.upper_bound)
    mended = Solution(rows, proof.upper_bound, proof.prices, solution.guarantee)
    return mended if _keeps_guarantee(instances, mended) else attrs.evolve(mended, guarantee=None)


def _keeps_guarantee(instances: Instances, solution: Solution) -> bool:
    ratio = solution.guarantee
    return ratio is None or solution.upper_bound <= ratio * instances.total_profit(solution.rows) * (1 + 1e-9)
