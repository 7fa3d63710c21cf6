"""How a central algorithm learns that it should return what it has."""

from collections.abc import Callable
from typing import TypeAlias

Stop: TypeAlias = Callable[[], bool]

ROWS_BETWEEN_POLLS = 65_536
"""A pass over rows always does this many, so that even a run that is stopped at once has a schedule to show."""


def never() -> bool:
    """The `Stop` of a run that goes on to its end."""
    return False


class Latch:
    """A `Stop` that remembers whether it has cut any work short."""

    def __init__(self, stop: Stop) -> None:
        self._stop, self.fired = stop, False

    def __call__(self) -> bool:
        """Whether to stop. Once true, it stays so."""
        self.fired = self.fired or self._stop()
        return self.fired


class StoppedError(Exception):
    """Ends a computation that has no partial answer."""


def raising(stop: Stop) -> Callable[[], None]:
    """A checkpoint that raises StoppedError once `stop` says so."""

    def checkpoint() -> None:
        if stop():
            raise StoppedError

    return checkpoint
