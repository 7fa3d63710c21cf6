"""Random problems, for demos, tests and benchmarks."""

import random
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeVar

import attrs
import numpy as np

from algorithms.errors import InputError, quoted
from algorithms.model.expansion import expand
from algorithms.model.fields import Exact, suggestion
from algorithms.model.instances import Intervals
from algorithms.model.limits import MOST_INSTANCES
from algorithms.model.problem import Line, LineDemand, LineProblem, Period, Pin, Tree, TreeDemand, TreeProblem
from edgewise.arguments import checked_integer

# The capacity, and the heights to draw from.
HEIGHTS: dict[str, tuple[int, range]] = {
    "mixed": (10, range(1, 11)),
    "narrow": (10, range(1, 6)),
    "unit": (1, range(1, 2)),
}
SHAPES = ("random", "path", "star")
FEATURES = ("closures", "capacities", "turnaround", "terms", "pins")
_TREE_FEATURES = ("closures", "capacities", "pins")
# The capacities that each feature brings, as parts of the usual one.
_LEVELS: tuple[tuple[str, Exact], ...] = (("closures", 0), ("capacities", Fraction(1, 2)), ("capacities", 2))
_MOST_PROFIT = 1000

_Problem = TypeVar("_Problem", TreeProblem, LineProblem)


def generate_tree(
    demands: int,
    *,
    seed: int = 0,
    vertices: int | None = None,
    networks: int = 4,
    heights: str = "mixed",
    shape: str = "random",
    features: Iterable[str] = (),
) -> TreeProblem:
    """Demands between uniformly random ends, open to all of several trees on the same vertices.

    There are as many vertices as demands unless given, within 10 to 10,000. A random tree is uniform among all.
    Of the `features`, trees take "closures", "capacities" and "pins".
    """
    import networkx as nx

    _check_size(demands, "networks", networks)
    count = min(max(demands, 10), 10_000) if vertices is None else checked_integer("vertices", vertices, least=2)
    _check_size(count, "networks", networks)
    if shape not in SHAPES:
        raise InputError(f"there is no shape {quoted(shape)}{suggestion(shape, SHAPES)}")
    rng, (capacity, sizes) = random.Random(seed), _heights(heights)
    labels = [f"v{number}" for number in range(count)]

    def network() -> "nx.Graph[Any]":
        graph: nx.Graph[Any]
        if shape == "random":
            graph = nx.random_labeled_tree(count, seed=rng)
        else:
            graph = nx.path_graph(count) if shape == "path" else nx.star_graph(count - 1)
        shuffled = rng.sample(labels, count)
        return nx.Graph((shuffled[u], shuffled[v]) for u, v in graph.edges)

    def demand(number: int) -> TreeDemand:
        source, target = rng.sample(labels, 2)
        return TreeDemand(f"d{number}", source, target, rng.randint(1, _MOST_PROFIT), rng.choice(sizes))

    trees = [Tree(f"net{number}", network(), capacity) for number in range(networks)]
    return with_features(TreeProblem(trees, [demand(number) for number in range(demands)]), features, rng)


def generate_line(
    demands: int,
    *,
    seed: int = 0,
    resources: int = 4,
    horizon: int | None = None,
    longest: int = 30,
    leeway: int = 6,
    heights: str = "mixed",
    features: Iterable[str] = (),
) -> LineProblem:
    """Jobs of up to `longest` slots that can slide by up to `leeway`, each open to one or two resources.

    Unless given, the horizon is such that the jobs ask for twice the room that there is. The `features` are any of
    "closures", "capacities", "turnaround", "terms" (a second window, shorter and poorer) and "pins", or "all".
    """
    _check_size(demands, "resources", resources)
    checked_integer("longest", longest, least=1)
    checked_integer("leeway", leeway, least=0)
    rng, (capacity, sizes) = random.Random(seed), _heights(heights)
    asked = demands * (longest + 1) * (sizes[0] + sizes[-1]) // 4
    span = asked // (2 * capacity * resources) + 1 if horizon is None else checked_integer("horizon", horizon, least=1)
    names = [f"r{number}" for number in range(resources)]

    def job(number: int) -> LineDemand:
        release, duration = rng.randrange(span), rng.randint(1, longest)
        deadline = release + duration + rng.randint(0, leeway)
        access = sorted(rng.sample(names, min(resources, rng.randint(1, 2))))
        return LineDemand(
            f"j{number}", release, deadline, duration, rng.randint(1, _MOST_PROFIT), rng.choice(sizes), access
        )

    problem = LineProblem([Line(name, capacity) for name in names], [job(number) for number in range(demands)])
    return with_features(problem, features, rng)


def feature_names(features: Iterable[str], kind: str, *, strict: bool = True) -> list[str]:
    """The features that a problem of this kind takes, with "all" spelt out. Unless `strict`, lines' own are skipped."""
    wanted = [features] if isinstance(features, str) else list(features)
    possible = _TREE_FEATURES if kind == "tree" else FEATURES
    for name in wanted:
        if name not in (known := (*(possible if strict else FEATURES), "all")):
            raise InputError(f"a {kind} problem has no feature {quoted(name)}{suggestion(name, known)}")
    return [name for name in possible if name in wanted or "all" in wanted]


def with_features(problem: _Problem, features: Iterable[str], rng: random.Random) -> _Problem:
    """The problem with these features of format 2 strewn over it: some of FEATURES, or "all"."""
    wanted = feature_names(features, problem.kind)
    if not wanted:
        return problem
    levels: list[Exact] = [level for name, level in _LEVELS if name in wanted]
    if isinstance(problem, LineProblem):
        problem = _with_line_features(problem, wanted, levels, rng)
    elif levels:
        problem = attrs.evolve(
            problem, resources=[_with_own_capacities(tree, levels, rng) for tree in problem.resources]
        )
    return _with_pins(problem, rng) if "pins" in wanted else problem


def _with_own_capacities(tree: Tree, levels: list[Exact], rng: random.Random) -> Tree:
    # Paths grow with the root of the vertices, and most should meet no more than one such edge.
    chance = 0.5 / len(tree.graph) ** 0.5
    own = {edge: rng.choice(levels) * tree.capacity for edge in tree.graph.edges if rng.random() < chance}
    return attrs.evolve(tree, edge_capacity=own)


def _with_line_features(
    problem: LineProblem, wanted: list[str], levels: list[Exact], rng: random.Random
) -> LineProblem:
    windows = [window for job in problem.demands for window in job.windows]
    horizon = max((window.deadline for window in windows), default=0) + 1
    longest = max((window.deadline - window.release for window in windows), default=0) + 1
    count = 1 + min(horizon // (4 * longest), len(windows)) if levels else 0

    def line(bare: Line) -> Line:
        starts = sorted(rng.randrange(horizon) for _ in range(count))
        periods = [
            Period(at, at + rng.randint(1, longest // 2 + 1), rng.choice(levels) * bare.capacity) for at in starts
        ]
        return attrs.evolve(bare, periods=periods, turnaround=rng.randint(1, 2) if "turnaround" in wanted else 0)

    def job(bare: LineDemand) -> LineDemand:
        if "terms" not in wanted or rng.random() < 0.5:
            return bare
        first = bare.windows[0]
        shorter = attrs.evolve(first, duration=(bare.length_in(first) + 1) // 2, profit=(bare.profit + 2) // 3)
        return attrs.evolve(bare, windows=[*bare.windows, shorter])

    return attrs.evolve(problem, resources=list(map(line, problem.resources)), demands=list(map(job, problem.demands)))


def _with_pins(problem: _Problem, rng: random.Random) -> _Problem:
    """Tries a random place for about one demand in ten, and pins those that fit together."""
    from algorithms.central.packing import first_fit

    instances, demands = expand(problem), list[Any](problem.demands)
    choices = [rows for number in range(len(demands)) if (rows := instances.rows_of(number))]
    tried = [rng.choice(rows) for rows in rng.sample(choices, (len(choices) + 9) // 10)]
    for row in first_fit(instances, np.array(tried, np.int64)):
        number, place = instances.demand[row], instances.geometry
        pin = Pin(problem.resources[instances.resource[row]].id)
        if isinstance(place, Intervals):
            pin = Pin(pin.resource, int(place.start[row]))
        demands[number] = attrs.evolve(demands[number], pinned=pin)
    return attrs.evolve(problem, demands=demands)


def _heights(name: str) -> tuple[int, range]:
    if name not in HEIGHTS:
        raise InputError(f"there are no heights {quoted(name)}{suggestion(name, HEIGHTS)}")
    return HEIGHTS[name]


def _check_size(demands: int, field: str, resources: int) -> None:
    if (
        max(checked_integer("demands", demands, least=0), 1) * checked_integer(field, resources, least=1)
        > MOST_INSTANCES
    ):
        raise InputError(f"{demands:,} on {resources:,} {field} is above the limit of {MOST_INSTANCES:,} instances")
