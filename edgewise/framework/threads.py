"""Awaits work that runs in a thread, under trio or asyncio."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

import trio

_Value = TypeVar("_Value")

_TURN_SECONDS = 0.01


async def in_thread(work: Callable[[], _Value], stop: threading.Event) -> _Value:
    """The work's value. If this call is cancelled, `stop` is set and the thread is left to end by itself."""
    try:
        if not _in_trio():
            return await asyncio.to_thread(work)
        # This imports pytest where that is installed, so it waits until it is needed.
        from trio.testing import MockClock

        if isinstance(trio.lowlevel.current_clock(), MockClock):
            return await _without_idling(work)
        return await trio.to_thread.run_sync(work, abandon_on_cancel=True)
    except (trio.Cancelled, asyncio.CancelledError, KeyboardInterrupt):
        stop.set()
        raise


def start_thread(work: Callable[[], _Value]) -> Future[_Value]:
    """Begin the work in a thread of its own."""
    executor = ThreadPoolExecutor(1)
    outcome = executor.submit(work)
    executor.shutdown(wait=False)
    return outcome


async def _without_idling(work: Callable[[], _Value]) -> _Value:
    """A mock clock jumps to the next deadline when all tasks sleep. This one stays awake, so the work takes no time."""
    await trio.lowlevel.checkpoint()
    outcome = start_thread(work)
    while not wait([outcome], _TURN_SECONDS).done:
        await trio.lowlevel.checkpoint()
    return outcome.result()


def _in_trio() -> bool:
    try:
        return asyncio.current_task() is None
    except RuntimeError:
        return True
