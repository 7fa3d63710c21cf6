"""The baseline: first fit by profit and by density. It has no ratio."""

import numpy as np

from algorithms.central.packing import first_fit
from algorithms.central.sequential import phase_one
from algorithms.central.stopping import ROWS_BETWEEN_POLLS, Latch, Stop, never
from algorithms.central.sweep import Sweep
from algorithms.model.certificate import Prices, Solution, certify, proven_bound
from algorithms.model.instances import Instances
from algorithms.primal_dual.raising import TWO_DELTA_RULE, WIDE_RULE

_DISCOUNTS = (0.85, 0.7, 0.55, 0.4, 0.25, 0.1, 0.0)


def greedy(instances: Instances, stop: Stop = never) -> Solution:
    """The better of largest profit first and largest profit per unit of room first, or what `stop` leaves time for."""
    stopped = Latch(stop)
    rows = greedy_rows(instances, stopped)
    return certify(
        instances, rows, Prices.zero(instances) if stopped.fired else _cheap_prices(instances, stopped), None
    )


def greedy_rows(instances: Instances, stop: Stop = never) -> list[int]:
    """The schedule of `greedy`, without its bound."""
    stopped, schedules = Latch(stop), []
    for merit in (instances.row_profit, instances.density):
        if not stopped.fired:
            schedules.append(first_fit(instances, np.argsort(-merit, kind="stable"), stopped))
    return max(schedules, key=instances.total_profit)


def _cheap_prices(instances: Instances, stopped: Latch) -> Prices:
    """The β of `sequential`, which overshoot, each kind discounted for as long as that lowers the bound."""
    sweep = Sweep(instances)
    full = [
        phase_one(instances, sweep, ~instances.wide, TWO_DELTA_RULE.split, stopped)[1],
        phase_one(instances, sweep, instances.wide, WIDE_RULE.split, stopped)[1],
    ]
    best, least = full, proven_bound(instances, Prices(*full))
    for kind in (1, 0):
        for discount in _DISCOUNTS if full[kind].any() else ():
            if len(instances) > ROWS_BETWEEN_POLLS and stopped():
                break
            trial = best.copy()
            trial[kind] = discount * full[kind]
            if (bound := proven_bound(instances, Prices(*trial))) > least:
                break
            best, least = trial, bound
    return Prices(*best)
