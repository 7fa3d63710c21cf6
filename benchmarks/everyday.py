"""The default run beside `--algorithm greedy`, on problems of kinds that people bring every day.

    python -m benchmarks.everyday

Each time is that of the whole command, and the median of several runs. The first row is a first run after installing:
each run has an empty cache of compiled code. The other rows have a full one.
"""

import os
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from algorithms.arrays import Floats
from benchmarks.measuring import print_table, solve
from edgewise import Line, LineDemand, LineProblem, load, read_result, verify, write_problem

MOST_RATIO, MOST_GAP = 4, 0.005
RUNS = 3
_DAY = 24 * 60
_WEEK = 7 * _DAY


def like_rooms(bookings: int = 2000, rooms: int = 500, nights: int = 14, seed: int = 0) -> LineProblem:
    """Stays of up to a week, each open to any room. They ask for more nights than there are."""
    rng = random.Random(seed)
    stays = [(rng.randrange(nights), rng.randint(1, 7)) for _ in range(bookings)]
    jobs = [
        LineDemand(f"b{number}", arrival, arrival + length, profit=length * rng.randint(60, 200))
        for number, (arrival, length) in enumerate(stays)
    ]
    return LineProblem([Line(f"room {number}") for number in range(rooms)], jobs)


def free_week(jobs: int = 300, machines: int = 1, shortest: int = _WEEK, seed: int = 0) -> LineProblem:
    """Jobs of up to four hours that may start at any five minutes of a window, which lasts at least `shortest`."""
    rng = random.Random(seed)

    def job(number: int) -> LineDemand:
        window = 5 * rng.randint(shortest // 5, _WEEK // 5)
        release = 5 * rng.randint(0, (_WEEK - window) // 5)
        return LineDemand(f"j{number}", release, release + window, 5 * rng.randint(3, 48), rng.randint(10, 1000))

    return LineProblem([Line(f"machine {number}") for number in range(machines)], list(map(job, range(jobs))), step=5)


def timed(path: Path, *options: str) -> tuple[float, float]:
    """The CPU seconds and the wall seconds of one command."""
    before = os.times()
    wall = solve(path, *options)[0].seconds
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system, wall


def measure(path: Path, cache: Path, *, first_run: bool) -> tuple[Floats, Floats, float]:
    """The times of greedy and of the default, and the gap that the default proves."""
    greedy, default = [], []
    if not first_run:
        solve(path)
    for _ in range(RUNS):
        if first_run:
            shutil.rmtree(cache, ignore_errors=True)
        greedy.append(timed(path, "--algorithm", "greedy"))
        default.append(timed(path))
    problem = load(path)
    result = read_result(path.with_suffix(".result.json"), getattr(problem, "calendar", None))
    verify(problem, result)
    return np.median(greedy, axis=0), np.median(default, axis=0), result.gap


def problem_files(folder: Path) -> Iterator[tuple[str, Path]]:
    """Each problem's description and file."""
    yield "`examples/jobs.csv`, first run", Path(shutil.copy(Path(__file__).parents[1] / "examples/jobs.csv", folder))
    for name, problem in {
        "2,000 stays, 500 like rooms": like_rooms(),
        "300 jobs, free all week": free_week(),
        "300 jobs, free all week, 3 like machines": free_week(machines=3),
        "300 jobs, windows of a day to a week": free_week(shortest=_DAY),
    }.items():
        write_problem(problem, folder / "problem.json")
        yield name, folder / "problem.json"


def main() -> None:
    """Print the table, and fail if a target is missed."""
    rows, missed = [], []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = str(cache := Path(folder, "cache"))
        for name, path in problem_files(Path(folder)):
            greedy, default, gap = measure(path, cache, first_run=not rows)
            ratios = [f"{ratio:.1f}×" for ratio in default / greedy]
            rows.append((name, f"{greedy[0]:.1f} s", f"{default[0]:.1f} s", *ratios, f"{gap:.2%}"))
            if (default > MOST_RATIO * greedy).any() or gap > MOST_GAP:
                missed.append(name)
    print_table(("Problem", "Greedy, CPU", "Default, CPU", "Ratio, CPU", "Ratio, wall", "Proven gap"), rows)
    if missed:
        sys.exit(f"Above {MOST_RATIO}× or {MOST_GAP:.1%}: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
