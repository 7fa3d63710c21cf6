"""Polish as its callers see it, against brute force, HiGHS and dynamic programming."""

import os
import random
import subprocess
import sys
from bisect import bisect_right
from fractions import Fraction
from pathlib import Path

import attrs
import numpy as np
import pytest

from algorithms.central.greedy import greedy
from algorithms.central.sequential import sequential
from algorithms.model.certificate import Prices, Solution, certify, proven_bound
from algorithms.model.expansion import expand
from algorithms.model.problem import Line, LineDemand, LineProblem
from algorithms.polish import polish
from tests.highs import by_highs
from tests.problems import brute_force, random_problem, random_rich_problem

KINDS = ["tree", "line"]
HEIGHTS = ["unit", "narrow", "mixed"]


def nothing(instances):
    return certify(instances, [], Prices.zero(instances), None)


def polished(problem, **options):
    """The profit and the bound, once the schedule and the prices are checked."""
    instances = expand(problem)
    solution = polish(instances, nothing(instances), **{"seed": 0, **options})
    assert instances.is_feasible(solution.rows)
    assert solution.upper_bound >= proven_bound(instances, solution.prices)
    return instances.total_profit(solution.rows), solution.upper_bound


def middling(kind="line", seed=0, heights="mixed"):
    return random_problem(kind, seed, demands=24, size=16, heights=heights)


def run_python(code, **environment):
    root = Path(__file__).parents[2]
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=root, env=os.environ | environment, check=True, stdout=subprocess.PIPE).stdout


@pytest.mark.parametrize("heights", HEIGHTS)
@pytest.mark.parametrize("kind", KINDS)
def test_reaches_the_optimum_of_small_problems(kind, heights):
    for seed in range(4):
        problem = random_problem(kind, seed, demands=7, size=8, heights=heights, capacities=(10, 13))
        profit, bound = polished(problem, seed=seed)
        assert profit == brute_force(problem) <= bound


@pytest.mark.parametrize("heights", HEIGHTS)
@pytest.mark.parametrize("kind", KINDS)
def test_comes_close_to_highs_in_profit_and_in_bound(kind, heights):
    problem = middling(kind, 1, heights)
    profit, bound = polished(problem)
    assert profit >= 0.995 * by_highs(problem, whole=True)
    assert bound <= 1.002 * by_highs(problem, whole=False)


def test_long_intervals_meet_the_dynamic_programme():
    rng = random.Random(2)
    spans = sorted((sorted(rng.sample(range(10**6), 2)) for _ in range(3000)), key=lambda span: span[1])
    profits, ends, best = [rng.randint(1, 1000) for _ in spans], [end for _, end in spans], [0]
    for (start, _), profit in zip(spans, profits, strict=True):
        best.append(max(best[-1], best[bisect_right(ends, start)] + profit))
    jobs = [LineDemand(n, *span, profit=profit) for n, (span, profit) in enumerate(zip(spans, profits, strict=True))]
    assert polished(LineProblem([Line("a")], jobs)) == (best[-1], best[-1])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("span", [1, 60])
def test_profits_may_be_fractions_of_any_size(kind, span):
    for seed in range(3):
        rng, problem = random.Random(seed), random_problem(kind, seed, demands=7, size=6)
        factors = [Fraction(10) ** rng.randint(-span, span) / 8 for _ in problem.demands]
        demands = [attrs.evolve(d, profit=d.profit * by) for d, by in zip(problem.demands, factors, strict=True)]
        problem = attrs.evolve(problem, demands=demands)
        profit, bound = polished(problem)
        assert profit >= brute_force(problem) * (1 - Fraction(1, 10**9))
        assert bound >= brute_force(problem)
        instances = expand(problem)
        assert profit >= instances.total_profit(greedy(instances).rows)


@pytest.mark.parametrize(("excess", "expected"), [(0, 9), (1, 7)])
def test_heights_beyond_a_machine_word_are_exact(excess, expected):
    heights = {4: 10**30 // 3, 3: 10**30 // 7, 2: 10**30 - 10**30 // 3 - 10**30 // 7 + excess, 1: 10**30}
    jobs = [LineDemand(profit, 0, 1, profit=profit, height=height) for profit, height in heights.items()]
    assert polished(LineProblem([Line("a", 10**30)], jobs))[0] == expected


def test_the_search_works_on_rounded_heights():
    problem = middling()
    lines = [attrs.evolve(line, capacity=line.capacity * 10**30) for line in problem.resources]
    jobs = [attrs.evolve(job, height=job.height * 10**30) for job in problem.demands]
    assert polished(LineProblem(lines, jobs))[0] >= 0.995 * by_highs(problem, whole=True)


def test_demands_that_never_compete_are_all_served():
    jobs = [LineDemand("free", 3, 3, profit=7), *(LineDemand(n, n, n + 1, profit=0.5) for n in range(4))]
    assert polished(LineProblem([Line("a")], jobs)) == (9, 9)


def test_lost_demands_stay_out():
    problem = random_problem("line", 3, demands=10, size=6)
    instances = expand(problem).without([0, 4])
    survivors = [demand for number, demand in enumerate(problem.demands) if number not in (0, 4)]
    rows = polish(instances, nothing(instances), seed=0).rows
    assert instances.total_profit(rows) == brute_force(attrs.evolve(problem, demands=survivors))


def test_keeps_the_guarantee_and_a_lower_bound_that_has_no_prices():
    problem = middling()
    instances, optimum = expand(problem), round(by_highs(problem, whole=True))
    solution = polish(instances, Solution([], optimum, None, 3.5), seed=0)
    assert (solution.upper_bound, solution.prices, solution.guarantee) == (optimum, None, 3.5)
    assert instances.total_profit(solution.rows) >= 0.995 * optimum


@pytest.mark.parametrize("seed", [-1, 10**5000], ids=["negative", "huge"])
def test_a_seed_gives_one_answer(seed):
    instances = expand(middling())
    first, second = (polish(instances, nothing(instances), seed=seed) for _ in range(2))
    assert (first.rows, first.upper_bound) == (second.rows, second.upper_bound)
    assert np.array_equal(first.prices.shared, second.prices.shared)


@pytest.mark.parametrize("last_label", ["pricing", "searching"])
def test_stops_at_once_and_keeps_the_best_so_far(last_label):
    instances, labels = expand(middling()), []
    start = sequential(instances)
    solution = polish(
        instances,
        start,
        seed=0,
        time_limit=10**6,
        stop=lambda: labels.count(last_label) >= 3,
        progress=lambda label, _: labels.append(label),
    )
    assert labels[-1] == last_label
    assert labels.count(last_label) <= 5
    assert instances.is_feasible(solution.rows)
    assert instances.total_profit(solution.rows) >= max(
        map(instances.total_profit, (start.rows, greedy(instances).rows))
    )
    assert solution.upper_bound <= start.upper_bound


def test_a_time_limit_replaces_the_count_of_work(monkeypatch):
    instances, fractions = expand(middling()), []
    start = nothing(instances)
    polish(instances, start, seed=0)
    monkeypatch.setattr("algorithms.polish.effort.monotonic", lambda: len(fractions) / 100)
    polish(instances, start, seed=0, time_limit=3, progress=lambda _, fraction: fractions.append(fraction))
    assert 297 <= len(fractions) <= 302
    assert fractions == sorted(fractions)
    assert polish(instances, start, seed=0, time_limit=0) == start


@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_is_the_relaxations_where_the_room_varies(kind):
    for seed in range(12):
        problem = random_rich_problem(kind, seed, demands=20, size=16)
        relaxed, (profit, bound) = by_highs(problem, whole=False), polished(problem)
        assert relaxed - 1 < bound <= relaxed * 1.002
        assert profit == pytest.approx(by_highs(problem, whole=True), rel=0.01)


SETUP = """
import sys
from algorithms.model.certificate import Prices, certify
from algorithms.model.expansion import expand
from algorithms.polish import polish
from algorithms.model.problem import Line, LineDemand, LineProblem
instances = expand(LineProblem([Line("a")], [LineDemand("x", 0, 2), LineDemand("y", 2, 4)]))
def start(rows): return certify(instances, rows, Prices.zero(instances), None)
labels = []
def note(label, fraction): labels.append(label)
"""


def test_a_start_that_meets_its_bound_loads_no_numba():
    code = "print(polish(instances, start([0, 1]), seed=0).rows, 'numba' in sys.modules)"
    assert run_python(SETUP + code).strip() == b"[0, 1] False"


def test_says_that_it_compiles_only_when_it_does(tmp_path):
    code = "print(polish(instances, start([]), seed=0, progress=note).rows, 'compiling' in labels)"
    runs = [run_python(SETUP + code, NUMBA_CACHE_DIR=str(tmp_path)).strip() for _ in range(2)]
    assert runs == [b"[0, 1] True", b"[0, 1] False"]


def test_can_be_stopped_while_it_compiles(tmp_path):
    code = "print(polish(instances, start([]), seed=0, progress=note, stop=lambda: bool(labels)).rows, labels)"
    assert run_python(SETUP + code, NUMBA_CACHE_DIR=str(tmp_path)).strip() == b"[] ['compiling']"
    assert not list(tmp_path.rglob("*.nbc"))


def test_works_with_nowhere_to_cache():
    code = """
import tempfile
def refuse(*arguments, **options): raise PermissionError
tempfile.TemporaryFile = refuse  # Numba's test of whether it may write to a folder.
print(polish(instances, start([]), seed=0, progress=note).rows, 'compiling' in labels)
"""
    assert run_python(SETUP + code).strip() == b"[0, 1] True"


ONE_LOOP = """
import numpy as np
from algorithms.polish.packing import pack
from algorithms.polish.pricing.sums import path_sums
print(path_sums(pack(instances, np.arange(2)), np.array([3.0, 4.0])).tolist())
"""


def test_a_damaged_cache_is_written_afresh(tmp_path):
    for ending in (None, "nbi", "nbc"):
        damaged = list(tmp_path.rglob(f"*.{ending}"))
        assert bool(damaged) == bool(ending)
        for path in damaged:
            path.write_bytes(b"")
        assert run_python(SETUP + ONE_LOOP, NUMBA_CACHE_DIR=str(tmp_path)).strip() == b"[3.0, 4.0]"
        assert all(path.stat().st_size for path in damaged)


def test_works_when_the_cache_cannot_be_written(tmp_path):
    # Like a full disk, this lets files be made and fails every write to them.
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    assert run_python(SETUP + full + ONE_LOOP, NUMBA_CACHE_DIR=str(tmp_path)).strip() == b"[3.0, 4.0]"
    assert not list(tmp_path.rglob("*.nbc"))
