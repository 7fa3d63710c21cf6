"""With recovery off the protocol breaks, the monitor says how, and the sweep shrinks the plan."""

import shlex
from collections import Counter
from fractions import Fraction

import attrs
import networkx as nx
import pytest

import edgewise
from edgewise import Crash, Fate, Faults, InvariantError, Line, LineDemand, LineProblem
from edgewise.events import FailureEvent
from edgewise.testing import SweepError, assert_losses_accounted, assert_safe, assert_unchanged, random_faults, sweep
from tests import backends
from tests.problems import random_problem

RIVALS = LineProblem([Line("r")], [LineDemand("a", 0, 4, profit=2), LineDemand("b", 0, 4, profit=30)])


def losing(kind):
    """Drops whatever a processor sends that holds a broadcast of this kind."""

    def fate(transmission):
        return Fate(drop=kind in transmission.carries)

    return Faults(recover=False, fate=fate)


def test_lost_calls_break_independence():
    with pytest.raises(InvariantError) as caught:
        edgewise.solve(RIVALS, faults=Faults(drop=1, recover=False), seed=7)
    error = caught.value
    assert (error.invariant, error.round, error.processors, error.seed) == ("independence", 2, ("a", "b"), 7)


@pytest.mark.parametrize("mis", ["luby", "coloring", "decomposition", backends.richest_first, backends.talkative])
@pytest.mark.parametrize("faults", [{"drop": 1}, {"drop": 0.5}, {"delay": 1, "duplicate": 0.5}])
def test_what_a_processor_tells_itself_is_never_lost(mis, faults):
    alone = LineProblem([Line("r"), Line("s")], [LineDemand("a", 0, 7, 3)])
    for seed in range(3):
        result = edgewise.solve(alone, mis=mis, seed=seed, improve="none", faults=Faults(recover=False, **faults))
        assert len(result.schedule) == 1


def test_a_result_is_safe_though_a_demand_is_lost_in_the_market():
    apart = LineProblem([Line("r")], [LineDemand("a", 0, 4, profit=2), LineDemand("b", 4, 8, profit=30)])
    last = edgewise.solve(apart, improve="market").stats.rounds - 1
    result = edgewise.solve(apart, improve="market", faults=Faults(recover=False, crashes=[Crash("b", last)]))
    assert_safe(apart, result)
    assert (result.lost, result.stats.protocol_profit) == (("b",), 32)


def test_a_lost_booking_breaks_capacity():
    problem = LineProblem([Line("r")], [LineDemand("a", 0, 2, profit=2), LineDemand("b", 0, 9, profit=30)])
    with pytest.raises(InvariantError, match="200% of the capacity") as caught:
        edgewise.solve(problem, faults=losing("booked"))
    assert (caught.value.invariant, set(caught.value.processors)) == ("capacity", {"a", "b"})


def test_a_processor_that_forgets_its_booking_books_again():
    jobs = [LineDemand("a", 0, 4, resources=["r", "s"]), LineDemand("b", 0, 4, resources=["t"])]
    problem, broken = LineProblem([Line("r"), Line("s"), Line("t", 4)], jobs), set()
    for round_ in range(12):
        try:
            edgewise.solve(problem, improve="fill", faults=Faults(recover=False, crashes=[Crash("a", round_, 1)]))
        except InvariantError as error:
            broken.add(error.invariant)
    assert "one booking per demand" in broken


def test_fill_ends_though_every_bid_comes_twice():
    problem = random_problem("line", 0, demands=5, resources=1, size=8)
    doubled = Faults(recover=False, fate=lambda each: Fate(duplicate="bid" in each.carries))
    result = edgewise.solve(problem, improve="fill", faults=doubled)
    assert result.profit > result.stats.protocol_profit


def test_whatever_happens_a_result_is_safe():
    endings = Counter()
    for seed in range(250):
        problem = random_problem(["tree", "line"][seed % 2], seed, demands=8, size=10)
        faults = random_faults(problem, seed, rounds=40, recover=False)
        gentle = attrs.evolve(faults, drop=faults.drop / 8, delay=int(seed % 9 == 0), reorder=False)
        try:
            assert_safe(problem, edgewise.solve(problem, faults=gentle, seed=seed, improve="fill"))
            endings["safe"] += 1
        except InvariantError as error:
            endings[error.invariant] += 1
    assert min(endings[each] for each in ("safe", "independence", "capacity")) >= 5


def test_a_bare_election_breaks_too():
    with pytest.raises(InvariantError, match="independence"):
        edgewise.run_mis(nx.cycle_graph(30), faults=Faults(drop=0.4, recover=False))
    result = edgewise.run_mis(
        nx.path_graph(3), backends.richest_first, faults=Faults(crashes=[Crash(0, 1)], recover=False)
    )
    assert (result.lost, len(result.members)) == ({0}, 1)


def test_a_member_that_crashes_late_leaves_its_neighbour_bare():
    graph, faults = nx.Graph([(0, 1), (2, 3), (3, 4), (4, 5)]), Faults(recover=False, crashes=[Crash(0, 3)])
    with pytest.raises(InvariantError) as caught:
        edgewise.run_mis(graph, backends.richest_first, faults=faults)
    assert (caught.value.invariant, caught.value.processors) == ("maximality", (1,))


def test_a_sweep_replays_its_failure_when_no_problem_file_can_hold_it(cli, tmp_path):
    thirds = LineProblem([Line("r")], [LineDemand(n, 0, 3, height=Fraction(1, 3)) for n in range(5)])
    with pytest.raises(SweepError) as caught:
        sweep(thirds, recover=False, folder=tmp_path)
    run = cli(*shlex.split(caught.value.command)[1:])
    assert (run.exit_code, run.stderr) == (1, f"failed: {caught.value.__cause__}\n")


def test_the_command_exits_1_and_keeps_only_the_trace(cli, tmp_path):
    edgewise.write_problem(RIVALS, "p.json")
    edgewise.write_faults(Faults(drop=1, recover=False), "plan.json")
    run = cli("solve", "p.json", "--faults", "plan.json", "--seed", 3, "--output", "r.json", "--trace", "t.jsonl")
    assert run.exit_code == 1
    assert "'independence' broke in round 2, at processors 'a', 'b', with seed 3" in run.stderr
    assert not (tmp_path / "r.json").exists()
    assert list(edgewise.read_trace("t.jsonl"))[-1] == FailureEvent(run.stderr.removeprefix("failed: ").strip())


def test_a_sweep_shrinks_a_failure_and_its_command_replays_it(cli, tmp_path):
    with pytest.raises(SweepError) as caught:
        sweep(random_problem("line", 1, demands=12), recover=False, folder=tmp_path, mis=backends.richest_first)
    plan = caught.value.faults
    assert (
        sum(map(bool, (plan.drop, plan.duplicate, plan.delay, plan.reorder))) + len(plan.crashes + plan.partitions) == 1
    )
    run = cli(*shlex.split(caught.value.command)[1:])
    assert (run.exit_code, run.stderr) == (1, f"failed: {caught.value.__cause__}\n")


def test_a_sweep_shrinks_for_a_check_of_ones_own(tmp_path):
    def nobody_is_lost(result):
        assert not result.lost

    with pytest.raises(SweepError) as caught:
        sweep(RIVALS, check=nobody_is_lost, folder=tmp_path)
    (outage,) = caught.value.faults.crashes + caught.value.faults.partitions
    assert (outage.round, outage.ticks, caught.value.faults.drop) == (0, None, 0)


def test_the_assertions_can_fail():
    calm = edgewise.solve(RIVALS, improve="fill")
    with pytest.raises(AssertionError, match="changed the bookings of 'b'"):
        assert_unchanged(attrs.evolve(calm, schedule=()), calm)
    with pytest.raises(AssertionError, match="not listed as lost"):
        assert_losses_accounted(calm, Faults(crashes=[Crash("a", 1)]))
    with pytest.raises(AssertionError, match="their faults would pass"):
        assert_losses_accounted(attrs.evolve(calm, lost=("a",)), Faults(drop=0.5))
    with pytest.raises(AssertionError, match="accounts for 1 of 2"):
        assert_safe(RIVALS, attrs.evolve(calm, rejected=()))
