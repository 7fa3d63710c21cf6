"""`open_run`: the agents of `solve`, stepped in the caller's own trio loop."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

import attrs

from agents.processor import Processor
from agents.scheduling import Outcome
from algorithms.errors import InputError
from algorithms.model.fields import Name
from algorithms.model.problem import Problem
from edgewise.framework.faults import Faults
from edgewise.framework.stepping import SteppedRun, open_stepped
from edgewise.results.records import Booking, Result
from edgewise.solver.pipeline import Pipeline
from edgewise.solver.solving import checked_options
from edgewise.solver.translation import scheduling_event


@attrs.frozen
class StackEntry:
    """An instance that was raised in `step`. `start` is None on a tree."""

    step: int
    resource: Name
    start: int | None


@attrs.frozen
class AgentState:
    """A copy of what one processor of a paused run holds. One that is `down` holds nothing.

    `alpha` is the sum of its raises' δ, and the top of its `stack` comes last.
    """

    demand: Name
    alpha: float = 0.0
    stack: tuple[StackEntry, ...] = ()
    booking: Booking | None = None
    down: bool = False


@asynccontextmanager
async def open_run(problem: Problem, **options: Any) -> AsyncIterator[SteppedRun[Result, AgentState]]:
    """`solve`, with its options, paused before its first round. Leaving the block ends the agents.

    Examples:
        >>> import edgewise, trio
        >>> async def first_raise():
        ...     async with edgewise.open_run(edgewise.generate_line(9), improve="none") as run:
        ...         event = await run.until(lambda event: event.event == "raise")
        ...         return run.agent(event.demand).alpha == event.delta
        >>> trio.run(first_raise)
        True
    """
    checked = checked_options(problem, **options)
    if not checked.distributed:
        raise InputError(f"{checked.algorithm} is central, and has no rounds to step; use primal-dual")
    async with open_stepped(
        _Setup(Pipeline(problem, checked)), checked.observer, checked.trace, checked.workers
    ) as run:
        yield run


class _Setup:
    """A scheduling run, as `open_stepped` needs it."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline, self.job, self.context = pipeline, pipeline.job, pipeline.context
        self.faults, self.recorded = pipeline.options.faults, pipeline.options.recorded()
        self.names = dict(enumerate(pipeline.names.demands))
        self.event = partial(scheduling_event, pipeline.names)

    def view(self, address: int, processor: Processor | None, down: bool) -> AgentState:
        names = self._pipeline.names
        if processor is None:
            return AgentState(names.demands[address], down=down)
        stack = tuple(StackEntry(step, names.resource_of(row), names.start_of(row)) for step, row in processor.stack)
        booking = None if processor.booking is None else names.booking(processor.booking)
        if booking is None:
            booking = names.assured_booking(address)
        return AgentState(names.demands[address], sum(processor.alphas), stack, booking)

    def result(self, outcome: Outcome, faults: Faults | None) -> Result:
        pipeline = self._pipeline
        pipeline.options = attrs.evolve(pipeline.options, faults=faults)
        return pipeline.finish(pipeline.after_agents(outcome))
