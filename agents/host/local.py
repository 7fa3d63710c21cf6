"""One process's share of a run: its processors' alarms, its board, and the rounds that it runs for the controller.

The site is the controller's only way to the processors. Its answers are times, never a demand or a dual.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from agents.framework.runtime import Attempt
from agents.host.resource_state import ResourceState
from agents.host.watches import Due, PriceWatch, RoomWatch
from agents.messages import Alarm, Contest, Crowding, Report, RollCall, Start, Unwinding, Vacancy
from agents.notes import StepEnded
from algorithms.arrays import Ints
from algorithms.model.classes import HeightClass
from algorithms.model.instances import Instances
from algorithms.primal_dual.parameters import Parameters
from transport.clock import Traffic
from transport.messages import GONE

_NEVER = Alarm((np.inf,) * len(HeightClass), None, None, None)


class LocalHost:
    """`rows` are the instances hosted here, and `epochs` is by row. `checkpoint` runs before every round."""

    def __init__(
        self,
        instances: Instances,
        parameters: Parameters,
        rows: Ints,
        epochs: Ints,
        attempt: Attempt,
        checkpoint: Callable[[], None],
    ) -> None:
        self.board = ResourceState(instances, parameters)
        self.steps = self.longest_election = 0
        self._instances, self._parameters, self._processors, self._rows = instances, parameters, attempt.hosted, rows
        self._clock, self._referee, self._checkpoint = attempt.clock, attempt.referee, checkpoint
        self._price_watches = {}
        for height_class, stages in parameters.stages.items():
            members = rows[instances.wide[rows] == (height_class is HeightClass.WIDE)]
            watch = PriceWatch(instances, self.board, height_class, stages, members, epochs[members])
            self._price_watches[height_class] = watch
        self._due: Due | None = None
        self._alphas = np.full((len(HeightClass), instances.demand_count), np.inf)
        self._tops: dict[int, tuple[int, int]] = {}
        self._latest_tops: list[tuple[int, int]] = []
        self._booked: dict[int, int] = {}
        self._bidders: list[int] = []

    async def start(self) -> None:
        await self._round("start", dict.fromkeys(self._processors, Start()))

    def next_stage(self, height_class: HeightClass) -> tuple[int, ...] | None:
        """The first (epoch, stage) in which any processor of the run has work."""
        return self._earliest(self._price_watches[height_class].next_due(self._alphas[height_class]))

    async def contest(self, step: int, height_class: HeightClass, epoch: int, stage: int) -> None:
        threshold = self._parameters.stages[height_class].threshold(stage)
        inboxes = {
            processor: Contest(step, height_class, threshold, rows, prices)
            for processor, rows, prices in self._due_by_processor()
        }
        election = await self._referee.hold(partial(self._round, "raise"), inboxes)
        self.steps += 1
        self.longest_election = max(self.longest_election, election.rounds)
        self._clock.tell(StepEnded(step, height_class, epoch, stage, threshold, election.contenders, election.chosen))

    def top_step(self) -> int | None:
        """The latest step that is on any processor's stack."""
        heap = self._latest_tops
        while heap and self._tops.get(heap[0][1], (None,))[0] != -heap[0][0]:
            heapq.heappop(heap)
        latest = max(self._clock.cluster.gather(-heap[0][0] if heap else -1))
        return latest if latest >= 0 else None

    async def unwind(self, step: int, height_class: HeightClass) -> None:
        heap, load, inboxes = self._latest_tops, self.board.load[height_class], {}
        while heap and heap[0][0] == -step:
            processor = heapq.heappop(heap)[1]
            top_step, row = self._tops.get(processor, (None, 0))
            if top_step == step:
                inboxes[processor] = Unwinding(load.peak(self._instances.ranges_of(row)))
        await self._round("pop", inboxes)

    async def merge(self) -> None:
        resource = self._instances.resource.data
        booked = sorted(self._booked.items())
        await self._round("merge", {processor: self.board.tally(resource[row]) for processor, row in booked})

    def next_band(self) -> int | None:
        """The densest band in which any processor of the run has an instance that fits."""
        when = self._earliest(self._room_watch.next_due(np.isfinite(self._alphas[HeightClass.WIDE])))
        return when[0] if when else None

    async def fill(self, step: int) -> None:
        await self._round("fill", {each: Vacancy(step, rows, loads) for each, rows, loads in self._due_by_processor()})
        crowding, bidders, self._bidders = self.board.take_crowding(), self._bidders, []
        await self._round("fill", {bidder: Crowding(crowding.get(bidder, 0)) for bidder in sorted(bidders)})

    async def roll_call(self) -> list[Report]:
        traffic = await self._round("close", dict.fromkeys(self._processors, RollCall()))
        return [report for _, report in traffic.reports]

    @cached_property
    def _room_watch(self) -> RoomWatch:
        return RoomWatch(self._instances, self.board, self._rows)

    async def _round(self, phase: str, inboxes: Mapping[int, Any]) -> Traffic:
        self._checkpoint()
        traffic = await self._clock.round(phase, inboxes)
        self.board.hear(traffic.posts)
        self._set_alarms(traffic.alarms)
        return traffic

    def _set_alarms(self, alarms: Iterable[tuple[int, Any]]) -> None:
        wide, narrow = (alphas.data for alphas in self._alphas)
        for processor, alarm in alarms:
            alphas, top, booked, bid = _NEVER if alarm is GONE else alarm
            if booked is None:
                wide[processor], narrow[processor] = alphas
                self._booked.pop(processor, None)
            else:
                wide[processor] = narrow[processor] = np.inf
                self._booked[processor] = booked
            if top is None:
                self._tops.pop(processor, None)
            else:
                self._tops[processor] = top
                heapq.heappush(self._latest_tops, (-top[0], processor))
            if bid is not None:
                self._bidders.append(processor)

    def _earliest(self, due: Due | None) -> tuple[int, ...] | None:
        when = min(filter(None, self._clock.cluster.gather(due and due.when)), default=None)
        self._due = due if due and due.when == when else None
        return when

    def _due_by_processor(self) -> Iterator[tuple[int, list[int], list[Any]]]:
        if self._due:
            owners = self._instances.demand[self._due.rows]
            bounds = [0, *(np.flatnonzero(owners[1:] != owners[:-1]) + 1).tolist(), len(owners)]
            processors, rows, readings = owners.tolist(), self._due.rows.tolist(), self._due.readings.tolist()
            for first, last in pairwise(bounds):
                yield processors[first], rows[first:last], readings[first:last]
