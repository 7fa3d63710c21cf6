"""How the inner loops are compiled, and how a caller learns that they are being compiled.

Numba renews a cached function only when its own file changes, so compiled code never calls into another file.
"""

import functools
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from algorithms.polish.effort import Effort

Function = TypeVar("Function", bound=Callable[..., Any])

# The loops allocate nothing, so they can do without reference counts, which would cost more than their own work.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}


def compiled(function: Function) -> Function:
    """Compiled for calls from Python, and cached on disk for as long as that works.

    The loops raise nothing themselves, so an exception means that the cache could not be read or written. It comes
    before the loop has run, and the call can be made again.
    """
    uncached = numba.njit(**_OPTIONS)(function)
    try:
        current = numba.njit(cache=True, **_OPTIONS)(function)
    except (RuntimeError, OSError):
        return cast(Function, uncached)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal current
        with suppress(Exception):
            return current(*arguments)
        with suppress(Exception):
            # Code that could not be saved is ready all the same. If there is none, the entry is damaged: clear it.
            if not current.signatures:
                current.recompile()
            return current(*arguments)
        current = uncached
        return current(*arguments)

    return cast(Function, call)


def inner(function: Function) -> Function:
    """Compiled for calls from compiled code alone, and cached as a part of its callers."""
    return cast(Function, numba.njit(**_INNER_OPTIONS)(function))


class Abandoned(BaseException):
    """Raised through the compiler, which would catch an ordinary exception, when the caller asks to stop."""


class _Watcher(event.Listener):
    """Hears when Numba starts and ends a compilation, and each pass of one."""

    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        self._thread = threading.get_ident()
        self._began: list[float] = []

    def on_start(self, happening: Any) -> None:
        """Announce a compilation, or abandon it between two passes if told to stop."""
        if threading.get_ident() != self._thread:
            return
        if happening.kind == "numba:compile":
            if not self._began:
                self._effort.announce_compiling()
            self._began.append(time.monotonic())
        elif self._effort.stop():
            raise Abandoned

    def on_end(self, happening: Any) -> None:
        """Take a finished compilation off the clock."""
        if threading.get_ident() == self._thread and happening.kind == "numba:compile":
            began = self._began.pop()
            if not self._began:
                self._effort.excuse(time.monotonic() - began)


@contextmanager
def watching_the_compiler(effort: Effort) -> Iterator[None]:
    """Reports any compilation, keeps it off the clock, and leaves the block if told to stop in the middle of it."""
    watcher = _Watcher(effort)
    try:
        with event.install_listener("numba:compile", watcher), event.install_listener("numba:run_pass", watcher):
            yield
    except Abandoned:
        pass
