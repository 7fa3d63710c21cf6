"""The promises under faults, with recovery on."""

import json

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import edgewise
from agents.processor import Processor
from edgewise import Crash, Fate, Faults, Partition
from edgewise.events import FaultEvent, RoundEvent
from edgewise.testing import (
    UnfiredWarning,
    assert_promises,
    assert_safe,
    assert_unchanged,
    fault_plans,
    problems,
    sweep,
)
from tests import backends
from tests.problems import brute_force, random_problem
from transport.faults.journal import Journal
from transport.faults.links import ReliableLink

STORM = {"drop": 0.3, "duplicate": 0.2, "delay": 4, "reorder": True}


@pytest.fixture(params=[("tree", 11), ("line", 0)], ids=["tree", "line"])
def small(request):
    """A problem whose run has every phase, with its fault-free result."""
    problem, phases = random_problem(*request.param, demands=5, resources=1, size=8), set()
    calm = edgewise.solve(problem, improve="fill", observer=lambda event: phases.add(getattr(event, "phase", "start")))
    assert phases == {"start", "raise", "pop", "merge", "fill", "close"}
    return problem, calm


def test_any_processor_may_crash_in_any_round_and_restart(small):
    problem, calm = small
    for demand in problem.demands:
        for round_ in range(calm.stats.rounds):
            result = edgewise.solve(
                problem, improve="fill", faults=Faults(crashes=[Crash(demand.id, round_, round_ % 4)])
            )
            assert_unchanged(result, calm)
            assert (result.stats.restarts, result.lost, result.stats.rounds) == (1, (), calm.stats.rounds)


def test_any_processor_may_crash_in_any_round_for_good(small):
    problem, calm = small
    for demand in problem.demands:
        optimum = brute_force(
            type(problem)(problem.resources, [each for each in problem.demands if each is not demand])
        )
        for round_ in range(calm.stats.rounds):
            result = assert_promises(problem, Faults(crashes=[Crash(demand.id, round_)]))
            assert result.lost == (demand.id,)
            assert optimum <= result.upper_bound <= calm.guarantee * result.profit
    with pytest.warns(UnfiredWarning):
        assert assert_promises(problem, Faults(crashes=[Crash("d0", calm.stats.rounds)])).lost == ()


def test_a_restarted_processor_is_a_new_one(small, monkeypatch):
    born, create = [], Processor.__init__
    monkeypatch.setattr(
        Processor, "__init__", lambda self, own, *rest: (born.append(own.demand), create(self, own, *rest))[1]
    )
    edgewise.solve(small[0], improve="none", faults=Faults(crashes=[Crash("d2", 3, 5), Crash("d2", 9, 0)]))
    assert sorted(born) == [0, 1, 2, 2, 2, 3, 4]


def test_two_hundred_random_plans():
    assert sweep(seeds=200) == 200


@settings(max_examples=40)
@given(problem=problems(), data=st.data())
async def test_the_kit_works_under_pytest_trio(problem, data):
    result = await edgewise.solve_async(problem, improve="fill", faults=data.draw(fault_plans(problem)))
    assert_safe(problem, result)
    assert assert_promises(problem, data.draw(fault_plans(problem, for_good=False))).lost == ()


@pytest.mark.parametrize("mis", ["coloring", "decomposition", backends.richest_first, backends.talkative])
def test_passing_faults_change_nothing_with_any_backend(mis):
    problem = random_problem("line", 3, demands=16)
    crashes = [Crash(f"d{n}", 2 * n + 1, 30) for n in range(16)]
    faults = Faults(**STORM, crashes=crashes, partitions=[Partition(["d1", "d2"], 4, 10**9, one_way=True)])
    stats = assert_promises(problem, faults, mis=mis).stats
    assert min(stats.dropped, stats.duplicated, stats.delayed, stats.retransmitted, stats.restarts) > 10
    assert stats.ticks > 10**9


@pytest.mark.parametrize(
    ("owner", "method", "sabotage", "needs_it"),
    [
        (ReliableLink, "is_new", lambda lane, sequence: True, Faults(duplicate=0.5, delay=2)),
        (ReliableLink, "may_retransmit", lambda lane, tick, give_up_at: False, Faults(drop=0.2)),
        (
            Journal,
            "write",
            lambda journal, sequence, message: None,
            Faults(crashes=[Crash(f"d{n}", at, 2) for n in range(5) for at in (9, 19)]),
        ),
    ],
    ids=["de-duplication", "retransmission", "journal"],
)
def test_each_part_of_recovery_is_needed(owner, method, sabotage, needs_it, small, monkeypatch):
    assert_promises(small[0], needs_it)
    monkeypatch.setattr(owner, method, sabotage)
    # Without it the protocol meets messages that cannot be, so it may fail in any way.
    with pytest.raises((AssertionError, edgewise.RunError, AttributeError, LookupError, TypeError, ValueError)):
        assert_promises(small[0], needs_it, mis_patience=0.01)


@pytest.mark.parametrize(
    "faults",
    [Faults(drop=1), Faults(crashes=[Crash(f"d{n}", n) for n in range(5)]), lambda transmission: Fate(drop=True)],
    ids=["every message lost", "every processor crashed", "a fate that drops all"],
)
def test_a_run_with_no_survivor_ends_and_says_so(small, faults):
    result = assert_promises(small[0], faults)
    assert (result.lost, result.schedule, result.upper_bound) == (("d0", "d1", "d2", "d3", "d4"), (), 0)


def test_heavy_loss_still_passes(small):
    assert assert_promises(small[0], Faults(drop=0.97)).lost == ()


def test_patience_decides_who_is_lost(small):
    outage = [Partition(["d1"], round=0, ticks=500)]
    assert assert_promises(small[0], Faults(partitions=outage, patience=50)).lost == ("d1",)
    assert assert_promises(small[0], Faults(partitions=outage, patience=5000)).lost == ()


def test_polish_leaves_the_lost_out():
    problem = random_problem("line", 0, demands=12)
    best = max(problem.demands, key=lambda demand: demand.profit).id
    assert assert_promises(problem, Faults(crashes=[Crash(best, 5)]), improve="polish").lost == (best,)


def test_the_market_leaves_the_lost_out(small):
    assert assert_promises(small[0], Faults(crashes=[Crash("d1", 0)]), improve="market").lost == ("d1",)


def test_a_fate_function_decides_each_transmission(small):
    def fate(transmission):
        if transmission.processor == "d1" and transmission.outgoing and transmission.kind == "data":
            return Fate(drop=transmission.attempt < 2, duplicate=True, delay=3)
        return None

    events = []
    assert_promises(small[0], fate, observer=events.append)
    struck = [event for event in events if isinstance(event, FaultEvent)]
    assert {(event.demand, event.kind) for event in struck} == {("d1", "drop"), ("d1", "duplicate"), ("d1", "delay")}
    assert sum(isinstance(event, RoundEvent) for event in events) == small[1].stats.rounds


@pytest.mark.parametrize(
    ("fate", "complaint"), [(lambda _: 1 / 0, "ZeroDivisionError"), (lambda _: "drop", "not a Fate")]
)
def test_a_broken_fate_function_is_named(small, fate, complaint):
    with pytest.raises(edgewise.RunError, match=f"fate function .*{complaint}"):
        edgewise.solve(small[0], faults=fate)


@pytest.mark.parametrize("backend", ["luby", backends.talkative])
def test_faults_on_a_bare_election(backend):
    graph = nx.relabel_nodes(nx.petersen_graph(), "v{}".format)
    calm = edgewise.run_mis(graph, backend)
    for vertex in list(graph)[:4]:
        for round_ in range(calm.stats.rounds):
            stormy = edgewise.run_mis(graph, backend, faults=Faults(**STORM, crashes=[Crash(vertex, round_, 7)]))
            assert (stormy.members, stormy.lost, stormy.stats.restarts) == (calm.members, set(), 1)
            bereft = edgewise.run_mis(graph, backend, faults=Faults(crashes=[Crash(vertex, round_)]))
            survivors = graph.subgraph(set(graph) - {vertex})
            assert bereft.lost == {vertex}
            assert nx.is_dominating_set(survivors, bereft.members)
            assert not survivors.subgraph(bereft.members).edges


@pytest.mark.parametrize(
    ("plan", "mentions"),
    [
        ({"drop": 1.5}, ["drop", "1.5", "0 to 1"]),
        ({"duplicate": "often"}, ["duplicate", "often"]),
        ({"drop": 10**400}, ["drop", "0 to 1"]),
        ({"delay": -1}, ["delay", "0 or more"]),
        ({"recover": "no"}, ["recover", "true or false"]),
        ({"dorp": 0.1}, ["dorp", "did you mean 'drop'"]),
        ({"fate": "evil.py:f"}, ["unknown key 'fate'"]),
        ({"crashes": [{"demand": "d99", "round": 1}]}, ["crash number 1", "unknown demand 'd99'"]),
        ({"crashes": [{"demand": ["d1"]}]}, ["crash number 1", "unknown demand"]),
        ({"crashes": [{"round": 1}]}, ["crash number 1", "demand is missing"]),
        ({"partitions": [{"demands": ["d1"], "round": 0.5}]}, ["partition number 1", "round", "whole"]),
        ({"partitions": [{"demands": "d1"}]}, ["demands must be a list"]),
    ],
)
def test_a_bad_plan_gets_a_clear_error(plan, mentions, cli, tmp_path):
    edgewise.write_problem(random_problem("line", 0), tmp_path / "p.json")
    (tmp_path / "plan.json").write_text(json.dumps({"format": 1, **plan}))
    run = cli("solve", "p.json", "--faults", "plan.json")
    assert run.exit_code == 2
    assert [word for word in ["plan.json", *mentions] if word not in run.stderr] == []
