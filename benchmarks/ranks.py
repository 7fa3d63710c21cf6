"""What ranks cost and gain. Prints the tables of docs/mpi.md, and exits 1 if a target is missed.

    python -m benchmarks.ranks [--demands N] [--repeats N] [--problem NAME] [bytes] [speed]

The bytes are counts, so they can be measured on fewer cores than ranks. The speed needs two idle cores.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

import edgewise
from benchmarks import crowds, measuring
from benchmarks.measuring import print_table
from edgewise.framework.workers import open_workers
from edgewise.solver.solving import assist
from transport.mpi.launcher import LOCAL_ONLY, find_mpiexec

RANKS = (2, 8)
PROBLEMS = {"lines": crowds.lines, "trees": crowds.trees, "mixed": edgewise.generate_line}


def as_rank(path: Path) -> None:
    """Solve as the command does under mpiexec, and print what each rank has received from the others."""
    from mpi4py import MPI

    with open_workers(MPI.COMM_WORLD, first_only=True) as group:
        run = edgewise.solve if group.is_first else assist
        result = run(edgewise.load(path), workers=group, improve="none")
        received = group.cluster.gather(group.cluster.received)
    if result:
        edgewise.write_result(result, path.with_suffix(".ranks.json"))
        print(json.dumps(received))


def received_bytes(path: Path) -> bool:
    _, alone = measuring.solve(path, "--improve", "none")
    means, rows = {}, []
    for ranks in RANKS:
        command = [*find_mpiexec(), "-n", str(ranks), sys.executable, "-m", "benchmarks.ranks", "--as-rank", path]
        first, *others = json.loads(subprocess.check_output(command, env=LOCAL_ONLY | os.environ).splitlines()[-1])
        if json.loads(path.with_suffix(".ranks.json").read_text()) != alone:
            sys.exit(f"{ranks} ranks changed the result")
        means[ranks] = fmean([first, *others])
        rows.append((ranks, *(f"{count / 1000:,.0f} kB" for count in (means[ranks], first, max(others)))))
    print_table(("Ranks", "Mean", "The first rank", "The most on any other"), rows)
    print(f"8 ranks against 2: {means[8] / means[2]:.2f}× the mean; the target is at most 0.5×.\n")
    return means[8] <= 0.5 * means[2]


def speed(path: Path, repeats: int) -> bool:
    runs = [[measuring.solve(path, "--improve", "none", "--workers", n)[0] for n in (1, 2)] for _ in range(repeats)]
    one, two = (measuring.typical(costs).seconds for costs in zip(*runs, strict=True))
    print(f"One worker against two: {one:.1f} s / {two:.1f} s = {one / two:.2f}×; the target is at least 1.5×.")
    return one >= 1.5 * two


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", default=["bytes", "speed"])
    parser.add_argument("--problem", choices=PROBLEMS, default="lines")
    parser.add_argument("--demands", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--as-rank", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.as_rank:
        as_rank(arguments.as_rank)
        return
    with tempfile.TemporaryDirectory() as folder:
        edgewise.write_problem(PROBLEMS[arguments.problem](arguments.demands), path := Path(folder, "problem.json"))
        few = "bytes" not in arguments.tables or received_bytes(path)
        quick = "speed" not in arguments.tables or speed(path, arguments.repeats)
    sys.exit(not (few and quick))


if __name__ == "__main__":
    main()
