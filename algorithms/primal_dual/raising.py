"""The raise rules: how an instance's slack is split between its α and the β of its critical edges."""

from collections.abc import Callable

import attrs


@attrs.frozen
class RaiseRule:
    """`split(slack, share, k)` gives δ, which α gains, and what each of the k critical β gains.

    With at most Δ critical edges, a raise adds at most `ratio(Δ)` × δ to the dual. `stage_gap(Δ, hmin)` is 1/ξ − 1,
    for the ξ at which an instance can be outlasted in a stage only by one of twice its profit.
    """

    split: Callable[[float, float, int], tuple[float, float]]
    ratio: Callable[[int], int]
    stage_gap: Callable[[int, float], float]


def _split_evenly(slack: float, share: float, k: int) -> tuple[float, float]:
    delta = slack / (1 + k)
    return delta, delta


def _split_two_k_delta(slack: float, share: float, k: int) -> tuple[float, float]:
    delta = slack / (1 + 2 * share * k * k)
    return delta, 2 * k * delta


def _split_two_delta(slack: float, share: float, k: int) -> tuple[float, float]:
    delta = slack / (1 + 2 * share * k)
    return delta, 2 * delta


WIDE_RULE = RaiseRule(_split_evenly, lambda most: most + 1, lambda most, _: 1 / (2 * (most + 1)))
PAPER_NARROW_RULE = RaiseRule(_split_two_k_delta, lambda most: 1 + 2 * most**2, lambda most, h: h / (1 + most**2))
TWO_DELTA_RULE = RaiseRule(_split_two_delta, lambda most: 1 + 2 * most, lambda most, h: h / (1 + most))
