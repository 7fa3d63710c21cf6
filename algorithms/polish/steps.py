"""The steps of polish in order, and the best that they have found.

Pricing takes up to 8% of the budget. It may take 30% while the relaxation's gap is above 0.05%, and 70% while it is
above 1%. A time limit is shared out in the same way. A schedule is accepted only after an exact test of feasibility.
"""

from collections.abc import Callable, Iterator

import numpy as np

from algorithms.arrays import Ints
from algorithms.model.certificate import Solution, improved
from algorithms.model.instances import Instances, Intervals
from algorithms.polish.annealing.search import search
from algorithms.polish.compiling import watching_the_compiler
from algorithms.polish.effort import SMALL_GAP, Effort, budget, has_many_options
from algorithms.polish.filling import exact_first_fit, first_fit
from algorithms.polish.packing import (
    contested_positions,
    needs_rounding,
    pack,
    prices_of,
    profit_of,
    served,
    usage_of,
)
from algorithms.polish.pricing.relaxation import Relaxation, relaxations
from algorithms.polish.sweeping import sweep
from algorithms.randomness import seed_key

# (gap, part): pricing goes on while the relaxation's gap is above one of these and that part of the budget lasts.
_PRICING_GOALS = ((1e-2, 0.7), (5e-4, 0.3), (1e-7, 0.08))
_MOST_RESTARTS = 100
# Where jobs have many options, each step is dear, so rough prices come first.
_ROUGH_PRICING_GOALS = ((2.5e-3, 0.7),)
_SWEEPING_PART = 0.1


def run_steps(
    instances: Instances,
    start: Solution,
    seed: int,
    time_limit: float | None,
    stop: Callable[[], bool],
    progress: Callable[[str, float], None],
) -> Solution:
    """Reduce, fill, price, sweep and anneal, for as long as the schedule may be short of the best."""
    effort = Effort(budget(instances), time_limit, stop, progress)
    steps = _Steps(instances, start, seed_key("polish", hex(seed)), effort)
    with watching_the_compiler(effort):
        for _ in steps.in_order():
            if steps.best.is_optimal(instances) or effort.interrupted:
                break
    return steps.best


class _Steps:
    """One run of polish. `best` is judged in exact arithmetic, and `_schedule` is the best in the packing's."""

    def __init__(self, instances: Instances, start: Solution, key: int, effort: Effort) -> None:
        self.best = start
        self._instances, self._key, self._effort = instances, key, effort
        self._positions = contested_positions(instances)
        self._packing = pack(instances, self._positions)
        self._estimates = enumerate(relaxations(self._packing, usage_of(instances), effort))
        self._relaxation: Relaxation | None = None

    def in_order(self) -> Iterator[None]:
        """Take the steps, pausing wherever the caller may end the run."""
        instances, packing, effort = self._instances, self._packing, self._effort
        self._schedule = first_fit(packing, np.array(self.best.rows, np.int64), effort)
        for merit in (instances.row_profit, instances.density):
            order = np.argsort(-merit, kind="stable")
            self._offer(first_fit(packing, order, effort))
            if needs_rounding(instances):
                self.best = improved(instances, self.best, rows=exact_first_fit(instances, order, effort))
        yield
        if has_many_options(instances):
            for goals in (_ROUGH_PRICING_GOALS, _PRICING_GOALS):
                relaxation = self._price(goals)
                yield
                if relaxation is not None:
                    self._sweep(relaxation)
                yield
                if effort.time_limit is None and profit_of(packing, self._schedule) >= self._enough(SMALL_GAP):
                    return
            # The sweep does not suit this table. The annealer gets all the work that it would have had.
            effort.work += 2 * _SWEEPING_PART * effort.work
        else:
            relaxation = self._price(_PRICING_GOALS)
            yield
        if relaxation is None:
            return
        order = np.argsort(np.where(relaxation.fraction > 1e-3, -relaxation.fraction, relaxation.regret), kind="stable")
        self._offer(first_fit(packing, order, effort))
        for schedule in search(packing, relaxation, self._schedule, self._enough(), self._key, effort):
            self._offer(schedule)

    def _offer(self, schedule: Ints) -> None:
        self._schedule = max(self._schedule, schedule, key=lambda each: profit_of(self._packing, each))
        self.best = improved(self._instances, self.best, rows=served(schedule).tolist())

    def _enough(self, gap: float = 1e-13) -> float:
        """The profit, in the packing's unit, that comes within this gap of the bound."""
        instances = self._instances
        return float(self.best.upper_bound - instances.total_profit(())) / float(instances.row_profit.max()) * (1 - gap)

    def _price(self, goals: tuple[tuple[float, float], ...]) -> Relaxation | None:
        """Go on with the relaxation until the goals are met. Returns the estimate with the lowest bound so far."""
        lowest, allows = self._relaxation, self._effort.allows
        for restarts, estimate in self._estimates:
            if lowest is None or estimate.bound <= lowest.bound:
                lowest = estimate
            gap = abs(1 - estimate.reached / lowest.bound) if restarts > 4 else 1.0
            if restarts >= _MOST_RESTARTS or not any(gap > goal and allows(part) for goal, part in goals):
                break
        if lowest is not None:
            prices = prices_of(self._instances, self._packing, self._positions, lowest.prices)
            self.best = improved(self._instances, self.best, prices=prices)
        self._relaxation = lowest
        return lowest

    def _sweep(self, relaxation: Relaxation) -> None:
        geometry, effort = self._instances.geometry, self._effort
        assert isinstance(geometry, Intervals)
        begins = np.concatenate([cuts[:-1] for cuts in geometry.cuts])[self._positions]
        times = np.unique(begins, return_inverse=True)[1]
        work = _SWEEPING_PART * effort.work
        self._offer(sweep(self._packing, relaxation, times, self._enough(), self._key, work, effort))
