"""The words at the top and the foot of the page, which read the same with scripts switched off."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from algorithms.model.problem import LineProblem, Problem
from edgewise.results.records import Result, Stats
from edgewise.results.wording import (
    FAULT_COUNTS,
    agents_costs,
    counted,
    is_optimal,
    number,
    steps_taken,
    why_no_guarantee,
)


class Stage(NamedTuple):
    """The profit after one step of `solve`. `left` and `width` place what it added, in percent of the bound."""

    key: str
    name: str
    profit: str
    left: float
    width: float


def bound(result: Result) -> str:
    """The upper bound, as the page prints it."""
    is_met = is_optimal(result) and not result.closed_by_solver
    return number(result.profit if is_met else _rounded_up(result.upper_bound))


def shortfall(result: Result) -> str:
    """The most that a better schedule could add."""
    return number(_rounded_up(result.upper_bound - result.profit))


def _rounded_up(value: int | float) -> int | float:
    """To two decimal places, or three digits if that is finer. Upwards, so that a bound stays one."""
    if isinstance(value, int) or value <= 0:
        return value
    scale = 10.0 ** max(2, 2 - math.floor(math.log10(value)))
    return math.ceil(round(value * scale, 4)) / scale


def verdict(problem: Problem, result: Result) -> str:
    """The page's first sentence: how many demands are served, and how near the best that is."""
    if not problem.demands:
        return "There are no demands to schedule."
    served = f"{len(result.schedule):,} of {counted(len(problem.demands), 'demand')} scheduled"
    if is_optimal(result):
        return f"{served}, for the best profit possible."
    if result.profit < 0:
        return f"{served}, at a loss."
    # Rounded down, as the sentence is a promise.
    return (
        f"{served}, for at least {min(int((1 - result.gap) * 1000 + 1e-9), 999) / 10:g}% of the best profit possible."
    )


def subject(problem: Problem) -> str:
    """The problem's size, in a few words."""
    resources = counted(len(problem.resources), "timeline" if isinstance(problem, LineProblem) else "tree network")
    return f"{counted(len(problem.demands), 'demand')} on {resources}"


def stages(result: Result) -> list[Stage]:
    """The parts of the bar that shows what each step earned."""
    listed, reached = [], 0.0
    for key, name, profit in steps_taken(result):
        share = 100 * max(profit, 0) / result.upper_bound if result.upper_bound > 0 else 0.0
        listed.append(Stage(key, name, number(profit), round(reached, 3), round(max(0, share - reached), 3)))
        reached = max(reached, share)
    return listed


def warnings(result: Result) -> Iterator[str]:
    """What a reader must know before trusting the figures."""
    if result.lost:
        lost = counted(len(result.lost), "agent")
        yield f"{lost} failed for good and dropped out. The bound and the gap speak of the other agents' demands."
    if result.interrupted:
        yield "The search was interrupted. This is the best schedule found until then."


def facts(problem: Problem, result: Result) -> Iterator[tuple[str, str]]:
    """The labelled details at the foot of the page."""
    stats = result.stats
    if result.guarantee is not None:
        yield "Guarantee", f"On any input of this kind, the bound is at most {result.guarantee:g} × the profit."
    elif why := why_no_guarantee(problem, result):
        yield "Guarantee", f"{why[0].upper()}{why[1:]}. The bound still holds."
    yield from agents_costs(result)
    if result.options.get("faults"):
        yield "Faults", fault_counts(stats)
    options = {name: value for name, value in result.options.items() if name != "faults" and value is not None}
    if options:
        yield "Options", _spelled(options)
    yield "Version", f"edgewise {result.version}"


def fault_counts(stats: Stats) -> str:
    """What the faults did, and what recovering from them took."""
    return ", ".join(f"{count} {getattr(stats, count):,}" for count in FAULT_COUNTS)


def _spelled(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{str(name).replace('_', ' ')} {_bracketed(each)}" for name, each in value.items())
    return ", ".join(map(_spelled, value)) if isinstance(value, list | tuple) else str(value)


def _bracketed(value: Any) -> str:
    return f"({_spelled(value)})" if isinstance(value, Mapping | list | tuple) else str(value)
