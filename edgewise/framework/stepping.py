"""A run that its caller steps, looks into and strikes, round by round. `open_run` and `open_simulation` give one."""

import inspect
import threading
from collections.abc import AsyncIterator, Callable, Hashable, Mapping
from concurrent.futures import Future
from contextlib import ExitStack, asynccontextmanager
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

import attrs

from agents.framework.garbage import rare_collections
from agents.framework.runtime import RunContext
from agents.framework.stepping import Stepper, open_stepper
from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.events import Event, Observer
from edgewise.files.disk import PathLike
from edgewise.framework.faults import Faults, addressed_outages
from edgewise.framework.observers import open_observers, translating
from edgewise.framework.threads import in_thread, start_thread
from edgewise.framework.workers import Workers
from edgewise.outages import CONTROLLER, Crash
from transport.errors import RunError

_Result = TypeVar("_Result", covariant=True)
_View = TypeVar("_View", covariant=True)


class Setup(Protocol[_Result, _View]):
    """One kind of run: its `job`, the user's `names` for its addresses, and the options `recorded` in its trace."""

    job: Any
    context: RunContext
    faults: Faults | None

    @property
    def names(self) -> Mapping[int, Hashable]:
        """By address."""

    @property
    def recorded(self) -> Mapping[str, Any]:
        """The trace's header."""

    @property
    def event(self) -> Callable[[int, Any], Event | None]:
        """Gives the event for a round's note."""

    def view(self, address: int, actor: Any, down: bool, /) -> _View:
        """What the user may see of an actor. That is None if it is down, or has not started."""

    def result(self, outcome: Any, faults: Faults | None, /) -> _Result:
        """The result of a run that met these faults."""


class SteppedRun(Generic[_Result, _View]):
    """A run that is paused between two rounds. Stepping it never changes its result."""

    def __init__(self, setup: Setup[_Result, _View], stepper: Stepper[Any], events: list[Event], end: ExitStack):
        self._setup, self._stepper, self._events, self._end = setup, stepper, events, end
        self._addresses = {name: address for address, name in setup.names.items()}
        self._faults = setup.faults
        self._result: Future[_Result] | None = None
        self._open = True

    def __repr__(self) -> str:
        status = "done" if self.done else "paused"
        return f"<SteppedRun of {len(self._addresses):,} agents, {status} after round {self.round}>"

    @property
    def round(self) -> int:
        """The number of the round that ran last. Rounds count from 0, so at first this is -1."""
        return self._stepper.runtime.statistics.rounds - 1

    @property
    def done(self) -> bool:
        """Whether the last round has run."""
        return self._stepper.done

    async def step(self) -> list[Event]:
        """Run one round, and return its events."""
        self._require_running("there is no round left to step")
        await self._advance()
        events, self._events[:] = self._events.copy(), []
        return events

    async def until(self, wanted: Callable[[Any], object]) -> Any:
        """Run rounds until one has an event for which `wanted` is true, and return the first such event.

        Raises:
            RunError: The run ended with no such event.
        """
        if inspect.iscoroutinefunction(wanted) or not callable(wanted):
            raise InputError("until takes a plain function of an event, such as lambda event: event.event == 'raise'")
        while True:
            self._require_running("no event was the one that `until` waited for")
            for event in await self.step():
                if wanted(event):
                    return event

    def agent(self, name: Hashable) -> _View:
        """A copy of what this demand's processor, or this vertex's node, holds now."""
        address, runtime = self._address(name), self._stepper.runtime
        down = address in runtime.lost or (runtime.network is not None and address in runtime.network.down)
        return self._setup.view(address, None if down else self._stepper.actors.get(address), down)

    def crash(self, name: Hashable, ticks: int | None = None) -> None:
        """Crash this agent or the `CONTROLLER` as the next round begins. It restarts after `ticks`, or never."""
        self._require_running("there is nobody left to crash")
        crash, network = Crash(name, self.round + 1, ticks), self._stepper.runtime.network
        assert network is not None
        if name is not CONTROLLER:
            self._address(name)
        elif self._stepper.runtime.restart_controller is None:
            raise InputError("a run on a graph has no controller to crash")
        faults = self._faults or Faults()
        network.add(*addressed_outages(crash, len(faults.crashes) + 1, self._addresses, None))
        self._faults = attrs.evolve(faults, crashes=[*faults.crashes, crash])

    async def finish(self) -> _Result:
        """Run the remaining rounds, and return the result."""
        while not self.done:
            await self.step()
        if self._result is None:
            await self._advance()
            self._end.close()
            outcome: Any = self._stepper.outcome
            if self._faults is None:
                # The simulated network was there only in case of a crash.
                outcome = attrs.evolve(outcome, counts=outcome.counts | {"ticks": 0})
            self._result = start_thread(partial(self._setup.result, outcome, self._faults))
        # Cancelling this call leaves polish running, so that the next call gives the same result.
        return await in_thread(self._result.result, threading.Event())

    def _close(self) -> None:
        self._open = False
        if self._result and not self._result.done():
            self._setup.context.stop.set()

    async def _advance(self) -> None:
        with rare_collections():
            await self._stepper.step()

    def _require_running(self, consequence: str) -> None:
        if not self._open:
            raise RunError("the run ended with its `async with` block; use it inside the block")
        if self.done:
            raise RunError(f"the run ended in round {self.round}, and {consequence}")

    def _address(self, name: Hashable) -> int:
        if not isinstance(name, Hashable) or name not in self._addresses:
            raise InputError(f"the run has no agent {quoted(name)}{suggestion(name, self._addresses)}")
        return self._addresses[name]


@asynccontextmanager
async def open_stepped(
    setup: Setup[_Result, _View], observer: Observer | None, trace: PathLike | None, workers: Workers
) -> AsyncIterator[SteppedRun[_Result, _View]]:
    """Start the setup's job in the caller's trio loop, paused before its first round."""
    if workers != 1:
        raise InputError("a stepped run stays in one process, so it takes no workers")
    events: list[Event] = []
    # A crash may be ordered at any time, so even a run with no plan goes through the recovery layer.
    plan = setup.job.settings.faults or Faults().addressed(setup.names)
    job = attrs.evolve(setup.job, settings=attrs.evolve(setup.job.settings, faults=plan))
    with ExitStack() as end:
        listener = end.enter_context(open_observers(observer, trace, setup.recorded))

        def observe(event: Event) -> None:
            events.append(event)
            if listener:
                listener(event)

        async with open_stepper(
            job, attrs.evolve(setup.context, observer=translating(observe, setup.event))
        ) as stepper:
            run = SteppedRun(setup, stepper, events, end)
            try:
                yield run
            finally:
                run._close()
