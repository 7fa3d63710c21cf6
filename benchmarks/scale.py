"""How the agents scale. Prints the tables of docs/performance.md, and exits 1 if a target is missed.

    python -m benchmarks.scale [--repeats N] [targets] [shapes]

It needs the extra `mpi`, and installs PyDistSim into a temporary environment unless --pydistsim names a Python with it.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import networkx as nx

import edgewise
from benchmarks import measuring
from benchmarks.measuring import Cost, print_table
from benchmarks.shapes import SHAPES

HERE = Path(__file__).parent
MANY, FEW = 100_000, 10_000
TWO_PHASES = ("--improve", "none")


def targets(folder: Path, repeats: int, pydistsim: str | None) -> bool:
    generators = {
        "trees": lambda count: edgewise.generate_tree(count, vertices=10_000),
        "lines": edgewise.generate_line,
    }
    for kind, generate in generators.items():
        for count in (FEW, MANY):
            edgewise.write_problem(generate(count), folder / f"{kind}-{count}.json")
    # The runs take turns, so that a change in the machine's speed falls on all alike.
    samples: defaultdict[object, list[Cost]] = defaultdict(list)
    for _ in range(repeats):
        samples["bare"].append(measuring.run(sys.executable, HERE / "bare_trio.py", MANY))
        for kind in generators:
            schedules = {}
            for count, workers in ((FEW, 1), (MANY, 1), (MANY, 2)):
                cost, result = measuring.solve(folder / f"{kind}-{count}.json", *TWO_PHASES, "--workers", workers)
                samples[kind, count, workers].append(cost)
                if schedules.setdefault(count, result["schedule"]) != result["schedule"]:
                    sys.exit(f"two workers changed the schedule on {kind}")
    costs = {key: measuring.typical(each) for key, each in samples.items()}

    rows = []

    def ratio(measure: str, top: float, bottom: float, target: str, limit: float) -> None:
        met = top / bottom <= limit if target == "at most" else top / bottom >= limit
        rows.append((measure, f"{top:.2f} s / {bottom:.2f} s = **{top / bottom:.2f}×**", f"{target} {limit}×", met))

    for kind in generators:
        one, two, few = costs[kind, MANY, 1], costs[kind, MANY, 2], costs[kind, FEW, 1]
        ratio(f"100,000 agents on {kind}, against bare trio", one.seconds, costs["bare"].seconds, "at most", 3)
        rows.append(
            (f"Peak memory, {kind}", f"**{one.mebibytes:,.0f} MiB**", "at most 2,048 MiB", one.mebibytes <= 2048)
        )
        ratio(f"100,000 against 10,000, {kind}", one.seconds, few.seconds, "at most", 20)
        ratio(f"One worker against two, {kind}", one.seconds, two.seconds, "at least", 1.3)
    ratio("PyDistSim against `run_mis`", *_luby_seconds(folder, repeats, pydistsim), "at least", 8)
    print_table(("Measure", "Measured", "Target", "Met"), [(*row[:3], "yes" if row[3] else "NO") for row in rows])
    return all(row[3] for row in rows)


def _luby_seconds(folder: Path, repeats: int, python: str | None) -> tuple[float, float]:
    if python is None:
        python = str(folder / "pydistsim" / "bin" / "python")
        subprocess.run([sys.executable, "-m", "venv", folder / "pydistsim"], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "pydistsim==2.1.2"], check=True)
    graph = nx.random_regular_graph(8, 10_000, seed=0)
    (folder / "edges.json").write_text(json.dumps(list(graph.edges)))
    theirs, ours = [], []
    for seed in range(repeats):
        theirs.append(float(subprocess.check_output([python, HERE / "pydistsim_luby.py", folder / "edges.json"])))
        began = time.perf_counter()
        edgewise.run_mis(graph, "luby", seed)
        ours.append(time.perf_counter() - began)
    return median(theirs), median(ours)


def shapes(folder: Path) -> Iterator[list[str]]:
    for name, build in SHAPES.items():
        seconds, stats = [], []
        for count in (2_000, 20_000):
            edgewise.write_problem(build(count), folder / "shape.json")
            cost, result = measuring.solve(folder / "shape.json", "--improve", "fill")
            seconds.append(cost.seconds)
            stats.append(result["stats"])
        counts = [" → ".join(f"{each[count]:,}" for each in stats) for count in ("steps", "wakeups")]
        yield [name, *(f"{each:.1f} s" for each in seconds), f"{seconds[1] / seconds[0]:.1f}×", *counts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", default=["targets", "shapes"])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--pydistsim", metavar="PYTHON")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        met = "targets" not in arguments.tables or targets(Path(name), arguments.repeats, arguments.pydistsim)
        if "shapes" in arguments.tables:
            print_table(("Shape", "2,000", "20,000", "Ratio", "Steps", "Wake-ups"), shapes(Path(name)))
    sys.exit(not met)


if __name__ == "__main__":
    main()
