"""Runs work in a thread of its own, so that the caller is free to notice Ctrl-C and a protocol that never yields.

A thread also lets the run have its own trio loop, whatever loop the caller is in.
"""

import ctypes
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

import trio

from agents.errors import Abandoned, StoppedError
from agents.framework.coordinator import IF_ONLY_SLOW
from agents.framework.driver import protocol_line
from agents.framework.garbage import rare_collections
from agents.framework.runtime import Job, RunContext, Runtime

_Value = TypeVar("_Value")

_POLL_SECONDS = 0.25
_TURN_SECONDS = 10
_TURN_SECONDS_AFTER_STOP = 2
_DEBUGGERS = ("bdb.py", "pydevd.py")


def run_job(job: Job[_Value], context: RunContext) -> _Value:
    """Run this rank's share of the job to its end, in a trio loop of its own, and in a thread if MPI allows that."""
    with rare_collections():
        runtime = job.runtime(context)
    with rare_collections(len(runtime.addresses)):
        if not context.cluster.any_thread:
            return trio.run(runtime.run)
        return supervised(lambda: trio.run(runtime.run), context.stop, _Watchdog(runtime).poll)


def supervised(work: Callable[[], _Value], stop: threading.Event, poll: Callable[[int], None] | None = None) -> _Value:
    """Call `work` in a thread, and `poll` with that thread's id a few times a second.

    Ctrl-C sets `stop` and lets the work decide: it may return what it has, or raise an error, which comes out as the
    KeyboardInterrupt. Once `stop` is set, Ctrl-C does not wait.
    """
    outcome: Future[_Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, name="edgewise", daemon=True)
    thread.start()
    assert thread.ident is not None
    interrupted = False
    while not outcome.done():
        try:
            if not wait([outcome], _POLL_SECONDS).done and poll:
                poll(thread.ident)
        except BaseException as error:
            stopping = stop.is_set()
            stop.set()
            if interrupted:
                raise KeyboardInterrupt from None
            if stopping or not isinstance(error, KeyboardInterrupt):
                raise
            interrupted = True
    if interrupted and outcome.exception():
        raise KeyboardInterrupt
    return outcome.result()


class _Watchdog:
    """Ends a run in which one node's code has kept control for too long, as in a loop with no `await`."""

    def __init__(self, runtime: Runtime[Any, Any]) -> None:
        self._runtime, self._limit = runtime, _TURN_SECONDS * runtime.settings.mis_patience
        self._seen: object = None
        self._seconds = self._seconds_since_stop = 0.0

    def poll(self, thread: int) -> None:
        runtime, node = self._runtime, self._runtime.nodes.running
        turn = node and (node, node.round)
        self._seconds = self._seconds + _POLL_SECONDS if turn == self._seen else 0
        self._seen = turn
        self._seconds_since_stop += _POLL_SECONDS * runtime.context.stop.is_set()
        stopped = self._seconds_since_stop > _TURN_SECONDS_AFTER_STOP
        if node is None or (self._seconds < self._limit and not stopped):
            return
        stack = traceback.extract_stack(sys._current_frames().get(thread))
        if not stopped and any(frame.filename.endswith(_DEBUGGERS) for frame in stack):
            return
        runtime.nodes.abandoned = True
        # This frees the thread if it is running Python. If it is blocked, it is left behind as a daemon.
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(Abandoned))
        if stopped:
            raise StoppedError
        detail = f"it never ends: at {runtime.name_node(node.id)} it ran for {self._limit:g} s with no await"
        raise runtime.protocol_error("termination", [node.id], f"{detail}{protocol_line(stack)}. {IF_ONLY_SLOW}")
