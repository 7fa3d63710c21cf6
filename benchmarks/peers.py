"""General solvers on a problem file, each in a process of its own, since OR-Tools and highspy clash in one.

    python -m benchmarks.peers highs|highs-no-presolve|cpsat-binary|cpsat-intervals PROBLEM SECONDS

prints the rows of the best schedule found. Reading the file and building the model are not on the clock.

Where a solver has two variants, each gets the full time and the better one counts. What it returns after overrunning
its limit still counts.
"""

import json
import subprocess
import sys
from pathlib import Path

import edgewise
from algorithms.model.expansion import expand
from algorithms.model.instances import Instances

# A solver may overrun its limit, and what it then returns still counts. This only ends one that never comes back.
_PATIENCE_SECONDS = 120


def peer_profit(peer: str, path: Path, instances: Instances, seconds: float) -> float:
    """What the peer earns in this time, checked in exact arithmetic; 0 if it has no feasible answer."""
    command = [sys.executable, "-m", "benchmarks.peers", peer, str(path.resolve()), str(seconds)]
    root, patience = Path(__file__).parents[1], 2 * seconds + _PATIENCE_SECONDS
    try:
        run = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, check=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return 0.0
    rows = json.loads(run.stdout)
    return float(instances.total_profit(rows)) if instances.is_feasible(rows) else 0.0


def solve(peer: str, instances: Instances, seconds: float) -> list[int]:
    if not len(instances):
        return []
    if peer.startswith("highs"):
        from benchmarks.peers_highs import with_highs

        return with_highs(instances, seconds, presolve=peer == "highs")
    from benchmarks.peers_cpsat import with_binaries, with_intervals

    return {"cpsat-binary": with_binaries, "cpsat-intervals": with_intervals}[peer](instances, seconds)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(json.dumps(solve(sys.argv[1], expand(edgewise.load(sys.argv[2])), float(sys.argv[3]))))
