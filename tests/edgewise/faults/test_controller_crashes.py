"""The phase controller loses its memory, and gets it back from its journal."""

import attrs
import pytest

import edgewise
from agents import scheduling
from edgewise import CONTROLLER, Crash, Faults
from edgewise.events import FaultEvent
from edgewise.testing import assert_promises
from tests.problems import random_problem

PROBLEM = random_problem("line", 0, demands=5, resources=1, size=8)


def observed(problem, **options):
    events = []
    result = edgewise.solve(problem, observer=events.append, **options)
    return result, [each for each in events if each.event != "fault"]


@pytest.mark.parametrize("problem", [PROBLEM, random_problem("tree", 11, demands=5, resources=1, size=8)])
def test_a_restart_in_any_one_round_changes_nothing(problem):
    calm, calm_events = observed(problem, improve="fill")
    for round_ in range(calm.stats.rounds):
        result, events = observed(problem, improve="fill", faults=Faults(crashes=[Crash(CONTROLLER, round_, 50)]))
        assert (result.schedule, result.prices, events) == (calm.schedule, calm.prices, calm_events)
        # The last ping takes a tick too.
        assert (result.stats.restarts, result.stats.ticks) == (1, calm.stats.rounds + 50 + 1)


def test_a_restart_in_every_round_of_the_market_changes_nothing():
    problem = edgewise.testing.random_problem(20)
    calm, calm_events = observed(problem, improve="market", seed=20)
    assert {"price", "dive", "trade"} <= {each.phase for each in calm_events if each.event == "round"}
    assert any(each.event == "trade" for each in calm_events)
    plan = Faults(crashes=[Crash(CONTROLLER, round_, 1) for round_ in range(calm.stats.rounds)])
    result, events = observed(problem, improve="market", seed=20, faults=plan)
    assert (result.schedule, result.prices, events) == (calm.schedule, calm.prices, calm_events)
    assert result.stats.restarts == calm.stats.rounds


def test_a_restarted_controller_is_a_new_one(monkeypatch):
    lives, control = [], scheduling.control

    async def counted(rounds, **options):
        lives.append("born")
        try:
            return await control(rounds, **options)
        finally:
            lives.append("ended")

    monkeypatch.setattr(scheduling, "control", counted)
    edgewise.solve(PROBLEM, improve="fill", faults=Faults(crashes=[Crash(CONTROLLER, 4, 1), Crash(CONTROLLER, 9, 0)]))
    assert sorted(lives) == 3 * ["born"] + 3 * ["ended"]


def test_the_controller_restarts_in_a_rerun_too():
    rounds = assert_promises(PROBLEM, bereft := Faults(crashes=[Crash("d1", 2)])).stats.rounds
    plan = attrs.evolve(bereft, crashes=[*bereft.crashes, *(Crash(CONTROLLER, each, 2) for each in range(rounds))])
    assert assert_promises(PROBLEM, plan, strict=True).schedule == assert_promises(PROBLEM, bereft).schedule


def test_a_controller_that_never_returns_ends_the_run(cli):
    edgewise.write_problem(PROBLEM, "p.json")
    edgewise.write_faults(Faults(crashes=[Crash(CONTROLLER, 5)]), "plan.json")
    run = cli("solve", "p.json", "--faults", "plan.json")
    assert run.exit_code == 1
    assert "the controller crashed in round 5 and never returns" in run.stderr


def test_with_recovery_off_the_controller_has_no_journal():
    with pytest.raises(edgewise.InvariantError, match="no journal") as caught:
        edgewise.solve(PROBLEM, faults=Faults(recover=False, crashes=[Crash(CONTROLLER, 5, 1)]))
    assert (caught.value.invariant, caught.value.round) == ("termination", 5)


def test_the_trace_and_the_report_show_the_crash(cli, tmp_path):
    edgewise.write_problem(PROBLEM, "p.json")
    edgewise.write_faults(Faults(crashes=[Crash(CONTROLLER, 5, 7)]), "plan.json")
    run = cli("solve", "p.json", "--improve", "fill", "--faults", "plan.json", "--trace", "t", "--report", "r.html")
    assert run.exit_code == 0
    assert [each for each in edgewise.read_trace("t") if each.event == "fault"] == [
        FaultEvent(5, "crash", CONTROLLER, 5, 7),
        FaultEvent(5, "restart", CONTROLLER, 12, None),
    ]
    assert "controller crash" in (tmp_path / "r.html").read_text()


async def test_a_stepped_run_can_crash_the_controller(tmp_path):
    async with edgewise.open_run(PROBLEM, improve="fill", trace=tmp_path / "t") as run:
        await run.until(lambda event: event.event == "pop")
        run.crash(CONTROLLER, ticks=3)
        result = await run.finish()
    assert (result.stats.restarts, result.schedule) == (1, edgewise.solve(PROBLEM, improve="fill").schedule)
    assert (tmp_path / "t").read_text().startswith('{"format":2,')
