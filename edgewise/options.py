"""The choices that shape a run, checked before any work is done."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import attrs

from algorithms.decompositions import DECOMPOSITIONS
from algorithms.errors import InputError, shown
from algorithms.fields import suggestion
from algorithms.parameters import DISTRIBUTED_ALGORITHMS

ALGORITHMS = (*DISTRIBUTED_ALGORITHMS, "sequential", "greedy", "exact")
IMPROVEMENTS = ("none", "fill", "polish")


@attrs.frozen(kw_only=True)
class Options:
    """`edgewise.solve` describes each."""

    algorithm: str
    decomposition: str
    seed: int
    epsilon: float
    improve: str
    time_limit: float | None
    mis_patience: float

    def __attrs_post_init__(self) -> None:
        _check_choice("algorithm", self.algorithm, ALGORITHMS)
        _check_choice("decomposition", self.decomposition, DECOMPOSITIONS)
        _check_choice("improve", self.improve, IMPROVEMENTS)
        object.__setattr__(self, "seed", checked_integer("seed", self.seed))
        check_range("epsilon", self.epsilon, 1e-9, 1e9)
        check_range("mis_patience", self.mis_patience, 1e-9, math.inf)
        if self.time_limit is not None:
            check_range("time_limit", self.time_limit, 0, 1e9)

    @property
    def distributed(self) -> bool:
        return self.algorithm in DISTRIBUTED_ALGORITHMS

    def recorded(self) -> dict[str, Any]:
        """What a result keeps, so that the run can be made again."""
        return {
            "algorithm": self.algorithm,
            "decomposition": self.decomposition,
            "seed": self.seed,
            "epsilon": float(self.epsilon),
            "improve": self.improve,
            "time_limit": None if self.time_limit is None else float(self.time_limit),
        }


def checked_integer(name: str, value: object, least: float = -math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {shown(value)}")
    if int(value) < least:
        raise InputError(f"{name} is {value}; it must be {least} or more")
    return int(value)


def check_range(name: str, value: object, least: float, most: float) -> None:
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= number <= most:
        raise InputError(f"{name} is {shown(value)}; it must be a number from {least:g} to {most:g}")


def _check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"there is no {name} {shown(value)}{suggestion(value, choices)}")
