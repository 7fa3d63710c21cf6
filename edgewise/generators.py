"""Random problems, for demos, tests and benchmarks."""

import random
from typing import Any

import networkx as nx

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from algorithms.model.limits import MOST_INSTANCES
from algorithms.model.problem import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from edgewise.arguments import checked_integer

# The capacity, and the heights to draw from.
HEIGHTS: dict[str, tuple[int, range]] = {
    "mixed": (10, range(1, 11)),
    "narrow": (10, range(1, 6)),
    "unit": (1, range(1, 2)),
}
SHAPES = ("random", "path", "star")
_MOST_PROFIT = 1000


def generate_tree(
    demands: int,
    *,
    seed: int = 0,
    vertices: int | None = None,
    networks: int = 4,
    heights: str = "mixed",
    shape: str = "random",
) -> TreeProblem:
    """Demands between uniformly random ends, open to all of several trees on the same vertices.

    There are as many vertices as demands unless given, within 10 to 10,000. A random tree is uniform among all.
    """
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
    return TreeProblem(trees, [demand(number) for number in range(demands)])


def generate_line(
    demands: int,
    *,
    seed: int = 0,
    resources: int = 4,
    horizon: int | None = None,
    longest: int = 30,
    leeway: int = 6,
    heights: str = "mixed",
) -> LineProblem:
    """Jobs of up to `longest` slots that can slide by up to `leeway`, each open to one or two resources.

    Unless given, the horizon is such that the jobs ask for twice the room that there is.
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

    return LineProblem([Line(name, capacity) for name in names], [job(number) for number in range(demands)])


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
