"""A line problem's part of the page's data. Times are integers of any size, and a browser's numbers are not."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from algorithms.model.fields import Exact, Name, plain
from algorithms.model.problem import LineDemand, LineProblem
from edgewise.report.dates import date_ticks
from edgewise.report.numbering import Numbering
from edgewise.results.loads import occupied
from edgewise.results.records import Booking

_EXACT_DIGITS = 15


class Timelines:
    """The page draws *offsets*: times counted from `origin`, in a `unit` large enough to keep them below 10¹⁵."""

    def __init__(self, problem: LineProblem) -> None:
        self._problem = problem
        self._jobs = {job.id: job for job in problem.demands}
        windows = [window for job in problem.demands for window in job.windows]
        self._first = min((window.release for window in windows), default=0)
        self._last = max((window.deadline for window in windows), default=0)
        self._unit: int = 10 ** max(0, Decimal(self._last - self._first).adjusted() + 1 - _EXACT_DIGITS)
        self._origin: int = self._first - self._first % self._unit

    def offset(self, time: int) -> int:
        return (time - self._origin) // self._unit

    def _tick_offset(self, time: Exact) -> int | float:
        """Midnight can fall between two of the problem's times."""
        return plain(round(Fraction(time - self._origin, self._unit), 3))

    def place(self, resource: Name, slot: int) -> int:
        return self.offset(slot)

    def extent(self, demand: Name, resource: Name, start: int | None) -> list[int]:
        return [self.offset(time) for time in self._occupied(Booking(demand, resource, start))]

    def describe(self, schedule: Iterable[Booking], accesses: Numbering[Any]) -> dict[str, Any]:
        """`windows` holds (release, deadline, access) for each window of a job, and `taken` its (start, end).

        Those times are numbers in the list `times`, which has `texts` where the page could not work them out.
        """
        problem, calendar, times = self._problem, self._problem.calendar, Numbering[int]()
        taken = {booking.demand: self._occupied(booking) for booking in schedule}
        windows = [
            [
                each
                for window in job.windows
                for each in (times[window.release], times[window.deadline], accesses[job.resources_in(window)])
            ]
            for job in problem.demands
        ]
        span = cache(calendar.span if calendar else _digits)
        text = getattr(calendar, "as_written", calendar.moment) if calendar else _digits
        return {
            "windows": windows,
            "durations": [span(job.duration or 0) if _has_leeway(job) else "" for job in problem.demands],
            "taken": [[times[time] for time in taken.get(job.id, ())] for job in problem.demands],
            "times": [self.offset(time) for time in times],
            "texts": [text(time) for time in times] if calendar or self._unit > 1 else None,
            "origin": _digits(self._origin),
            "unit": _digits(self._unit),
            "span": max(1, self.offset(self._last)),
            "dateTicks": calendar and date_ticks(calendar, self._first, self._last, self._tick_offset),
        }

    def _occupied(self, booking: Booking) -> tuple[int, int]:
        return occupied(self._jobs[booking.demand], self._problem.step, booking)


def _has_leeway(job: LineDemand) -> bool:
    """Where it has none, its windows say how long it lasts."""
    return any(job.length_in(window) != window.deadline - window.release for window in job.windows)


def _digits(whole: int) -> str:
    """Unlike `str`, this has no limit on the number of digits."""
    return format(Decimal(whole), "f")
