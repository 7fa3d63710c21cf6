"""The steps of polish in order, and the record of the best that they have found."""

from collections.abc import Callable, Sequence

import attrs
import numpy as np

from algorithms.arrays import Floats
from algorithms.model.certificate import Prices, Solution, proven_bound
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances
from algorithms.polish.annealing.search import search
from algorithms.polish.compiling import watching_the_compiler
from algorithms.polish.effort import Effort, budget
from algorithms.polish.filling import exact_first_fit, first_fit
from algorithms.polish.packing import Packing, contested_positions, needs_rounding, pack, profit_of, served
from algorithms.polish.pricing.relaxation import Relaxation, limits, relaxations
from algorithms.randomness import seed_key

# (gap, part): pricing goes on while the relaxation's gap is above one of these and that part of the budget lasts.
_PRICING_GOALS = ((1e-2, 0.7), (5e-4, 0.3), (1e-7, 0.08))
_MOST_RESTARTS = 100


@attrs.define
class _Record:
    """The best schedule and the lowest bound so far, judged in exact arithmetic."""

    instances: Instances
    best: Solution
    profit: Exact

    @property
    def is_optimal(self) -> bool:
        """Whether the profit has met the bound."""
        return self.profit >= self.best.upper_bound

    def offer_rows(self, rows: Sequence[int]) -> None:
        """Keep this schedule if it is feasible and better."""
        profit = self.instances.total_profit(rows)
        if profit > self.profit and self.instances.is_feasible(rows):
            self.best = attrs.evolve(self.best, rows=sorted(rows), upper_bound=max(self.best.upper_bound, profit))
            self.profit = profit

    def offer_prices(self, prices: Prices) -> None:
        """Keep these prices if they prove a lower bound."""
        bound = max(proven_bound(self.instances, prices), self.profit)
        if bound < self.best.upper_bound:
            self.best = attrs.evolve(self.best, upper_bound=bound, prices=prices)


def run_steps(
    instances: Instances,
    start: Solution,
    seed: int,
    time_limit: float | None,
    stop: Callable[[], bool],
    progress: Callable[[str, float], None],
) -> Solution:
    """Reduce, fill, price and anneal, as `polish` describes."""
    effort = Effort(budget(instances), time_limit, stop, progress)
    record = _Record(instances, start, instances.total_profit(start.rows))
    with watching_the_compiler(effort):
        _improve(record, seed_key("polish", hex(seed)), effort)
    return record.best


def _improve(record: _Record, key: int, effort: Effort) -> None:
    instances = record.instances
    positions = contested_positions(instances)
    packing = pack(instances, positions)
    schedules = [first_fit(packing, np.array(record.best.rows, np.int64), effort)]
    for merit in (instances.row_profit, instances.density):
        if effort.interrupted:
            return
        order = np.argsort(-merit, kind="stable")
        schedules.append(first_fit(packing, order, effort))
        record.offer_rows(served(schedules[-1]).tolist())
        if needs_rounding(instances):
            record.offer_rows(exact_first_fit(instances, order, effort))

    relaxation = None if record.is_optimal else _price(packing, _usage(instances), effort)
    if relaxation is None:
        return
    unit = float(instances.row_profit.max())
    prices = Prices.zero(instances)
    prices.shared[positions], prices.exclusive[positions] = unit * (relaxation.prices * limits(packing)).T
    record.offer_prices(prices)
    if record.is_optimal or effort.interrupted:
        return

    order = np.argsort(np.where(relaxation.fraction > 1e-3, -relaxation.fraction, relaxation.regret), kind="stable")
    schedules.append(first_fit(packing, order, effort))
    best = max(schedules, key=lambda schedule: profit_of(packing, schedule))
    enough = float(record.best.upper_bound - instances.total_profit(())) / unit * (1 - 1e-13)
    for improved in search(packing, relaxation, best, enough, key, effort):
        record.offer_rows(served(improved).tolist())


def _price(packing: Packing, usage: Floats, effort: Effort) -> Relaxation | None:
    """The estimate with the lowest bound, if there was time for one."""
    lowest = None
    for restarts, estimate in enumerate(relaxations(packing, usage, effort)):
        if lowest is None or estimate.bound <= lowest.bound:
            lowest = estimate
        gap = abs(1 - estimate.reached / lowest.bound) if restarts > 4 else 1.0
        if restarts == _MOST_RESTARTS or not any(gap > goal and effort.allows(part) for goal, part in _PRICING_GOALS):
            break
    return lowest


def _usage(instances: Instances) -> Floats:
    """The part of the shared and of the exclusive price that each row pays. Where all are wide, one price will do."""
    has_narrow = np.bincount(instances.resource, ~instances.wide) > 0
    ever_wide = instances.wide.copy()
    ever_wide[instances.locally_wide[0]] = True
    return np.column_stack((instances.share * has_narrow[instances.resource], ever_wide))
