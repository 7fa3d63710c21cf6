"""Prices and a fractional schedule, from restarted primal-dual hybrid gradient (PDHG) steps on the linear relaxation.

The constraints are the certificate's: at each position the shares sum to at most its limit (the shared price), and the
rows that are wide there to at most 1 (the exclusive price); and so do the rows of each demand. Arrays by position have
one column for each price.

The run restarts from its average every 100 steps or sooner. Each restart sizes every variable's step by its present
value, so profits of very different sizes converge together.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.polish.compiling import compiled
from algorithms.polish.effort import CHUNK, Effort
from algorithms.polish.packing import Packing, demand_maxima, limits, subset
from algorithms.polish.pricing.sums import path_sums, position_sums

# The first restarts come sooner, since the step sizes are then still far off.
_STEPS = (10, 10, 15, 15, 20, 20, 30, 30, 50, 50, 50, 100)
# A row whose regret is above this part of its profit sits out until the next restart.
_NEAR = 0.15
_EXCLUSIVE = 1


class Point(NamedTuple):
    """A value for each variable of the relaxation and of its dual."""

    fraction: Floats
    position_price: Floats
    demand_price: Floats


class Relaxation(NamedTuple):
    """One estimate of the best fractional schedule and its prices.

    `regret` is how far a row's surplus falls short of the best that its demand can do, staying out included. The best
    fractional profit is at most `bound`, and is estimated from below by `reached`.
    """

    fraction: Floats
    prices: Floats
    paid: Floats
    regret: Floats
    bound: float
    reached: float


def relaxations(packing: Packing, usage: Floats, effort: Effort) -> Iterator[Relaxation]:
    """Ever better estimates, one for each restart. `usage` is the part of either price that each row pays."""
    point = Point(np.zeros(len(usage)), np.zeros((len(packing.capacity), 2)), np.zeros(len(packing.first_row) - 1))
    for steps in itertools.chain(_STEPS, itertools.repeat(_STEPS[-1])):
        if effort.interrupted:
            return
        estimate = _assess(packing, usage, point)
        yield estimate
        nearness = np.maximum(1 - estimate.regret / (_NEAR * packing.profit), 0)
        rows = np.flatnonzero((point.fraction > 1e-3) | (nearness > 0))
        part, here = subset(packing, rows), point._replace(fraction=point.fraction[rows])
        if effort.interrupted:
            return
        part_usage = usage.take(rows, axis=0)
        sizes = _step_sizes(part, part_usage, here, nearness[rows])
        here = _average_of_run(part, part_usage, here, sizes, steps, effort)
        if effort.interrupted:
            return
        point = here._replace(fraction=np.zeros(len(usage)))
        point.fraction[rows] = here.fraction
        effort.spend(30 * len(packing.start) + 60 * len(usage) + 200_000, "pricing")


def _loads(packing: Packing, usage: Floats, fraction: Floats) -> Floats:
    return np.column_stack([position_sums(packing, usage[:, kind] * fraction, kind == _EXCLUSIVE) for kind in range(2)])


def _payments(packing: Packing, usage: Floats, prices: Floats) -> Floats:
    paid = np.zeros(len(usage))
    for kind in range(2):
        if prices[:, kind].any():
            paid += usage[:, kind] * path_sums(packing, prices[:, kind], kind == _EXCLUSIVE)
    return paid


def _going_rates(packing: Packing, usage: Floats, weight: Floats) -> Floats:
    """What the rows on each position earn per unit of room, on a weighted average."""
    length = np.maximum(path_sums(packing, np.ones(len(packing.capacity))), 1)
    earned = position_sums(packing, weight * packing.profit / length)
    taken = position_sums(packing, weight * np.maximum(usage[:, 0], usage[:, 1]))
    return np.maximum(earned / np.maximum(taken, packing.limit), 1e-12)[:, None]


def _assess(packing: Packing, usage: Floats, point: Point) -> Relaxation:
    paid = _payments(packing, usage, point.position_price)
    surplus = packing.profit - paid
    best = demand_maxima(packing, surplus)
    # The fractional profit, less the price of its overloads, tells how far the bound may still fall.
    overload = np.maximum(_loads(packing, usage, point.fraction) - limits(packing), 0)
    excess = np.maximum(np.bincount(packing.demand, point.fraction, len(best)) - 1, 0)
    reached = (
        (point.fraction * packing.profit).sum()
        - 2 * (overload * point.position_price).sum()
        - (excess * demand_maxima(packing, packing.profit)).sum()
    )
    bound = (point.position_price * limits(packing)).sum() + best.sum()
    regret = best[packing.demand] - surplus
    return Relaxation(point.fraction, point.position_price, paid, regret, float(bound), float(reached))


def _step_sizes(packing: Packing, usage: Floats, point: Point, nearness: Floats) -> Point:
    """Steps in proportion to each variable's likely size, so that profits of all sizes settle together.

    Whatever the sizes, dividing each by the weighted sum of those that it meets keeps PDHG convergent (Schur's test).
    """
    options = np.diff(packing.first_row)
    row_size = point.fraction + 0.12 * (0.1 + nearness) / np.sqrt(options[packing.demand])
    loads = _loads(packing, usage, row_size)
    position_size = (point.position_price + 0.3 * _going_rates(packing, usage, row_size)) * (loads > 1e-9)
    # The box 0 ≤ fraction ≤ 1 is enough for a demand with one row.
    demand_size = (point.demand_price + 0.1 * demand_maxima(packing, packing.profit)) * (options > 1)
    met = _payments(packing, usage, position_size) + demand_size[packing.demand]
    return Point(
        row_size / np.maximum(met, 1e-3 * packing.profit),
        position_size / np.maximum(loads, 1e-9),
        demand_size / np.maximum(np.bincount(packing.demand, row_size, len(options)), 1e-9),
    )


def _average_of_run(packing: Packing, usage: Floats, point: Point, sizes: Point, steps: int, effort: Effort) -> Point:
    here = Point(point.fraction.copy(), point.position_price.copy(), point.demand_price * (sizes.demand_price > 0))
    total = Point(*(np.zeros_like(values) for values in here))
    scratch = np.zeros((2, len(packing.capacity) + 1, 2))
    work = 4 * (len(packing.start) + len(usage) + len(packing.capacity)) + len(packing.first_row)
    done = 0
    while done < steps and not (done and effort.interrupted):
        count = min(steps - done, CHUNK // work + 1)
        _take_steps(packing, usage, here, sizes, total, scratch[0], scratch[1], count)
        effort.spend(count * work, "pricing")
        done += count
    return Point(*(values / done for values in total))


@compiled
def _take_steps(
    packing: Packing, usage: Floats, here: Point, sizes: Point, total: Point, prefix: Floats, change: Floats, count: int
) -> None:
    fraction, position_price, demand_price = here
    for _ in range(count):
        for position in range(len(position_price)):
            for kind in range(2):
                prefix[position + 1, kind] = prefix[position, kind] + position_price[position, kind]
                change[position, kind] = 0.0
        for demand in range(len(demand_price)):
            taken, own_price = 0.0, demand_price[demand]
            # Unsigned indices spare the test for a negative one.
            for row in range(np.uint64(packing.first_row[demand]), np.uint64(packing.first_row[demand + 1])):
                pieces = range(np.uint64(packing.first_range[row]), np.uint64(packing.first_range[row + np.uint64(1)]))
                share, before = usage[row, 0], fraction[row]
                surplus = packing.profit[row] - own_price
                for piece in pieces:
                    start, stop = np.uint64(packing.start[piece]), np.uint64(packing.stop[piece])
                    surplus -= share * (prefix[stop, 0] - prefix[start, 0]) + packing.wide[piece] * (
                        prefix[stop, 1] - prefix[start, 1]
                    )
                if max(before, surplus) <= 0.0:
                    continue
                fraction[row] = after = min(max(before + sizes.fraction[row] * surplus, 0.0), 1.0)
                total.fraction[row] += after
                ahead = 2 * after - before
                taken += ahead
                for piece in pieces:
                    start, stop = np.uint64(packing.start[piece]), np.uint64(packing.stop[piece])
                    change[start, 0] += ahead * share
                    change[start, 1] += ahead * packing.wide[piece]
                    change[stop, 0] -= ahead * share
                    change[stop, 1] -= ahead * packing.wide[piece]
            demand_price[demand] = max(own_price + sizes.demand_price[demand] * (taken - 1), 0.0)
            total.demand_price[demand] += demand_price[demand]
        for kind in range(2):
            load = 0.0
            for position in range(len(position_price)):
                load += change[position, kind]
                excess = load - (1.0 if kind == _EXCLUSIVE else packing.limit[position])
                price = max(position_price[position, kind] + sizes.position_price[position, kind] * excess, 0.0)
                position_price[position, kind] = price
                total.position_price[position, kind] += price
