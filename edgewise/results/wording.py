"""The phrases that the summary, the report and the readers' notes have in common."""

from collections.abc import Iterator

from algorithms.errors import quoted
from algorithms.model.classes import RatioObstacle, ratio_obstacle
from algorithms.model.expansion import expand
from algorithms.model.fields import Exact
from algorithms.model.problem import Problem, plain_features_only
from algorithms.primal_dual.parameters import DISTRIBUTED_ALGORITHMS
from edgewise.results.records import Result

FAULT_COUNTS = ("dropped", "duplicated", "delayed", "retransmitted", "restarts", "reruns")


def number(value: Exact | float) -> str:
    """An amount with its thousands marked."""
    return f"{value:,}" if isinstance(value, int) else f"{float(value):,.10g}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """ "1 demand", or "2,000 demands"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def by_agents(result: Result) -> bool:
    """Whether agents made the schedule, and not a central algorithm."""
    return result.options.get("algorithm") in DISTRIBUTED_ALGORITHMS


def is_optimal(result: Result) -> bool:
    """Whether no schedule earns more. Whole numbers must agree exactly, and others but for the bound's margin."""
    if not result.closed_by_solver and isinstance(result.profit, int) and isinstance(result.upper_bound, int):
        return result.profit >= result.upper_bound
    return result.gap < 1e-11


def gap(result: Result) -> str:
    """The gap as a percentage, which is 0% only for an optimal schedule."""
    return "0%" if is_optimal(result) else f"{max(result.gap, 1e-4):.2%}"


def steps_taken(result: Result) -> list[tuple[str, str, int | float]]:
    """Each step of `solve` that ran: a key, its name, and the profit after it."""
    stats, agents = result.stats, by_agents(result)
    first = "the agents' two phases" if agents else f"{result.options.get('algorithm', 'the algorithm')} (central)"
    steps = [
        ("phases", first, stats.protocol_profit),
        ("fill", "the agents' fill" if agents else "fill (central)", stats.fill_profit),
        ("dive", "the agents' dive, from an empty schedule", stats.dive_profit),
        ("market", "the agents' market", stats.market_profit),
        ("polish", "polish (central)", stats.polish_profit),
    ]
    return [(key, name, profit) for key, name, profit in steps if profit is not None]


def agents_costs(result: Result) -> Iterator[tuple[str, str]]:
    """What the agents' run cost, as labelled facts; none after a central algorithm."""
    if by_agents(result):
        stats = result.stats
        yield "Agents", f"{stats.agents:,}, with {stats.messages:,} messages and {stats.wakeups:,} wake-ups"
        if stats.shortlisted is not None:
            yield "Shortlist", f"the agents were given {stats.shortlisted:,} instances (central); polish saw them all"
        yield "Rounds", f"{stats.rounds:,} (the paper's fixed schedule would take {stats.fixed_schedule_rounds:,})"


def why_no_guarantee(problem: Problem, result: Result) -> str | None:
    """Why an algorithm that has a proven ratio has none on this problem. None if there is nothing to explain."""
    has_a_ratio = by_agents(result) or result.options.get("algorithm") == "sequential"
    if result.guarantee is not None or not has_a_ratio or plain_features_only(problem):
        return None
    instances = expand(problem)
    match ratio_obstacle(instances):
        case RatioObstacle.VARYING_ROOM:
            resource = instances.first_position.searchsorted(instances.fullness.argmax(), side="right") - 1
            pins = any(place.resource == resource for place in instances.pinned.values())
            what = "the room that pins leave on" if pins else "the capacity of"
            return f"no ratio is proved, as {what} {quoted(problem.resources[int(resource)].id)} varies"
        case RatioObstacle.RICHER_WHERE_NARROW:
            return "no ratio is proved, as a job earns more where it takes at most half of a resource than elsewhere"
        case RatioObstacle.PINNED_AT_A_LOSS:
            return "no ratio is proved, as the pinned demands make a loss"
    return None
