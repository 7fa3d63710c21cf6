"""The kit on graphs and protocols; shrinking; and a sweep's replay, interruption and processes."""

import hashlib
import json
import re
import shlex
import signal
import time
from functools import wraps

import attrs
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import edgewise
from edgewise import CONTROLLER, Crash, Cut, Faults, InputError, Partition
from edgewise.testing import (
    SweepError,
    SweepInterrupted,
    assert_losses_accounted,
    assert_promises,
    assert_safe,
    assert_unchanged,
    fault_plans,
    random_faults,
    random_graph,
    shrink,
    sweep,
)
from tests import backends
from tests.problems import random_problem

PROBLEM = random_problem("line", 0, demands=5, resources=1, size=8)
GRID = nx.grid_2d_graph(2, 3)
STORM = {"drop": 0.3, "duplicate": 0.2, "delay": 4, "reorder": True}


async def largest_id(node):
    best = node.id
    for _ in range(3):
        best = max([best, *(await node.exchange(best)).values()])
    return best


def test_sweeps_of_graphs():
    assert sweep(random_graph, 60) + sweep(GRID, 20, mis="coloring") + sweep(seeds=40, protocol=largest_id) == 120


def test_a_sweep_draws_every_kind_of_fault_and_the_market(monkeypatch):
    runs = []

    @wraps(edgewise.solve)
    def recorded(problem, **options):
        runs.append(edgewise.solve(problem, **options))
        return runs[-1]

    monkeypatch.setattr("edgewise.testing.subjects.solve", recorded)
    sweep(PROBLEM, 16)
    sweep(GRID, 16, check=runs.append)
    plans = [each.options["faults"] for each in runs if getattr(each, "options", {}).get("faults")]
    crashes = [crash for plan in plans for crash in plan["crashes"]]
    assert {crash.get("after") for crash in crashes} == {None, "raise", "pop", "accept", "pledge"}
    assert {"controller": True} in [crash["demand"] for crash in crashes]
    assert {each.options["improve"] for each in runs[:-16]} == {"fill", "market"}
    assert any(each.lost_edges for each in runs[-16:])


@settings(max_examples=20)
@given(data=st.data(), subject=st.sampled_from([GRID, PROBLEM, nx.Graph()]))
def test_strategies_draw_aimed_plans(data, subject):
    assert not assert_promises(subject, data.draw(fault_plans(subject, for_good=False, aimed=True)), strict=True).lost


def test_a_seed_draws_the_plan_that_it_did_in_the_first_release():
    plans = [random_faults(PROBLEM, seed, 40, recover=seed % 2 == 0).to_document() for seed in range(300)]
    assert hashlib.sha256(json.dumps(plans, sort_keys=True).encode()).hexdigest()[:16] == "7aebfe5df723285b"


def test_the_assertions_can_fail_on_a_graph():
    path = nx.path_graph(3)
    chosen, run = edgewise.run_mis(path), edgewise.simulate(path, largest_id)
    for members, complaint in ({0, 1}, "not independent"), ({0}, "not maximal: 2 "), ({1, 7}, "not living"):
        with pytest.raises(AssertionError, match=complaint):
            assert_safe(path, attrs.evolve(chosen, members=frozenset(members)))
    with pytest.raises(AssertionError, match="1, 2 must each have an output"):
        assert_safe(path, attrs.evolve(run, outputs={0: 2}))
    with pytest.raises(AssertionError, match="changed the membership of 0, 1, 2"):
        assert_unchanged(attrs.evolve(chosen, members=frozenset(path) - chosen.members), chosen)
    with pytest.raises(AssertionError, match="changed the output of 1 from 2 to 0"):
        assert_unchanged(attrs.evolve(run, outputs={0: 2, 1: 0, 2: 2}), run)
    with pytest.raises(AssertionError, match=r"\(0, 1\) are listed as lost"):
        assert_losses_accounted(attrs.evolve(run, lost_edges=((0, 1),)), Faults(cuts=[Cut(0, 1, 0, 5)]))


def test_outputs_that_equality_cannot_compare_count_as_unchanged():
    async def awkward(node):
        return [np.arange(3), float("nan"), {"sums": np.ones(2) * await node.sum(1)}][node.id]

    assert assert_promises(nx.path_graph(3), Faults(**STORM), protocol=awkward).stats.dropped


def test_a_pinned_demand_outlives_its_processor():
    jobs = [edgewise.LineDemand("a", 0, 4, pinned=edgewise.Pin("r", 0)), edgewise.LineDemand("b", 4, 8)]
    problem, plan = edgewise.LineProblem([edgewise.Line("r")], jobs), Faults(crashes=[Crash("a", 0)])
    result = assert_promises(problem, plan)
    assert_losses_accounted(result, plan, problem=problem)
    assert (len(result.schedule), result.lost) == (2, ())


def test_shrink_keeps_just_the_faults_that_matter():
    crashes = [Crash("d0", 3, 9), Crash("d1", 7), Crash(CONTROLLER, 5, 5), Crash("d3", 2)]
    plan = Faults(**STORM, crashes=crashes, partitions=[Partition(["d0", "d2", "d4"], 6)])

    def one_survives(result):
        assert not {"d1", "d2"} <= set(result.lost)

    assert shrink(PROBLEM, plan, one_survives) == Faults(crashes=[Crash("d1")], partitions=[Partition(["d2"])])
    with pytest.raises(InputError, match="nothing to shrink"):
        shrink(PROBLEM, Faults(**STORM), one_survives)


@pytest.mark.parametrize("fail", [lambda: False, lambda: np.False_, lambda: pytest.fail("no"), lambda: {}["key"]])
def test_a_check_may_fail_in_any_usual_way(fail):
    plan = Faults(drop=0.1, crashes=[Crash(0, 1)])
    assert shrink(nx.path_graph(3), plan, lambda result: result.lost and fail()) == Faults(crashes=[Crash(0, 0)])


def test_shrink_finds_a_threshold_in_few_runs():
    ticks = []

    def is_quick(result):
        ticks.append(result.stats.ticks)
        return ticks[-1] < 700_000

    plan = shrink(GRID, Faults(cuts=[Cut((0, 0), (0, 1), 0, 10**9)]), is_quick, protocol=largest_id)
    assert (plan.cuts[0].ticks, len(ticks) < 300) == (2**19, True)


def test_shrink_does_not_trade_the_checks_failure_for_the_runs():
    async def needs_company(node):
        return 1 / (len(node.neighbours) - 1)

    ring = nx.wheel_graph(5)
    plan = Faults(crashes=[Crash(vertex) for vertex in ring])
    assert len(shrink(ring, plan, lambda run: len(run.lost) < 5, protocol=needs_company).crashes) == 5


@pytest.mark.parametrize(("subject", "options"), [(PROBLEM, {}), (GRID, {"protocol": largest_id})])
def test_the_command_of_a_sweep_brings_back_the_failure_of_a_check(subject, options, spawn, tmp_path):
    most = 0

    def few_are_lost(result):
        if len(result.lost) > most:
            raise AssertionError(f"more than {most} are lost")

    with pytest.raises(SweepError) as caught:
        sweep(subject, check=few_are_lost, folder=tmp_path, **options)
    process = spawn(*shlex.split(caught.value.command)[1:])
    assert (process.communicate()[1], process.returncode) == ("failed: more than 0 are lost\n", 1)
    assert edgewise.read_faults(tmp_path / f"plan-{caught.value.seed}.json") == caught.value.faults


def test_the_command_line_sweeps_a_protocol_and_replays_until_it_is_mended(cli, tmp_path):
    code = "async def count(node):\n    return len(await node.exchange(0))\ndef check(run):\n    return {}\n"
    (tmp_path / "mine.py").write_text(code.format("not run.lost"))
    run = cli("sweep", "--protocol", "mine.py:count", "--check", "mine.py:check", "--size", 4, "--folder", "out")
    replay = shlex.split(run.stderr.splitlines()[-1])[1:]
    assert (run.exit_code, cli(*replay, "--trace", "t.jsonl").stderr) == (1, "failed: the check returned False\n")
    assert any(each.event == "rerun" for each in edgewise.read_trace("t.jsonl"))
    (tmp_path / "mine.py").write_text(code.format("True"))
    assert cli(*replay).exit_code == 0
    wrong = cli("replay", "mine.py")
    assert (wrong.exit_code, "mine.py: this is not a case" in wrong.stderr) == (2, True)


def test_an_interrupted_sweep_says_where_it_was():
    def interrupt(result):
        if result.options["seed"] == 12:
            raise KeyboardInterrupt

    with pytest.raises(SweepInterrupted, match="reached seed 12, and the 2 plans before it passed"):
        sweep(PROBLEM, range(10, 20), check=interrupt)


@pytest.fixture
def long_sweep(spawn, tmp_path):
    """The command, once it is under way on two processes."""
    (tmp_path / "mark.py").write_text("def check(result):\n    open('begun', 'w').close()\n")
    process = spawn("sweep", "--graphs", "--plans", 10**6, "--seed", 5, "--check", "mark.py:check", "--processes", 2)
    while not (tmp_path / "begun").exists() and process.poll() is None:
        time.sleep(0.05)
    return process


def test_ctrl_c_ends_the_command_with_the_way_on(long_sweep):
    long_sweep.send_signal(signal.SIGINT)
    way_on = re.search(r"reached seed (\d+).* Go on with --seed \1 --plans (\d+)", long_sweep.communicate()[1])
    assert (long_sweep.returncode, int(way_on[1]) + int(way_on[2])) == (130, 5 + 10**6)


def test_a_killed_sweep_leaves_no_process_behind(long_sweep):
    long_sweep.kill()
    # Its pipes stay open for as long as any of its processes lives.
    assert long_sweep.communicate(timeout=100)[0] == ""


def test_several_processes_report_the_first_failure(tmp_path):
    def subject(seed):
        return nx.path_graph(2) if seed in (47, 48, 70) else nx.empty_graph(2)

    with pytest.raises(SweepError, match=r"seed 47: .*not independent") as caught:
        sweep(subject, 100, mis=backends.always_joins, for_good=False, processes=2, folder=tmp_path)
    assert caught.value.faults == Faults()


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"problem": "p.json"}, "a problem or a networkx graph, not a str"),
        ({"problem": PROBLEM, "protocol": largest_id}, "runs on a networkx graph"),
        ({"problem": GRID, "protocol": largest_id, "mis": "luby"}, "not both"),
        ({"problem": GRID, "mis": "lubby"}, "did you mean 'luby'"),
        ({"seed": 3}, "choose with seeds="),
        ({"seeds": 2.5}, "seeds must be"),
        ({"processes": 0}, "1 or more"),
        ({"check": largest_id}, "nothing would await"),
        ({"check": "no"}, "check must be a function"),
        ({"protocol": largest_id, "imputs": {}}, "did you mean 'inputs'"),
    ],
)
def test_a_wrong_sweep_is_refused(options, complaint):
    with pytest.raises(InputError, match=complaint):
        sweep(**options)
