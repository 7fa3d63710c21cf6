"""Turns times into whole ticks, and chooses the step between a job's possible starts."""

import math
import shlex
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from algorithms.model.problem import Calendar, Line, LineDemand
from edgewise.files.flags import column_flag
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.timing import Timing
from edgewise.files.tables.values.calendars import MICROSECOND, Dates, Decimals, TimesOfDay
from edgewise.files.tables.values.durations import DAY


class Times(NamedTuple):
    """One row's window and, if it gives one, its duration."""

    release: Exact
    deadline: Exact
    duration: Exact | None


@attrs.frozen
class Ticks:
    """The unit in which all of a problem's times are whole, and the calendar that counts in it."""

    tick: Exact
    calendar: Calendar | None

    @classmethod
    def dividing(cls, values: Iterable[Exact | None], calendar: Dates | TimesOfDay | None) -> "Ticks":
        """The unit for these values: a day, a second, a microsecond, or a power of ten."""
        distinct = set(filter(None, values))
        denominator = math.lcm(*{value.denominator for value in distinct})
        if calendar is None:
            places = next(places for places in range(1000) if 10**places % denominator == 0)
            return cls(Fraction(1, 10**places), Decimals(places)) if places else cls(1, None)
        tick: Exact = 1 if denominator == 1 else MICROSECOND
        if isinstance(calendar, Dates) and not (calendar.zone or calendar.offsets or any(n % DAY for n in distinct)):
            tick = DAY
        return cls(tick, attrs.evolve(calendar, tick=tick))

    def count(self, value: Exact) -> int:
        """The ticks in a time or a length."""
        return value // self.tick if type(value) is type(self.tick) is int else round(Fraction(value) / self.tick)

    def span(self, length: int) -> str:
        """A length in ticks, as the user would write it."""
        return self.calendar.span(length) if self.calendar else str(length)


def completed(table: Table, timing: Timing, of_periods: bool = False) -> list[Times]:
    """Each row's times, with the third worked out from the two that it gives."""
    columns = timing.release, timing.deadline, timing.duration
    rows = [_completed(table, at, *values, of_periods) for at, values in enumerate(zip(*columns, strict=True))]
    if isinstance(timing.calendar, Dates) and rows:
        ends = [(time, number) for times, number in zip(rows, table.rows, strict=True) for time in times[:2]]
        for time, number in (min(ends), max(ends)):
            try:
                timing.calendar.moment(math.floor(time))
            except (OverflowError, ValueError):
                what = "period" if of_periods else "job"
                raise InputError(f"row {number}: the {what} reaches outside the years 1 to 9999; mend it") from None
    return rows


def chosen_step(
    given: int | None, jobs: Sequence[LineDemand], lines: Sequence[Line], ticks: Ticks, notes: list[str]
) -> int:
    """The step of --step, or else the longest that loses nothing.

    Slide the free jobs of any schedule as early as they go. Each then starts at its release, where another job or a pin
    ends with its turnaround, or where a period begins or ends. So the step is the greatest common divisor of the held
    lengths and of the gaps between all those times. A period's edge counts only where some job can slide across it.
    """
    windows = [(each.release, each.deadline, job.length_in(each)) for job in jobs for each in job.windows]
    turnaround = lines[0].turnaround
    slides = sorted(
        (release, deadline - length) for release, deadline, length in windows if 0 < length < deadline - release
    )
    earliest, latest = [first for first, _ in slides], list(accumulate((last for _, last in slides), max))
    edges = {time for line in lines for period in line.periods for time in (period.start, period.end)}
    times = [time for time in edges if (before := bisect_left(earliest, time)) and time <= latest[before - 1]]
    usable = [(release, length) for release, deadline, length in windows if 0 < length <= deadline - release]
    times += [release for release, _ in usable]
    # A pin must be one of its job's own starts, even if the job takes no time.
    pins = [
        job.pinned.start - each.release
        for job in jobs
        if job.pinned and job.pinned.start is not None
        for each in job.windows
    ]
    lossless = (
        math.gcd(*(time - times[0] for time in times), *(length + turnaround for _, length in usable), *pins) or 1
    )
    step = given or lossless
    if not slides:
        notes.append("No window is longer than its job, so every start is fixed.")
    elif lossless % step:
        notes.append(
            f"Jobs start in steps of {ticks.span(step)} from their release. The bound is for those starts; "
            f"steps of {ticks.span(lossless)} may earn more."
        )
    else:
        notes.append(f"Jobs start in steps of {ticks.span(step)} from their release, which loses nothing.")
    return step


def _completed(
    table: Table, at: int, release: Exact | None, deadline: Exact | None, duration: Exact | None, of_periods: bool
) -> Times:
    start, end = ("start", "end") if of_periods else ("release", "deadline")
    if release is not None and deadline is not None:
        if deadline < release:
            first, last = table.columns["release"][0], table.columns["deadline"][0]
            mend = "mend one of them" + " (past midnight, give the next date)" * (":" in last.cells[at])
            if at == 0 and not of_periods:
                mend += f", or if the columns are the other way round, give {column_flag('release', last.header)}"
                mend += f" {column_flag('deadline', first.header)}"
            raise last.error(at, f"the {end} {quoted(last.cells[at])} is before the {start} {first.quote(at)}; {mend}")
        return Times(release, deadline, duration)
    if duration is not None and release is not None:
        return Times(release, release + duration, duration)
    if duration is not None and deadline is not None:
        return Times(deadline - duration, deadline, duration)
    given = {"release": release, "deadline": deadline, "duration": duration}
    field = next(field for field, value in given.items() if value is None and field in table.columns)
    word = {"release": start, "deadline": end}.get(field, field)
    needs = f"a {'period' if of_periods else 'job'} needs two of {start}, {end} and duration"
    column = table.columns[field][0]
    skip = "" if of_periods else f", or leave out such rows with --skip {shlex.quote(column.header + '=')}"
    raise column.error(at, f"the {word} is empty, and {needs}; fill it in, or delete the row{skip}")
