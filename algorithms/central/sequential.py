"""The two phases with one raise at a time: the paper's appendix on trees, and the rule of Bar-Noy et al. on lines."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.central.disjoint_paths import best_disjoint_rows
from algorithms.central.packing import first_fit
from algorithms.central.sweep import ArmSums, Sweep
from algorithms.model.certificate import Prices, Solution, certify
from algorithms.model.classes import HeightClass, better_class, classes_present, has_demand_of_both_classes
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances, Paths
from algorithms.model.rooted_tree import NO_EDGE
from algorithms.primal_dual.raising import TWO_DELTA_RULE, WIDE_RULE

_Split: TypeAlias = Callable[[float, float, int], tuple[float, float]]

_ONE_TREE_WIDE_RATIO = 2
_ONE_TREE_NARROW_RATIO = 4


def sequential(instances: Instances) -> Solution:
    """Within 3 of the best on trees and 2 on lines; with narrow instances too, within 8 and 5."""
    sweep, classes = Sweep(instances), classes_present(instances)
    on_trees = isinstance(instances.geometry, Paths)
    if on_trees and len(instances.capacity) == 1 and classes:
        return _on_one_tree(instances, sweep, classes)
    wide_rows, exclusive = _two_phases(instances, sweep, instances.wide, WIDE_RULE.split)
    left_out = ~np.isin(instances.demand, instances.demand[wide_rows])
    narrow_rows, shared = _two_phases(instances, sweep, ~instances.wide & left_out, TWO_DELTA_RULE.split)
    rules = {HeightClass.WIDE: WIDE_RULE, HeightClass.NARROW: TWO_DELTA_RULE}
    ratio = sum(rules[each].ratio(2 if on_trees else 1) for each in classes) + has_demand_of_both_classes(instances)
    rows = _better_on_each_resource(instances, wide_rows, narrow_rows)
    return certify(instances, rows, Prices(shared, exclusive), max(ratio, 1))


def phase_one(instances: Instances, sweep: Sweep, chosen: Flags, split: _Split) -> tuple[Ints, Floats]:
    """Make each chosen row's constraint tight in turn, its wings being critical. Returns the rows raised, and β."""
    rows = sweep.order[chosen[sweep.order]]
    shares = np.where(instances.wide[rows], 1.0, instances.share[rows])
    unpaid: list[float] = instances.profit.tolist()  # Each demand's profit less its α.
    ledger, stack = ArmSums(sweep, 0.0), []
    beta, below = ledger.values, ledger.below
    table = zip(rows.data, instances.demand[rows].data, shares.data, sweep.arms(rows), strict=True)
    for row, demand, share, (foot, wing, other_foot, other_wing) in table:
        price = beta[wing] + below(foot, wing)
        if other_wing != NO_EDGE:
            price += beta[other_wing] + below(other_foot, other_wing)
        if (slack := unpaid[demand] - share * price) > 0:
            critical = (wing,) if other_wing == NO_EDGE else (wing, other_wing)
            alpha_gain, beta_gain = split(slack, share, len(critical))
            unpaid[demand] -= alpha_gain
            for edge in critical:
                ledger.add(edge, beta_gain)
            stack.append(row)
    return np.array(stack, np.int64), np.array(beta, np.float64)


def _two_phases(instances: Instances, sweep: Sweep, chosen: Flags, split: _Split) -> tuple[list[int], Floats]:
    stack, beta = phase_one(instances, sweep, chosen, split)
    return first_fit(instances, stack[::-1]), beta


def _better_on_each_resource(instances: Instances, wide_rows: list[int], narrow_rows: list[int]) -> list[int]:
    earned: list[list[Exact]] = [[0, 0] for _ in instances.capacity]
    entries = [
        (row, resource, demand, height_class)
        for height_class, rows in zip(HeightClass, (wide_rows, narrow_rows), strict=True)
        for row, resource, demand in zip(
            rows, instances.resource[rows].tolist(), instances.demand[rows].tolist(), strict=True
        )
    ]
    for _, resource, demand, height_class in entries:
        earned[resource][height_class] += instances.exact_profit[demand]
    kept = [better_class(*profits) for profits in earned]
    return [row for row, resource, _, height_class in entries if kept[resource] == height_class]


def _on_one_tree(instances: Instances, sweep: Sweep, classes: list[HeightClass]) -> Solution:
    """Each demand has one instance, so α need not keep a demand from being served twice."""
    nothing = np.zeros(instances.position_count)
    if classes == [HeightClass.WIDE]:
        rows, exclusive = _two_phases(instances, sweep, instances.wide, _split_without_alpha)
        return certify(instances, rows, Prices(nothing, exclusive), _ONE_TREE_WIDE_RATIO)
    narrow_rows, shared = _two_phases(instances, sweep, ~instances.wide, _split_by_room_left)
    prices = Prices(shared, nothing)
    if classes == [HeightClass.NARROW]:
        return certify(instances, narrow_rows, prices, _ONE_TREE_NARROW_RATIO)
    wide_rows = best_disjoint_rows(instances, sweep, instances.wide)
    narrow_only = instances.without(instances.demand[instances.wide].tolist())
    narrow_bound = certify(narrow_only, [], prices, None).upper_bound
    bound = narrow_bound + instances.total_profit(wide_rows) - instances.total_profit(())
    rows = _better_on_each_resource(instances, wide_rows, narrow_rows)
    return Solution(sorted(rows), max(bound, instances.total_profit(rows)), None, 1 + _ONE_TREE_NARROW_RATIO)


def _split_without_alpha(slack: float, share: float, k: int) -> tuple[float, float]:
    return 0.0, slack / k


def _split_by_room_left(slack: float, share: float, k: int) -> tuple[float, float]:
    paid_by_beta = share * k / (1 - share)
    delta = slack / max(1.0, paid_by_beta)
    return delta * max(0.0, 1 - paid_by_beta), delta / (1 - share)
