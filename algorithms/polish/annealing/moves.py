"""The annealer's inner loop: force a row in, eject what blocks it, refill, and keep the result or take it back.

Each row of an unserved demand watches one position that is too full for it, so a refill looks only at those that might
now fit. Sometimes an ejected demand is forced in elsewhere.
"""

import math

import numpy as np

from algorithms.polish.annealing.state import Guide, State
from algorithms.polish.compiling import compiled, inner
from algorithms.polish.packing import NONE, Packing

# The places in `State.counts`.
_WORK, _TOUCHED, _WAITING, _GATHERINGS, _CURSOR = range(5)

# Past this much work in one call, a move is cut short, so that the caller can look at the clock.
_MOST_WORK = 40_000_000
# Proposals are drawn from a window that creeps along them, so that a large problem stays in the processor's cache.
_WINDOW = 4096
_CHAIN_CHANCE = 0.3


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
            state.counts[_WORK] += 6
            return int(last)
        for position in _positions(packing, piece):
            if state.room[position] < height:
                state.counts[_WORK] += 10 + (np.int64(position) - packing.start[piece]) // 2
                return int(np.int64(position))
        state.counts[_WORK] += 6 + (last - packing.start[piece]) // 2
    return NONE


@inner
def _add_room(packing: Packing, state: State, row: int, amount: int) -> None:
    for piece in _pieces(packing, row):
        for position in _positions(packing, piece):
            state.room[position] += amount
        state.counts[_WORK] += 8 + (packing.stop[piece] - packing.start[piece]) // 4


@inner
def _assign(packing: Packing, state: State, demand: int, row: int) -> float:
    """Give the demand this row, or NONE, whether or not it fits. Returns the profit gained."""
    if not state.is_touched[demand]:
        state.is_touched[demand] = True
        state.touched[state.counts[_TOUCHED]] = demand
        state.counts[_TOUCHED] += 1
    gain = 0.0
    for changed, sign in ((state.chosen[demand], -1), (row, 1)):
        if changed != NONE:
            _add_room(packing, state, changed, -sign * packing.height[changed])
            gain += sign * packing.profit[changed]
    state.chosen[demand] = row
    return gain


@inner
def _victim(packing: Packing, state: State, guide: Guide, position: int) -> int:
    """A row to eject from an overloaded position: by chance, but most likely one that the prices would not miss."""
    block = position >> state.shift
    victim, least = NONE, math.inf
    first, excess = state.first_tenant[block], -state.room[position]
    state.counts[_WORK] += 10 + 5 * state.tenant_count[block]
    for index in range(first, first + state.tenant_count[block]):
        piece = state.tenants[index]
        row = state.owner[piece]
        if packing.start[piece] <= position < packing.stop[piece] and not state.is_touched[packing.demand[row]]:
            ratio = packing.height[row] / excess
            misfit = 1 / ratio if ratio < 1 else 1 + 0.3 * (ratio - 1)
            score = (guide.hold[row] + guide.noise) * misfit * (_uniform(state) + 0.1)
            if score < least:
                victim, least = row, score
    return victim


@inner
def _force(packing: Packing, state: State, guide: Guide, row: int) -> float:
    """Put the row in and eject others until it fits. Returns the gain, or -inf if the move is given up."""
    gain = _assign(packing, state, packing.demand[row], row)
    # Ejecting rows that the prices value seldom pays, so most such moves end before the costly refill.
    allowance = guide.allowance * guide.size[row] / (_uniform(state) + 0.01)
    while True:
        fullest, least = NONE, 0
        for piece in _pieces(packing, row):
            for position in _positions(packing, piece):
                if state.room[position] < least:
                    fullest, least = int(np.int64(position)), state.room[position]
            state.counts[_WORK] += 6 + (packing.stop[piece] - packing.start[piece]) // 2
        if fullest == NONE:
            return gain
        victim = _victim(packing, state, guide, fullest)
        if victim == NONE:
            return -math.inf
        allowance -= guide.hold[victim]
        if allowance < 0 or state.counts[_WORK] > _MOST_WORK:
            return -math.inf
        gain += _assign(packing, state, packing.demand[victim], int(np.int64(NONE)))


@inner
def _offer(packing: Packing, state: State, row: int) -> None:
    if state.counts[_WORK] <= _MOST_WORK and _obstacle(packing, state, row) == NONE:
        state.waiting[state.counts[_WAITING]] = row
        state.counts[_WAITING] += 1


@inner
def _gather(packing: Packing, state: State) -> None:
    """List the rows that now fit: those of the ejected demands, and those that watch the freed positions."""
    state.counts[_WAITING] = 0
    state.counts[_GATHERINGS] += 1
    for index in range(state.counts[_TOUCHED]):
        demand = state.touched[index]
        if state.chosen[demand] == NONE:
            for row in range(packing.first_row[demand], packing.first_row[demand + 1]):
                _offer(packing, state, row)
        if state.settled[demand] == NONE:
            continue
        for piece in _pieces(packing, state.settled[demand]):
            state.counts[_WORK] += 6 + packing.stop[piece] - packing.start[piece]
            for position in _positions(packing, piece):
                row, room = state.first_watcher[position], state.room[position]
                if row == NONE or room <= 0 or state.last_gathering[position] == state.counts[_GATHERINGS]:
                    continue
                state.last_gathering[position] = state.counts[_GATHERINGS]
                while row != NONE:
                    state.counts[_WORK] += 4
                    if packing.height[row] <= room and state.chosen[packing.demand[row]] == NONE:
                        _offer(packing, state, row)
                    row = state.next_watcher[row]


@inner
def _refill(packing: Packing, state: State, guide: Guide) -> float:
    """Take the listed rows while any fits, best first by a randomly weighted mix of profit and surplus."""
    count, gain, thrift = state.counts[_WAITING], 0.0, _uniform(state)
    for index in range(count):
        row = state.waiting[index]
        state.priority[index] = packing.profit[row] - thrift * guide.paid[row] + guide.noise * _uniform(state)
    while count and state.counts[_WORK] <= _MOST_WORK:
        best = 0
        for index in range(count):
            if state.priority[index] > state.priority[best]:
                best = index
        gain += _assign(packing, state, packing.demand[state.waiting[best]], state.waiting[best])
        state.counts[_WORK] += 6 * count
        kept = 0
        for index in range(count):
            row = state.waiting[index]
            if state.chosen[packing.demand[row]] == NONE and _obstacle(packing, state, row) == NONE:
                state.waiting[kept], state.priority[kept] = row, state.priority[index]
                kept += 1
        count = kept
    return gain


@inner
def _next_in_chain(packing: Packing, state: State, guide: Guide) -> int:
    """Another row for the ejected demand that the prices value most."""
    neediest, most = NONE, -math.inf
    for index in range(state.counts[_TOUCHED]):
        demand = state.touched[index]
        row, options = state.settled[demand], packing.first_row[demand + 1] - packing.first_row[demand]
        if state.chosen[demand] == NONE and options > 1 and packing.profit[row] - guide.paid[row] > most:
            neediest, most = demand, packing.profit[row] - guide.paid[row]
    if neediest == NONE:
        return NONE
    best, least = NONE, math.inf
    first, count = packing.first_row[neediest], packing.first_row[neediest + 1] - packing.first_row[neediest]
    for index in range(min(count, 4)):
        row = first + (index if count <= 4 else int(_uniform(state) * count))
        score = (guide.regret[row] + guide.noise) * _uniform(state)
        if row != state.settled[neediest] and score < least:
            best, least = row, score
    state.counts[_WORK] += 30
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
    for index in range(state.counts[_TOUCHED]):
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
                    state.counts[_WORK] += 12 + place - first
                for position in _positions(packing, piece):
                    state.counts[_WORK] += 1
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
    state.counts[_TOUCHED] = 0


@inner
def _take_back(packing: Packing, state: State) -> None:
    for index in range(state.counts[_TOUCHED]):
        demand = state.touched[index]
        if state.chosen[demand] != state.settled[demand]:
            _assign(packing, state, demand, state.settled[demand])
        state.is_touched[demand] = False
    state.counts[_TOUCHED] = 0


@compiled
def settle(packing: Packing, state: State, first: int) -> int:
    """Enter a new state's schedule in its indexes, from this demand on. Returns the demand at which it paused."""
    state.counts[_WORK] = 0
    for demand in range(first, len(state.chosen)):
        if state.counts[_WORK] > _MOST_WORK:
            return demand
        state.touched[0], state.counts[_TOUCHED] = demand, 1
        _keep(packing, state)
    return len(state.chosen)


@compiled
def anneal(packing: Packing, state: State, guide: Guide, temperature: float, bias: float, work: int) -> int:
    """Try moves until this much work is done, and return how much that was exactly.

    A move's own temperature is `temperature` times its row's size to the power `bias`.
    """
    state.counts[_WORK], proposals = 0, guide.proposals
    window = min(len(proposals), _WINDOW)
    while state.counts[_WORK] < work:
        state.counts[_WORK] += 15
        state.counts[_CURSOR] += 1
        row = proposals[(state.counts[_CURSOR] + int(_uniform(state) * window)) % len(proposals)]
        if state.chosen[packing.demand[row]] == row:
            continue
        state.counts[_WORK] += 80
        needed, gain = temperature * guide.size[row] ** bias * math.log(1 - _uniform(state)), 0.0
        while row != NONE:
            gain += _force(packing, state, guide, row)
            if gain == -math.inf:
                break
            _gather(packing, state)
            gain += _refill(packing, state, guide)
            goes_on = gain < needed and _uniform(state) < _CHAIN_CHANCE
            row = _next_in_chain(packing, state, guide) if goes_on else NONE
        if gain >= needed:
            _keep(packing, state)
        else:
            _take_back(packing, state)
    return int(state.counts[_WORK])
