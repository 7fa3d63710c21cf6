"""Problems whose shape invites quadratic work."""

import random
from collections.abc import Callable

import attrs
import networkx as nx

import edgewise
from edgewise import Line, LineDemand, LineProblem, Problem, Tree, TreeDemand, TreeProblem


def one_edge(count: int) -> Problem:
    """Two stars joined by the edge that every demand crosses."""
    rng, leaves = random.Random(0), count // 4
    graph = nx.Graph([("left", "right"), *(("left" if leaf % 2 else "right", leaf) for leaf in range(2 * leaves))])
    ends = [(2 * rng.randrange(leaves), 2 * rng.randrange(leaves) + 1) for _ in range(count)]
    demands = [TreeDemand(n, *pair, rng.randint(1, 1000), rng.randint(1, 100)) for n, pair in enumerate(ends)]
    return TreeProblem([Tree("dumbbell", graph, 100)], demands)


def nested(count: int) -> Problem:
    rng = random.Random(0)
    jobs = [
        LineDemand(n, -1000 * n, 1000 * n + 1, None, rng.randint(1, 1000), rng.randint(1, 100)) for n in range(count)
    ]
    return LineProblem([Line("r", 100)], jobs)


def equal_profits(problem: edgewise.TreeProblem) -> Problem:
    return attrs.evolve(problem, demands=[attrs.evolve(demand, profit=1) for demand in problem.demands])


def thin_and_wide(count: int) -> Problem:
    """Half of the demands take a thousandth of the capacity, and the others most of it."""
    problem = edgewise.generate_tree(count, vertices=count // 2)
    demands = [
        attrs.evolve(each, height=0.01 if n % 2 else 6 + each.height % 5) for n, each in enumerate(problem.demands)
    ]
    return attrs.evolve(problem, demands=demands)


def identical(count: int) -> Problem:
    return LineProblem([Line("r", 10)], [LineDemand(n, 0, 10) for n in range(count)])


SHAPES: dict[str, Callable[[int], Problem]] = {
    "Every demand over one edge": one_edge,
    "A star": lambda count: edgewise.generate_tree(count, vertices=count // 2, shape="star"),
    "A path as the tree": lambda count: edgewise.generate_tree(count, vertices=count // 2, shape="path"),
    "Long nested intervals": nested,
    "Equal profits": lambda count: equal_profits(edgewise.generate_tree(count, vertices=count // 2)),
    "Heights of 0.001 among wide ones": thin_and_wide,
    "Identical jobs, of which ten fit": identical,
}
