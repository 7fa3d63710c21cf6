"""The choices that shape a run, checked before any work is done."""

import math
import threading
from typing import Any

import attrs

from agents.framework.runtime import Progress
from algorithms.errors import InputError
from algorithms.mis.node import Backend
from algorithms.model.problem import LineProblem, Problem, TreeProblem
from algorithms.primal_dual.decompositions import DECOMPOSITIONS
from algorithms.primal_dual.parameters import DISTRIBUTED_ALGORITHMS
from edgewise.arguments import check_choice, check_range, checked_integer
from edgewise.events import Observer
from edgewise.files.disk import PathLike
from edgewise.framework.backends import recorded_name
from edgewise.framework.faults import Faults, as_faults
from edgewise.framework.workers import WorkerGroup, Workers

ALGORITHMS = (*DISTRIBUTED_ALGORITHMS, "sequential", "greedy", "exact")
IMPROVEMENTS = ("none", "fill", "market", "polish")


@attrs.frozen(kw_only=True)
class Options:
    """The keywords of `edgewise.solve`, which describes each."""

    algorithm: str
    decomposition: str
    mis: Backend | str
    seed: int
    epsilon: float
    improve: str | None
    time_limit: float | None
    faults: Faults | None = attrs.field(converter=as_faults)
    observer: Observer | None
    trace: PathLike | None
    workers: Workers
    mis_patience: float
    progress: Progress | None
    stop: threading.Event | None

    def __attrs_post_init__(self) -> None:
        check_choice("algorithm", self.algorithm, ALGORITHMS)
        check_choice("decomposition", self.decomposition, DECOMPOSITIONS)
        if self.improve is None:
            object.__setattr__(self, "improve", "none" if self.algorithm in ("greedy", "exact") else "polish")
        check_choice("improve", self.improve, IMPROVEMENTS)
        object.__setattr__(self, "seed", checked_integer("seed", self.seed))
        check_range("epsilon", self.epsilon, 1e-9, 1e9)
        check_range("mis_patience", self.mis_patience, 1e-9, math.inf)
        if self.time_limit is not None:
            check_range("time_limit", self.time_limit, 0, 1e9)

    @property
    def distributed(self) -> bool:
        """Whether agents run the algorithm."""
        return self.algorithm in DISTRIBUTED_ALGORITHMS

    def check_against(self, problem: Problem) -> None:
        """Refuse options that do not go with the problem, or with one another."""
        if not isinstance(problem, TreeProblem | LineProblem):
            raise InputError(f"solve takes a TreeProblem or a LineProblem, not a {type(problem).__name__}; see load")
        if self.algorithm == "panconesi-sozio" and isinstance(problem, TreeProblem):
            raise InputError("panconesi-sozio is an algorithm for lines, and this is a tree problem; use primal-dual")
        for_agents = {
            "faults": self.faults,
            "workers": self.workers not in (1, WorkerGroup()),
            "market": self.improve == "market",
        }
        for needless in filter(for_agents.get, for_agents) if not self.distributed else ():
            raise InputError(
                f"{self.algorithm} is central and has no agents, so it takes no {needless}; use primal-dual"
            )

    def recorded(self) -> dict[str, Any]:
        """What a result and a trace keep, so that the run can be made again."""
        return {
            "algorithm": self.algorithm,
            "decomposition": self.decomposition,
            "seed": self.seed,
            "epsilon": float(self.epsilon),
            "improve": self.improve,
            "time_limit": None if self.time_limit is None else float(self.time_limit),
            "mis": recorded_name(self.mis),
            "faults": self.faults and self.faults.to_document(),
        }
