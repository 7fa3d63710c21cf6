"""The two phases with one raise at a time: the paper's appendix on trees, and the rule of Bar-Noy et al. on lines.

The rules for narrow instances and for one tree are reconstructions in the paper's framework. They reach the ratios that
it quotes from Lewin-Eytan et al. for one tree, and from Bar-Noy et al. for lines.

Phase one sums β along a path in O(log n) amortised time, for n edges or distinct times.
"""

from collections.abc import Callable
from typing import TypeAlias

import attrs
import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.central.disjoint_paths import best_disjoint_rows
from algorithms.central.packing import first_fit
from algorithms.central.stopping import ROWS_BETWEEN_POLLS, Latch, Stop, StoppedError, never, raising
from algorithms.central.sweep import ArmSums, Sweep
from algorithms.model.certificate import Prices, Solution, certify
from algorithms.model.classes import (
    HeightClass,
    better_class,
    classes_present,
    has_demand_of_both_classes,
    ratio_obstacle,
)
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances, Paths
from algorithms.model.rooted_tree import NO_EDGE
from algorithms.primal_dual.raising import TWO_DELTA_RULE, WIDE_RULE

_Split: TypeAlias = Callable[[float, float, int], tuple[float, float]]

_ONE_TREE_WIDE_RATIO = 2
_ONE_TREE_NARROW_RATIO = 4


def sequential(instances: Instances, stop: Stop = never) -> Solution:
    """Within 3 of the best on trees and 2 on lines; with narrow instances too, within 8 and 5.

    A run that `stop` cuts short gives the schedule and the bound that it has reached, and no guarantee.
    """
    stopped, sweep, classes = Latch(stop), Sweep(instances), classes_present(instances)
    on_one_tree = isinstance(instances.geometry, Paths) and len(instances.capacity) == 1 and classes
    solution = (_on_one_tree if on_one_tree else _on_any_resources)(instances, sweep, classes, stopped)
    return attrs.evolve(solution, guarantee=None) if stopped.fired else solution


def phase_one(
    instances: Instances, sweep: Sweep, chosen: Flags, split: _Split, stop: Stop = never
) -> tuple[Ints, Floats]:
    """Make each chosen row's constraint tight in turn, its wings being critical. Returns the rows raised, and β."""
    order = sweep.order[chosen[sweep.order]]
    richest = np.zeros(instances.demand_count)
    np.maximum.at(richest, instances.demand, instances.row_profit)
    unpaid: list[float] = richest.tolist()  # Each demand's largest profit less its α.
    alpha = [0.0] * len(unpaid)
    ledger, stack = ArmSums(sweep, 0.0), []
    beta, below = ledger.values, ledger.below
    for first in range(0, len(order), ROWS_BETWEEN_POLLS):
        if first and stop():
            break
        rows = order[first : first + ROWS_BETWEEN_POLLS]
        shares = np.where(instances.wide[rows], 1.0, instances.share[rows])
        demands = instances.demand[rows]
        poorer = np.where(instances.row_profit[rows] < richest[demands], instances.row_profit[rows], 0.0)
        table = zip(rows.data, demands.data, shares.data, poorer.data, sweep.arms(rows), strict=True)
        for row, demand, share, lower_profit, (foot, wing, other_foot, other_wing) in table:
            price = beta[wing] + below(foot, wing)
            if other_wing != NO_EDGE:
                price += beta[other_wing] + below(other_foot, other_wing)
            owed = lower_profit - alpha[demand] if lower_profit else unpaid[demand]
            if (slack := owed - share * price) > 0:
                critical = (wing,) if other_wing == NO_EDGE else (wing, other_wing)
                alpha_gain, beta_gain = split(slack, share, len(critical))
                unpaid[demand] -= alpha_gain
                alpha[demand] += alpha_gain
                for edge in critical:
                    ledger.add(edge, beta_gain)
                stack.append(row)
    return np.array(stack, np.int64), np.array(beta, np.float64)


def _on_any_resources(instances: Instances, sweep: Sweep, classes: list[HeightClass], stop: Stop) -> Solution:
    wide_rows, exclusive = _two_phases(instances, sweep, instances.wide, WIDE_RULE.split, stop)
    left_out = ~np.isin(instances.demand, instances.demand[wide_rows])
    narrow_rows, shared = _two_phases(instances, sweep, ~instances.wide & left_out, TWO_DELTA_RULE.split, stop)
    rules = {HeightClass.WIDE: WIDE_RULE, HeightClass.NARROW: TWO_DELTA_RULE}
    most_critical = 2 if isinstance(instances.geometry, Paths) else 1
    ratio = sum(rules[each].ratio(most_critical) for each in classes) + has_demand_of_both_classes(instances)
    rows = _better_on_each_resource(instances, wide_rows, narrow_rows)
    return certify(instances, rows, Prices(shared, exclusive), max(ratio, 1))


def _two_phases(
    instances: Instances, sweep: Sweep, chosen: Flags, split: _Split, stop: Stop
) -> tuple[list[int], Floats]:
    stack, beta = phase_one(instances, sweep, chosen, split, stop)
    return first_fit(instances, stack[::-1], stop), beta


def _better_on_each_resource(instances: Instances, wide_rows: list[int], narrow_rows: list[int]) -> list[int]:
    earned: list[list[Exact]] = [[0, 0] for _ in instances.capacity]
    entries = [
        (row, resource, height_class)
        for height_class, rows in zip(HeightClass, (wide_rows, narrow_rows), strict=True)
        for row, resource in zip(rows, instances.resource[rows].tolist(), strict=True)
    ]
    for row, resource, height_class in entries:
        earned[resource][height_class] += instances.exact_row_profit(row)
    kept = [better_class(*profits) for profits in earned]
    return [row for row, resource, height_class in entries if kept[resource] == height_class]


def _on_one_tree(instances: Instances, sweep: Sweep, classes: list[HeightClass], stop: Stop) -> Solution:
    """Each demand has one instance, so α need not keep a demand from being served twice."""
    nothing = np.zeros(instances.position_count)
    if classes == [HeightClass.WIDE]:
        rows, exclusive = _two_phases(instances, sweep, instances.wide, _split_without_alpha, stop)
        return certify(instances, rows, Prices(nothing, exclusive), _ONE_TREE_WIDE_RATIO)
    narrow_rows, shared = _two_phases(instances, sweep, ~instances.wide, _split_by_room_left, stop)
    prices = Prices(shared, nothing)
    if classes == [HeightClass.NARROW]:
        return certify(instances, narrow_rows, prices, _ONE_TREE_NARROW_RATIO)
    try:
        wide_rows = best_disjoint_rows(instances, sweep, instances.wide, raising(stop))
    except StoppedError:
        return certify(instances, narrow_rows, prices, None)
    narrow_only = instances.without(instances.demand[instances.wide].tolist())
    narrow_bound = certify(narrow_only, [], prices, None).upper_bound
    bound = narrow_bound + instances.total_profit(wide_rows) - instances.total_profit(())
    rows = _better_on_each_resource(instances, wide_rows, narrow_rows)
    ratio = None if ratio_obstacle(instances) else 1 + _ONE_TREE_NARROW_RATIO
    return Solution(sorted(rows), max(bound, instances.total_profit(rows)), None, ratio)


def _split_without_alpha(slack: float, share: float, k: int) -> tuple[float, float]:
    return 0.0, slack / k


def _split_by_room_left(slack: float, share: float, k: int) -> tuple[float, float]:
    paid_by_beta = share * k / (1 - share)
    delta = slack / max(1.0, paid_by_beta)
    return delta * max(0.0, 1 - paid_by_beta), delta / (1 - share)
