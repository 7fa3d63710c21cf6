"""Runs a job one round at a time, in the caller's own trio loop."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, Generic, TypeVar

import attrs
import trio

from agents.framework.runtime import Job, RunContext
from transport.actors import open_background

_Outcome = TypeVar("_Outcome")


class Stepper(Generic[_Outcome]):
    """Holds a run between two rounds. `actors` are the live ones by address, and `outcome` is set once it is `done`."""

    def __init__(self, job: Job[_Outcome], context: RunContext) -> None:
        self.actors: dict[int, Any] = {}
        self.runtime = job.runtime(attrs.evolve(context, pause=self._pause, actors=self.actors))
        self.done = False
        self.outcome: _Outcome | None = None
        self._failure: Exception | None = None
        self._resumed, self._paused = trio.Event(), trio.Event()

    async def step(self) -> None:
        """Let one round run. If an earlier call was cancelled in mid-round, this one waits for that round instead."""
        if self._paused.is_set() and not self.done:
            await trio.lowlevel.checkpoint_if_cancelled()
            self._paused = trio.Event()
            self._resumed.set()
        await self._paused.wait()
        if self._failure:
            raise self._failure

    async def run(self) -> None:
        """The background task."""
        try:
            self.outcome = await self.runtime.run()
        except Exception as error:
            self._failure = error
        self.done = True
        self._paused.set()

    async def _pause(self) -> None:
        self._resumed = trio.Event()
        self._paused.set()
        await self._resumed.wait()


@asynccontextmanager
async def open_stepper(job: Job[_Outcome], context: RunContext) -> AsyncIterator[Stepper[_Outcome]]:
    """A run that is paused before its first round. Its tasks end with the block."""
    stepper = Stepper(job, context)
    async with open_background() as nursery:
        nursery.start_soon(stepper.run)
        await stepper.step()
        yield stepper
