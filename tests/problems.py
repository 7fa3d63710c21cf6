"""Small random problems, and answers to them that share no code with the solvers."""

import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import networkx as nx

from algorithms.model.problem import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem, Window

HEIGHTS = {"unit": [10], "wide": [6, 8, 10], "narrow": [1, 2, 3, 5], "mixed": [1, 3, 4, 5, 6, 8, 10]}


def random_problem(kind, seed, *, demands=7, resources=2, size=12, heights="mixed", capacities=(10,)):
    """`size` is the number of vertices or of time slots."""
    rng = random.Random(seed)
    names = [f"r{number}" for number in range(resources)]

    def common():
        access = rng.sample(names, rng.randint(1, resources)) if rng.random() < 0.4 else None
        return {"profit": rng.randint(1, 40), "height": rng.choice(HEIGHTS[heights]), "resources": access}

    if kind == "tree":
        trees = [
            Tree(name, nx.random_labeled_tree(size, seed=rng.randrange(2**32)), rng.choice(capacities))
            for name in names
        ]
        wishes = [TreeDemand(f"d{n}", *rng.sample(range(size), 2), **common()) for n in range(demands)]
        return TreeProblem(trees, wishes)

    def job(number):
        duration = rng.randint(1, size // 2)
        releases = [rng.randrange(size - duration) for _ in range(rng.choice([1, 1, 2]))]
        windows = [Window(release, release + duration + rng.choice([0, 0, 1, 2])) for release in releases]
        return LineDemand(f"d{number}", windows=windows, duration=duration, **common())

    return LineProblem([Line(name, rng.choice(capacities)) for name in names], [job(n) for n in range(demands)])


def placements(problem, demand):
    """Each way to serve the demand, as (resource, start or None, the edges or slots that it takes)."""
    if isinstance(problem, TreeProblem):
        for tree in _open_to(problem, demand, demand.resources):
            if demand.source in tree.graph and demand.target in tree.graph:
                path = nx.shortest_path(tree.graph, demand.source, demand.target)
                yield tree, None, [frozenset(edge) for edge in pairwise(path)]
        return
    for window in demand.windows:
        length = window.deadline - window.release if demand.duration is None else demand.duration
        for line in _open_to(problem, demand, demand.resources if window.resources is None else window.resources):
            for start in range(window.release, window.deadline - length + 1, problem.step):
                yield line, start, list(range(start, start + length))


def brute_force(problem):
    """The best profit, by trying every schedule that could still beat the best so far."""
    demands = sorted((demand for demand in problem.demands if demand.profit > 0), key=lambda demand: -demand.profit)
    options = [list(placements(problem, demand)) for demand in demands]
    load, best = Counter(), 0

    def extend(index, profit):
        nonlocal best
        best = max(best, profit)
        if profit + sum(demand.profit for demand in demands[index:]) <= best:
            return
        height = demands[index].height
        for resource, _, cells in options[index]:
            taken = {(resource.id, cell): height for cell in cells}
            if all(load[cell] + height <= resource.capacity for cell in taken):
                load.update(taken)
                extend(index + 1, profit + demands[index].profit)
                load.subtract(taken)
        extend(index + 1, profit)

    extend(0, Fraction(0))
    return best


def _open_to(problem, demand, access):
    by_id = {resource.id: resource for resource in problem.resources}
    return [by_id[name] for name in (by_id if access is None else access) if demand.height <= by_id[name].capacity]
