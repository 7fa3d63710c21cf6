"""A hundred thousand agents, each a trio task with its own channel, with a live view of what they are doing."""

import argparse
import time
from collections import Counter

from rich.progress import BarColumn, Progress, TimeElapsedColumn

import edgewise

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agents", type=int, default=100_000)
    parser.add_argument("--workers", type=int, default=1, help="more than one needs the extra 'mpi'")
    parser.add_argument("--kind", choices=["tree", "line"], default="tree")
    arguments = parser.parse_args()

    seen: Counter[str] = Counter()
    counts = "  ".join(f"{kind}s: {{task.fields[seen][{kind}]:,}}" for kind in ("round", "raise", "accept"))
    with Progress("{task.description:<18}", BarColumn(), TimeElapsedColumn(), counts, transient=True) as display:
        task = display.add_task("generating", total=1.01, seen=seen)
        generate = edgewise.generate_tree if arguments.kind == "tree" else edgewise.generate_line
        problem, began = generate(arguments.agents), time.perf_counter()
        display.update(task, description="starting agents")
        result = edgewise.solve(
            problem,
            improve="fill",
            workers=arguments.workers,
            observer=lambda event: seen.update([event.event]),
            progress=lambda label, fraction: display.update(task, description=label, completed=fraction),
        )
    print(edgewise.summary(problem, result, stats=True))
    print(f"\n{arguments.agents:,} agents took {time.perf_counter() - began:.1f} s.")
