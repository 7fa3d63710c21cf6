"""Turns Ctrl-C and SIGTERM into a request to stop, so that neither can strike while a schedule is being kept."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import NoReturn

from transport.errors import RunError

_ECHO_SECONDS = 1.0
_UNHANDLED = (signal.SIG_DFL, signal.default_int_handler)


def _raise(number: int) -> NoReturn:
    raise KeyboardInterrupt


def leave(number: int, quietly: bool = False) -> NoReturn:
    """Give up by ending the process on the spot, with the signal's exit code."""
    try:
        os.write(2, b"" if quietly else b"interrupted\n")
    finally:
        os._exit(128 + number)


class Interrupts:
    """A signal handler. The first signal sets `stop`, if a run has given one. Any other gives up at once.

    Signals within a second of the first count as that one: a launcher passes on what the terminal has already sent.
    """

    def __init__(self) -> None:
        self.stop: threading.Event | None = None
        self.received: int | None = None
        self.give_up: Callable[[int], NoReturn] = _raise
        self._echoes_until = 0.0

    def __call__(self, number: int, frame: FrameType | None) -> None:
        """Take a signal."""
        if self.received is None:
            self.received, self._echoes_until = number, time.monotonic() + _ECHO_SECONDS
            if self.stop is None:
                self.give_up(number)
            self.stop.set()
        elif time.monotonic() > self._echoes_until:
            self.give_up(number)


@contextmanager
def handling(*numbers: int) -> Iterator[Interrupts]:
    """Handle these signals within the block, but for those that the program ignores or handles in a way of its own.

    Inside another such block, this gives that one's handler. Off the main thread it does nothing.
    """
    if threading.current_thread() is not threading.main_thread():
        yield Interrupts()
        return
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    handler = next((each for each in before.values() if isinstance(each, Interrupts)), Interrupts())
    taken = {number: old for number, old in before.items() if number in numbers and old in _UNHANDLED}
    try:
        for number in taken:
            signal.signal(number, handler)
        yield handler
    finally:
        for number, old in taken.items():
            signal.signal(number, old)


@contextmanager
def interruptible(searches: bool) -> Iterator[Interrupts]:
    """For a run, which gives the handler its `stop`. One that Ctrl-C ends with no result raises KeyboardInterrupt.

    Only a run that `searches` takes Ctrl-C over from its caller: a loop of quick runs must still be easy to end.
    """
    with handling(*[signal.SIGINT] * searches) as interrupts:
        try:
            yield interrupts
        except RunError:
            if interrupts.received:
                raise KeyboardInterrupt from None
            raise
