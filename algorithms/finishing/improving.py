"""The step that users know as polish: pool like timelines, try what needs no compiling, and search if a gap is left."""

import math
import time
from collections.abc import Callable

import attrs

from algorithms.central.stopping import Stop, never
from algorithms.finishing.knapsack import as_knapsack
from algorithms.finishing.pooling import Pooling
from algorithms.finishing.shortlist import within_guarantee
from algorithms.finishing.small import finish_small
from algorithms.model.certificate import Solution, improved
from algorithms.model.instances import Instances
from algorithms.polish import ignore, polish
from algorithms.polish.effort import SMALL_GAP, has_long_windows, has_many_options


def improve(
    instances: Instances,
    start: Solution,
    *,
    seed: int,
    time_limit: float | None = None,
    stop: Stop = never,
    progress: Callable[[str, float], None] = ignore,
) -> Solution:
    """A schedule no worse than `start`, with a bound that is no higher and is within the guarantee.

    The arguments are those of `polish`. HiGHS gets at most half of a `time_limit`.
    """
    began = time.monotonic()

    def seconds_left(part: float) -> float:
        return math.inf if time_limit is None else max(0.0, began + part * time_limit - time.monotonic())

    if len(instances) and not start.is_optimal(instances) and not stop() and time_limit != 0:
        pooling = Pooling(instances)
        table = pooling.table
        # Without prices, it shows whether the steps below find better ones.
        best = Solution(pooling.pooled_rows(start.rows), start.upper_bound, None, None)
        progress("pricing", 0.0)
        best = finish_small(table, best, lambda: 0.0 if stop() else seconds_left(0.5))
        if has_long_windows(table) and not best.closed_by_solver:
            best = as_knapsack(table, best, lambda: stop() or not seconds_left(1.0))
        if not (best.closed_by_solver or (time_limit is None and _is_near_enough(table, best))):
            limit = None if time_limit is None else seconds_left(1.0)
            best = polish(table, best, seed=seed, time_limit=limit, stop=stop, progress=progress)
        prices = best.prices and pooling.whole_prices(best.prices)
        start = improved(instances, start, rows=pooling.whole_rows(best.rows), prices=prices)
        is_closed = best.closed_by_solver and instances.total_profit(start.rows) == table.total_profit(best.rows)
        start = attrs.evolve(start, closed_by_solver=is_closed and not start.is_optimal(instances))
    return within_guarantee(instances, start, stop)


def _is_near_enough(table: Instances, best: Solution) -> bool:
    """Whether a search would be dear, and could add little."""
    assured = table.total_profit(())
    earned, most = table.total_profit(best.rows) - assured, best.upper_bound - assured
    return has_many_options(table) and earned >= (1 - SMALL_GAP) * most
