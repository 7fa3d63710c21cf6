"""The short account of a result that `edgewise solve` prints for a person."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

from algorithms.model.fields import Exact, Name
from algorithms.model.problem import Line, LineDemand, LineProblem, Problem, Tree
from edgewise.results.records import Result
from edgewise.results.verification import occupied
from edgewise.results.wording import FAULT_COUNTS, agents_costs, gap, is_optimal, number, steps_taken
from edgewise.terminal import printable

_MOST_RESOURCES = 12
_MOST_REJECTIONS = 3


def summary(problem: Problem, result: Result) -> str:
    """The profit, the bound and the gap; what the run cost; the load on each resource; and a few rejections."""
    facts = [f"{label:<13}{text}" for label, text in _facts(problem, result)]
    blocks = [list(problem.notes), facts, _loads(problem, result), _rejections(result)]
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def _facts(problem: Problem, result: Result) -> Iterator[tuple[str, str]]:
    yield "Profit", number(result.profit)
    yield "Upper bound", f"{number(result.upper_bound)} (no schedule can earn more)"
    optimal = "0%: optimal for those that are not lost" if result.lost else "0%: this schedule is optimal"
    yield "Gap", optimal if is_optimal(result) else f"{gap(result)} at most"
    if result.guarantee is not None:
        yield "Guarantee", f"the bound is within {result.guarantee:g} × the profit, on any input of this kind"
    yield "Served", f"{len(result.schedule):,} of {len(problem.demands):,} demands"
    for index, (_, name, profit) in enumerate(steps_taken(result)):
        yield "" if index else "Steps", f"{number(profit)} after {name}"
    yield from agents_costs(result)
    if result.options.get("faults"):
        yield "Faults", ", ".join(f"{getattr(result.stats, count):,} {count}" for count in FAULT_COUNTS)
    if result.lost:
        some = ", ".join(map(str, result.lost[:5])) + (", …" if len(result.lost) > 5 else "")
        yield "Lost", f"{len(result.lost):,} failed for good ({some}); the bound and guarantee speak of the others"
    if result.interrupted:
        yield "Interrupted", "this is the best schedule found until then"


def _loads(problem: Problem, result: Result) -> list[str]:
    booked, peaks = Counter(booking.resource for booking in result.schedule), _peak_loads(problem, result)
    resources: Sequence[Line | Tree] = problem.resources
    shown = sorted(resources, key=lambda resource: -booked[resource.id])[:_MOST_RESOURCES]
    width = max([len("Resource"), *(len(printable(resource.id)) for resource in shown)])
    lines = [f"{'Resource':<{width}}  {'Demands':>8}  Peak load"] if shown else []
    for each in shown:
        peak = f"{number(peaks.get(each.id, 0))} of {number(each.capacity)}"
        lines.append(f"{printable(each.id):<{width}}  {booked[each.id]:>8,}  {peak}")
    more = len(problem.resources) - len(shown)
    return [*lines, f"… and {more:,} more"] if more else lines


def _peak_loads(problem: Problem, result: Result) -> dict[Name, Exact]:
    demands = {demand.id: demand for demand in problem.demands}
    amounts: defaultdict[Name, defaultdict[Any, Exact]] = defaultdict(lambda: defaultdict(int))
    for booking in result.schedule:
        demand, here = demands[booking.demand], amounts[booking.resource]
        if isinstance(demand, LineDemand) and isinstance(problem, LineProblem):
            start, end = occupied(demand, problem.step, booking)
            here[start] += demand.height
            here[end] -= demand.height
        for edge in map(frozenset, pairwise(booking.path or ())):
            here[edge] += demand.height
    if isinstance(problem, LineProblem):
        return {name: max(accumulate(here[time] for time in sorted(here))) for name, here in amounts.items()}
    return {name: max(here.values(), default=0) for name, here in amounts.items()}


def _rejections(result: Result) -> list[str]:
    lines = [f"Rejected {each.demand}: {each.reason}" for each in result.rejected[:_MOST_REJECTIONS]]
    more = len(result.rejected) - len(lines)
    return [*lines, f"… and {more:,} more; --output lists every reason"] if more else lines
