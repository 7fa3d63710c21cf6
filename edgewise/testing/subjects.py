"""What the kit can test: a problem, or a networkx graph with an MIS backend or a protocol."""

import inspect
import random
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import networkx as nx

from algorithms.errors import InputError
from algorithms.model.problem import LineProblem, Problem, TreeProblem
from edgewise.arguments import check_choice, checked_integer
from edgewise.framework.faults import Faults
from edgewise.framework.simulation import MisResult, SimulationResult, run_mis, simulate
from edgewise.generators import FEATURES, HEIGHTS, feature_names, generate_line, generate_tree
from edgewise.outages import DECISIONS
from edgewise.results.records import Result
from edgewise.solver.solving import solve
from edgewise.testing.graphs import FAMILIES, Graph
from transport.messages import CALL_WORDS

Subject: TypeAlias = "Problem | Graph"
AnyResult: TypeAlias = Result | MisResult | SimulationResult


def run(subject: Subject, faults: Faults | None, options: Mapping[str, Any]) -> AnyResult:
    """`solve` a problem. On a graph, `simulate` the option `protocol`, or else `run_mis` with the option `mis`."""
    given: dict[str, Any] = {**options, "faults": faults}
    function: Any
    if not isinstance(subject, nx.Graph):
        if "protocol" in given:
            raise InputError("a protocol runs on a networkx graph; a problem takes mis=")
        # Polish is central, so no fault can reach it.
        function, given = solve, {"improve": "fill"} | given
    elif "protocol" not in given:
        function, given["backend"] = run_mis, given.pop("mis", "luby")
    elif "mis" in given:
        raise InputError("give a graph either mis= or protocol=, not both")
    else:
        function = simulate
    for name in given:
        check_choice("option", name, _parameters(function))
    result: AnyResult = function(subject, **given)
    if isinstance(result, Result) and result.interrupted and not given.get("stop"):
        # `solve` has answered Ctrl-C with its best so far, which is nothing to judge.
        raise KeyboardInterrupt
    return result


@cache
def _parameters(function: Callable[..., Any]) -> list[str]:
    return list(inspect.signature(function).parameters)[1:]


def names(subject: Subject) -> list[Hashable]:
    """The demands' ids, or the vertices."""
    if not isinstance(subject, nx.Graph | TreeProblem | LineProblem):
        raise InputError(f"the test kit takes a problem or a networkx graph, not a {type(subject).__name__}")
    return list(subject) if isinstance(subject, nx.Graph) else [demand.id for demand in subject.demands]


def edges(subject: Subject) -> list[tuple[Hashable, Hashable]]:
    """What a cut can name, each way round. A problem has nothing."""
    pairs = [(a, b) for a, b in subject.edges() if a != b] if isinstance(subject, nx.Graph) else []
    return pairs + [(b, a) for a, b in pairs]


def deeds(subject: Subject) -> Sequence[str]:
    """What a crash can wait for."""
    return CALL_WORDS if isinstance(subject, nx.Graph) else DECISIONS


def random_problem(seed: int, size: int = 12) -> Problem:
    """A sweep's problem for a seed, of up to `size` demands. One in four has features such as closures or pins."""
    rng, size = random.Random(f"problem/{seed}"), checked_integer("size", size, least=2)
    demands, resources, heights = rng.randint(2, size), rng.randint(1, 3), rng.choice([*HEIGHTS, "mixed"])
    kind = "tree" if rng.random() < 0.5 else "line"
    features = feature_names(rng.sample(FEATURES, 2), kind, strict=False) if rng.random() < 0.25 else ()
    if kind == "tree":
        return generate_tree(demands, seed=seed, networks=resources, heights=heights, features=features)
    return generate_line(
        demands, seed=seed, resources=resources, longest=8, leeway=2, heights=heights, features=features
    )


def random_graph(seed: int, size: int = 12) -> Graph:
    """A graph of up to `size` vertices, from one of the families that `check_mis` tries."""
    rng, size = random.Random(f"graph/{seed}"), checked_integer("size", size, least=3)
    return rng.choice(list(FAMILIES.values())).build(rng.randint(3, size), rng)
