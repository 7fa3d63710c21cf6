"""The optimum: in polynomial time where the rows are wide and fixed, and otherwise by branch and bound.

HiGHS works in floating point, so it is given a relaxation in small integers, and its answers are only proposals. Each
is checked exactly. One that overloads a position, or owes its lead to rounding, is cut off, and the search repeated.

An overload is cut off by a cover inequality. After a lead that is owed to rounding, the next schedule must let some
demand earn more; that happens at most max(3, 10,000 / rows) times. HiGHS runs on one thread with no gap tolerance, from
`greedy`'s schedule.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from algorithms.arrays import Ints
from algorithms.central.disjoint_paths import best_disjoint_rows
from algorithms.central.greedy import greedy
from algorithms.central.highs import Solver
from algorithms.central.packing import first_fit
from algorithms.central.profits import whole_profits
from algorithms.central.program import Program
from algorithms.central.stopping import Stop, StoppedError, never, raising
from algorithms.central.sweep import Sweep
from algorithms.model.certificate import Solution
from algorithms.model.instances import Instances

_FINEST_PROFIT = 2**26
# Schedules that tie once profits are rounded are told apart one search at a time, and there may be very many.
_TIE_BREAKING_ROWS = 10_000
_FEWEST_TIE_BREAKS = 3
_COVERS_PER_SEARCH = 200


def exact(instances: Instances, *, time_limit: float | None = None, stop: Stop = never) -> Solution:
    """The best schedule, or at the `time_limit` or a `stop` the best so far.

    The guarantee is 1 if the schedule is proved optimal. If not, it is None, and the bound tells the gap left.
    """
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit

    def seconds_left() -> float:
        return 0.0 if stop() else deadline - time.monotonic()

    if instances.wide.all() and (np.diff(instances.first_row) <= 1).all():
        with suppress(StoppedError):
            checkpoint = raising(lambda: seconds_left() <= 0)
            return _optimal(instances, best_disjoint_rows(instances, Sweep(instances), instances.wide, checkpoint))
    return branch_and_bound(instances, greedy(instances, stop), seconds_left)


def branch_and_bound(
    instances: Instances, first: Solution, seconds_left: Callable[[], float], most_nodes: int | None = None
) -> Solution:
    """Improve on a solution with HiGHS, until the optimum is proved, the time ends, or a search has `most_nodes`."""
    best, bound = list(first.rows), first.upper_bound
    if bound > instances.total_profit(best) and seconds_left() > 0:
        for rows, bound_on_the_rest in _proposals(instances, best, seconds_left, most_nodes):
            best = max(best, rows, key=instances.total_profit)
            bound = min(bound, bound_on_the_rest)
            if bound <= instances.total_profit(best):
                break
    if bound <= instances.total_profit(best):
        return _optimal(instances, best)
    return Solution(sorted(best), bound, first.prices if bound == first.upper_bound else None, None)


def _proposals(
    instances: Instances, start: list[int], seconds_left: Callable[[], float], most_nodes: int | None
) -> Iterator[tuple[list[int], Fraction | float]]:
    """Feasible schedules, each with a bound on every schedule that beats all those so far."""
    profits, unit = whole_profits(instances)
    grain = -(-max(profits) // _FINEST_PROFIT)
    rounded_up = np.array([-(-profit // grain) for profit in profits], np.float64)
    solver = Solver(Program(instances), rounded_up[instances.offer], most_nodes)
    by_profit = np.argsort(-instances.row_profit, kind="stable")
    tie_breaks = max(_FEWEST_TIE_BREAKS, _TIE_BREAKING_ROWS // len(instances))
    searches = math.inf if most_nodes is None else _FEWEST_TIE_BREAKS
    known: list[int] | None = start
    while tie_breaks >= 0 and (searches := searches - 1) >= 0 and seconds_left() > 0:
        answer = solver.solve(known, seconds_left)
        proposed = np.isin(by_profit, answer.rows)
        rows = first_fit(instances, np.concatenate((by_profit[proposed], by_profit[~proposed])))
        yield (
            rows,
            answer.bound if answer.bound == math.inf else answer.bound * grain * unit + instances.total_profit(()),
        )
        if not answer.finished:
            return
        if instances.is_feasible(answer.rows):
            # In a better schedule, some demand earns more than it does in this one.
            offered, earned = np.array(profits, object)[instances.offer], np.zeros(instances.demand_count, object)
            earned[instances.demand[rows]] = offered[rows]
            solver.require(np.flatnonzero(offered > earned[instances.demand]), least=1)
            tie_breaks, known = tie_breaks - 1, None
        else:
            for cover, most in _covers(instances, answer.rows):
                solver.require(cover, most=most)
            known = known and max(known, rows, key=instances.total_profit)


def _covers(instances: Instances, rows: list[int]) -> Iterator[tuple[Ints, int]]:
    """For positions that the rows overload: a set of rows there, and how many of them fit at most."""
    owners = np.arange(len(instances)).repeat(np.diff(instances.first_range))
    heights, capacities = instances.height[instances.demand], instances.position_capacities()
    for position in np.flatnonzero(instances.loads(rows) > capacities)[:_COVERS_PER_SEARCH]:
        present = owners[(instances.range_start <= position) & (position < instances.range_stop)]
        taken = present[np.isin(present, rows)]
        taken = taken[np.argsort(-heights[taken], kind="stable")]
        most = int((heights[taken].cumsum() <= capacities[position]).sum())
        # The tallest `most` + 1 do not fit. Nor do any as many of the wider set, while its lowest do not.
        cover = taken[: most + 1]
        for floor in np.unique(heights[cover]):
            wider = np.union1d(cover, present[heights[present] >= floor])
            if np.sort(heights[wider])[: most + 1].sum() > capacities[position]:
                yield wider, most
                break


def _optimal(instances: Instances, rows: list[int]) -> Solution:
    profit = instances.total_profit(rows)
    # Pins can make the best profit a loss, of which no ratio can be stated.
    return Solution(sorted(rows), profit, None, 1 if profit >= 0 else None)
