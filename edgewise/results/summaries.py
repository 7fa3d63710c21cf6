"""The short account of a result that `edgewise solve` prints for a person."""

from collections import Counter
from collections.abc import Iterator, Sequence

from algorithms.model.problem import Line, Problem, Tree
from edgewise.results.loads import peak_loads
from edgewise.results.records import Result
from edgewise.results.wording import FAULT_COUNTS, agents_costs, gap, is_optimal, number, steps_taken, why_no_guarantee
from edgewise.terminal import printable

_MOST_RESOURCES = 12
_MOST_REJECTIONS = 3


def summary(problem: Problem, result: Result, *, stats: bool = False) -> str:
    """The account of a result that `edgewise solve` prints.

    It gives how many are served, the profit and how near the best that is; the profit after each stage; the load on
    each resource; a few rejections; and how the file was read.

    Args:
        stats: Also give what the agents' run cost, in messages, wake-ups and rounds.
    """
    facts = [f"{label:<13}{text}" for label, text in result_facts(result, problem, stats)]
    blocks = [facts, _loads(problem, result), _rejections(result), list(problem.notes)]
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def result_facts(result: Result, problem: Problem | None = None, stats: bool = False) -> Iterator[tuple[str, str]]:
    """The labelled facts at the head of a summary."""
    demands = len(problem.demands) if problem else len(result.schedule) + len(result.rejected) + len(result.lost)
    pins = sum(demand.pinned is not None for demand in problem.demands) if problem else 0
    yield "Served", f"{len(result.schedule):,} of {demands:,} demands" + (f" ({pins:,} pinned)" if pins else "")
    yield "Profit", number(result.profit)
    optimal = "0%: optimal for those that are not lost" if result.lost else "0%: this schedule is optimal"
    if result.closed_by_solver:
        optimal += "; the solver HiGHS (central) closed the gap to the bound"
    yield "Gap", optimal if is_optimal(result) else f"at most {gap(result)} below the best schedule"
    yield "Upper bound", f"{number(result.upper_bound)} (no schedule can earn more)"
    if result.guarantee is not None:
        yield "Guarantee", f"the bound is within {result.guarantee:g} × the profit, on any input of this kind"
    elif problem and (why := why_no_guarantee(problem, result)):
        yield "Guarantee", f"{why}; the bound still holds"
    for index, (_, name, profit) in enumerate(steps_taken(result)):
        yield "" if index else "Stages", f"{number(profit)} after {name}"
    # A shortlist is a central choice, so it is told even to those who did not ask.
    yield from (fact for fact in agents_costs(result) if stats or fact[0] == "Shortlist")
    if result.options.get("faults"):
        yield "Faults", ", ".join(f"{getattr(result.stats, count):,} {count}" for count in FAULT_COUNTS)
    if result.lost:
        some = ", ".join(map(str, result.lost[:5])) + (", …" if len(result.lost) > 5 else "")
        yield "Lost", f"{len(result.lost):,} failed for good ({some}); the bound and guarantee speak of the others"
    if result.unfired:
        some = ", ".join(map(repr, result.unfired[:3])) + (", …" if len(result.unfired) > 3 else "")
        yield "Unfired", f"{len(result.unfired):,} of the plan's faults never struck: {some}"
    if result.interrupted:
        yield "Interrupted", "this is the best schedule found until then"


def _loads(problem: Problem, result: Result) -> list[str]:
    booked, peaks = Counter(booking.resource for booking in result.schedule), peak_loads(problem, result.schedule)
    resources: Sequence[Line | Tree] = problem.resources
    listed = sorted(resources, key=lambda resource: -booked[resource.id])[:_MOST_RESOURCES]
    width = max([len("Resource"), *(len(printable(resource.id)) for resource in listed)])
    lines = [f"{'Resource':<{width}}  {'Demands':>8}  Peak load"] if listed else []
    for each in listed:
        load, capacity = peaks.get(each.id, (0, each.capacity))
        peak = f"{number(load)} of {number(capacity)}"
        lines.append(f"{printable(each.id):<{width}}  {booked[each.id]:>8,}  {peak}")
    more = len(problem.resources) - len(listed)
    return [*lines, f"… and {more:,} more"] if more else lines


def _rejections(result: Result) -> list[str]:
    lines = [f"Rejected {each.demand}: {each.reason}" for each in result.rejected[:_MOST_REJECTIONS]]
    more = len(result.rejected) - len(lines)
    return [*lines, f"… and {more:,} more; --output lists every reason"] if more else lines
