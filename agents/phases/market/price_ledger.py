"""A host's prices in the market. They are a function of the broadcast plans alone, as β is of the raises.

Every sum over instances or along a path is taken in integers. So a price, or what an instance pays, comes out the same
to the last bit whichever other resources the host hears.
"""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np

from agents.host.local import LocalHost
from agents.phases.market.trader import WHOLE, Plan
from algorithms.arrays import Floats, Ints, range_totals

LOAD_UNIT = 2.0**-38
SHARED, EXCLUSIVE = 0, 1


class PricesStand(NamedTuple):
    """A note for observers: each position's two prices, added up."""

    prices: Floats


def price_unit(largest_dual: float, least_relative_room: float) -> float:
    """The unit in which prices are added up: as fine as leaves room for any path's sum."""
    return math.ldexp(1.0, math.frexp(largest_dual / least_relative_room)[1] - 58)


def price_steps(prices: Floats, loads: Floats, earnings: Floats) -> tuple[Floats, Floats]:
    """Each price's likely size, and its step σ. Arrays have a line for each kind of price, and a column by position.

    `loads` and `earnings` are those of the weights. Dividing each step by the weighted sum of the likely sizes that it
    meets keeps the method convergent, whatever those sizes are, so profits of all sizes settle together.
    """
    going_rate = earnings / np.maximum(loads.max(axis=0), 1)
    sizes = (prices + 0.3 * going_rate) * (loads > 1e-7)
    return sizes, sizes / np.maximum(loads, 1e-7)


def next_prices(prices: Floats, steps: Floats, loads: Floats, loads_before: Floats) -> Floats:
    """A price rises where the load, carried on as far again as it has just moved, is above 1."""
    moved: Floats = np.maximum(prices + steps * (2 * loads - loads_before - 1), 0)
    return moved


class PriceLedger:
    """The `fractions` and `weights` that have been broadcast, by row, and the `prices` that follow from them."""

    def __init__(self, host: LocalHost) -> None:
        instances = self._instances = host.instances
        self._host, everyone = host, np.arange(len(instances))
        capacities = instances.position_capacities()
        relative_room = np.asarray(
            capacities / instances.capacity.repeat(np.diff(instances.first_position)).clip(1), float
        )
        self._per_room = np.divide(1, relative_room, out=np.zeros_like(relative_room), where=relative_room > 0)
        self._unit = price_unit(host.parameters.largest_dual, 1 / self._per_room.max(initial=1))
        wide = 2 * instances.height[instances.demand] > instances.peaks(capacities, everyone)
        self._usage = np.array([instances.share, wide], float)
        self._lengths = self._along(np.ones(instances.position_count, np.int64), everyone)
        self.fractions, self.weights = np.zeros(len(instances), np.int64), np.zeros(len(instances))
        self._fraction_totals = np.zeros(len(instances), np.int64)
        blank = np.zeros((2, instances.position_count))
        self.prices = self.best_prices = self.sizes = self._steps = self._loads = self._price_totals = blank

    def costs(self, rows: Ints, prices: Floats) -> Floats:
        """What each of these instances pays."""
        units = np.minimum(np.ceil(prices * [self._per_room, np.ones_like(self._per_room)] / self._unit), 2.0**60)
        paid = np.zeros(len(rows))
        for usage, each in zip(self._usage, units.astype(np.int64), strict=True):
            if each.any():
                paid += usage[rows] * (self._along(each, rows) * self._unit)
        return paid

    def hear(self) -> None:
        """Take in the latest plans."""
        plans = [plan for _, plan in self._host.take(Plan)]
        weighted = [plan for plan in plans if plan.weights is not None]
        self.fractions[list(chain.from_iterable(plan.rows for plan in plans))] = list(
            chain.from_iterable(plan.fractions for plan in plans)
        )
        self.weights[list(chain.from_iterable(plan.rows for plan in weighted))] = list(
            chain.from_iterable(plan.weights or () for plan in weighted)
        )

    def begin_block(self) -> None:
        """Set the prices' steps from the weights."""
        self.hear()
        rows = np.flatnonzero(self.weights)
        weights = self.weights[rows]
        earnings = self._over(rows, weights * self._instances.row_profit[rows] / self._lengths[rows], self._unit)
        self.sizes, self._steps = price_steps(self.prices, self._loads_of(rows, weights), earnings)
        self._loads, self._price_totals = self._fraction_loads(), np.zeros_like(self.prices)
        self._fraction_totals[:] = 0

    def end_round(self) -> None:
        """Move the prices by the new loads."""
        self.hear()
        before, self._loads = self._loads, self._fraction_loads()
        self.prices = next_prices(self.prices, self._steps, self._loads, before)
        self._price_totals += self.prices
        self._fraction_totals += self.fractions

    def end_block(self, length: int) -> None:
        """Go over to the block's averages, as each processor does with its own fractions."""
        self.prices, self.fractions = self._price_totals / length, self._fraction_totals // length

    def _fraction_loads(self) -> Floats:
        rows = np.flatnonzero(self.fractions)
        return self._loads_of(rows, self.fractions[rows] / WHOLE)

    def _loads_of(self, rows: Ints, amounts: Floats) -> Floats:
        shared, exclusive = (self._over(rows, usage[rows] * amounts, LOAD_UNIT) for usage in self._usage)
        return np.array([shared * self._per_room, exclusive])

    def _over(self, rows: Ints, amounts: Floats, unit: float) -> Floats:
        """For each position, the sum of the amounts of the rows on it."""
        instances = self._instances
        starts, stops, first = instances.gather_ranges(rows)
        units = np.rint(amounts / unit).astype(np.int64).repeat(np.diff(first, append=len(starts)))
        sums: Floats = range_totals(starts, stops, units, instances.position_count) * unit
        return sums

    def _along(self, values: Ints, rows: Ints) -> Ints:
        """For each row, the sum of the values on it. The running total may wrap, but its differences are exact."""
        starts, stops, first = self._instances.gather_ranges(rows)
        before = np.concatenate(([0], values.cumsum()))
        sums: Ints = before[stops] - before[starts]
        return sums if len(sums) == len(rows) else np.add.reduceat(sums, first)
