"""`sequential` and `greedy`, against brute force and against plain restatements of their rules."""

import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from algorithms.central.greedy import greedy
from algorithms.central.packing import first_fit
from algorithms.central.sequential import sequential
from algorithms.model.certificate import proven_bound
from algorithms.model.expansion import expand
from algorithms.model.problem import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from tests.problems import brute_force, random_problem

VARIANTS = [
    ("tree", 2, "wide", (10,), 3),
    ("tree", 2, "narrow", (10,), 5),
    ("tree", 2, "mixed", (10,), 8),
    ("tree", 3, "mixed", (10, 16), 9),
    ("tree", 1, "wide", (10,), 2),
    ("tree", 1, "narrow", (10,), 4),
    ("tree", 1, "mixed", (10,), 5),
    ("line", 2, "wide", (10,), 2),
    ("line", 1, "narrow", (10,), 3),
    ("line", 1, "mixed", (10,), 5),
    ("line", 2, "mixed", (10, 16), 6),
]


@pytest.mark.parametrize(("kind", "resources", "heights", "capacities", "ratio"), VARIANTS)
def test_sequential_keeps_its_ratio(kind, resources, heights, capacities, ratio):
    guarantees = set()
    for seed in range(40):
        problem = random_problem(kind, seed, resources=resources, heights=heights, capacities=capacities, size=8)
        instances = expand(problem)
        solution = sequential(instances)
        profit = instances.total_profit(solution.rows)
        assert instances.is_feasible(solution.rows)
        assert profit <= brute_force(problem) <= solution.upper_bound <= solution.guarantee * profit
        if solution.prices is None:
            assert (kind, resources, solution.guarantee) == ("tree", 1, 5)
        else:
            assert proven_bound(instances, solution.prices) <= solution.upper_bound
        guarantees.add(solution.guarantee)
    assert max(guarantees) == ratio


@pytest.mark.parametrize(("kind", "resources", "heights", "capacities", "ratio"), VARIANTS)
def test_sequential_proves_its_ratio_on_crowded_problems(kind, resources, heights, capacities, ratio):
    for seed in range(4):
        options = {"resources": resources, "heights": heights, "capacities": capacities}
        instances = expand(random_problem(kind, seed, demands=400, size=10 + 30 * seed, **options))
        solution = sequential(instances)
        assert instances.is_feasible(solution.rows)
        assert solution.upper_bound <= solution.guarantee * instances.total_profit(solution.rows)
        assert solution.guarantee <= ratio


def test_sequential_fits_many_small_jobs_together():
    jobs = [LineDemand(n, release=0, deadline=5, height=Fraction(1, 200)) for n in range(200)]
    instances = expand(LineProblem([Line("r")], jobs))
    solution = sequential(instances)
    assert 3 * len(solution.rows) >= solution.upper_bound == 200


@pytest.mark.parametrize("algorithm", [sequential, greedy])
def test_problems_with_nothing_to_decide(algorithm):
    tree = Tree("r", nx.path_graph(3))
    for problem, profit in [
        (LineProblem([Line("r")], []), 0),
        (TreeProblem([tree], []), 0),
        (TreeProblem([tree], [TreeDemand("free", 1, 1, profit=4), TreeDemand("tall", 0, 2, height=2)]), 4),
    ]:
        solution = algorithm(expand(problem))
        assert (list(solution.rows), solution.upper_bound) == ([], profit)


def one_by_one(instances, order):
    load, served, taken = Counter(), set(), []
    for row in order:
        demand, capacity = instances.demand[row], instances.capacity[instances.resource[row]]
        cells = {cell: instances.height[demand] for ends in instances.ranges_of(row) for cell in range(*ends)}
        if demand not in served and all(load[cell] + height <= capacity for cell, height in cells.items()):
            load.update(cells)
            served.add(demand)
            taken.append(row)
    return taken


@pytest.mark.parametrize("kind", ["tree", "line"])
@pytest.mark.parametrize("capacity", [300, 300 + Fraction(1, 10**25)])
def test_first_fit_in_batches_equals_first_fit_one_by_one(kind, capacity):
    instances = expand(random_problem(kind, 1, demands=1200, size=60, capacities=(capacity,)))
    order = random.Random(0).sample(range(len(instances)), len(instances))
    assert first_fit(instances, np.array(order)) == one_by_one(instances, order)


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_greedy_takes_the_better_order_and_proves_a_true_bound(kind):
    for seed in range(40):
        problem = random_problem(kind, seed, size=8, resources=1 + seed % 2)
        instances = expand(problem)
        solution = greedy(instances)
        merits = instances.row_profit, instances.density
        orders = [sorted(range(len(instances)), key=merit.__getitem__, reverse=True) for merit in merits]
        profit = instances.total_profit(solution.rows)
        assert profit == max(instances.total_profit(one_by_one(instances, order)) for order in orders)
        assert profit <= brute_force(problem) <= proven_bound(instances, solution.prices) <= solution.upper_bound
        assert solution.guarantee is None
