"""Where to put dates on a time axis, at every zoom."""

from collections.abc import Callable
from typing import Any

from algorithms.problem import Calendar


def date_ticks(calendar: Calendar, first: int, last: int, offset: Callable[[int], int]) -> list[Any]:
    return []
