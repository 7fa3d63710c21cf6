"""The public parameters of a distributed run: what every processor knows besides its own demand and networks."""

import math
from collections.abc import Mapping

import attrs

from algorithms.model.classes import HeightClass, classes_present, has_demand_of_both_classes
from algorithms.model.instances import Instances
from algorithms.primal_dual.layers import Layering
from algorithms.primal_dual.raising import PAPER_NARROW_RULE, TWO_DELTA_RULE, WIDE_RULE, RaiseRule

DISTRIBUTED_ALGORITHMS = ("primal-dual", "paper", "panconesi-sozio")

# Small integer profits land exactly on thresholds. Rounding must not decide those cases.
_TOLERANCE = 1e-10


@attrs.frozen
class Stages:
    """The stages 1..count of an epoch. Stage j ends when its instances are (1 − ξ^j)-satisfied."""

    log_xi: float
    count: int

    def threshold(self, stage: int) -> float:
        """An instance is unsatisfied while its constraint's left side is below this fraction of its profit."""
        return -math.expm1(stage * self.log_xi) * (1 - _TOLERANCE)

    def first_unmet(self, satisfaction: float) -> int | None:
        """The first stage at which an instance this satisfied has work; None if it never has."""
        low, high = 1, self.count + 1
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if satisfaction < self.threshold(middle) else (middle + 1, high)
        return low if low <= self.count else None


@attrs.frozen
class Parameters:
    """What all processors know. `stages` has an entry for each class that has instances.

    `slackness` is the paper's λ. With `berths`, a step may raise thin instances that overlap.
    """

    rules: Mapping[HeightClass, RaiseRule]
    stages: Mapping[HeightClass, Stages]
    berths: bool
    epochs: int
    slackness: float
    guarantee: float
    largest_dual: float
    whole_profits: bool
    fixed_schedule_steps: int


def public_parameters(instances: Instances, layering: Layering, algorithm: str, epsilon: float) -> Parameters:
    """The parameters with which the algorithm proves its ratio, plus `epsilon`, on this problem."""
    berths = algorithm == "primal-dual"
    rules = {
        HeightClass.WIDE: WIDE_RULE,
        HeightClass.NARROW: PAPER_NARROW_RULE if algorithm == "paper" else TWO_DELTA_RULE,
    }
    classes, most = classes_present(instances), layering.most_critical
    ratio = sum(rules[each].ratio(most) for each in classes or [HeightClass.WIDE])
    extra = int(has_demand_of_both_classes(instances))
    if algorithm == "panconesi-sozio":
        slackness = 1 / (5 + epsilon / ratio)
        guarantee = 5 * ratio + extra + epsilon
        stages = published_stages = {each: Stages(math.log1p(-slackness), 1) for each in classes}
    else:
        guarantee = ratio + extra + epsilon
        slackness = (ratio + extra) / guarantee
        least_share = float(instances.share.min(initial=1.0))
        log_gap = -math.log1p((ratio + extra) / epsilon)
        published_stages = {each: _stages(rules[each].stage_gap(most, least_share), log_gap) for each in classes}
        wide_stages = dict.fromkeys(classes, _stages(WIDE_RULE.stage_gap(most, 1.0), log_gap))
        stages = wide_stages if berths else published_stages
    profits = instances.row_profit
    richest, poorest = (float(profits.max()), float(profits.min())) if len(profits) else (1.0, 1.0)
    steps_per_stage = 1 + math.floor(math.log2(richest / poorest))
    return Parameters(
        rules=rules,
        stages=stages,
        berths=berths,
        epochs=layering.epochs,
        slackness=slackness,
        guarantee=guarantee,
        largest_dual=ratio * richest * instances.demand_count,
        whole_profits=instances.whole_profits,
        fixed_schedule_steps=layering.epochs * sum(each.count for each in published_stages.values()) * steps_per_stage,
    )


def _stages(stage_gap: float, log_gap: float) -> Stages:
    log_xi = -math.log1p(stage_gap)
    return Stages(log_xi, max(1, math.ceil(log_gap / log_xi)))
