"""What the annealer keeps: a schedule, and two indexes of it that take linear memory however long the rows are."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Flags, Floats, Ints, offsets
from algorithms.polish.packing import NONE, Packing, loads


class State(NamedTuple):
    """A schedule under annealing, with its indexes.

    `chosen` and `room` follow a move while it is tried. All else changes only when a move is kept.
    """

    chosen: Ints
    settled: Ints
    room: Ints

    # The demands that the move has touched, and the rows that might use the room it has freed.
    touched: Ints
    is_touched: Flags
    waiting: Ints
    priority: Floats
    last_gathering: Ints

    # Who is in the way: for each block of 2**shift positions, the ranges of the settled rows that reach into it.
    shift: int
    first_tenant: Ints
    tenant_count: Ints
    tenants: Ints
    owner: Ints

    # Who could come in: each row of an unserved demand watches one position that is too full for it.
    first_watcher: Ints
    next_watcher: Ints
    is_watching: Flags

    counts: Ints
    random: NDArray[np.uint64]


class Guide(NamedTuple):
    """What the prices tell the annealer."""

    # By row. `hold` is what its demand would lose by giving it up, and `size` is its profit over a typical one.
    paid: Floats
    regret: Floats
    hold: Floats
    size: Floats

    # The rows to try, in order of position, each as often as it deserves.
    proposals: Ints
    # Differences below `noise` are left to chance. A move may eject rows that hold about `allowance` in all.
    noise: float
    allowance: float


def new_state(packing: Packing, schedule: Ints, key: int) -> State:
    """The schedule, with indexes that `settle` has yet to fill."""
    rows, demands, positions = len(packing.demand), len(packing.first_row) - 1, len(packing.capacity)
    # A range of the mean length reaches into a handful of blocks.
    shift = (int((packing.stop - packing.start).sum()) // (6 * len(packing.start) + 1)).bit_length()
    size = (positions >> shift) + 2
    entering = np.bincount(packing.start >> shift, minlength=size)
    leaving = np.bincount(((packing.stop - 1) >> shift) + 1, minlength=size)
    first_tenant = offsets((entering - leaving).cumsum())
    return State(
        chosen=schedule.copy(),
        settled=np.full(demands, NONE),
        room=packing.capacity - loads(packing, schedule),
        touched=np.zeros(demands, np.int64),
        is_touched=np.zeros(demands, np.bool_),
        waiting=np.zeros(2 * rows, np.int64),
        priority=np.zeros(2 * rows),
        last_gathering=np.zeros(positions, np.int64),
        shift=shift,
        first_tenant=first_tenant,
        tenant_count=np.zeros(size, np.int64),
        tenants=np.zeros(first_tenant[-1], np.int64),
        owner=np.arange(rows).repeat(np.diff(packing.first_range)),
        first_watcher=np.full(positions, NONE),
        next_watcher=np.full(rows, NONE),
        is_watching=np.zeros(rows, np.bool_),
        counts=np.zeros(5, np.int64),
        random=np.array([key], np.uint64),
    )
