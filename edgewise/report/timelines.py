"""A line problem's part of the page's data. Times are integers of any size, and a browser's numbers are not."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from algorithms.model.fields import Exact, Name, plain
from algorithms.model.problem import Line, LineDemand, LineProblem
from algorithms.model.room import capacity_profile
from edgewise.report.dates import date_ticks
from edgewise.report.numbering import Numbering, amount
from edgewise.results.loads import occupied
from edgewise.results.records import Booking

_EXACT_DIGITS = 15


class Timelines:
    """Describes the timelines to the page.

    It draws *offsets*: times counted from `origin`, in a `unit` large enough to keep them below 10¹⁵.
    """

    def __init__(self, problem: LineProblem) -> None:
        self._problem = problem
        self._jobs = {job.id: job for job in problem.demands}
        windows = [window for job in problem.demands for window in job.windows]
        self._first = min((window.release for window in windows), default=0)
        self._last = max((window.deadline for window in windows), default=0)
        self._last += max((line.turnaround for line in problem.resources), default=0)
        self._lines = {line.id: line for line in problem.resources}
        self._unit: int = 10 ** max(0, Decimal(self._last - self._first).adjusted() + 1 - _EXACT_DIGITS)
        self._origin: int = self._first - self._first % self._unit

    def offset(self, time: int) -> int:
        """Where the page draws this time."""
        return (time - self._origin) // self._unit

    def _tick_offset(self, time: Exact) -> int | float:
        """Midnight can fall between two of the problem's times."""
        return plain(round(Fraction(time - self._origin, self._unit), 3))

    def place(self, resource: Name, slot: int) -> int:
        """Where the page draws a slot's price."""
        return self.offset(slot)

    def stretch(self, resource: Name, times: tuple[int, int]) -> list[int]:
        """From where to where the page draws one of the market's prices."""
        return [self.offset(time) for time in times]

    def extent(self, demand: Name, resource: Name, start: int | None) -> list[int]:
        """From when to when an instance holds its timeline, turnaround included."""
        begin, end = self._occupied(Booking(demand, resource, start))
        return [self.offset(begin), self.offset(begin + self._lines[resource].held(end - begin))]

    def describe(self, schedule: Iterable[Booking], accesses: Numbering[Any]) -> dict[str, Any]:
        """The jobs and the timelines.

        `windows` holds (release, deadline, access) for each window of a job, and `taken` its (start, end). Those times
        are numbers in the list `times`, which has `texts` where the page could not work them out. Timelines
        with the same periods share one of the `profiles`.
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
        profiles = Numbering[tuple[Any, ...]]()
        span = cache(calendar.span if calendar else _digits)
        text = getattr(calendar, "as_written", calendar.moment) if calendar else _digits
        return {
            "windows": windows,
            "durations": [" or ".join(map(span, _durations(job))) for job in problem.demands],
            "turnarounds": [line.turnaround // self._unit for line in problem.resources],
            "profileOf": [profiles[self._profile(line)] for line in problem.resources],
            "profiles": list(profiles),
            "taken": [[times[time] for time in taken.get(job.id, ())] for job in problem.demands],
            "times": [self.offset(time) for time in times],
            "texts": [text(time) for time in times] if calendar or self._unit > 1 else None,
            "origin": _digits(self._origin),
            "unit": _digits(self._unit),
            "span": max(1, self.offset(self._last)),
            "dateTicks": calendar and date_ticks(calendar, self._first, self._last, self._tick_offset),
        }

    def _profile(self, line: Line) -> tuple[Any, ...]:
        """(start, end, capacity) for each stretch of the chart in which the capacity stays the same."""
        profile = capacity_profile(line).merged()
        times = [self._first, *(time for time in profile.times if self._first < time < self._last), self._last]
        return tuple(
            (self.offset(start), self.offset(end), amount(profile.at(start))) for start, end in pairwise(times)
        )

    def _occupied(self, booking: Booking) -> tuple[int, int]:
        return occupied(self._jobs[booking.demand], self._problem.step, booking)


def _durations(job: LineDemand) -> list[int]:
    """How long the job may last. There are none where it has no leeway, as its windows then say so."""
    if all(job.length_in(window) == window.deadline - window.release for window in job.windows):
        return []
    return sorted({job.length_in(window) for window in job.windows})


def _digits(whole: int) -> str:
    """Unlike `str`, this has no limit on the number of digits."""
    return format(Decimal(whole), "f")
