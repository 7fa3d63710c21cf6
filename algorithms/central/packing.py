"""First fit: take rows in a given order, each if its demand is still unserved and there is room for it.

Rows are tested in batches of about √n, with array operations, so a long interval costs no more than a batch has ends.
"""

import math
from collections.abc import Sequence

import numpy as np

from algorithms.arrays import ExactInts, Flags, Ints, range_maxima
from algorithms.central.stopping import ROWS_BETWEEN_POLLS, Stop, never
from algorithms.model.instances import Instances
from algorithms.model.ledgers import RoomLedger


def first_fit(instances: Instances, order: Ints, stop: Stop = never) -> list[int]:
    """The rows taken, until the order ends or `stop` says so.

    They go in batches of about √positions, so that a long row costs no more than the batch has ends.
    """
    excess = -instances.position_capacities()
    served = np.zeros(instances.demand_count, np.bool_)
    size = max(512, 2 * math.isqrt(instances.position_count))
    taken: list[int] = []
    for first in range(0, len(order), size):
        if first >= ROWS_BETWEEN_POLLS and stop():
            break
        batch = order[first : first + size]
        if len(batch := batch[~served[instances.demand[batch]]]):
            taken += _fit_batch(instances, batch, excess, served)
    return taken


def filled(instances: Instances, rows: Sequence[int], stop: Stop = never) -> list[int]:
    """The schedule with whatever else still fits, densest first."""
    order = np.concatenate((np.array(rows, np.int64), np.argsort(-instances.density, kind="stable")))
    return sorted({*rows, *first_fit(instances, order, stop)})


def _fit_batch(instances: Instances, rows: Ints, excess: ExactInts, served: Flags) -> list[int]:
    """`excess` is load less capacity. Between two neighbouring ends of the batch's ranges, only its peak matters."""
    starts, stops, first = instances.gather_ranges(rows)
    ends, ranks = np.unique(np.concatenate((starts, stops)), return_inverse=True)
    starts, stops = np.split(ranks, 2)
    before = np.maximum.reduceat(excess[: ends[-1]], ends[:-1])
    demands = instances.demand[rows]
    heights = instances.height[demands]
    hopeful = np.flatnonzero(np.maximum.reduceat(range_maxima(before, starts, stops), first) + heights <= 0)

    ledger, taken = RoomLedger(-before), []
    ranges = list(zip(starts.tolist(), stops.tolist(), strict=True))
    columns = (rows, demands, heights, first, np.append(first[1:], len(ranges)))
    for row, demand, height, low, high in zip(*(column[hopeful].tolist() for column in columns), strict=True):
        if not served[demand] and height <= ledger.least(ranges[low:high]):
            ledger.take(ranges[low:high], height)
            served[demand] = True
            taken.append(row)
    if taken:
        excess[ends[0] : ends[-1]] -= (ledger.values + before).repeat(np.diff(ends))
    return taken
