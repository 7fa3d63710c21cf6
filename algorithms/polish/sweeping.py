"""Packs jobs with long windows end to end, by sweeping through time.

The annealer moves one job at a time, so it cannot close a small gap by shifting all the jobs behind it. A sweep leaves
no such gaps. At each time it starts the most urgent of the chosen jobs for which the prices say that this is a good
start. A hill climb then varies which jobs are chosen, how urgent each is, and how good a start each insists on.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints, offsets
from algorithms.polish.compiling import compiled
from algorithms.polish.effort import Effort
from algorithms.polish.packing import NONE, Packing, demand_maxima
from algorithms.polish.pricing.relaxation import Relaxation

# The most regret at which a job will start, as a part of its profit.
_TOLERANCES = (0.005, 0.01, 0.02, 0.04, 0.08, 0.16)
# How many of the longest job's lengths a job of the largest height counts as more urgent than one of none.
_HEIGHT_BIASES = (0.0, 3.0, 1000.0)
_MOST_TRIES_PER_DEMAND = 20


class _Starts(NamedTuple):
    """The rows that hold a contested position, in order of the position at which they start."""

    row: Ints
    demand: Ints
    stop: Ints
    height: Ints
    gain: Floats
    regret: Floats

    # By position: where its rows begin, and the least of their heights.
    first: Ints
    lowest: Ints
    # The positions, in order of time.
    by_time: Ints


class _Plan(NamedTuple):
    """By demand. The lowest `urgency` goes first, and one that is infinite is not chosen."""

    urgency: Floats
    tolerance: Floats


def sweep(
    packing: Packing, relaxation: Relaxation, times: Ints, enough: float, key: int, work: float, effort: Effort
) -> Ints:
    """The best schedule found with this much `work`, or the first to earn `enough`. `times` ranks the positions.

    Each row must have at most one range, as on a line.
    """
    sweeper, rng = _Sweeper(packing, relaxation, times, effort), np.random.default_rng(key)
    end = effort.spent + work
    biases = _HEIGHT_BIASES if np.ptp(packing.height) else _HEIGHT_BIASES[:1]
    plans = [sweeper.first_plan(tolerance, bias) for tolerance in _TOLERANCES for bias in biases]
    profit, best, plan = max(((*sweeper.run(plan), plan) for plan in plans), key=lambda outcome: outcome[0])
    for _ in range(_MOST_TRIES_PER_DEMAND * len(best)):
        if profit >= enough or effort.spent > end or effort.interrupted:
            break
        trial = sweeper.varied(plan, rng)
        earned, schedule = sweeper.run(trial)
        if earned >= profit:
            profit, best, plan = earned, schedule, trial
    return np.where(best == NONE, sweeper.fallback, best)


class _Sweeper:
    """Turns plans into schedules, and proposes plans."""

    def __init__(self, packing: Packing, relaxation: Relaxation, times: Ints, effort: Effort) -> None:
        self._packing, self._effort = packing, effort
        count, holds = len(packing.first_row) - 1, np.diff(packing.first_range) > 0
        # A row that holds no contested position always fits, so only what another earns beyond it is a gain.
        assured = demand_maxima(packing, np.where(holds, 0.0, packing.profit))
        spare = np.flatnonzero(~holds & (packing.profit == assured[packing.demand]))
        self.fallback, self._assured = np.full(count, NONE), float(assured.sum())
        self.fallback[packing.demand[spare]] = spare
        gain = packing.profit - assured[packing.demand]
        rows = np.flatnonzero(holds & (gain > 0))
        rows = rows[np.argsort(packing.start[packing.first_range[rows]], kind="stable")]
        start, stop = packing.start[packing.first_range[rows]], packing.stop[packing.first_range[rows]]
        lowest = np.full(len(times), np.iinfo(np.int64).max)
        np.minimum.at(lowest, start, packing.height[rows])
        self._starts = _Starts(
            row=rows,
            demand=packing.demand[rows],
            stop=stop,
            height=packing.height[rows],
            gain=gain[rows],
            regret=relaxation.regret[rows] / packing.profit[rows],
            first=offsets(np.bincount(start, minlength=len(times))),
            lowest=lowest,
            by_time=np.argsort(times, kind="stable"),
        )
        self._time, self._longest = times[start].astype(np.float64), int((stop - start).max(initial=1))
        self._chosen = np.bincount(packing.demand, relaxation.fraction, count) > 0.5
        self._size = demand_maxima(packing, packing.height / packing.height.max())
        # What a demand earns for what it pays. Those near 1 are the ones worth changing.
        worth = demand_maxima(packing, packing.profit / np.maximum(relaxation.paid, 1e-6 * packing.profit))
        self._leftovers = _Plan(-worth, np.full(count, np.inf))
        self._doubtful = np.argsort(np.abs(np.log(np.maximum(worth, 1e-9))), kind="stable")
        self._deadline = np.zeros(count)
        np.maximum.at(self._deadline, self._starts.demand, self._time)

    def first_plan(self, tolerance: float, bias: float) -> _Plan:
        """The demands that the relaxation serves, each as urgent as its last good start is early."""
        good, last = self._starts.regret < tolerance, np.zeros(len(self._chosen))
        np.maximum.at(last, self._starts.demand[good], self._time[good])
        urgency = np.where(self._chosen, last - bias * self._longest * self._size, np.inf)
        return _Plan(urgency, np.full(len(last), tolerance))

    def varied(self, plan: _Plan, rng: np.random.Generator) -> _Plan:
        """The plan with one to three small changes."""
        urgency, tolerance, count = plan.urgency.copy(), plan.tolerance.copy(), len(self._chosen)
        for kind, pick, amount in rng.random((rng.integers(1, 4), 3)).tolist():
            if kind < 0.5:
                demand = self._doubtful[int(count**pick) - 1 if amount < 0.5 else int(count * pick**3)]
                urgency[demand] = self._deadline[demand] if urgency[demand] == np.inf else np.inf
            elif kind < 0.8:
                urgency[int(count * pick)] += self._longest * (20 * amount - 10) ** 3 / 30
            else:
                tolerance[int(count * pick)] = 0.003 * 300**amount
        return _Plan(urgency, tolerance)

    def run(self, plan: _Plan) -> tuple[float, Ints]:
        """What the plan earns, and its schedule. A second sweep gives the gaps to whatever fits."""
        schedule, room, profit = np.full(len(self._chosen), NONE), self._packing.capacity.copy(), self._assured
        for each in (plan, self._leftovers):
            gain, work = _sweep(self._starts, each, schedule, room)
            profit += gain
            self._effort.spend(work + 20_000, "searching")
        return profit, schedule


@compiled
def _sweep(starts: _Starts, plan: _Plan, schedule: Ints, room: Ints) -> tuple[float, int]:
    """Add to the schedule, position by position. Returns the gain, and the work done."""
    gain, work = 0.0, 2 * len(room)
    for position in starts.by_time:
        while room[position] >= starts.lowest[position]:
            best, most_urgent = NONE, np.inf
            for index in range(starts.first[position], starts.first[position + 1]):
                demand = starts.demand[index]
                if schedule[demand] != NONE or plan.urgency[demand] >= most_urgent:
                    continue
                if starts.regret[index] < plan.tolerance[demand]:
                    ahead, stop = position, starts.stop[index]
                    while ahead < stop and room[ahead] >= starts.height[index]:
                        ahead += 1
                    work += ahead - position
                    if ahead == stop:
                        best, most_urgent = index, plan.urgency[demand]
            work += 2 * (starts.first[position + 1] - starts.first[position])
            if best == NONE:
                break
            schedule[starts.demand[best]] = starts.row[best]
            gain += starts.gain[best]
            for ahead in range(position, starts.stop[best]):
                room[ahead] -= starts.height[best]
    return gain, work
