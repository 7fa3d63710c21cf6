"""Periods, edges' own capacities, turnaround, windows' own terms and pins, against plain loops and brute force."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import edgewise
from algorithms.arrays import covering_maxima, range_sums
from algorithms.central.exact import exact
from algorithms.central.greedy import greedy
from algorithms.central.sequential import sequential
from algorithms.central.stopping import ROWS_BETWEEN_POLLS
from algorithms.errors import InputError
from algorithms.model.certificate import Prices, dual_value, exact_dual_value
from algorithms.model.expansion import expand
from algorithms.model.problem import Line, LineDemand, LineProblem, Period, Pin, Tree, TreeDemand, TreeProblem, Window
from edgewise.generators import generate_line
from edgewise.results.naming import Names
from tests.problems import brute_force, fitting_places, pinned_places, random_rich_problem, rooms

KINDS = ("tree", "line")


@pytest.mark.parametrize("kind", KINDS)
def test_exact_equals_brute_force_and_the_others_keep_their_word(kind):
    guarantees = set()
    for seed in range(300):
        problem = random_rich_problem(kind, seed, demands=6, resources=1 + seed % 2)
        instances, best = expand(problem), brute_force(problem)
        for algorithm in (exact, greedy, sequential):
            solution = algorithm(instances)
            profit = instances.total_profit(solution.rows)
            assert instances.is_feasible(solution.rows), seed
            assert profit <= best <= solution.upper_bound, seed
            assert algorithm is not exact or profit == solution.upper_bound, seed
        assert solution.guarantee is None or solution.upper_bound <= solution.guarantee * profit * (1 + 1e-9), seed
        guarantees.add(solution.guarantee is None)
    assert guarantees == {True, False}


@pytest.mark.parametrize("kind", KINDS)
def test_any_prices_prove_what_the_definition_says(kind):
    for seed in range(40):
        problem, rng = random_rich_problem(kind, seed, demands=10), np.random.default_rng(seed)
        names, room = Names(problem, instances := expand(problem)), rooms(problem)
        prices = Prices(*(rng.integers(0, 4, (2, instances.position_count)) * rng.random() * 3))
        tariff = {
            (each.resource, each.slot if kind == "line" else frozenset(each.edge)): each
            for each in names.prices(prices)
        }

        def surplus(demand, place, tariff=tariff, room=room):
            met = [(tariff.get((place.resource.id, cell)), room(place.resource, cell)) for cell in place.cells]
            return place.profit - sum(
                Fraction(price.shared) * demand.height / left + Fraction(price.exclusive) * (2 * demand.height > left)
                for price, left in met
                if price and demand.height
            )

        expected = sum(Fraction(each.shared) + Fraction(each.exclusive) for each in tariff.values())
        expected += sum(place.profit for _, place in pinned_places(problem))
        for demand in problem.demands:
            expected += max([0, *(surplus(demand, at) for at in fitting_places(problem, demand) if not demand.pinned)])
        value = expected - instances.total_profit(())
        assert exact_dual_value(instances, prices) == value
        assert value <= dual_value(instances, prices) <= value * (1 + 1e-12)


def test_a_large_price_elsewhere_does_not_blur_a_sum():
    values = np.array([1e18, 0.1, 0.2, 1e18, 0.3])
    assert range_sums(values, np.array([1, 4]), np.array([3, 5])).tolist() == pytest.approx([0.3, 0.3], rel=1e-15)


def test_the_largest_value_over_each_position():
    rng = random.Random(0)
    ranges = [(start := rng.randrange(90), rng.randint(start + 1, 90), rng.randrange(99)) for _ in range(12)]
    expected = [max((value for start, stop, value in ranges if start <= at < stop), default=-1) for at in range(100)]
    assert covering_maxima(*np.array(ranges).T, 100).tolist() == expected


@pytest.mark.parametrize("kind", KINDS)
def test_the_agents_keep_their_word(kind):
    for seed in range(40):
        problem = random_rich_problem(kind, seed)
        result = edgewise.solve(problem, improve=("none", "fill")[seed % 2])
        edgewise.verify(problem, result)
        assert result.profit <= brute_force(problem) <= result.upper_bound, seed


def test_a_pin_outlasts_its_processor():
    jobs = [LineDemand("kept", 0, 4, pinned=Pin("a", 0)), LineDemand("other", 0, 9, 4)]
    problem, plan = LineProblem([Line("a")], jobs), edgewise.Faults(crashes=[edgewise.Crash("kept", round=0)])
    result = edgewise.solve(problem, faults=plan, improve="fill")
    edgewise.verify(problem, result)
    assert (result.profit, result.lost) == (2, ())


def test_closures_turnaround_and_terms_keep_the_guarantee():
    problem = generate_line(200, heights="unit", features=["closures", "turnaround", "terms", "pins"])
    assert sequential(expand(problem)).guarantee == 2


def test_a_job_that_is_richer_where_it_is_narrow_voids_the_guarantee():
    # The wide run books it for 1, so it sits out the narrow run in which it would earn 1,000.
    job = LineDemand("a", duration=1, windows=[Window(0, 1, ["small"]), Window(0, 1, ["large"], profit=1000)])
    solution = sequential(expand(LineProblem([Line("small", 1), Line("large", 9)], [job])))
    assert (solution.upper_bound, solution.guarantee) == (1000, None)


@pytest.mark.parametrize("far", [10**15, 10**40])
def test_the_length_of_a_closure_costs_nothing(far):
    line = Line("a", periods=[Period(-far, 0), Period(4, far), Period(far + 3, 10**60)])
    instances = expand(LineProblem([line], [LineDemand("j", -far, 2 * far, duration=3)]))
    assert instances.geometry.start.tolist() == [0, 1, far]


def test_placements_too_tall_to_exist_do_not_count_against_the_limit():
    lines = [Line(number, 1 if number else 5) for number in range(1000)]
    assert len(expand(LineProblem(lines, [LineDemand("j", 0, 10_000, duration=1, height=5)]))) == 10_000
    with pytest.raises(InputError, match="limit of 5,000,000"):
        LineProblem(lines, [LineDemand("j", 0, 10_000, duration=1)])
    trees = [Tree(number, nx.path_graph(2), 1 if number else 5) for number in range(1000)]
    assert len(expand(TreeProblem(trees, [TreeDemand(number, 0, 1, height=5) for number in range(5001)]))) == 5001


def test_too_many_starts_between_closures_are_refused():
    line = Line("a", periods=[Period(100 * day, 100 * day + 10) for day in range(10_000)])
    with pytest.raises(InputError, match="set step to"):
        LineProblem([line], [LineDemand(number, 0, 10**6, duration=1) for number in range(10_000)])


def job(name, pin, **terms):
    return LineDemand(name, 0, 20, 4, pinned=pin, **terms)


LATHE = Line("lathe", 2, [{"start": 10, "end": 12}], turnaround=1)
PATH = Tree("net", nx.path_graph("abc"), edge_capacity={("c", "b"): 2})


@pytest.mark.parametrize(
    ("build", "complaint"),
    [
        (lambda: Line("a", periods=[{"start": 5, "end": 2}]), "resource 'a': period number 1: end 2 is before start 5"),
        (lambda: Line("a", periods=[{"start": 5, "ends": 9}]), "unknown key 'ends'; did you mean 'end'"),
        (lambda: Line("a", turnaround=-1), "resource 'a': turnaround is -1"),
        (lambda: job("x", {"resource": "lathe"}), "demand 'x': pinned: start is missing"),
        (lambda: job("x", "lathe"), "demand 'x': pinned: must be an object or a Pin"),
        (lambda: LineProblem([LATHE], [job("x", Pin("late", 0))]), "unknown resource 'late'; did you mean 'lathe'"),
        (
            lambda: LineProblem([LATHE], [job("x", Pin("lathe", 17))]),
            "'x': it is pinned to 'lathe' at 17, but no window",
        ),
        (lambda: LineProblem([LATHE], [job("x", Pin("lathe", 1))], 2), "not a whole number of steps"),
        (lambda: LineProblem([LATHE], [job("x", Pin("lathe", 0), resources=[])]), "not open to it"),
        (lambda: LineProblem([LATHE], [job("x", Pin("lathe", 6))]), "'x' does not fit on 'lathe' at 10.*it is closed"),
        (
            lambda: LineProblem([LATHE], [job("x", Pin("lathe", 0)), job("y", Pin("lathe", 4), height=2)]),
            "'x' and 'y' do not fit together on 'lathe' at 4, turnaround included: they need 3",
        ),
        (
            lambda: TreeProblem([PATH], [TreeDemand(name, "a", "c", pinned=Pin("net")) for name in "xy"]),
            "'x' and 'y' do not fit together on the edge 'a' – 'b' of 'net'",
        ),
        (lambda: TreeDemand("x", "a", "c", pinned=Pin("net", 3)), "on a tree a pin has a resource alone"),
        (lambda: Tree("net", nx.path_graph(3), edge_capacity="speed"), "no edge has the attribute 'speed'"),
        (lambda: Tree("net", nx.path_graph(3), edge_capacity={(0, 2): 1}), "none of its edges"),
        (lambda: Tree("net", nx.path_graph(3), edge_capacity={(0, 1): -1}), "the capacity of the edge 0 – 1 is -1"),
    ],
)
def test_a_contradiction_is_named(build, complaint):
    with pytest.raises(InputError, match=complaint):
        build()


def test_a_tree_takes_capacities_from_its_graph_only_when_asked():
    graph = nx.Graph([("a", "b", {"capacity": 2.5}), ("b", "c")])
    tree = Tree("net", graph, 7, edge_capacity="capacity")
    assert (tree.capacity_of("b", "a"), tree.capacity_of("b", "c")) == (Fraction(5, 2), 7)
    assert Tree("net", graph, 7).capacity_of("a", "b") == 7


@pytest.mark.parametrize("algorithm", [greedy, sequential])
def test_a_stopped_run_returns_what_is_ready(algorithm):
    length = ROWS_BETWEEN_POLLS // 20
    jobs = [LineDemand(number, number * length, (number + 1) * length, 1) for number in range(30)]
    instances = expand(LineProblem([Line("a")], jobs))
    stopped = algorithm(instances, lambda: True)
    assert instances.is_feasible(stopped.rows)
    assert 20 <= len(stopped.rows) < 30
    assert (stopped.upper_bound, stopped.guarantee) == (30, None)


def test_an_optimum_that_is_a_loss_has_no_ratio():
    solution = exact(expand(LineProblem([Line("a")], [LineDemand("j", 0, 1, profit=-3, pinned=Pin("a", 0))])))
    assert (solution.upper_bound, solution.guarantee) == (-3, None)
