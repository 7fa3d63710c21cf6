"""Edgewise with its defaults beside greedy, HiGHS and CP-SAT, each given the wall time that edgewise took.

    python -m benchmarks.quality FOLDER

FOLDER holds problem files (*.json) and, optionally, a reference.csv with the columns case, best_known and lp_bound.
The peers need the `bench` extra.
"""

import csv
import statistics
import sys
import time
from itertools import tee
from pathlib import Path

import attrs

import edgewise
from algorithms.model.expansion import expand
from benchmarks.measuring import print_table
from benchmarks.peers import peer_profit

PEERS = ("Greedy", "HiGHS", "CP-SAT")
HEADINGS = ("Case", "Seconds", "Edgewise", *PEERS, "Of best peer", "Of best known", "Bound", "Over LP bound")


@attrs.frozen
class Outcome:
    case: str
    seconds: float
    profit: float
    bound: float
    peers: tuple[float, ...]
    best_known: float | None
    lp_bound: float | None

    def cells(self) -> list[str]:
        best = max(self.profit, *self.peers)
        profits = [f"**{_amount(each)}**" if each == best else _amount(each) for each in (self.profit, *self.peers)]
        ratios = [f"{self.profit / other:.2%}" if other else "–" for other in (max(self.peers), self.best_known)]
        excess = f"{self.bound / self.lp_bound - 1:z.2%}" if self.lp_bound else "–"
        return [self.case, f"{self.seconds:.1f}", *profits, *ratios, _amount(self.bound), excess]


def measure(path: Path, reference: dict[str, str]) -> Outcome:
    problem = edgewise.load(path)
    began = time.perf_counter()
    result = edgewise.solve(problem)
    seconds = time.perf_counter() - began
    instances = expand(problem)
    models = ["cpsat-binary", "cpsat-intervals"] if isinstance(problem, edgewise.LineProblem) else ["cpsat-binary"]
    peers = (
        edgewise.solve(problem, algorithm="greedy").profit,
        max(peer_profit(model, path, instances, seconds) for model in ("highs", "highs-no-presolve")),
        max(peer_profit(model, path, instances, seconds) for model in models),
    )
    best_known, lp_bound = (float(reference[key]) if reference.get(key) else None for key in ("best_known", "lp_bound"))
    return Outcome(path.stem, seconds, result.profit, result.upper_bound, peers, best_known, lp_bound)


def summary(outcomes: list[Outcome]) -> str:
    ahead = sum(outcome.profit > max(outcome.peers) for outcome in outcomes)
    behind = sum(outcome.profit < max(outcome.peers) for outcome in outcomes)
    text = f"Against the best peer: ahead on {ahead}, level on {len(outcomes) - ahead - behind}, behind on {behind}."
    ratios = [outcome.profit / outcome.best_known for outcome in outcomes if outcome.best_known]
    if ratios:
        text += f" Of the best known profit: mean {statistics.mean(ratios):.2%}, least {min(ratios):.2%}."
    return text


def main(folder: Path) -> None:
    paths, references = sorted(folder.glob("*.json")), {}
    if not paths:
        sys.exit(f"{folder} holds no problem files (*.json)")
    if (folder / "reference.csv").exists():
        with (folder / "reference.csv").open(encoding="utf-8", newline="") as file:
            references = {line["case"]: line for line in csv.DictReader(file)}
    # Compiling would otherwise lengthen the first case, and with it the peers' time.
    edgewise.solve(edgewise.generate_line(60))
    shown, kept = tee(measure(path, references.get(path.stem, {})) for path in paths)
    print_table(HEADINGS, map(Outcome.cells, shown))
    print(summary(list(kept)))


def _amount(value: float) -> str:
    return f"{value:,.10g}"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
