"""Reads the release, deadline and duration columns as exact numbers: seconds, where times are dates or clocks."""

from collections.abc import Sequence
from fractions import Fraction

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from edgewise.files.flags import column_flag, option_flag
from edgewise.files.tables.headers import header_unit
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table, added, declinable
from edgewise.files.tables.times.columns import POINTS
from edgewise.files.tables.times.instants import Instants
from edgewise.files.tables.times.lengths import Lengths
from edgewise.files.tables.times.wall_clock import WallTimes, read_wall_times
from edgewise.files.tables.values.calendars import Dates, TimesOfDay
from edgewise.files.tables.values.cells import Column
from edgewise.files.tables.values.durations import DAY, HOUR, MINUTE, counts_days
from edgewise.files.tables.values.numerals import possible_values, values_if_number
from edgewise.files.tables.values.timestamps import Timestamp, is_compact_date

_Values = list[Exact | None]


@attrs.frozen
class Timing:
    """The times of each row, or None where it gives none. `calendar` counts seconds; plain numbers have none."""

    release: _Values
    deadline: _Values
    duration: _Values
    pinned_start: _Values
    calendar: Dates | TimesOfDay | None
    lengths: Lengths
    has_clock: bool = False
    day_first: bool | None = None

    @property
    def in_days(self) -> bool:
        """Whether the times are plain dates."""
        return isinstance(self.calendar, Dates) and not self.has_clock


def read_timing(table: Table, options: ReadOptions, like: Timing | None = None) -> Timing:
    """Read the table's times. Periods are read `like` the jobs: in their zone, and with their order of weekdays."""
    fields = [field for field in POINTS if field in table.columns]
    cells = [cell for field in fields for _, cell in table.columns[field][0].filled()]
    is_compact = options.time_format != "number" and all(map(is_compact_date, cells))
    wall, has_clock = None, False
    if not table.days and (not cells or (values_if_number(cells[0]) and not is_compact)):
        _refuse_date_options(options, "plain numbers")
        lengths = Lengths(table, True, _unit_of_numbers(table, options), None)
        points = {field: _moved(_numbers(table, table.columns[field][0]), table, field, lengths) for field in fields}
        calendar: Dates | TimesOfDay | None = None
    else:
        wall = read_wall_times(
            table, options, like.calendar if like and isinstance(like.calendar, TimesOfDay) else None
        )
        has_clock = any(stamp and stamp.clock is not None for each in wall.stamps.values() for stamp in each)
        lengths = Lengths(table, False, options.duration_unit, table.bare_unit or (None if has_clock else DAY))
        points, calendar = _in_seconds(table, wall, has_clock, lengths, options, like)
    nothing: _Values = [None] * len(table.rows)
    release, deadline, pinned = (points.get(field, nothing) for field in POINTS)
    durations = table.columns.get("duration", [])
    if len(durations) == 1 and not lengths.in_numbers and not lengths.unit_of(durations[0]):
        lengths = attrs.evolve(lengths, usual=_unit_that_fits(table, durations[0], release, deadline))
    with declinable("duration", {"release", "deadline"} <= points.keys() and not like):
        duration = added([lengths.in_column(column) for column in durations]) if durations else nothing
    return Timing(release, deadline, duration, pinned, calendar, lengths, has_clock, wall.day_first if wall else None)


def _refuse_date_options(options: ReadOptions, times: str) -> None:
    for name in ("day_first", "timezone") if not options.of_periods else ():
        if (value := getattr(options, name)) is not None:
            raise InputError(f"{option_flag(name, value)} is for dates, and these times are {times}; leave it out")


def _unit_of_numbers(table: Table, options: ReadOptions) -> Exact | None:
    """The one unit of a table of plain numbers, if an option or a header states it."""
    table.notes.add("Times are plain numbers, not dates.")
    columns = [
        each for field in (*POINTS, "duration") for each in table.columns.get(field, ()) if each.index is not None
    ]
    units = {unit: column.header for column in columns if (unit := header_unit(column.header))}
    if len(units) > 1:
        first, second, *_ = map(quoted, units.values())
        raise InputError(f"columns {first} and {second} are in different units; write all times in one")
    unit = options.duration_unit or next(iter(units), None)
    if units and unit not in units:
        (header,) = units.values()
        stated = "the jobs' unit" if options.of_periods else "--duration-unit"
        raise InputError(f"{stated} is not the unit of column {quoted(header)}; write all times in one")
    return unit


def _numbers(table: Table, column: Column) -> _Values:
    def number(cell: str) -> Exact:
        if len(cell) < 20 and cell.isascii() and cell.isdigit():
            return int(cell)
        if not possible_values(cell):
            raise InputError(f"{quoted(cell)} is not a number, as the first time is; write all times in one form")
        return table.numerals.value(cell, column)

    return column.read(number)


def _moved(times: _Values, table: Table, field: str, lengths: Lengths) -> _Values:
    """The times with the lengths that --column adds to them."""
    totals = added([times, *map(lengths.in_column, table.columns[field][1:])])
    return [None if time is None else total for time, total in zip(times, totals, strict=True)]


def _in_seconds(
    table: Table, wall: WallTimes, has_clock: bool, lengths: Lengths, options: ReadOptions, like: Timing | None
) -> tuple[dict[str, _Values], Dates | TimesOfDay]:
    placed = [
        (stamp, table.columns[field][0], at)
        for field, stamps in wall.stamps.items()
        for at, stamp in enumerate(stamps)
        if stamp
    ]
    _check_alike(placed, options)
    # Whole days are the same in every zone, and the day of a clock change is one of them.
    zone = options.timezone if has_clock else None
    instants = Instants((like.calendar.zone if isinstance(like.calendar, Dates) else None) if like else zone)
    points = {}
    for field, stamps in wall.stamps.items():
        first, *shifts = table.columns[field]
        days, rest = [0] * len(stamps), list[Exact]([0] * len(stamps))
        for column in shifts:
            for at, (cell, length) in enumerate(zip(column.cells, lengths.in_column(column), strict=True)):
                # The day after a date is the next on the calendar, though it may have 23 hours or 25.
                is_days = counts_days(cell) or (cell.isdigit() and (lengths.unit_of(column) or 0) >= DAY)
                days[at] += int(length or 0) // DAY if is_days else 0
                rest[at] += 0 if is_days else length or 0
        times = instants.of_column(first, stamps, days)
        points[field] = [None if time is None else time + more for time, more in zip(times, rest, strict=True)]
    if not placed or not placed[0][0].day:
        _refuse_date_options(options, "times of day")
        return points, wall.week
    calendar = instants.calendar(wall.spelling)
    if not like:
        _note_zone(table, calendar, has_clock, options)
    if any(stamp and stamp.clock is None for stamp in wall.stamps.get("deadline", ())):
        ends = "a period ends before its last date" if like else "a job ends before its deadline's day"
        note, (last, *shifts) = f"A date means the start of its day, so {ends}", table.columns["deadline"]
        if has_clock and not shifts and not like:
            table.notes.warn(f"{note}; if that day counts, give {column_flag('deadline', last.header + '+1d')}.")
        else:
            table.notes.add(f"{note}.")
    return points, calendar


def _check_alike(placed: Sequence[tuple[Timestamp, Column, int]], options: ReadOptions) -> None:
    """All have a date or none does; and all have a zone or none does, unless --timezone fills in."""
    for stamp, column, at in placed:
        first, first_column, first_at = placed[0]
        if bool(stamp.day) != bool(first.day):
            part, mend = "date", "give every time a date"
        elif bool(stamp.zone) != bool(first.zone) and not options.timezone:
            part, mend = "zone", "name the zone of those without, as in --timezone Europe/Berlin"
        else:
            continue
        cells = f"{quoted(column.cells[at])} and {first_column.quote(first_at)}"
        raise column.error(at, f"only one of {cells} has a {part}; {mend}")


def _note_zone(table: Table, calendar: Dates, has_clock: bool, options: ReadOptions) -> None:
    if calendar.zone:
        table.notes.add(f"Times are given in {calendar.zone}, with its clock changes.")
    elif calendar.offsets:
        table.notes.add("Times have zones, so lengths are real time across any clock change.")
    elif has_clock:
        table.notes.add("Times have no zone, so the clocks never change; --timezone names one.")
    elif options.timezone:
        table.notes.add("The times are plain dates, so --timezone changes nothing.")


def _unit_that_fits(table: Table, column: Column, release: _Values, deadline: _Values) -> Exact | None:
    """The unit in which every bare duration is the time from its row's start to its end, if there is one."""
    counts = [max(values_if_number(cell).values(), default=None) for cell in column.cells]
    rows = [
        (n, end - start)
        for n, start, end in zip(counts, release, deadline, strict=True)
        if n and start is not None and end is not None
    ]
    for unit in (1, MINUTE, HOUR, DAY) if rows else ():
        if all(abs(Fraction(count * unit - span)) <= min(Fraction(unit), Fraction(span, 20)) for count, span in rows):
            return unit
    return None
