"""Turns what the phases note, in rows and positions, into events in the user's own names."""

from collections.abc import Sequence
from typing import Any

from agents.phases.market.commit import Traded
from agents.phases.market.control import Standing
from agents.phases.raising import Raised, StepEnded
from agents.phases.unwinding import Popped
from agents.processor import Accepted, Withdrawn
from algorithms.model.fields import Name, plain
from algorithms.model.instances import Intervals
from edgewise import events
from edgewise.framework.observers import framework_event
from edgewise.results.naming import Names


def scheduling_event(names: Names, round_: int, note: Any) -> events.Event | None:
    """The event for one note of a scheduling run."""

    def instance(row: int) -> tuple[int, Name, Name, int | None]:
        return round_, names.demand_of(row), names.resource_of(row), names.start_of(row)

    match note:
        case StepEnded(contest, contenders, chosen):
            when = contest.step, contest.height_class.name.lower(), contest.epoch, contest.stage, contest.threshold
            return events.StepEvent(round_, *when, len(contenders), _owners(names, contenders), _owners(names, chosen))
        case Raised(step, row, delta, gain):
            height_class = "wide" if names.instances.wide[row] else "narrow"
            return events.RaiseEvent(*instance(row), step, height_class, delta, gain, _critical(names, note))
        case Popped(step, row, accepted):
            return events.PopEvent(*instance(row), step, accepted)
        case Accepted(row, by_fill):
            return events.AcceptEvent(*instance(row), by_fill)
        case Withdrawn(row):
            return events.WithdrawEvent(*instance(row))
        case Standing(stage, profit, bound):
            settled = names.instances.total_profit(())
            return events.MarketEvent(round_, stage, plain(settled + profit), settled + bound)
        case Traded(((loss, offerer), into, out)):
            return events.TradeEvent(round_, names.demands[offerer], 0.0 - loss, _owners(names, [*into, *out]))
    return framework_event(names.demands, round_, note)


def _owners(names: Names, rows: Sequence[int]) -> tuple[Name, ...]:
    return tuple(map(names.demands.__getitem__, dict.fromkeys(names.instances.demand[list(rows)].tolist())))


def _critical(names: Names, raised: Raised) -> tuple[Any, ...]:
    geometry = names.instances.geometry
    if not isinstance(geometry, Intervals):
        return tuple(map(names.edge_at, raised.critical))
    start, last = int(geometry.start[raised.row]), int(geometry.duration[raised.row]) - 1
    return tuple(sorted({start, start + last // 2, start + last}))
