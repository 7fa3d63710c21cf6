"""The central work around the default run: HiGHS on small problems, pooling, flat prices, the sweep, the shortlist."""

import json
import random
import shutil
from pathlib import Path

import attrs
import numpy as np
import pytest

import edgewise
from algorithms.central.exact import exact
from algorithms.central.stopping import never
from algorithms.finishing import shortlist
from algorithms.finishing.improving import improve
from algorithms.finishing.knapsack import flat_prices
from algorithms.finishing.pooling import Pooling
from algorithms.model.certificate import Prices, dual_value, proven_bound
from algorithms.model.expansion import expand
from algorithms.polish import polish
from edgewise import Line, LineDemand, LineProblem, Period
from edgewise.solver.options import IMPROVEMENTS
from tests.algorithms.test_polish import by_highs, nothing, run_python
from tests.problems import brute_force, random_problem, random_rich_problem

EXAMPLE = Path(__file__).parents[2] / "examples" / "jobs.csv"


@pytest.fixture
def no_search(monkeypatch):
    """Fails the test if the compiled search is reached."""
    monkeypatch.setattr("algorithms.polish.steps.run_steps", lambda *_: pytest.fail("the search ran"))


@pytest.fixture
def always_shortlist(monkeypatch):
    monkeypatch.setattr(shortlist, "MANY_ROWS", 0)
    monkeypatch.setattr(shortlist, "_FEWEST_ROWS_PER_DEMAND", 0)
    monkeypatch.setattr(shortlist, "ROWS_PER_DEMAND", 1)


@pytest.fixture
def many_rows(monkeypatch):
    """Lets a table of quick size count as large."""
    monkeypatch.setattr("algorithms.polish.effort.MANY_ROWS", 0)


def long_windows(jobs, slots, shortest, seed=0, heights=(1,), capacity=1):
    rng = random.Random(seed)

    def job(number):
        release = rng.randint(0, slots - (window := rng.randint(shortest, slots)))
        return LineDemand(
            number, release, release + window, rng.randint(2, 24), rng.randint(1, 99), rng.choice(heights)
        )

    return LineProblem([Line("a", capacity)], [job(number) for number in range(jobs)])


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_a_small_problem_ends_optimal_with_no_search(kind, no_search):
    closed = 0
    for seed in range(60):
        problem = random_rich_problem(kind, seed, demands=8, resources=1 + seed % 2)
        result = edgewise.solve(problem, algorithm="sequential")
        edgewise.verify(problem, result)
        assert result.profit == brute_force(problem), seed
        assert "optimal" in edgewise.summary(problem, result), seed
        if result.closed_by_solver:
            closed += 1
            assert (result.gap, result.prices is None, result.upper_bound > result.profit) == (0, False, True)
    assert 0 < closed < 60


def test_the_example_is_called_optimal_and_loads_no_numba():
    code = f"import edgewise, sys; r = edgewise.solve(edgewise.load({str(EXAMPLE)!r}))"
    assert run_python(code + "; print(r.gap, r.closed_by_solver, 'numba' in sys.modules)").strip() == b"0.0 True False"


@pytest.mark.parametrize("step", [each for each in IMPROVEMENTS if each != "polish"])
def test_only_polish_calls_a_solver_or_shortens_the_table(step, monkeypatch, always_shortlist):
    monkeypatch.setattr("highspy.Highs", lambda: pytest.fail("HiGHS ran"))
    result = edgewise.solve(edgewise.load(EXAMPLE), improve=step)
    assert (result.closed_by_solver, result.stats.shortlisted, result.stats.polish_profit) == (False, None, None)


def test_a_closed_gap_is_written_and_checked(cli):
    shutil.copy(EXAMPLE, "jobs.csv")
    assert "HiGHS" in cli("solve", "jobs.csv", "--output", "best.json").stdout
    assert "rests on a solver" in cli("verify", "jobs.csv", "best.json").stdout
    worse = json.loads(cli("solve", "jobs.csv", "--improve", "none", "--json").stdout)
    assert (worse["format"], json.loads(Path("best.json").read_text())["format"]) == (1, 2)
    Path("worse.json").write_text(json.dumps(worse | {"format": 2, "closed_by_solver": True}))
    assert "is called optimal, but another earns" in cli("verify", "jobs.csv", "worse.json").stderr


def like_timelines(seed):
    """Three like timelines and another, of which some jobs may use just one side."""
    rng = random.Random(seed)
    capacity, heights = rng.choice([(1, [1]), (2, [1]), (3, [2]), (5, [2]), (2, [1, 2])])
    terms = {"periods": [Period(4, 5, rng.choice([0, 0, 1]))] * rng.randint(0, 1), "turnaround": rng.randint(0, 1)}
    lines = [*(Line(name, capacity, **terms) for name in "abc"), Line("other", rng.choice([capacity, 7]))]

    def job(number):
        release, duration = rng.randrange(6), rng.randint(1, 4)
        access = rng.choice([None, list("abc"), list("abc"), ["other"], *[["b"]] * (seed % 5 == 0)])
        deadline = release + duration + rng.randint(0, 1)
        return LineDemand(number, release, deadline, duration, rng.randint(1, 40), rng.choice(heights), access)

    return LineProblem(lines, [job(number) for number in range(18)])


def test_pooling_keeps_the_optimum_and_every_bound():
    pooled = 0
    for seed in range(40):
        problem = like_timelines(seed)
        whole = expand(problem)
        table = (pooling := Pooling(whole)).table
        if table is whole:
            continue
        pooled += 1
        rows = pooling.whole_rows(exact(table).rows)
        assert whole.is_feasible(rows), seed
        assert table.is_feasible(pooling.pooled_rows(rows)), seed
        assert whole.total_profit(rows) == round(by_highs(problem, whole=True)), seed
        used = table.loads(range(len(table))) > 0
        prices = Prices(np.random.default_rng(seed).random(len(used)) * 9 * used, np.zeros(len(used)))
        assert dual_value(whole, pooling.whole_prices(prices)) == pytest.approx(dual_value(table, prices)), seed
    assert 15 <= pooled < 40


def test_the_work_on_like_rooms_does_not_grow_with_their_number(no_search):
    rng = random.Random(0)
    stays = [LineDemand(n, (day := rng.randrange(9)), day + rng.randint(1, 5), profit=n + 1) for n in range(400)]
    rooms = LineProblem([Line(number) for number in range(60)], stays)
    assert len(Pooling(expand(rooms)).table) == len(stays)
    result = edgewise.solve(rooms, algorithm="sequential")
    edgewise.verify(rooms, result)
    assert result.profit == result.upper_bound == round(by_highs(LineProblem([Line("all", 60)], stays), whole=True))


@pytest.mark.parametrize("unit", [1, 10**400], ids=["slots", "huge times"])
def test_flat_prices_prove_the_fractional_knapsack(unit):
    jobs, left, expected = long_windows(30, 100, 100).demands, 100, 0
    for job in sorted(jobs, key=lambda job: job.duration / job.profit):
        expected += job.profit * min(job.duration, left) / job.duration
        left -= min(job.duration, left)
    scaled = [LineDemand(job.id, 0, 100 * unit, job.duration * unit, job.profit) for job in jobs]
    instances = expand(LineProblem([Line("a"), Line("closed", 0)], scaled, unit))
    assert proven_bound(instances, flat_prices(instances)) == int(expected)


def test_jobs_that_are_free_all_the_time_need_no_search(no_search, many_rows):
    instances = expand(long_windows(120, 600, 600))
    best = improve(instances, nothing(instances), seed=0)
    assert instances.is_feasible(best.rows)
    assert instances.total_profit(best.rows) >= 0.995 * proven_bound(instances, best.prices)


@pytest.mark.parametrize(("heights", "capacity"), [((1,), 1), ((1, 2), 2)])
def test_the_sweep_alone_packs_long_windows(heights, capacity, monkeypatch, many_rows):
    monkeypatch.setattr("algorithms.polish.steps.search", lambda *_: ())
    instances = expand(long_windows(160, 700, 60, heights=heights, capacity=capacity))
    best = polish(instances, nothing(instances), seed=0)
    assert instances.total_profit(best.rows) >= 0.99 * proven_bound(instances, best.prices)


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_a_run_on_a_shortlist_answers_for_the_whole_problem(kind, always_shortlist):
    crash = edgewise.Faults(crashes=[edgewise.Crash("d1", round=0)])
    for seed in range(16):
        problem = random_rich_problem(kind, seed)
        result = edgewise.solve(problem, faults=crash if seed % 2 else None)
        edgewise.verify(problem, result)
        survivors = [demand for demand in problem.demands if demand.id not in result.lost]
        assert result.unfired == edgewise.solve(problem, faults=crash if seed % 2 else None, improve="none").unfired
        assert result.stats.shortlisted <= 2 * len(problem.demands)
        assert result.profit == brute_force(attrs.evolve(problem, demands=survivors)), seed


def test_the_guarantee_outlasts_a_shortlist_that_misses_the_best_places(always_shortlist):
    # Every job's first row is the poor one, and the shortlist of demand 0 is its first row.
    windows = [edgewise.Window(0, 1, profit=1), edgewise.Window(1, 2, profit=1000)]
    problem = LineProblem([Line("a")], [LineDemand("j", duration=1, windows=windows)])
    result = edgewise.solve(problem, time_limit=0)
    assert (result.stats.fill_profit, result.profit, result.guarantee) == (1, 1000, 4.5)


def test_a_guarantee_that_cannot_be_restored_is_withdrawn():
    instances = expand(random_problem("line", 0))
    assert shortlist.within_guarantee(instances, attrs.evolve(nothing(instances), guarantee=1), never).guarantee is None


def test_the_published_algorithms_get_every_instance(always_shortlist):
    assert edgewise.solve(random_problem("line", 0), algorithm="paper").stats.shortlisted is None


def test_the_most_jobs_that_fit_in_one_window_are_found_and_proved(no_search):
    lengths = [job.duration for job in long_windows(40, 300, 300).demands]
    problem = LineProblem([Line("a")], [LineDemand(number, 0, 300, length) for number, length in enumerate(lengths)])
    result = edgewise.solve(problem)
    assert result.profit == result.upper_bound == np.count_nonzero(np.cumsum(sorted(lengths)) <= 300)
