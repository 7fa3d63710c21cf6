"""Prices, the upper bound that they prove, and the record in which every solver returns its answer."""

import math
from collections.abc import Sequence
from typing import Self

import attrs
import numpy as np

from algorithms.arrays import Floats
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances

# Far above the rounding error of the sums below, so that rounding a bound down to an integer never makes it false.
_MARGIN = 1e-9


@attrs.frozen(eq=False)
class Prices:
    """Two non-negative prices per position. A row pays its share of `shared`; a wide row pays all of `exclusive`."""

    shared: Floats
    exclusive: Floats

    @classmethod
    def zero(cls, instances: Instances) -> Self:
        return cls(np.zeros(instances.position_count), np.zeros(instances.position_count))


@attrs.frozen(eq=False)
class Solution:
    """A feasible set of rows, and what is proved of it. The bound counts the free demands too.

    `prices` is None only where the bound rests on an exact solver; `guarantee` is None where no ratio is proved.
    """

    rows: Sequence[int]
    upper_bound: Exact | float
    prices: Prices | None
    guarantee: float | None


def surpluses(instances: Instances, prices: Prices) -> Floats:
    """Each row's profit less what it pays."""
    paid = instances.share * instances.path_sums(prices.shared) + instances.wide * instances.path_sums(prices.exclusive)
    return instances.profit[instances.demand] - paid


def proven_bound(instances: Instances, prices: Prices) -> Exact | float:
    """Weak duality: all the prices, plus each demand's best surplus. Rounded down if all profits are integers."""
    first_rows = instances.first_row[:-1][np.diff(instances.first_row) > 0]
    if not (prices.shared.any() or prices.exclusive.any()):
        return instances.total_profit(first_rows.tolist())
    best = np.maximum.reduceat(surpluses(instances, prices), first_rows) if len(first_rows) else np.zeros(0)
    bound = float(prices.shared.sum() + prices.exclusive.sum() + best[best > 0].sum())
    return rounded_bound(instances, bound + instances.total_profit(()))


def rounded_bound(instances: Instances, bound: float) -> int | float:
    """A bound computed in floats, made safe against their error, and whole if all profits are."""
    return math.floor(bound * (1 + _MARGIN)) if instances.whole_profits else bound * (1 + _MARGIN / 1000)


def certify(instances: Instances, rows: Sequence[int], prices: Prices, guarantee: float | None) -> Solution:
    """The solution with these prices, or with none at all where "every demand is served" is the lower bound."""
    options = [(proven_bound(instances, each), each) for each in (prices, Prices.zero(instances))]
    bound, best = min(options, key=lambda option: option[0])
    return Solution(sorted(rows), max(bound, instances.total_profit(rows)), best, guarantee)
