"""The market: its quality against HiGHS and brute force, and all that holds for the other phases."""

import random
import subprocess
import sys
import threading
from collections import Counter
from itertools import count, groupby, pairwise

import attrs
import pytest

import edgewise
from agents.phases.market import commit, control
from edgewise import Crash, Faults, InvariantError, Line, LineDemand, LineProblem
from edgewise.testing import assert_promises, random_faults
from tests.highs import by_highs
from tests.problems import brute_force, placements, random_problem, random_rich_problem

KINDS = ["tree", "line"]


def market(problem, **options):
    events = []
    result = edgewise.solve(problem, improve="market", observer=events.append, **options)
    edgewise.verify(problem, result)
    return result, events


def named(events, name):
    return [event for event in events if event.event == name]


@pytest.fixture(autouse=True)
def fewer_passes(request, monkeypatch):
    if "highs" not in request.node.name:
        monkeypatch.setattr(control, "PASSES", 10)


def crowded(kind="line", seed=1, demands=24):
    return random_problem(kind, seed, demands=demands, size=14, capacities=(10, 13))


@pytest.fixture
def short_market(monkeypatch):
    """Every kind of round, but few of each."""
    monkeypatch.setattr(control, "PRICE_BLOCKS", (3,))
    monkeypatch.setattr(control, "DIVE_THRESHOLDS", (0.5,))
    monkeypatch.setattr(control, "DIVE_BLOCK", 2)
    monkeypatch.setattr(control, "PASSES", 2)


@pytest.mark.parametrize(("kind", "tail"), [("line", "even"), ("tree", "heavy")])
def test_it_comes_near_highs_in_profit_and_in_bound(kind, tail):
    problem, rng = random_problem(kind, 5, demands=40, size=20), random.Random(5)
    if tail == "heavy":
        demands = [attrs.evolve(each, profit=round(10 * rng.paretovariate(1.1))) for each in problem.demands]
        problem = attrs.evolve(problem, demands=demands)
    result, best = market(problem)[0], by_highs(problem, whole=True)
    assert result.stats.protocol_profit < 0.975 * best <= result.profit
    assert best - 1e-6 <= result.upper_bound <= 1.01 * by_highs(problem, whole=False)


@pytest.mark.parametrize("kind", KINDS)
def test_with_every_feature_it_is_feasible_and_its_bound_is_true(kind):
    for seed in range(15):
        problem = random_rich_problem(kind, seed)
        result = market(problem)[0]
        assert result.stats.protocol_profit <= result.stats.market_profit == result.profit
        assert result.profit <= brute_force(problem) <= result.upper_bound


def test_the_schedule_is_feasible_after_every_round_and_the_best_one_stands():
    problem, profits, booked = crowded(), [], {}
    result, events = market(problem)
    demands = {demand.id: demand for demand in problem.demands}
    began = next(event.round for event in named(events, "round") if event.phase == "market")
    for event in events:
        if event.event == "accept":
            booked[event.demand] = event.resource, event.start
        elif event.event == "withdraw":
            del booked[event.demand]
        elif event.event == "round" and event.round >= began - 1:
            load = Counter()
            for name, place in booked.items():
                line, _, cells = next(at for at in placements(problem, demands[name]) if (at[0].id, at[1]) == place)
                load.update({(line, cell): demands[name].height for cell in cells})
            assert all(amount <= line.capacity for (line, _), amount in load.items())
            profits.append(sum(demands[name].profit for name in booked))
    assert any(trade.gain < 0 for trade in named(events, "trade"))
    assert result.profit == profits[-1] == max(profits)


def test_it_is_not_without_the_parties_check_of_room(monkeypatch):
    monkeypatch.setattr(commit.CheckRoom, "wake", lambda self, host: {})
    with pytest.raises(InvariantError, match="of the capacity"):
        market(crowded(demands=60), faults=Faults(recover=False))


def test_the_two_phases_stand_where_the_market_earns_less(monkeypatch):
    monkeypatch.setattr(control._Market, "_gap_is_closed", lambda self: True)
    result, fill = market(crowded())[0], edgewise.solve(crowded(), improve="fill")
    assert (result.schedule, result.guarantee) == (fill.schedule, fill.guarantee)


def test_it_stops_once_the_gap_is_closed():
    jobs = [LineDemand(n, 2 * n, 2 * n + 3, profit=5 + n % 2) for n in range(20)]
    result, events = market(LineProblem([Line("r")], jobs))
    assert result.profit == result.upper_bound == 60
    assert not named(events, "trade")
    assert result.stats.rounds < sum(control.PRICE_BLOCKS)


def test_one_seed_gives_one_schedule_on_any_number_of_workers(mpi, monkeypatch):
    monkeypatch.undo()
    for problem in (crowded("tree", demands=12), random_rich_problem("line", 4, demands=12)):
        (one, events), (two, same_events) = (market(problem, seed=3, workers=workers) for workers in (1, 2))
        assert (one.schedule, one.prices, events) == (two.schedule, two.prices, same_events)


@pytest.mark.parametrize("kind", KINDS)
def test_a_storm_gives_the_calm_schedule(kind):
    problem = crowded(kind, demands=12)
    crashes = [Crash(f"d{n}", round=40 * n + 50, ticks=7) for n in range(6)]
    storm = Faults(drop=0.3, duplicate=0.2, delay=3, crashes=crashes)
    calm, stormy = market(problem)[0], market(problem, faults=storm)[0]
    assert (stormy.schedule, stormy.prices, stormy.stats.restarts) == (calm.schedule, calm.prices, 6)


@pytest.mark.usefixtures("short_market")
@pytest.mark.parametrize("ticks", [3, None])
def test_a_crash_at_every_round_breaks_no_promise(ticks):
    problems = (crowded(demands=6, seed=seed) for seed in count())
    problem, events = next((each, seen) for each in problems if named(seen := market(each)[1], "trade"))
    victim = named(events, "trade")[0].demand
    for event in named(events, "round"):
        assert_promises(problem, Faults(crashes=[Crash(victim, event.round, ticks)]), improve="market", strict=True)


@pytest.mark.usefixtures("short_market")
def test_with_recovery_off_the_monitor_stops_whatever_breaks():
    outcomes = Counter()
    for seed in range(120):
        problem, rng = crowded(KINDS[seed % 2], seed, demands=8), random.Random(seed)
        late = rng.randrange(10, 50)
        plan = attrs.evolve(random_faults(problem, seed), recover=False)
        if seed % 4:
            plan = Faults(recover=False, fate=lambda each, late=late, seed=seed: _late_fate(each, late, seed))
        try:
            edgewise.verify(problem, edgewise.solve(problem, improve="market", faults=plan))
            outcomes["sound"] += 1
        except InvariantError as error:
            outcomes[error.invariant] += 1
    assert outcomes["sound"] > 10
    assert outcomes["capacity"] > 3


def _late_fate(transmission, round_, seed):
    lot = random.Random(f"{seed} {transmission.round} {transmission.processor} {transmission.outgoing}").random()
    return edgewise.Fate(drop=transmission.round > round_ and lot < 0.15, duplicate=lot > 0.9)


@pytest.mark.parametrize(
    ("stage", "workers"), [("prices", 1), ("dive", 1), ("trades", 1), ("prices", 2)], indirect=["workers"]
)
def test_stop_ends_it_with_the_best_schedule_so_far(stage, workers):
    problem, stop, seen, stopped = crowded(demands=40), threading.Event(), [], []

    def watch(event):
        if event.event == "market" and not stop.is_set():
            seen.append(event.profit)
            if event.stage == stage:
                stopped.append(event.round)
                stop.set()

    result = edgewise.solve(problem, improve="market", observer=watch, stop=stop, workers=workers)
    edgewise.verify(problem, result)
    assert result.interrupted
    assert result.profit >= max(result.stats.protocol_profit, *seen)
    assert workers > 1 or result.stats.rounds < stopped[0] + 30


def test_with_no_time_the_two_phases_and_fill_stand():
    result, fill = market(crowded(), time_limit=1e-9)[0], edgewise.solve(crowded(), improve="fill")
    assert (result.schedule, result.interrupted) == (fill.schedule, False)


def test_it_needs_no_numba():
    code = (
        "import sys; sys.modules['numba'] = None; import edgewise as e; e.solve(e.generate_line(30), improve='market')"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_its_trace_progress_summary_and_result_file(tmp_path):
    problem, labels = crowded(), []
    result, events = market(problem, trace=tmp_path / "t.jsonl", progress=lambda label, _: labels.append(label))
    assert list(edgewise.read_trace(tmp_path / "t.jsonl")) == events
    stages = [label for label, _ in groupby(labels) if label.startswith("market")]
    assert stages == ["market, prices", "market, dive", "market, trades"]
    assert all(later.bound <= earlier.bound for earlier, later in pairwise(named(events, "market")))
    assert result.stats.polish_profit is None
    for stage in ("two phases", "dive", "market"):
        assert f"after the agents' {stage}" in edgewise.summary(problem, result)
    edgewise.write_result(result, tmp_path / "r.json")
    assert edgewise.read_result(tmp_path / "r.json") == result


async def test_it_can_be_stepped():
    problem = crowded()
    async with edgewise.open_run(problem, improve="market") as run:
        trade = await run.until(lambda event: event.event == "trade")
        assert run.agent(trade.demand).booking is not None
        run.crash(trade.demand, ticks=2)
        assert (await run.finish()).schedule == market(problem)[0].schedule


def test_a_central_algorithm_has_no_market():
    with pytest.raises(edgewise.InputError, match="takes no market; use primal-dual"):
        edgewise.solve(crowded(), algorithm="greedy", improve="market")
