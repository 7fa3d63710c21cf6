"""Reads the tables of --periods: when each timeline is closed, or has another capacity."""

import math
import os
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, suggestion
from edgewise.files.disk import MOST_RECORDS, PathLike, naming, read_bytes
from edgewise.files.notes import Notes
from edgewise.files.tables.headers import header_keywords
from edgewise.files.tables.opening import note_columns, open_table
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.resources import means_any
from edgewise.files.tables.table import Table, names_in
from edgewise.files.tables.times.ticks import Times, completed
from edgewise.files.tables.times.timing import Timing, read_timing
from edgewise.files.tables.values.calendars import EPOCH, Dates, TimesOfDay
from edgewise.files.tables.values.cells import listing, loose_key, rows_named
from edgewise.files.tables.values.durations import DAY
from edgewise.files.tables.values.timestamps import WEEKDAYS

_REMARKS = {"id", "note", "notes", "comment", "comments", "description", "reason", "why", "remarks", "title", "type"}


class PeriodRow(NamedTuple):
    """A period in the jobs' own time, on the named `resources` or else on all."""

    start: Exact
    end: Exact
    capacity: Exact
    resources: tuple[str, ...] | None


@attrs.frozen
class Jobs:
    """What periods need to know of the jobs: their file, how it was read, the resources, and the time covered."""

    path: PathLike
    table: Table
    timing: Timing
    resources: Collection[str]
    first: Exact
    last: Exact


def read_periods(path: PathLike, jobs: Jobs, options: ReadOptions) -> list[PeriodRow]:
    """The periods in one file. Its notes join those of the jobs."""
    timing, notes = jobs.timing, Notes()
    own = ReadOptions(
        of_periods=True,
        periods=options.periods,
        day_first=timing.day_first,
        decimal=options.decimal,
        duration_unit=timing.lengths.stated,
        timezone=options.timezone,
        encoding=options.encoding,
        time_format=jobs.table.time_format if timing.calendar else "number",
    )
    with naming(path), jobs.table.notes.including(Path(path).name, notes):
        content = read_bytes(path)
        # The periods may be on another sheet of the jobs' workbook.
        taken = jobs.table.sheet.name if jobs.table.sheet and os.path.samefile(path, jobs.path) else None
        table = open_table(content, own, notes, taken)
        access = _resources(table, jobs.resources)
        note_columns(table, own)
        _doubt_opening_hours(table)
        return list(_periods(table, read_timing(table, own, timing), access, jobs)) if table.rows else []


def _doubt_opening_hours(table: Table) -> None:
    for column in table.columns.get("release", ())[:1] if "capacity" not in table.columns else ():
        words = header_keywords(column.header)
        if words & {"open", "opens", "opening", "available", "availability", "working"} and "not" not in words:
            table.notes.warn(
                f"{quoted(column.header)} begins a closure, as there is no capacity column; for opening hours, "
                "list the time from each closing to the next opening."
            )


def _resources(table: Table, known: Collection[str]) -> list[tuple[str, ...] | None]:
    by_key = {loose_key(name): name for name in known}
    for column in table.spare if "resources" not in table.columns else ():
        if any(loose_key(name) in by_key for cell in set(column.cells) for name in names_in(cell)):
            table.columns.setdefault("resources", [table.take(column)])
            break
    if unread := [quoted(c.header) for c in table.spare if c.first() and not _REMARKS & header_keywords(c.header)]:
        wanted = [field for field in ("resources", "capacity") if field not in table.columns]
        headers = " or ".join(field.removesuffix("s") for field in wanted)
        mend = f"; if that is the {headers}, give it that header" if wanted else ""
        table.notes.warn(f"Ignored {listing(unread, 3)}, so every row counts as it stands{mend}.")
    if "resources" not in table.columns:
        table.notes.append("There is no resource column, so each period holds for all.")
        return [None] * len(table.rows)

    def named(cell: str) -> tuple[str, ...] | None:
        found = {name: name if name in known else by_key.get(loose_key(name)) for name in names_in(cell)}
        for name in (name for name in found if not found[name]):
            if means_any(name):
                return None
            mend = "; list the resources with --resource if no job names it"
            raise InputError(f"there is no resource {quoted(name)}{mend}{suggestion(name, known)}")
        return tuple(filter(None, found.values())) or None

    return table.columns["resources"][0].read(named)


def _periods(table: Table, timing: Timing, access: Sequence[tuple[str, ...] | None], jobs: Jobs) -> Iterator[PeriodRow]:
    rows = completed(table, timing, of_periods=True)
    for column in table.columns.get("capacity", ()):
        if (at := next((at for at, cell in column.filled() if "%" in cell), None)) is not None:
            raise column.error(at, "a period's capacity is an amount, not a percentage; write how much is left")
        table.columns["capacity"] = [column.rewritten(lambda cell: "" if loose_key(cell) == "closed" else cell)]
    capacities = table.amounts("capacity")
    empty = [number for number, row in zip(table.rows, rows, strict=True) if row.release == row.deadline]
    if empty and timing.in_days:
        table.notes.warn(
            f"The end is the day of the start in {rows_named(empty)}, so every period includes its last date; "
            "if not, give the ends a time."
        )
        rows = [row._replace(deadline=_next_day(row.deadline, jobs.timing.calendar)) for row in rows]
    elif empty:
        table.notes.warn(f"The end equals the start in {rows_named(empty)}, which closes nothing.")
    repeats = _repeats(table, timing.calendar, jobs)
    if repeats and len(rows) * (jobs.last - jobs.first) // repeats > MOST_RECORDS // 10:
        raise InputError("repeated over the jobs' time, these are too many periods; give the dates that matter")
    reach = False
    for row, capacity, names in zip(rows, capacities, access, strict=True):
        for start, end in _repeated(row, repeats, timing.calendar, jobs) if repeats else [row[:2]]:
            reach |= start < jobs.last and jobs.first < end
            yield PeriodRow(start, end, capacity or 0, names)
    if not reach:
        table.notes.warn("No period falls within the time of the jobs; check the dates.")


def _repeats(table: Table, own: Dates | TimesOfDay | None, jobs: Jobs) -> int:
    """The seconds after which periods without a date come again, or 0. Refuses times of another kind than the jobs'."""
    theirs = jobs.timing.calendar
    if isinstance(own, TimesOfDay) and theirs and (not own.has_days or (own.weekdays and isinstance(theirs, Dates))):
        table.notes.append(f"The periods have no date, so they come every {'week' if own.weekdays else 'day'}.")
        return 7 * DAY if own.weekdays else DAY
    if _kind(own) != _kind(theirs):
        zones = isinstance(own, Dates) and isinstance(theirs, Dates)
        mend = "give --timezone, or write both alike" if zones else "write both alike, or give --time-format"
        column = next(table.columns[field][0] for field in ("release", "deadline") if field in table.columns)
        raise column.error(0, f"these times are {_kind(own)}, but those of the jobs are {_kind(theirs)}; {mend}")
    return 0


def _kind(calendar: Dates | TimesOfDay | None) -> str:
    if isinstance(calendar, Dates):
        return f"dates {'with' if calendar.zone or calendar.offsets else 'without'} a zone"
    if calendar is None:
        return "plain numbers"
    return "times of the week" if calendar.weekdays else "on numbered days" if calendar.has_days else "times of day"


def _repeated(row: Times, every: int, own: Dates | TimesOfDay | None, jobs: Jobs) -> Iterator[tuple[Exact, Exact]]:
    """The period on each day or in each week that the jobs touch, by their wall clock."""
    assert isinstance(own, TimesOfDay)
    origin = (WEEKDAYS.index(own.weekdays[0]) - EPOCH.weekday()) * DAY if own.weekdays else 0
    # A day more on each side allows for the zone.
    first = (jobs.first - DAY - origin - row.deadline) // every
    for turn in range(first, math.ceil((jobs.last + DAY - origin - row.release) / every)):
        start, end = (_instant(origin + turn * every + time, jobs.timing.calendar) for time in row[:2])
        if start < min(end, jobs.last) and jobs.first < end:
            yield start, end


def _instant(wall: Exact, calendar: Dates | TimesOfDay | None) -> Exact:
    """When the jobs' wall clock shows this time. One that it skips or shows twice has the offset from before."""
    if not isinstance(calendar, Dates) or not (calendar.zone or calendar.offsets):
        return wall
    if not calendar.zone:
        return wall - next(
            (ahead for since, ahead in calendar.offsets[::-1] if since + ahead <= wall), calendar.offsets[0][1]
        )
    limit = min(max(int(wall), (datetime.min - EPOCH) // timedelta(seconds=1)), 253_402_000_000)
    offset = calendar.zone.utcoffset(EPOCH + timedelta(seconds=limit)) or timedelta()
    return wall - int(offset.total_seconds())


def _next_day(midnight: Exact, calendar: Dates | TimesOfDay | None) -> Exact:
    wall = (midnight + DAY // 2) // DAY * DAY
    wall = next((each for each in (wall, wall + DAY, wall - DAY) if _instant(each, calendar) == midnight), wall)
    return _instant(wall + DAY, calendar)
