"""Where to put dates on a time axis, at every zoom."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from algorithms.model.fields import Exact
from algorithms.model.problem import Calendar
from edgewise.files.tables.values.calendars import EPOCH, Dates, TimesOfDay
from edgewise.files.tables.values.durations import DAY, HOUR, MINUTE
from edgewise.report.numbering import Numbering

_MOST_TICKS = 3000
_MONTH = 30 * DAY
_CLOCK_STEPS = (
    *(count * HOUR for count in (12, 6, 3, 1)),
    *(count * unit for unit in (MINUTE, 1) for count in (30, 15, 5, 1)),
)
_DATE_STEPS = (*(count * _MONTH for count in (12_000, 1200, 240, 60, 12, 3, 1)), 7 * DAY, 2 * DAY, DAY, *_CLOCK_STEPS)
# Not strftime's, which follow the locale while the page is in English.
_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class _Tick(NamedTuple):
    """The `context` is written above the ticks wherever it changes, as the day is above hours."""

    time: Exact
    text: str
    context: str = ""


def date_ticks(calendar: Calendar, first: int, last: int, offset: Callable[[Exact], float]) -> list[dict[str, Any]]:
    """Levels of round ticks, from coarse to fine. Each has the `gap` between its ticks, as an offset."""
    levels = []
    for step in _steps(calendar, last - first):
        if (last - first) / step > _MOST_TICKS or step < 1:
            break
        if ticks := [tick for tick in _ticks(calendar, first, last, step) if first <= tick.time <= last]:
            contexts = Numbering[str]()
            levels.append(
                {
                    "gap": offset(first + step) - offset(first),
                    "offsets": [offset(tick.time) for tick in ticks],
                    "texts": [tick.text for tick in ticks],
                    "contextOf": [contexts[tick.context] for tick in ticks],
                    "contexts": list(contexts),
                }
            )
    return levels


def _steps(calendar: Calendar, span: int) -> list[Fraction]:
    """Round lengths in the problem's units, longest first."""
    if isinstance(calendar, Dates | TimesOfDay):
        seconds = _DATE_STEPS if isinstance(calendar, Dates) else (DAY, *_CLOCK_STEPS)
        return [Fraction(step) / calendar.tick for step in seconds]
    powers = range(math.ceil(math.log10(max(span, 1))), -1, -1)
    return [Fraction(lead * 10**power) for power in powers for lead in (5, 2, 1)]


def _ticks(calendar: Calendar, first: int, last: int, step: Fraction) -> Iterator[_Tick]:
    if not isinstance(calendar, Dates):
        multiples = range(first + -first % int(step), last + 1, int(step))
        yield from (_Tick(multiple, calendar.moment(multiple)) for multiple in multiples)
        return

    def lead(time: Exact) -> int:
        """The seconds by which the wall clock is ahead of UTC."""
        within = max(first, min(last, math.floor(time)))
        return int((datetime.fromisoformat(calendar.moment(within)).utcoffset() or timedelta()).total_seconds())

    seconds = int(step * calendar.tick)
    begin, end = (math.floor(time * calendar.tick) + lead(time) for time in (first, last))
    for wall in _round_times(begin, end, seconds):
        ahead = lead(Fraction(wall - lead(Fraction(wall) / calendar.tick)) / calendar.tick)
        time = Fraction(wall - ahead) / calendar.tick
        # A clock that goes forward skips some times.
        if lead(time) == ahead:
            yield _Tick(time, *_texts(EPOCH + timedelta(seconds=wall), seconds))


def _round_times(begin: int, end: int, step: int) -> Iterator[int]:
    """In seconds on the wall clock since 1970. Weeks start on Mondays."""
    if step < _MONTH:
        monday = 4 * DAY if step == 7 * DAY else 0
        yield from range(begin + (monday - begin) % step, end + 1, step)
        return
    months = step // _MONTH
    since, until = (EPOCH + timedelta(seconds=each) for each in (begin, end))
    for month in range(12 * since.year + -12 * since.year % months, 12 * until.year + until.month, months):
        yield (datetime(month // 12, month % 12 + 1, 1) - EPOCH) // timedelta(seconds=1)


def _texts(when: datetime, step: int) -> tuple[str, str]:
    month, year = _MONTH_NAMES[when.month - 1], str(when.year)
    if step >= 12 * _MONTH:
        return year, ""
    if step >= _MONTH:
        return month, year
    if step >= DAY:
        return str(when.day), f"{month} {year}"
    return when.time().isoformat("minutes" if step >= MINUTE else "seconds"), f"{when.day} {month} {year}"
