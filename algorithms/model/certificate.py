"""Prices, the upper bound that they prove, and the record in which every solver returns its answer."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, range_sums
from algorithms.model.classes import ratio_obstacle
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances

# The most by which one operation on floats errs, as a part of its result.
_ROUNDING = 2.0**-53
# Lets any checker that sums in floats, in any order, find a bound no higher than the one reported.
_MARGIN = 1e-9


@attrs.frozen(eq=False)
class Prices:
    """Two non-negative prices per position, which `payments` turns into what each row pays."""

    shared: Floats
    exclusive: Floats

    @classmethod
    def zero(cls, instances: Instances) -> Self:
        """No prices. They prove that nothing earns more than serving every demand."""
        return cls(np.zeros(instances.position_count), np.zeros(instances.position_count))


@attrs.frozen(eq=False)
class Solution:
    """A feasible set of rows, and what is proved of it. The bound counts the free and pinned demands too.

    `prices` is None only where the bound rests on an exact solver; `guarantee` is None where no ratio is proved.
    With `closed_by_solver`, a solver has shown that no schedule earns more, though the prices do not.
    """

    rows: Sequence[int]
    upper_bound: Exact | float
    prices: Prices | None
    guarantee: float | None
    closed_by_solver: bool = False

    def is_optimal(self, instances: Instances) -> bool:
        """Whether the profit meets the bound."""
        return instances.total_profit(self.rows) >= self.upper_bound


def payments(instances: Instances, prices: Prices) -> Floats:
    """What each row pays: its share of each position's `shared` price, and `exclusive` where that is over half."""
    paid = np.zeros(len(instances))
    if prices.shared.any():
        paid += instances.share * instances.path_sums(prices.shared * instances.fullness)
    if prices.exclusive.any():
        rows, starts, stops = instances.locally_wide
        paid += instances.wide * instances.path_sums(prices.exclusive)
        np.add.at(paid, rows, range_sums(prices.exclusive, starts, stops))
    return paid


def surpluses(instances: Instances, prices: Prices) -> Floats:
    """Each row's profit less what it pays."""
    return instances.row_profit - payments(instances, prices)


def dual_value(instances: Instances, prices: Prices) -> float:
    """All the prices plus each demand's best surplus, with every rounding error counted upwards."""
    summands = instances.position_count + 64
    # The first term covers the rounding of each row's own sums, and the second what `range_sums` leaves of the others'.
    least_paid = payments(instances, prices) * (1 - _ROUNDING * (64 + _most_pieces(instances)))
    residue = (summands * _ROUNDING) ** 2
    least_paid -= residue * (instances.share * (prices.shared * instances.fullness).sum() + prices.exclusive.sum())
    best = _best_by_demand(instances, instances.row_profit * (1 + 4 * _ROUNDING) - np.fmax(least_paid, 0))
    return float(prices.shared.sum() + prices.exclusive.sum() + best[best > 0].sum()) * (1 + 128 * _ROUNDING)


def exact_dual_value(instances: Instances, prices: Prices) -> Exact:
    """The same in exact arithmetic. That is slow, unless there are no prices."""
    gains = np.array(instances.offer_profit, object)[instances.offer]
    total: Exact = 0
    if prices.shared.any() or prices.exclusive.any():
        shared, exclusive = (np.array(list(map(Fraction, each)), object) for each in (prices.shared, prices.exclusive))
        total = shared.sum() + exclusive.sum()
        owners = np.arange(len(instances)).repeat(np.diff(instances.first_range))
        starts, stops = instances.range_start, instances.range_stop
        per_height = np.append(0, (shared / np.maximum(instances.room, 1).astype(object)).cumsum())
        heights = instances.height[instances.demand[owners]].astype(object)
        np.subtract.at(gains, owners, heights * (per_height[stops] - per_height[starts]))
        whole, wide = np.append(0, exclusive.cumsum()), instances.wide[owners]
        for rows, low, high in ((owners[wide], starts[wide], stops[wide]), instances.locally_wide):
            np.subtract.at(gains, rows, whole[high] - whole[low])
    return total + sum(gain for gain in _best_by_demand(instances, gains).tolist() if gain > 0)


def proven_bound(instances: Instances, prices: Prices) -> Exact | float:
    """The upper bound that the prices prove by weak duality. It is rounded down if all profits are integers."""
    assured = instances.total_profit(())
    if not (prices.shared.any() or prices.exclusive.any()):
        return assured + exact_dual_value(instances, prices)
    # Pins at a loss are taken off last and exactly, as the margin is a part of the sum.
    return rounded_bound(instances, dual_value(instances, prices) + max(assured, 0)) + min(assured, 0)


def rounded_bound(instances: Instances, bound: float) -> int | float:
    """A bound computed in floats, made safe against their error, and whole if all profits are."""
    return math.floor(bound * (1 + _MARGIN)) if instances.whole_profits else bound * (1 + _MARGIN / 1000)


def certify(instances: Instances, rows: Sequence[int], prices: Prices, guarantee: float | None) -> Solution:
    """The solution with these prices, or with none at all where "every demand is served" is the lower bound.

    It keeps the algorithm's `guarantee` only if that is proved for this table.
    """
    options = [(proven_bound(instances, each), each) for each in (prices, Prices.zero(instances))]
    bound, best = min(options, key=lambda option: option[0])
    proved = None if guarantee is None or ratio_obstacle(instances) else guarantee
    return Solution(sorted(rows), max(bound, instances.total_profit(rows)), best, proved)


def improved(
    instances: Instances, solution: Solution, *, rows: Sequence[int] | None = None, prices: Prices | None = None
) -> Solution:
    """The solution with these rows if they are feasible and earn more, and with these prices if they prove less."""
    profit = instances.total_profit(solution.rows)
    if rows is not None and (earned := instances.total_profit(rows)) > profit and instances.is_feasible(rows):
        profit = earned
        solution = attrs.evolve(solution, rows=sorted(rows), upper_bound=max(solution.upper_bound, profit))
    if prices is not None and (bound := max(proven_bound(instances, prices), profit)) < solution.upper_bound:
        solution = attrs.evolve(solution, upper_bound=bound, prices=prices)
    return solution


def _best_by_demand(instances: Instances, values: NDArray[Any]) -> NDArray[Any]:
    first_rows = instances.first_row[:-1][np.diff(instances.first_row) > 0]
    return np.maximum.reduceat(values, first_rows) if len(first_rows) else values


def _most_pieces(instances: Instances) -> int:
    """At least the number of ranges that any row pays on."""
    pieces = np.diff(instances.first_range).max(initial=0) + np.bincount(instances.locally_wide[0]).max(initial=0)
    return int(pieces)
