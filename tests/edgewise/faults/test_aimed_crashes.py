"""Crashes that wait for a deed, and the faults that never strike."""

import json
import warnings

import networkx as nx
import pytest

import edgewise
from edgewise import CONTROLLER, Crash, Cut, Faults, InputError, Partition
from edgewise.testing import (
    UnfiredWarning,
    assert_losses_accounted,
    assert_promises,
    assert_safe,
    assert_unchanged,
    random_faults,
)
from tests.problems import random_problem

PROBLEM = random_problem("line", 0, demands=5, resources=1, size=8)


@pytest.mark.parametrize("deed", ["raise", "pop", "accept"])
@pytest.mark.parametrize("ticks", [4, None])
def test_a_crash_strikes_in_the_round_after_the_first_such_deed_or_is_unfired(deed, ticks):
    calm, struck = [], 0
    edgewise.solve(PROBLEM, improve="fill", observer=calm.append)
    for demand in PROBLEM.demands:
        first = [each.round for each in calm if each.event == deed and each.demand == demand.id][:1]
        crash, events = Crash(demand.id, after=deed, ticks=ticks), []
        with warnings.catch_warnings(action="ignore", category=UnfiredWarning):
            result = assert_promises(PROBLEM, Faults(crashes=[crash]), observer=events.append)
        assert [each.round - 1 for each in events if each.event == "fault" and each.kind == "crash"] == first
        assert result.unfired == (() if first else (crash,))
        assert result.lost == ((demand.id,) if first and ticks is None else ())
        struck += len(first)
    assert struck


def test_a_node_can_crash_after_a_call():
    async def protocol(node):
        await node.exchange(1)
        return await node.sum(1), await node.degree()

    events, crashes = [], [Crash(1, after="sum", ticks=3), Crash(2, after="minimum")]
    run = edgewise.simulate(nx.path_graph(3), protocol, faults=Faults(crashes=crashes), observer=events.append)
    assert [(each.round, each.demand) for each in events if getattr(each, "kind", "") == "crash"] == [(2, 1)]
    assert (run.outputs, run.unfired) == ({0: (1, 1), 1: (2, 2), 2: (1, 1)}, (crashes[1],))


def test_workers_agree_on_what_struck(mpi):
    aimed = [Crash(each.id, after=deed, ticks=2) for each in PROBLEM.demands for deed in ("raise", "accept", "pledge")]
    plan = Faults(drop=0.1, crashes=[*aimed, Crash(CONTROLLER, 6, 3), Crash("d1", 999)])
    alone, shared = (edgewise.solve(PROBLEM, improve="fill", faults=plan, workers=count) for count in (1, 2))
    assert (alone.schedule, alone.unfired, alone.stats) == (shared.schedule, shared.unfired, shared.stats)
    assert 1 < len(alone.unfired) < len(plan.crashes)


def test_unfired_faults_are_listed_shown_and_stored(tmp_path):
    never = (Crash("d0", 999, 1), Crash(CONTROLLER, 999), Partition(["d1", "d2"], 999))
    plan = Faults(crashes=[Crash("d0", 1, 1), *never[:2]], partitions=never[2:])
    result = edgewise.solve(PROBLEM, improve="fill", faults=plan)
    assert result.unfired == never
    assert "3 of the plan's faults never struck" in edgewise.summary(PROBLEM, result)
    edgewise.write_result(result, tmp_path / "result.json")
    assert edgewise.read_result(tmp_path / "result.json").unfired == never


def test_a_crash_of_one_who_is_lost_already_is_unfired():
    late = Crash("d0", 9, 2)
    assert edgewise.solve(PROBLEM, improve="fill", faults=Faults(crashes=[Crash("d0", 0), late])).unfired == (late,)


def test_each_assertion_warns_once_of_an_unfired_fault_or_fails_if_strict():
    plan = Faults(crashes=[Crash("d0", 999, 1)])
    result, calm = (edgewise.solve(PROBLEM, improve="fill", faults=faults) for faults in (plan, None))
    for assertion, arguments in {
        assert_promises: (PROBLEM, plan),
        assert_safe: (PROBLEM, result),
        assert_unchanged: (result, calm),
        assert_losses_accounted: (result, plan),
    }.items():
        with pytest.warns(UnfiredWarning, match=r"Crash\('d0', round=999, ticks=1\)") as caught:
            assertion(*arguments)
        assert [each.filename for each in caught] == [__file__]
        with pytest.raises(AssertionError, match="never struck"):
            assertion(*arguments, strict=True)


def test_a_drawn_fault_need_not_strike():
    plans = (random_faults(PROBLEM, seed, rounds=10_000, for_good=False) for seed in range(3))
    assert sum(len(assert_promises(PROBLEM, plan, strict=True).unfired) for plan in plans)


@pytest.mark.parametrize(
    ("plan", "version"),
    [
        (Faults(drop=0.5, crashes=[Crash("controller", 3, 1)], partitions=[Partition(["a"])]), 1),
        (Faults(crashes=[Crash("a", after="pop", ticks=4)]), 2),
        (Faults(crashes=[Crash(CONTROLLER, 3, 1)]), 2),
        (Faults(cuts=[Cut((0, 1), (1, 1), 2, one_way=True)]), 2),
    ],
)
def test_a_plan_is_written_in_the_lowest_format_that_holds_it(plan, version, tmp_path):
    edgewise.write_faults(plan, path := tmp_path / "plan.json")
    assert (json.loads(path.read_text())["format"], edgewise.read_faults(path)) == (version, plan)


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: Crash("a", after="rase"), "did you mean 'raise'"),
        (lambda: Crash("a", 3, after="raise"), "not both"),
        (lambda: Crash(CONTROLLER, after="raise"), "give its crash a round"),
        (lambda: Partition([CONTROLLER]), "cannot name the controller"),
        (lambda: edgewise.solve(PROBLEM, faults=Faults(crashes=[Crash("controller")])), "edgewise.CONTROLLER"),
        (lambda: edgewise.solve(PROBLEM, faults=Faults(cuts=[Cut("d0", "d1")])), "use a partition"),
        (lambda: edgewise.run_mis(nx.path_graph(3), faults=Faults(cuts=[Cut(0, 2)])), "not neighbours"),
        (lambda: edgewise.run_mis(nx.path_graph(3), faults=Faults(crashes=[Crash(CONTROLLER)])), "has none"),
        (lambda: edgewise.run_mis(nx.path_graph(3), faults=Faults(crashes=[Crash(0, after="pop")])), "name a call"),
    ],
)
def test_a_fault_that_cannot_be_is_refused(make, complaint):
    with pytest.raises(InputError, match=complaint):
        make()
