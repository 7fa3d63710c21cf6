"""What recovery costs: each problem calm, and in a storm that must leave its schedule as it was.

    python -m benchmarks.storms PROBLEM.json...

The time is that of `solve` with fill, in this process. Start-up and polish, which no fault reaches, would flatter it.
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import edgewise
from benchmarks.measuring import print_table
from edgewise import Crash, Faults, Partition

REPEATS = 7


def storm(problem: edgewise.Problem, calm: edgewise.Result) -> Faults:
    """30% loss, 20% duplication, delay 4, a tenth of the processors cut off for a while, and five restarts."""
    served, rounds = [booking.demand for booking in calm.schedule], calm.stats.rounds
    cut_off = Partition([demand.id for demand in problem.demands[::10]], rounds // 3, ticks=500)
    crashes = [Crash(served[n * len(served) // 5], (2 * n + 1) * rounds // 10, ticks=50) for n in range(5)]
    return Faults(drop=0.3, duplicate=0.2, delay=4, reorder=True, partitions=[cut_off], crashes=crashes)


def rows(paths: list[str]) -> Iterator[list[str]]:
    for path in paths:
        problem = edgewise.load(path)
        calm = edgewise.solve(problem, improve="fill")
        seconds: dict[Faults | None, list[float]] = {None: [], storm(problem, calm): []}
        for _ in range(REPEATS):
            for faults, samples in seconds.items():
                began = time.perf_counter()
                result = edgewise.solve(problem, improve="fill", faults=faults)
                samples.append(time.perf_counter() - began)
                if result.schedule != calm.schedule:
                    sys.exit(f"{path}: the storm changed the schedule")
        quiet, stormy = map(median, seconds.values())
        counts = (f"{count:,}" for count in (result.stats.dropped, result.stats.retransmitted, result.stats.restarts))
        yield [Path(path).stem, f"{quiet:.2f} s", f"{stormy:.2f} s", f"**{stormy / quiet:.1f}×**", *counts]


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print_table(("Problem", "Calm", "Storm", "Ratio", "Dropped", "Retransmitted", "Restarts"), rows(sys.argv[1:]))
