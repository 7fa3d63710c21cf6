"""`exact` against brute force, and its matchings against networkx."""

import random
from fractions import Fraction
from itertools import combinations, count

import attrs
import networkx as nx
import pytest

from algorithms.central import exact as exact_module
from algorithms.central import highs, program
from algorithms.central.exact import exact
from algorithms.central.matching import Matching
from algorithms.model.expansion import expand
from algorithms.model.problem import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from tests.problems import brute_force, random_problem


def assert_optimal(problem, optimum=None):
    instances = expand(problem)
    solution = exact(instances)
    optimum = brute_force(problem) if optimum is None else optimum
    assert instances.is_feasible(solution.rows)
    assert (instances.total_profit(solution.rows), solution.upper_bound, solution.guarantee) == (optimum, optimum, 1)


def altered(problem, **changes):
    """The problem with each demand's named fields passed through a function."""
    demands = [
        attrs.evolve(demand, **{name: change(getattr(demand, name)) for name, change in changes.items()})
        for demand in problem.demands
    ]
    return type(problem)(problem.resources, demands)


def matching_weight(graph):
    return sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph))


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.delattr(exact_module, "Solver")


@pytest.mark.parametrize("heaviest", [1, 5, 1000, 10**30])
def test_matchings_without_each_vertex_equal_those_of_networkx(heaviest):
    for seed in range(25):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(rng.randint(2, 14), rng.choice([0.2, 0.4, 0.9]), seed)
        weights = {edge: rng.randint(heaviest // 2 + 1, heaviest) for edge in graph.edges}
        nx.set_edge_attributes(graph, weights, "weight")
        matching, best = Matching(len(graph), weights), matching_weight(graph)
        for vertex in [*graph, None]:
            rest = graph.copy()
            rest.remove_nodes_from([vertex])
            pairs = matching.pairs(without=vertex)
            loss = 0 if vertex is None else matching.losses[vertex]
            assert nx.is_matching(rest, set(pairs))
            assert sum(map(weights.get, pairs)) == matching_weight(rest) == best - loss


@pytest.mark.usefixtures("no_solver")
def test_one_tree_of_wide_demands_needs_no_solver():
    for seed in range(80):
        rng = random.Random(seed)
        size = rng.randint(3, 14)
        # Few parents make high degrees.
        graph = nx.Graph((vertex, rng.randrange(min(vertex, 1 + seed % 6))) for vertex in range(1, size))
        wishes = [TreeDemand(n, *rng.sample(range(size), 2), profit=Fraction(rng.randint(1, 30), 7)) for n in range(12)]
        assert_optimal(TreeProblem([Tree("r", graph)], wishes))


@pytest.mark.usefixtures("no_solver")
def test_a_star_is_a_matching_of_its_leaves():
    rng = random.Random(0)
    wanted = nx.Graph()
    wanted.add_weighted_edges_from(
        (*pair, rng.randint(50, 99)) for pair in rng.sample([*combinations(range(120), 2)], 700)
    )
    wishes = [TreeDemand(n, u, v, profit=profit) for n, (u, v, profit) in enumerate(wanted.edges(data="weight"))]
    star = nx.Graph((leaf, "hub") for leaf in range(120))
    assert_optimal(TreeProblem([Tree("r", star)], wishes), matching_weight(wanted))


@pytest.mark.usefixtures("no_solver")
def test_fixed_wide_intervals_need_no_solver():
    for seed in range(40):
        rng = random.Random(seed)
        spans = [sorted(rng.sample(range(20), 2)) for _ in range(12)]
        jobs = [
            LineDemand(n, release=a, deadline=b, profit=10**20 + rng.randint(1, 9)) for n, (a, b) in enumerate(spans)
        ]
        assert_optimal(LineProblem([Line("r")], jobs))


@pytest.mark.parametrize("kind", ["tree", "line"])
@pytest.mark.parametrize("running_loads", [False, True])
def test_exact_equals_brute_force(kind, running_loads, monkeypatch):
    if running_loads:
        monkeypatch.setattr(program, "_LISTED_ENTRIES", 0)
        monkeypatch.setattr(program, "_LISTED_ENTRIES_PER_RANGE", 0)
    for seed in range(30):
        heights = ["mixed", "narrow", "wide"][seed % 3]
        assert_optimal(random_problem(kind, seed, resources=1 + seed % 2, size=8, heights=heights, capacities=(10, 13)))


@pytest.mark.parametrize(
    "change",
    [
        lambda profit: Fraction(profit, 10**30),
        lambda profit: profit * 10**30,
        lambda profit: 10**18 + profit,
        lambda profit: profit * 10**15 if profit > 30 else profit,
        lambda profit: profit**0.5,
    ],
    ids=["tiny", "huge", "nearly equal", "far apart", "irrational"],
)
def test_profits_beyond_the_solvers_precision(change):
    for seed in range(10):
        assert_optimal(altered(random_problem("tree", seed, resources=1, size=6, demands=8), profit=change))


@pytest.mark.parametrize("hair", [Fraction(1, 10**7), Fraction(1, 10**30)])
def test_heights_that_overload_by_a_hair(hair):
    for seed in range(15):
        rng = random.Random(seed)
        problem = random_problem("tree", seed, resources=1, size=5, demands=9, heights="narrow")
        assert_optimal(altered(problem, height=lambda height, rng=rng: height + hair * rng.choice([-1, 0, 1])))


def test_many_equal_jobs_that_overload_by_a_hair():
    jobs = [LineDemand(n, release=0, deadline=1, height=Fraction(1, 10) + Fraction(1, 10**12)) for n in range(40)]
    jobs.append(LineDemand("odd", release=0, deadline=1, height=Fraction(1, 2)))
    assert_optimal(LineProblem([Line("r")], jobs), 9)


@pytest.mark.parametrize(("resources", "heights"), [(1, "wide"), (2, "mixed")])
@pytest.mark.parametrize("grace", [0, 60], ids=["solver left behind", "solver interrupted"])
def test_a_search_cut_short_keeps_a_schedule_and_a_true_bound(resources, heights, grace, capfd, monkeypatch):
    monkeypatch.setattr(highs, "_GRACE_SECONDS", grace)
    monkeypatch.setattr(highs, "_GLANCE_SECONDS", 0.001)
    instances = expand(random_problem("tree", 3, demands=60, size=25, resources=resources, heights=heights))
    optimum = exact(instances).upper_bound
    solutions = [exact(instances, time_limit=0)]
    for patience in (0, 2, 4, 8, 32):
        polls = count()
        solutions.append(exact(instances, stop=lambda polls=polls, patience=patience: next(polls) >= patience))
    for solution in solutions:
        profit = instances.total_profit(solution.rows)
        assert instances.is_feasible(solution.rows)
        assert 0 < profit <= optimum <= solution.upper_bound
        assert solution.guarantee == (1 if profit == solution.upper_bound else None)
    assert solutions[0].guarantee is None
    assert capfd.readouterr() == ("", "")


def test_ties_too_many_to_break_are_not_called_optimal(monkeypatch):
    monkeypatch.setattr(exact_module, "_TIE_BREAKING_ROWS", 0)
    jobs = [LineDemand(n, release=0, deadline=1, height=2, profit=10**18 + n) for n in range(12)]
    problem = LineProblem([Line("r", 11)], jobs)
    solution = exact(expand(problem))
    assert solution.guarantee is None
    assert brute_force(problem) <= solution.upper_bound <= brute_force(problem) * (1 + Fraction(1, 10**7))
