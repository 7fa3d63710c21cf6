"""How the agents scale. Prints the tables of docs/performance.md.

    python -m benchmarks.scale [--repeats N] [crowds] [million] [pydistsim] [shapes]

`million` needs 6 GiB. PyDistSim is installed into a temporary environment unless --pydistsim names a Python with it.
"""

import argparse
import gc
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import networkx as nx

import edgewise
from benchmarks import crowds, measuring
from benchmarks.measuring import Cost, print_table
from benchmarks.shapes import SHAPES

HERE = Path(__file__).parent
MANY = 100_000
MILLION = "Trees, a million"
TWO_PHASES = ("--improve", "none")


def against_bare_trio(folder: Path, repeats: int, million: bool) -> Iterator[list[str]]:
    sizes = {"Trees": (crowds.trees, MANY), "Lines": (crowds.lines, MANY)}
    sizes |= {MILLION: (crowds.trees, 10 * MANY)} if million else {}
    for name, (build, agents) in sizes.items():
        # Large objects stay in processes of their own, since a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(_write, build, agents, folder / f"{name}.json").result()
    # The runs take turns, with the million in their midst, so that a change in the machine's speed falls on all alike.
    samples: dict[str, list[Cost]] = {name: [] for name in ("Bare trio", *sizes)}
    wakeups = {"Bare trio": 10.0}
    for repeat in range(repeats):
        samples["Bare trio"].append(measuring.run(sys.executable, HERE / "bare_trio.py", MANY))
        for name, (_, agents) in sizes.items():
            if agents == MANY or repeat == (repeats - 1) // 2:
                with ProcessPoolExecutor(1) as pool:
                    cost, wakeups[name] = pool.submit(_solve, folder / f"{name}.json").result()
                samples[name].append(cost)
    typical = {name: measuring.typical(costs) for name, costs in samples.items()}
    for name, (seconds, mebibytes) in typical.items():
        other = "Trees" if name == MILLION else "Bare trio"
        ratio = f"{seconds / typical[other].seconds:.2f}× {other.lower()}"
        yield [name, f"{seconds:.1f}", ratio, f"{mebibytes:,.0f} MiB", f"{wakeups[name]:.1f}"]


def _solve(path: Path) -> tuple[Cost, float]:
    cost, result = measuring.solve(path, *TWO_PHASES)
    return cost, result["stats"]["wakeups"] / result["stats"]["agents"]


def _write(build: Callable[[int], edgewise.Problem], agents: int, path: Path) -> None:
    gc.disable()
    edgewise.write_problem(build(agents), path)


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
    parser.add_argument("tables", nargs="*", default=["crowds", "shapes"])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--pydistsim", metavar="PYTHON")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, tables = Path(name), arguments.tables
        if "crowds" in tables or "million" in tables:
            rows = against_bare_trio(folder, arguments.repeats, "million" in tables)
            print_table(("Run", "Seconds", "Ratio", "Peak memory", "Wake-ups an agent"), rows)
        if "pydistsim" in tables:
            theirs, ours = _luby_seconds(folder, arguments.repeats, arguments.pydistsim)
            print(f"PyDistSim against run_mis: {theirs:.1f} s / {ours:.1f} s = {theirs / ours:.1f}×\n")
        if "shapes" in tables:
            print_table(("Shape", "2,000", "20,000", "Ratio", "Steps", "Wake-ups"), shapes(folder))


if __name__ == "__main__":
    main()
