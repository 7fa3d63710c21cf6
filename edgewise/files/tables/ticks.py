"""Turns a table's times into whole ticks, and chooses the step between a job's possible starts."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from algorithms.model.problem import Calendar
from edgewise.files.tables.table import Table
from edgewise.files.tables.timing import Timing
from edgewise.files.tables.values.calendars import MICROSECOND, Dates, Decimals, TimesOfDay
from edgewise.files.tables.values.durations import DAY


class Times(NamedTuple):
    """One row's window and, if it gives one, its duration."""

    release: int
    deadline: int
    duration: int | None


@attrs.frozen
class TickTimes:
    """All rows' times in ticks. `step` is None unless --step gave it."""

    rows: Sequence[Times]
    step: int | None
    calendar: Calendar | None

    def span(self, length: int) -> str:
        """A length in ticks, as the user would write it."""
        return self.calendar.span(length) if self.calendar else str(length)


def in_ticks(table: Table, timing: Timing) -> TickTimes:
    """Choose the tick, and complete each row's times from the two that it gives."""
    columns = timing.release, timing.deadline, timing.duration
    tick, calendar = _tick({value for column in (*columns, [timing.step]) for value in column if value}, timing)

    def ticks(value: Exact | None) -> int | None:
        if value is None:
            return None
        return value // tick if type(value) is int and type(tick) is int else round(Fraction(value) / tick)

    rows = [_completed(table, at, *map(ticks, values)) for at, values in enumerate(zip(*columns, strict=True))]
    if isinstance(calendar, Dates):
        _check_years(table, rows, calendar)
    if isinstance(calendar, TimesOfDay):
        table.notes.append("Times have no date, so all are of one day.")
    return TickTimes(rows, None if timing.step is None else ticks(timing.step) or 1, calendar)


def chosen_step(grid: TickTimes, windows: Sequence[tuple[int, int, int]], notes: list[str]) -> int:
    """The step of --step, or else the longest that loses nothing. `windows` holds each (release, deadline, length).

    Slide the jobs of any schedule as early as they go: each then starts at its release or at another's end. So starts
    that are a release plus a multiple of the divisor common to all lengths and gaps between releases lose nothing.
    """
    usable = [(release, length) for release, deadline, length in windows if 0 < length <= deadline - release]
    lossless = math.gcd(*(release - usable[0][0] for release, _ in usable), *(length for _, length in usable)) or 1
    step = grid.step or lossless
    if not any(0 < length < deadline - release for release, deadline, length in windows):
        notes.append("No window is longer than its job, so every start is fixed.")
    elif lossless % step:
        notes.append(
            f"Jobs start in steps of {grid.span(step)} from their release. The bound is for those starts; "
            f"steps of {grid.span(lossless)} may earn more."
        )
    else:
        notes.append(f"Jobs start in steps of {grid.span(step)} from their release, which loses nothing.")
    return step


def _tick(values: set[Exact], timing: Timing) -> tuple[Exact, Calendar | None]:
    """The unit that makes every value whole: a day, a second, a microsecond, or a power of ten."""
    denominator, calendar = math.lcm(*{value.denominator for value in values}), timing.calendar
    if calendar is None:
        places = next(places for places in range(1000) if 10**places % denominator == 0)
        return (Fraction(1, 10**places), Decimals(places)) if places else (1, None)
    tick: Exact = 1 if denominator == 1 else MICROSECOND
    if isinstance(calendar, Dates) and not (calendar.zone or calendar.offsets or any(each % DAY for each in values)):
        tick = DAY
    return tick, attrs.evolve(calendar, tick=tick)


def _completed(table: Table, at: int, release: int | None, deadline: int | None, duration: int | None) -> Times:
    if release is not None and deadline is not None:
        if deadline < release:
            first, last = table.columns["release"][-1], table.columns["deadline"][-1]
            raise last.error(
                at,
                f"the deadline {quoted(last.cells[at])} is before the release {first.quote(at)}; "
                f"mend one of them{' (past midnight, give the next date)' * (':' in last.cells[at])}",
            )
        return Times(release, deadline, duration)
    if duration is not None and release is not None:
        return Times(release, release + duration, duration)
    if duration is not None and deadline is not None:
        return Times(deadline - duration, deadline, duration)
    given = {"release": release, "deadline": deadline, "duration": duration}
    field = next(field for field, value in given.items() if value is None and field in table.columns)
    raise table.columns[field][-1].error(
        at,
        f"the {field} is empty, and a job needs two of release, deadline and duration; fill it in, or delete the row",
    )


def _check_years(table: Table, rows: Sequence[Times], calendar: Dates) -> None:
    ends = [(time, number) for times, number in zip(rows, table.rows, strict=True) for time in times[:2]]
    for time, number in (min(ends), max(ends)):
        try:
            calendar.moment(time)
        except (OverflowError, ValueError):
            raise InputError(f"row {number}: the job reaches outside the years 1 to 9999; mend its times") from None
