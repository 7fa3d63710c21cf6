"""Schedules built by taking rows in a given order, each if it still fits."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.model.instances import Instances
from algorithms.polish.compiling import compiled
from algorithms.polish.effort import CHUNK, Effort
from algorithms.polish.packing import NONE, Packing


def first_fit(packing: Packing, order: Ints, effort: Effort) -> Ints:
    """The schedule that this order gives, or as much of it as there was time for."""
    schedule, room = np.full(len(packing.first_row) - 1, NONE), packing.capacity.copy()
    done = 0
    while done < len(order) and not effort.interrupted:
        done += _take_what_fits(packing, order[done:], schedule, room, 5 * CHUNK)
    return schedule


def exact_first_fit(instances: Instances, order: Ints, effort: Effort) -> list[int]:
    """The same in Python's own integers, for heights that the packing had to round."""
    room, taken = instances.room.copy(), {}
    for row, demand in zip(order.tolist(), instances.demand[order].tolist(), strict=True):
        if demand in taken:
            continue
        if effort.interrupted:
            break
        height, ranges = instances.height[demand], instances.ranges_of(row)
        if all(room[start:stop].min() >= height for start, stop in ranges):
            taken[demand] = row
            for start, stop in ranges:
                room[start:stop] -= height
    return list(taken.values())


@compiled
def _take_what_fits(packing: Packing, order: Ints, schedule: Ints, room: Ints, work: int) -> int:
    """Returns how many rows it had tried when the work ran out."""
    for tried, row in enumerate(order):
        if work <= 0:
            return tried
        work -= 50
        if schedule[packing.demand[row]] != NONE:
            continue
        height, pieces = packing.height[row], range(packing.first_range[row], packing.first_range[row + 1])
        least = height
        for piece in pieces:
            position, stop = packing.start[piece], packing.stop[piece]
            while position < stop and least >= height:
                # A stretch with no exit inside it becomes vector instructions.
                for ahead in range(np.uint64(position), np.uint64(min(position + 64, stop))):
                    least = min(least, room[ahead])
                position += 64
                work -= 32
        if least >= height:
            schedule[packing.demand[row]] = row
            for piece in pieces:
                for ahead in range(np.uint64(packing.start[piece]), np.uint64(packing.stop[piece])):
                    room[ahead] -= height
    return len(order)
