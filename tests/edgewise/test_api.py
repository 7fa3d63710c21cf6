"""`solve` from Python: building problems, event loops, observers, stopping."""

import asyncio
import threading
from decimal import Decimal
from fractions import Fraction

import attrs
import networkx as nx
import numpy as np
import pytest
import trio

import edgewise
from algorithms.mis.luby import luby
from edgewise import InputError, Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem, Window
from edgewise.events import AcceptEvent, PopEvent, RaiseEvent, RoundEvent, WithdrawEvent
from tests.problems import random_problem

PROBLEM = random_problem("line", 0, demands=40, size=30)


@pytest.fixture(scope="module")
def expected():
    return edgewise.solve(PROBLEM, improve="fill")


def test_any_networkx_tree_and_any_kind_of_number():
    grid = nx.minimum_spanning_tree(nx.grid_2d_graph(2, 2))
    heights = [0.1, Decimal("0.2"), Fraction(3, 10), np.float32(0.4)]
    demands = [TreeDemand(n, (0, 0), (1, 1), np.int64(2), height) for n, height in enumerate(heights)]
    problem = TreeProblem([Tree("grid", grid)], demands)
    grid.clear()
    result = edgewise.solve(problem, improve="fill")
    assert (result.profit, result.gap, result.schedule[0].path[-1]) == (8, 0, (1, 1))


def test_the_order_of_a_trees_edges_does_not_matter():
    problem = random_problem("tree", 0, demands=60, size=40)
    backwards = [Tree(tree.id, nx.Graph([(v, u) for u, v in tree.graph.edges][::-1]), 10) for tree in problem.resources]
    assert edgewise.solve(TreeProblem(backwards, problem.demands)) == edgewise.solve(problem)


def test_numpy_vertices_are_written_as_numbers(tmp_path):
    edges = np.array([[0, 1], [1, 2]])
    problem = TreeProblem([Tree("t", nx.Graph(list(map(tuple, edges))))], [TreeDemand("a", edges[0, 0], 2)])
    edgewise.write_problem(problem, tmp_path / "p.json")
    edgewise.write_result(edgewise.solve(problem), tmp_path / "r.json")
    assert edgewise.load(tmp_path / "p.json") == problem
    assert edgewise.read_result(tmp_path / "r.json").schedule[0].path == (0, 1, 2)


@pytest.mark.parametrize(
    "tree",
    [Tree("t", nx.grid_2d_graph(1, 3)), Tree("t", nx.empty_graph(1)), Tree("t", nx.path_graph(2), Fraction(1, 3))],
)
def test_a_problem_is_not_written_unless_it_would_read_back(tree, tmp_path):
    with pytest.raises(InputError, match=r"p\.json"):
        edgewise.write_problem(TreeProblem([tree], []), tmp_path / "p.json")
    assert list(tmp_path.iterdir()) == []


def test_an_observers_own_error_comes_out_as_itself(tmp_path):
    with pytest.raises(FileNotFoundError):
        edgewise.solve(PROBLEM, observer=lambda event: (tmp_path / "missing").read_text(), trace=tmp_path / "t.jsonl")
    assert list(tmp_path.iterdir()) == []


def test_windows_with_no_duration_are_each_taken_whole():
    jobs = [LineDemand("either", windows=[Window(0, 9), Window(20, 22)]), LineDemand("fixed", 5, 6, profit=5)]
    result = edgewise.solve(problem := LineProblem([Line("r")], jobs), improve="fill")
    edgewise.verify(problem, result)
    assert [booking.start for booking in result.schedule] == [20, 5]


async def test_under_trio(expected):
    assert await edgewise.solve_async(PROBLEM, improve="fill") == edgewise.solve(PROBLEM, improve="fill") == expected


def test_under_asyncio_as_in_a_notebook(expected):
    async def cell():
        return [
            edgewise.solve(PROBLEM, improve="fill"),
            *await asyncio.gather(*(edgewise.solve_async(PROBLEM, improve="fill") for _ in "ab")),
        ]

    assert asyncio.run(cell()) == [expected] * 3


async def test_cancelling_stops_the_run():
    stop, under_way = threading.Event(), threading.Event()

    async def patient(node):
        under_way.set()
        stop.wait(5)
        return await luby(node)

    async with trio.open_nursery() as nursery:
        nursery.start_soon(lambda: edgewise.solve_async(PROBLEM, mis=patient, stop=stop))
        await trio.to_thread.run_sync(under_way.wait)
        nursery.cancel_scope.cancel()
    assert stop.is_set()


def test_stopping_the_agents_is_an_error_but_stopping_polish_keeps_the_schedule(expected):
    stop = threading.Event()
    with pytest.raises(edgewise.RunError, match="stopped"):
        edgewise.solve(PROBLEM, stop=stop, progress=lambda label, fraction: stop.set())
    stop.clear()
    result = edgewise.solve(PROBLEM, stop=stop, progress=lambda label, fraction: label == "pricing" and stop.set())
    edgewise.verify(PROBLEM, result)
    assert result.interrupted
    assert result.profit >= expected.profit


@pytest.mark.parametrize("algorithm", ["primal-dual", "panconesi-sozio", "sequential", "greedy", "exact"])
def test_polish_follows_any_algorithm_and_loses_nothing(algorithm):
    plain, polished = (edgewise.solve(PROBLEM, algorithm=algorithm, improve=each) for each in ("none", "polish"))
    edgewise.verify(PROBLEM, polished)
    stats = polished.stats
    assert plain.profit == stats.protocol_profit <= stats.fill_profit <= stats.polish_profit == polished.profit
    assert (polished.upper_bound <= plain.upper_bound, polished.guarantee) == (True, plain.guarantee)
    default = edgewise.solve(PROBLEM, algorithm=algorithm)
    assert default == (plain if algorithm in ("greedy", "exact") else polished)


def test_the_events_tell_the_whole_run_and_the_trace_holds_the_same(tmp_path):
    events = []
    result = edgewise.solve(PROBLEM, improve="fill", observer=events.append, trace=tmp_path / "t.jsonl")
    assert list(edgewise.read_trace(tmp_path / "t.jsonl")) == events

    def instances(kind):
        return sorted((each.demand, each.resource, each.start) for each in events if isinstance(each, kind))

    rounds = [event for event in events if isinstance(event, RoundEvent)]
    assert [event.round for event in rounds] == list(range(result.stats.rounds))
    assert [event.round for event in events] == sorted(event.round for event in events)
    assert (sum(each.messages for each in rounds), sum(each.awake for each in rounds)) == (
        result.stats.messages,
        result.stats.wakeups,
    )
    assert instances(RaiseEvent) == instances(PopEvent)
    booked = [(each.demand, each.resource, each.start) for each in result.schedule]
    assert instances(AcceptEvent) == sorted(booked + instances(WithdrawEvent))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"algorithm": "primal"}, "did you mean 'primal-dual'"),
        ({"epsilon": 0}, "epsilon is 0"),
        ({"epsilon": float("nan")}, "epsilon is nan"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"workers": 0}, "workers is 0"),
        ({"faults": "plan.json"}, "read_faults"),
        ({"algorithm": "greedy", "faults": edgewise.Faults(drop=0.1)}, "greedy is central"),
    ],
)
def test_a_bad_option_is_named(options, complaint):
    with pytest.raises(InputError, match=complaint):
        edgewise.solve(PROBLEM, **options)


def test_panconesi_sozio_refuses_trees():
    with pytest.raises(InputError, match="for lines"):
        edgewise.solve(random_problem("tree", 0), algorithm="panconesi-sozio")


def first_changed(records, **changes):
    return (attrs.evolve(records[0], **changes), *records[1:])


@pytest.mark.parametrize(
    ("kind", "forge", "complaint"),
    [
        ("line", lambda r: {"profit": r.profit + 1}, "the schedule earns"),
        ("line", lambda r: {"upper_bound": r.profit}, "the prices prove"),
        ("line", lambda r: {"guarantee": 1.0}, "is above 1.0"),
        ("line", lambda r: {"schedule": first_changed(r.schedule, start=-5)}, "may not start"),
        ("line", lambda r: {"schedule": r.schedule * 2}, "2 times"),
        ("line", lambda r: {"lost": (r.schedule[0].demand,)}, "2 times"),
        ("line", lambda r: {"prices": first_changed(r.prices, shared=-1.0)}, "negative"),
        ("tree", lambda r: {"schedule": first_changed(r.schedule, path=r.schedule[0].path[1:])}, "the path"),
        ("tree", lambda r: {"schedule": first_changed(r.schedule, resource="r9")}, "no resource"),
        ("tree", lambda r: {"prices": first_changed(r.prices, edge=(0, 0))}, "no edge"),
    ],
)
def test_verify_catches_a_forged_result(kind, forge, complaint):
    problem = random_problem(kind, 0, demands=60, size=10)
    result = edgewise.solve(problem, improve="fill")
    with pytest.raises(edgewise.VerificationError, match=complaint):
        edgewise.verify(problem, attrs.evolve(result, **forge(result)))


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_verify_catches_an_overload_by_a_hair(kind):
    problem = random_problem(kind, 0, demands=60, size=10)
    tighter = [attrs.evolve(resource, capacity=10 - Fraction(1, 10**20)) for resource in problem.resources]
    lighter = attrs.evolve(problem, demands=[demand for demand in problem.demands if demand.height < 10])
    with pytest.raises(edgewise.VerificationError, match="carries 10"):
        edgewise.verify(attrs.evolve(lighter, resources=tighter), edgewise.solve(lighter, improve="fill"))


@pytest.mark.parametrize("improve", ["market", "polish"])
def test_a_time_limit_of_zero_gives_at_least_the_schedule_of_fill(improve, expected):
    result = edgewise.solve(PROBLEM, improve=improve, time_limit=0)
    edgewise.verify(PROBLEM, result)
    assert result.profit >= expected.profit
