"""Runs work in a thread of its own, so that the caller is free to notice Ctrl-C and a backend that never yields.

A thread also lets the run have its own trio loop, whatever loop the caller is in.
"""

import ctypes
import gc
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TypeVar

from agents.errors import Abandoned, ErrorFactory, StoppedError
from agents.framework.coordinator import IF_ONLY_SLOW
from agents.framework.nodes import ElectionRules, backend_line

_Value = TypeVar("_Value")

_GLANCE_SECONDS = 0.25
_GLANCES_AFTER_CTRL_C = 8
_TURN_SECONDS = 10
_YOUNG_OBJECTS = 2_000_000
_DEBUGGERS = ("bdb.py", "pydevd.py")


def supervised(
    work: Callable[[], _Value], stop: threading.Event, glance: Callable[[int], None] | None = None
) -> _Value:
    """Call `work` in a thread, and `glance` with that thread's id a few times a second.

    Ctrl-C sets `stop` and lets the work decide: it may return what it has, or raise StoppedError, which comes out as
    the KeyboardInterrupt. A second Ctrl-C does not wait, and work that needs glances gets only a few more.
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
    interrupted, grace = False, _GLANCES_AFTER_CTRL_C
    while not outcome.done():
        try:
            if not wait([outcome], _GLANCE_SECONDS).done and glance:
                if (grace := grace - interrupted) < 0:
                    raise KeyboardInterrupt
                glance(thread.ident)
        except BaseException as error:
            stop.set()
            if interrupted or not isinstance(error, KeyboardInterrupt):
                raise
            interrupted = True
    if interrupted and outcome.exception():
        raise KeyboardInterrupt
    return outcome.result()


class Watchdog:
    """Ends a run in which one node's code has kept the processor for too long, as in a loop with no `await`."""

    def __init__(
        self, rules: ElectionRules, patience: float, name_node: Callable[[int], str], blame: ErrorFactory
    ) -> None:
        self._name_node, self._blame = name_node, blame
        self._rules, self._seconds = rules, _TURN_SECONDS * patience
        self._seen: object = None
        self._glances = 0

    def glance(self, thread: int) -> None:
        node = self._rules.running
        turn = node and (node, node.round)
        self._glances = self._glances + 1 if turn == self._seen else 0
        self._seen = turn
        if node is None or self._glances * _GLANCE_SECONDS < self._seconds:
            return
        stack = traceback.extract_stack(sys._current_frames().get(thread))
        if any(frame.filename.endswith(_DEBUGGERS) for frame in stack):
            return
        self._rules.abandoned = True
        # This frees the thread if it is running Python. If it is blocked, it is left behind as a daemon.
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(Abandoned))
        detail = f"it never ends: at {self._name_node(node.id)} it ran for {self._seconds:g} s with no await"
        raise self._blame("termination", [node.id], f"{detail}{backend_line(stack)}. {IF_ONLY_SLOW}")


def stop_if(stop: threading.Event) -> None:
    if stop.is_set():
        raise StoppedError("the run was stopped before it had a schedule")


@contextmanager
def rare_collections() -> Iterator[None]:
    """Collect garbage seldom. At the default pace, scanning a hundred thousand live tasks takes half of the run."""
    before = gc.get_threshold()
    if before[0] in (0, _YOUNG_OBJECTS):
        yield
        return
    gc.set_threshold(_YOUNG_OBJECTS, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)
