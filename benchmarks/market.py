"""What the agents earn alone with the market, and what that costs, beside central polish.

python -m benchmarks.market FOLDER      # its problem files, against the best_known and lp_bound of reference.csv
python -m benchmarks.market generated   # seeded problems, against the better of HiGHS and polish
python -m benchmarks.market growth      # rounds and steps as the agents grow in number
"""

import csv
import random
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import attrs

import edgewise
from benchmarks.measuring import print_table
from tests.highs import by_highs

HIGHS_SECONDS = 20
HEADINGS = ("Case", "Agents", "Two phases", "Market", "Polish", "Bound over LP")
COSTS = ("Rounds", "Messages an agent", "Wake-ups an agent", "Seconds", "Polish, seconds")


class Case(NamedTuple):
    name: str
    problem: edgewise.TreeProblem | edgewise.LineProblem
    best_known: float
    lp_bound: float


def stored(folder: Path) -> Iterator[Case]:
    with (folder / "reference.csv").open(encoding="utf-8", newline="") as file:
        for line in csv.DictReader(file):
            problem = edgewise.load(folder / f"{line['case']}.json")
            yield Case(line["case"], problem, float(line["best_known"]), float(line["lp_bound"]))


def generated() -> Iterator[Case]:
    """Each kind with even profits, and with heavy-tailed ones: Pareto, with a shape of 1.1."""
    for seed, heights in enumerate(("unit", "mixed", "narrow"), start=200):
        tree = edgewise.generate_tree(300, vertices=60, networks=3, heights=heights, seed=seed)
        for kind, problem in (("tree", tree), ("line", edgewise.generate_line(300, heights=heights, seed=seed))):
            rng = random.Random(seed)
            demands = [attrs.evolve(each, profit=round(10 * rng.paretovariate(1.1))) for each in problem.demands]
            for tail, each in (("even", problem), ("heavy", attrs.evolve(problem, demands=demands))):
                best = max(by_highs(each, whole=True, seconds=HIGHS_SECONDS), edgewise.solve(each).profit)
                yield Case(f"{kind}, {heights}, {tail}", each, best, by_highs(each, whole=False))


def compare(cases: Iterable[Case]) -> None:
    shares, wakeups = [], []

    def cells(case: Case) -> list[object]:
        market, seconds = timed(case.problem, "market")
        polish, polish_seconds = timed(case.problem, "polish")
        stats, agents = market.stats, len(case.problem.demands)
        shares.append(market.profit / case.best_known)
        wakeups.append(stats.wakeups / agents)
        earned = [f"{each / case.best_known:.2%}" for each in (stats.protocol_profit, market.profit, polish.profit)]
        costs = f"{stats.rounds:,}", f"{stats.messages / agents:,.0f}", f"{wakeups[-1]:.0f}"
        excess = f"{market.upper_bound / case.lp_bound - 1:z.2%}"
        return [case.name, f"{agents:,}", *earned, excess, *costs, f"{seconds:.1f}", f"{polish_seconds:.1f}"]

    # Compiling would otherwise count against polish.
    edgewise.solve(edgewise.generate_line(2000))
    print_table(HEADINGS + COSTS, map(cells, cases))
    print(f"Market: mean {mean(shares):.2%}, least {min(shares):.2%}; {mean(wakeups):.0f} wake-ups an agent.")


def timed(problem: edgewise.TreeProblem | edgewise.LineProblem, improve: str) -> tuple[edgewise.Result, float]:
    began = time.process_time()
    result = edgewise.solve(problem, improve=improve)
    seconds = time.process_time() - began
    edgewise.verify(problem, result)
    return result, seconds


def growth() -> None:
    def market(agents: int) -> list[object]:
        problems = edgewise.generate_tree(agents), edgewise.generate_line(agents)
        return [f"{agents:,}", *(f"{edgewise.solve(each, improve='market').stats.rounds:,}" for each in problems)]

    def berths(jobs: int) -> list[object]:
        rng = random.Random(jobs)
        demands = [edgewise.LineDemand(n, 0, 10, 10, rng.randint(100, 110), 1) for n in range(jobs)]
        stats = edgewise.solve(edgewise.LineProblem([edgewise.Line("r", jobs // 3)], demands), improve="none").stats
        return [f"{jobs:,}", f"{jobs // 3:,}", stats.steps, f"{stats.wakeups / jobs:.1f}"]

    print_table(("Agents", "Rounds on trees", "Rounds on lines"), map(market, (100, 400, 1600, 6400)))
    print_table(("Near-equal jobs", "Capacity", "Steps", "Wake-ups an agent"), map(berths, (180, 1800, 18000)))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    if sys.argv[1] == "growth":
        growth()
    else:
        compare(generated() if sys.argv[1] == "generated" else stored(Path(sys.argv[1])))
