"""The phrases that the summary, the report and the readers' notes have in common."""

from collections.abc import Iterator

from algorithms.model.fields import Exact
from algorithms.primal_dual.parameters import DISTRIBUTED_ALGORITHMS
from edgewise.results.records import Result

FAULT_COUNTS = ("dropped", "duplicated", "delayed", "retransmitted", "restarts", "reruns")


def number(value: Exact | float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{float(value):,.10g}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def by_agents(result: Result) -> bool:
    return result.options.get("algorithm") in DISTRIBUTED_ALGORITHMS


def is_optimal(result: Result) -> bool:
    return result.gap < 1e-11


def gap(result: Result) -> str:
    return "0%" if is_optimal(result) else f"{max(result.gap, 1e-4):.2%}"


def steps_taken(result: Result) -> list[tuple[str, str, int | float]]:
    """Each step of `solve` that ran: a key, its name, and the profit after it."""
    stats, agents = result.stats, by_agents(result)
    first = "the agents' two phases" if agents else f"{result.options.get('algorithm', 'the algorithm')} (central)"
    steps = [
        ("phases", first, stats.protocol_profit),
        ("fill", "the agents' fill" if agents else "fill (central)", stats.fill_profit),
        ("polish", "polish (central)", stats.polish_profit),
    ]
    return [(key, name, profit) for key, name, profit in steps if profit is not None]


def agents_costs(result: Result) -> Iterator[tuple[str, str]]:
    """Labelled facts; none after a central algorithm."""
    if by_agents(result):
        stats = result.stats
        yield "Agents", f"{stats.agents:,}, with {stats.messages:,} messages and {stats.wakeups:,} wake-ups"
        yield "Rounds", f"{stats.rounds:,} (the paper's fixed schedule would take {stats.fixed_schedule_rounds:,})"
