"""Problems of many agents of unit height, each open to two of four resources, in which most agents contend."""

import random

import networkx as nx

from edgewise import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem

RESOURCES = ("a", "b", "c", "d")


def trees(agents: int) -> TreeProblem:
    """Four copies of a random tree with a vertex for every four agents. A path is a walk of one to six edges."""
    rng, vertices = random.Random(0), agents // 4
    graph = nx.Graph((vertex, rng.randrange(max(0, vertex - 20), vertex)) for vertex in range(1, vertices))
    neighbours = {vertex: list(graph[vertex]) for vertex in graph}

    def demand(number: int) -> TreeDemand:
        path = [rng.randrange(vertices)]
        for _ in range(rng.randint(1, 6)):
            if onward := [vertex for vertex in neighbours[path[-1]] if vertex not in path]:
                path.append(rng.choice(onward))
        return TreeDemand(number, path[0], path[-1], rng.randint(1, 1000), resources=rng.sample(RESOURCES, 2))

    return TreeProblem([Tree(name, graph) for name in RESOURCES], [demand(number) for number in range(agents)])


def lines(agents: int) -> LineProblem:
    """Jobs of one to thirty slots that can slide by up to two, and together ask for twice the room that there is."""
    rng = random.Random(0)

    def job(number: int) -> LineDemand:
        release, duration = rng.randrange(2 * agents), rng.randint(1, 30)
        deadline = release + duration + rng.randint(0, 2)
        return LineDemand(number, release, deadline, duration, rng.randint(1, 1000), resources=rng.sample(RESOURCES, 2))

    return LineProblem([Line(name) for name in RESOURCES], [job(number) for number in range(agents)])
