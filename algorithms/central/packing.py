"""First fit: take rows in a given order, each if its demand is still unserved and there is room for it."""

import math

import numpy as np

from algorithms.arrays import ExactInts, Flags, Ints, range_maxima
from algorithms.model.instances import Instances
from algorithms.model.ledgers import RoomLedger


def first_fit(instances: Instances, order: Ints) -> list[int]:
    """Rows go in batches of about √positions, so that a long row costs no more than the batch has ends."""
    excess = -instances.position_capacities()
    served = np.zeros(instances.demand_count, np.bool_)
    size = max(512, 2 * math.isqrt(instances.position_count))
    taken: list[int] = []
    for first in range(0, len(order), size):
        batch = order[first : first + size]
        if len(batch := batch[~served[instances.demand[batch]]]):
            taken += _fit_batch(instances, batch, excess, served)
    return taken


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
