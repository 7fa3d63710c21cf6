"""The choices that shape a run, checked before any work is done."""

import math
from typing import Any

import attrs

from algorithms.primal_dual.decompositions import DECOMPOSITIONS
from algorithms.primal_dual.parameters import DISTRIBUTED_ALGORITHMS
from edgewise.arguments import check_choice, check_range, checked_integer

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
        check_choice("algorithm", self.algorithm, ALGORITHMS)
        check_choice("decomposition", self.decomposition, DECOMPOSITIONS)
        check_choice("improve", self.improve, IMPROVEMENTS)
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
