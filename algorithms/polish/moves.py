"""The annealer's inner loop: force a row in, eject what blocks it, refill, and keep the result or take it back."""

import math

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.polish.compiling import compiled, inner
from algorithms.polish.packing import NONE, Packing
from algorithms.polish.state import ACCEPTED, MOVES, TOUCHED, WAITING, WORK, Guide, State


@inner
def _uniform(state: State) -> float:
    """In [0, 1), from the high bits of a linear congruential generator."""
    state.random[0] = state.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(state.random[0] >> np.uint64(11))) * 2.0**-53


@inner
def _pieces(packing: Packing, row: int) -> range:
    return range(np.uint64(packing.first_range[row]), np.uint64(packing.first_range[row + 1]))


@inner
def _positions(packing: Packing, piece: int) -> range:
    # Unsigned indices spare the test for a negative one.
    return range(np.uint64(packing.start[piece]), np.uint64(packing.stop[piece]))


@inner
def _obstacle(packing: Packing, state: State, row: int) -> int:
    """A position that is too full for the row, or NONE."""
    height = packing.height[row]
    for piece in _pieces(packing, row):
        last = packing.stop[piece] - 1
        if state.room[last] < height:
            state.counts[WORK] += 6
            return int(last)
        for position in _positions(packing, piece):
            if state.room[position] < height:
                state.counts[WORK] += 10 + (np.int64(position) - packing.start[piece]) // 2
                return int(np.int64(position))
        state.counts[WORK] += 6 + (last - packing.start[piece]) // 2
    return NONE


@inner
def _add_room(packing: Packing, state: State, row: int, amount: int) -> None:
    for piece in _pieces(packing, row):
        for position in _positions(packing, piece):
            state.room[position] += amount
        state.counts[WORK] += 8 + (packing.stop[piece] - packing.start[piece]) // 4


@inner
def _assign(packing: Packing, state: State, demand: int, row: int) -> float:
    """Give the demand this row, or NONE, whether or not it fits. Returns the profit gained."""
    if not state.is_touched[demand]:
        state.is_touched[demand] = True
        state.touched[state.counts[TOUCHED]] = demand
        state.counts[TOUCHED] += 1
    gain = 0.0
    for changed, sign in ((state.chosen[demand], -1), (row, 1)):
        if changed != NONE:
            _add_room(packing, state, changed, -sign * packing.height[changed])
            gain += sign * packing.profit[changed]
    state.chosen[demand] = row
    return gain


@inner
def _victim(packing: Packing, state: State, guide: Guide, position: int, spread: float, knobs: Floats) -> int:
    """A row to eject from an overloaded position: by chance, but most likely one that the prices would not miss."""
    block = position >> state.shift
    victim, least = NONE, math.inf
    first, excess = state.first_tenant[block], -state.room[position]
    state.counts[WORK] += 10 + 5 * state.tenant_count[block]
    for index in range(first, first + state.tenant_count[block]):
        piece = state.tenants[index]
        row = state.owner[piece]
        if packing.start[piece] <= position < packing.stop[piece] and not state.is_touched[packing.demand[row]]:
            ratio = packing.height[row] / excess
            misfit = 1 / ratio if ratio < 1 else 1 + knobs[1] * (ratio - 1)
            score = (guide.hold[row] + spread) * misfit * (_uniform(state) + knobs[0])
            if score < least:
                victim, least = row, score
    return victim


@inner
def _force(packing: Packing, state: State, guide: Guide, row: int, spread: float, knobs: Floats) -> float:
    """Put the row in and eject others until it fits. Returns the gain, or -inf if this move's own rows block it."""
    gain = _assign(packing, state, packing.demand[row], row)
    while True:
        fullest, least = NONE, 0
        for piece in _pieces(packing, row):
            for position in _positions(packing, piece):
                if state.room[position] < least:
                    fullest, least = int(np.int64(position)), state.room[position]
            state.counts[WORK] += 6 + (packing.stop[piece] - packing.start[piece]) // 2
        if fullest == NONE:
            return gain
        victim = _victim(packing, state, guide, fullest, spread, knobs)
        if victim == NONE:
            return -math.inf
        gain += _assign(packing, state, packing.demand[victim], np.int64(NONE))


@inner
def _offer(packing: Packing, state: State, row: int) -> None:
    if _obstacle(packing, state, row) == NONE:
        state.waiting[state.counts[WAITING]] = row
        state.counts[WAITING] += 1


@inner
def _gather(packing: Packing, state: State) -> None:
    """List the rows that now fit: those of the ejected demands, and those that watch the freed positions."""
    state.counts[WAITING] = 0
    for index in range(state.counts[TOUCHED]):
        demand = state.touched[index]
        if state.chosen[demand] == NONE:
            for row in range(packing.first_row[demand], packing.first_row[demand + 1]):
                _offer(packing, state, row)
        if state.settled[demand] == NONE:
            continue
        for piece in _pieces(packing, state.settled[demand]):
            state.counts[WORK] += 6 + packing.stop[piece] - packing.start[piece]
            for position in _positions(packing, piece):
                row, room = state.first_watcher[position], state.room[position]
                while row != NONE and room > 0 and state.counts[WAITING] < len(state.waiting) // 2:
                    state.counts[WORK] += 4
                    if packing.height[row] <= room and state.chosen[packing.demand[row]] == NONE:
                        _offer(packing, state, row)
                    row = state.next_watcher[row]


@inner
def _refill(packing: Packing, state: State, guide: Guide, spread: float, knobs: Floats) -> float:
    """Take the listed rows while any fits, best first by a randomly weighted mix of profit and surplus."""
    count, gain, thrift = state.counts[WAITING], 0.0, _uniform(state) * knobs[2]
    for index in range(count):
        row = state.waiting[index]
        state.priority[index] = packing.profit[row] - thrift * guide.paid[row] + knobs[3] * spread * _uniform(state)
    while count:
        best = 0
        for index in range(count):
            if state.priority[index] > state.priority[best]:
                best = index
        gain += _assign(packing, state, packing.demand[state.waiting[best]], state.waiting[best])
        state.counts[WORK] += 6 * count
        kept = 0
        for index in range(count):
            row = state.waiting[index]
            if state.chosen[packing.demand[row]] == NONE and _obstacle(packing, state, row) == NONE:
                state.waiting[kept], state.priority[kept] = row, state.priority[index]
                kept += 1
        count = kept
    return gain


@inner
def _next_in_chain(packing: Packing, state: State, guide: Guide, spread: float) -> int:
    """Another row for the ejected demand that the prices value most."""
    neediest, most = NONE, -math.inf
    for index in range(state.counts[TOUCHED]):
        demand = state.touched[index]
        row = state.settled[demand]
        if state.chosen[demand] == NONE and packing.first_row[demand + 1] - packing.first_row[demand] > 1:
            if packing.profit[row] - guide.paid[row] > most:
                neediest, most = demand, packing.profit[row] - guide.paid[row]
    if neediest == NONE:
        return NONE
    best, least = NONE, math.inf
    first, count = packing.first_row[neediest], packing.first_row[neediest + 1] - packing.first_row[neediest]
    for index in range(min(count, 4)):
        row = first + (index if count <= 4 else int(_uniform(state) * count))
        score = (guide.regret[row] + spread) * _uniform(state)
        if row != state.settled[neediest] and score < least:
            best, least = row, score
    state.counts[WORK] += 30
    return best


@inner
def _watch(packing: Packing, state: State, row: int) -> None:
    position = NONE if state.chosen[packing.demand[row]] != NONE else _obstacle(packing, state, row)
    state.is_watching[row] = position != NONE
    if position != NONE:
        state.next_watcher[row] = state.first_watcher[position]
        state.first_watcher[position] = row


@inner
def _keep(packing: Packing, state: State) -> None:
    """Settle the move, and bring both indexes up to date."""
    for index in range(state.counts[TOUCHED]):
        demand = state.touched[index]
        old, new = state.settled[demand], state.chosen[demand]
        state.settled[demand], state.is_touched[demand] = new, False
        if old != NONE and old != new:
            for piece in _pieces(packing, old):
                for block in range(packing.start[piece] >> state.shift, ((packing.stop[piece] - 1) >> state.shift) + 1):
                    place = first = state.first_tenant[block]
                    while state.tenants[place] != np.int64(piece):
                        place += 1
                    state.tenant_count[block] -= 1
                    state.tenants[place] = state.tenants[first + state.tenant_count[block]]
                    state.counts[WORK] += 12 + place - first
                for position in _positions(packing, piece):
                    state.counts[WORK] += 1
                    if state.room[position] > 0:
                        row, state.first_watcher[position] = state.first_watcher[position], NONE
                        while row != NONE:
                            following = state.next_watcher[row]
                            _watch(packing, state, row)
                            row = following
        if new != NONE and old != new:
            for piece in _pieces(packing, new):
                for block in range(packing.start[piece] >> state.shift, ((packing.stop[piece] - 1) >> state.shift) + 1):
                    state.tenants[state.first_tenant[block] + state.tenant_count[block]] = piece
                    state.tenant_count[block] += 1
        if new == NONE:
            for row in range(packing.first_row[demand], packing.first_row[demand + 1]):
                if not state.is_watching[row]:
                    _watch(packing, state, row)
    state.counts[TOUCHED] = 0


@inner
def _take_back(packing: Packing, state: State) -> None:
    for index in range(state.counts[TOUCHED]):
        demand = state.touched[index]
        if state.chosen[demand] != state.settled[demand]:
            _assign(packing, state, demand, state.settled[demand])
        state.is_touched[demand] = False
    state.counts[TOUCHED] = 0


@compiled
def adopt(packing: Packing, state: State, schedule: Ints) -> None:
    """Make a feasible schedule the current one."""
    for demand, row in enumerate(schedule):
        if row != state.chosen[demand] or row == NONE:
            _assign(packing, state, demand, row)
    _keep(packing, state)


@compiled
def anneal(
    packing: Packing,
    state: State,
    guide: Guide,
    proposals: Ints,
    temperature: float,
    spread: float,
    work: int,
    lead: float,
    knobs: Floats,
) -> float:
    """Try rows drawn from `proposals` until the work is done, or the gain exceeds `lead`. Returns the gain."""
    state.counts[WORK], total = 0, 0.0
    while state.counts[WORK] < work and total <= lead:
        state.counts[WORK] += 10
        row = proposals[int(_uniform(state) * len(proposals))]
        if state.chosen[packing.demand[row]] == row:
            continue
        state.counts[WORK] += 60
        state.counts[MOVES] += 1
        needed, gain = temperature * math.log(1 - _uniform(state)), 0.0
        while row != NONE:
            gain += _force(packing, state, guide, row, spread, knobs)
            if gain == -math.inf:
                break
            _gather(packing, state)
            gain += _refill(packing, state, guide, spread, knobs)
            row = (
                NONE if gain >= needed or _uniform(state) > knobs[4] else _next_in_chain(packing, state, guide, spread)
            )
        if gain >= needed:
            _keep(packing, state)
            state.counts[ACCEPTED] += 1
            total += gain
        else:
            _take_back(packing, state)
    return total
