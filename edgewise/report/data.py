"""All that a schedule's page knows, as JSON. It is laid out in columns, and `scripts/schedule/model.js` reads it."""

import math
from collections.abc import Sequence
from typing import Any

from algorithms.errors import InputError
from algorithms.model.fields import Exact, Name
from algorithms.model.problem import Demand, LineDemand, LineProblem, Problem
from edgewise.report.frames import Frame, Move
from edgewise.report.networks import Networks
from edgewise.report.numbering import Numbering, amount
from edgewise.report.recording import Recording
from edgewise.report.replay_data import frame_outline, replay_outline
from edgewise.report.timelines import Timelines
from edgewise.results.loads import earned
from edgewise.results.records import Booking, Result

_MOVES = ("raised", "outvoted", "booked", "discarded", "withdrawn")


class PageData:
    """Gathers a problem, its result and a recording into the one JSON value that the page holds."""

    def __init__(self, problem: Problem, result: Result) -> None:
        self._problem, self._result = problem, result
        self._demands = _numbers([demand.id for demand in problem.demands])
        self._resources = _numbers([resource.id for resource in problem.resources])
        named = {each.demand for each in result.schedule} | {each.demand for each in result.rejected} | {*result.lost}
        if named != self._demands.keys() or any(each.resource not in self._resources for each in result.schedule):
            raise InputError("the result names other demands or resources than the problem; give the one it solves")
        self._geometry = Timelines(problem) if isinstance(problem, LineProblem) else Networks(problem)
        self._places = Numbering[tuple[int, ...]]()

    def document(self, recording: Recording | None) -> dict[str, Any]:
        """The JSON value. A demand has -1 for its resource if it is not booked, and for its reason if not rejected."""
        problem, result = self._problem, self._result
        reasons, accesses = Numbering[str](), Numbering[Sequence[Name] | None]()
        bookings = {each.demand: each for each in result.schedule}
        demands: Sequence[Demand] = problem.demands
        booked_on = {each.demand: self._resources[each.resource] for each in result.schedule}
        rejected_for = {each.demand: reasons[each.reason] for each in result.rejected}
        geometry = self._geometry.describe(result.schedule, accesses)
        return {
            "kind": problem.kind,
            "resources": [{"id": str(each.id), "capacity": amount(each.capacity)} for each in problem.resources],
            "ids": [str(demand.id) for demand in problem.demands],
            "profits": [amount(_profit(problem, each, bookings.get(each.id))) for each in problem.demands],
            "pinned": [number for number, demand in enumerate(demands) if demand.pinned],
            "heights": [amount(demand.height) for demand in problem.demands],
            "bookedOn": [booked_on.get(demand.id, -1) for demand in problem.demands],
            "rejectedFor": [rejected_for.get(demand.id, -1) for demand in problem.demands],
            "reasons": list(reasons),
            "accesses": [None if names is None else [self._resources[name] for name in names] for names in accesses],
            "geometry": geometry,
            "replay": recording and self._replay(recording),
        }

    def _replay(self, recording: Recording) -> dict[str, Any]:
        stats = self._result.stats
        frames = [self._frame(frame) for frame in recording.frames]
        by_agents = (stats.market_profit, stats.fill_profit, stats.protocol_profit)
        return replay_outline(recording) | {
            "frames": frames,
            "places": list(self._places),
            "shortlisted": stats.shortlisted is not None,
            "phasesProfit": amount(stats.protocol_profit),
            "agentsProfit": amount(max(profit for profit in by_agents if profit is not None)),
            "polishProfit": None if stats.polish_profit is None else amount(stats.polish_profit),
        }

    def _frame(self, frame: Frame) -> dict[str, Any]:
        examples = {kind: listed for kind, listed in frame.examples.items() if listed}
        strikes = [*examples.get("outage", ()), *examples.get("glitch", ())]
        return frame_outline(frame) | {
            "heightClass": frame.height_class,
            "threshold": _rounded(frame.threshold),
            "priceGain": _rounded(frame.price_gain),
            "moves": {kind: list(map(self._move, examples[kind])) for kind in _MOVES if kind in examples},
            "strikes": [[self._demands[demand], kind, ticks] for demand, kind, ticks, _ in strikes],
            "lost": [self._demands[demand] for demand in examples.get("lost", ())],
            "prices": [each for place, gain in frame.prices.items() for each in (self._place(*place), _rounded(gain))],
            "bookings": list(map(self._move, frame.bookings)),
            "stacks": list(map(self._move, frame.stacks)),
            "standing": frame.standing and [amount(frame.standing.profit), self._bound(frame.standing.bound)],
            "heat": [
                each for name, place, price in frame.heat for each in (self._stretch(name, place), _rounded(price))
            ],
        }

    def _bound(self, bound: float) -> int | float | str:
        """Where all profits are whole, so is the best, and the result's bound says so by its type."""
        return amount(math.floor(bound * (1 + 1e-12)) if isinstance(self._result.upper_bound, int) else bound)

    def _move(self, move: Move) -> list[int]:
        """The demand, then its resource if it has one, then on a line its start and end."""
        demand, resource, start = move
        if resource is None:
            return [self._demands[demand]]
        return [self._demands[demand], self._resources[resource], *self._geometry.extent(demand, resource, start)]

    def _place(self, resource: Name, edge_or_slot: Any) -> int:
        return self._places[self._resources[resource], self._geometry.place(resource, edge_or_slot)]

    def _stretch(self, resource: Name, ends: tuple[Any, Any]) -> int:
        return self._places[self._resources[resource], *self._geometry.stretch(resource, ends)]


def _numbers(names: Sequence[Name]) -> dict[Name, int]:
    return {name: number for number, name in enumerate(names)}


def _profit(problem: Problem, demand: Demand, booking: Booking | None) -> Exact:
    """What the demand earns, or if it is not booked the most that it could."""
    if not (isinstance(demand, LineDemand) and any(window.profit is not None for window in demand.windows)):
        return demand.profit
    return earned(problem, demand, booking) if booking else max(map(demand.profit_in, demand.windows))


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
