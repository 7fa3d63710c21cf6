"""Turns what the phases note, in rows and positions, into events in the user's own names."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from agents.phases.market.commit import Traded
from agents.phases.market.control import Standing
from agents.phases.market.price_ledger import PricesStand
from agents.phases.raising import Raised, StepEnded
from agents.phases.unwinding import Popped
from agents.processor import Accepted, Withdrawn
from algorithms.arrays import Floats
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
        case PricesStand(prices):
            return events.PricesEvent(round_, _priced_places(names, prices))
        case Traded(((loss, offerer), into, out)):
            return events.TradeEvent(round_, names.demands[offerer], 0.0 - loss, _owners(names, [*into, *out]))
    return framework_event(names.demands, round_, note)


def _owners(names: Names, rows: Sequence[int]) -> tuple[Name, ...]:
    return tuple(map(names.demands.__getitem__, dict.fromkeys(names.instances.demand[list(rows)].tolist())))


def _priced_places(names: Names, prices: Floats) -> tuple[tuple[Name, tuple[Any, Any], float], ...]:
    geometry, positions = names.instances.geometry, prices.nonzero()[0]
    if isinstance(geometry, Intervals):
        ends = np.concatenate([positions[:0], *(cuts[1:] for cuts in geometry.cuts)])[positions].tolist()
        places: Iterable[tuple[Any, Any]] = zip(names.first_slots(positions), ends, strict=True)
    else:
        places = map(names.edge_at, positions.tolist())
    resources = (names.resources[names.resource_at(position)] for position in positions.tolist())
    return tuple(zip(resources, places, prices[positions].tolist(), strict=True))


def _critical(names: Names, raised: Raised) -> tuple[Any, ...]:
    geometry = names.instances.geometry
    if not isinstance(geometry, Intervals):
        return tuple(map(names.edge_at, raised.critical))
    start, last = int(geometry.start[raised.row]), int(geometry.duration[raised.row]) - 1
    return tuple(sorted({start, start + last // 2, start + last}))
