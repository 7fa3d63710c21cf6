"""Reads the release, deadline and duration columns as exact numbers: seconds, where times are dates or clocks."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo
from fractions import Fraction
from itertools import groupby

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from edgewise.files.flags import option_flag
from edgewise.files.tables.headers import header_unit
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table, added
from edgewise.files.tables.values.calendars import EPOCH, Dates, TimesOfDay
from edgewise.files.tables.values.cells import Column, TypedCell
from edgewise.files.tables.values.durations import DAY, HOUR, MINUTE, seconds_in, unit_name
from edgewise.files.tables.values.numerals import int_if_whole, possible_values, values_if_number
from edgewise.files.tables.values.timestamps import (
    Timestamp,
    is_compact_date,
    is_time_of_day,
    order_of_dates,
    read_timestamp,
    spelling_of,
)
from edgewise.files.tables.values.zones import offset_at, zone_named

_POINTS = ("release", "deadline")
_PLACEHOLDERS = {"-", "–", "—", "na", "n/a", "null", "none"}


@attrs.frozen
class Timing:
    """The times of each row, or None where it gives none. `calendar` counts seconds; plain numbers have none."""

    release: Sequence[Exact | None]
    deadline: Sequence[Exact | None]
    duration: Sequence[Exact | None]
    step: Exact | None
    calendar: Dates | TimesOfDay | None


def read_timing(table: Table, options: ReadOptions) -> Timing:
    """Read the table's times, and --step in the same unit."""
    return _Reader(table, options).timing()


class _Reader:
    """Holds what all of a table's time columns share: their kind, unit and zone."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.terms = {field: list(map(self._blanked, table.columns.get(field, ()))) for field in (*_POINTS, "duration")}
        self.points = [self.terms[field][0] for field in _POINTS if self.terms[field]]
        cells = [cell for column in self.points for _, cell in column.filled()]
        self.in_numbers = not cells or (bool(values_if_number(cells[0])) and not all(map(is_compact_date, cells)))
        # The seconds in a bare number, where its header does not say.
        self.bare_unit: Exact | None = options.duration_unit
        self.has_clock = False
        self.offsets: dict[int, int] = {}

    def timing(self) -> Timing:
        """Read every time column."""
        points, calendar = self._numbers() if self.in_numbers else self._stamps()
        nothing = [None] * len(self.table.rows)
        durations = [self._lengths(column) for column in self.terms["duration"]]
        return Timing(
            points.get("release", nothing),
            points.get("deadline", nothing),
            added(durations) if durations else nothing,
            self._step(),
            calendar,
        )

    def _blanked(self, column: Column) -> Column:
        """Exports mark an empty time with a word or a dash. The row's other two times must then give it."""
        return attrs.evolve(column, cells=["" if cell.lower() in _PLACEHOLDERS else cell for cell in column.cells])

    def _note(self, note: str) -> None:
        if note not in self.table.notes:
            self.table.notes.append(note)

    def _refuse_date_options(self, times: str) -> None:
        for name in ("day_first", "timezone"):
            if (value := getattr(self.options, name)) is not None:
                raise InputError(f"{option_flag(name, value)} is for dates, and these times are {times}; leave it out")

    def _numbers(self) -> tuple[dict[str, list[Exact | None]], None]:
        self._refuse_date_options("plain numbers")
        self._note("Times are plain numbers, not dates.")
        columns = [column for terms in self.terms.values() for column in terms if column.index is not None]
        units = {unit: column.header for column in columns if (unit := header_unit(column.header))}
        if len(units) > 1:
            first, second, *_ = map(quoted, units.values())
            raise InputError(f"columns {first} and {second} are in different units; write all times in one")
        self.bare_unit = self.bare_unit or next(iter(units), None)
        if units and self.bare_unit not in units:
            (header,) = units.values()
            raise InputError(f"--duration-unit is not the unit of column {quoted(header)}; leave it out")

        def number(cell: str, column: Column) -> Exact:
            if not possible_values(cell):
                raise InputError(f"{quoted(cell)} is not a number, as the first time is; write all times in one form")
            return self.table.numerals.value(cell, column)

        def read(column: Column) -> list[Exact | None]:
            return column.read(lambda cell: number(cell, column))

        terms = {field: self.terms[field] for field in _POINTS if self.terms[field]}
        return {field: self._moved(read(first), rest) for field, (first, *rest) in terms.items()}, None

    def _stamps(self) -> tuple[dict[str, list[Exact | None]], Dates | TimesOfDay]:
        day_first = order_of_dates(self.points, self.options.day_first, self.table.notes)
        stamps, shifts, samples = {}, {}, []
        for field in _POINTS:
            if self.terms[field]:
                first, *shifts[field] = self.terms[field]
                stamps[field] = self._stamps_in(first, day_first)
                samples += _samples(first, stamps[field])
                if shifts[field] and _holds_clocks(shifts[field][0], stamps[field]):
                    clocks = shifts[field].pop(0)
                    stamps[field] = _joined(stamps[field], clocks)
                    samples += [cell for cell in clocks.cells if cell][:1]
        placed = [
            (stamp, self.terms[field][0], at) for field in stamps for at, stamp in enumerate(stamps[field]) if stamp
        ]
        self.has_clock = any(stamp.clock is not None for stamp, _, _ in placed)
        self._check_alike(placed)
        # Whole days are the same in every zone, and the day of a clock change is one of them.
        zone = self.options.timezone if self.has_clock else None
        points = {
            field: self._moved(self._instants(self.terms[field][0], stamps[field], zone), shifts[field])
            for field in stamps
        }
        if not placed[0][0].day:
            self._refuse_date_options("times of day")
            return points, TimesOfDay(1)
        changes = groupby(sorted(self.offsets.items()), key=lambda pair: pair[1])
        offsets = () if zone else tuple(next(run) for _, run in changes)
        self._note_zone(zone, bool(offsets), placed)
        return points, Dates(1, zone, offsets, spelling_of(samples, day_first))

    def _stamps_in(self, column: Column, day_first: bool | None) -> list[Timestamp | None]:
        try:
            return column.read(lambda cell: read_timestamp(cell, day_first))
        except InputError as error:
            if not any(map(str.isdigit, "".join(column.cells[:3]))):
                raise InputError(f"{error}. If these are the ends of paths, give --network FILE") from None
            raise

    def _check_alike(self, placed: Sequence[tuple[Timestamp, Column, int]]) -> None:
        """All have a date or none does; and all have a zone or none does, unless --timezone fills in."""
        first, first_column, first_at = placed[0]
        for stamp, column, at in placed:
            if bool(stamp.day) != bool(first.day):
                part, mend = "date", "give every time a date"
            elif bool(stamp.zone) != bool(first.zone) and not self.options.timezone:
                part, mend = "zone", "name the zone of those without, as in --timezone Europe/Berlin"
            else:
                continue
            cells = f"{quoted(column.cells[at])} and {first_column.quote(first_at)}"
            raise column.error(at, f"only one of {cells} has a {part}; {mend}")

    def _note_zone(
        self, zone: tzinfo | None, has_offsets: bool, placed: Sequence[tuple[Timestamp, Column, int]]
    ) -> None:
        if zone:
            self._note(f"Times are given in {zone}, with its clock changes.")
        elif has_offsets:
            self._note("Times have zones, so lengths are real time across any clock change.")
        elif self.has_clock:
            self._note("Times have no zone, so the clocks never change; --timezone names one.")
        elif self.options.timezone:
            self._note("The times are plain dates, so --timezone changes nothing.")
        if (
            any(stamp.clock is None and column is self.points[-1] for stamp, column, _ in placed)
            and self.terms["deadline"]
        ):
            self._note("A date means the start of its day, so a job ends before its deadline's day.")

    def _instants(self, column: Column, stamps: Sequence[Timestamp | None], zone: tzinfo | None) -> list[Exact | None]:
        instants: list[Exact | None] = []
        try:
            for stamp in stamps:
                instants.append(stamp and self._instant(stamp, zone))
        except InputError as error:
            raise column.error(len(instants), error) from None
        return instants

    def _instant(self, stamp: Timestamp, zone: tzinfo | None) -> Exact:
        clock = stamp.clock or 0
        if not stamp.day:
            return clock
        seconds = (stamp.day.toordinal() - EPOCH.toordinal()) * DAY + clock
        own_zone = zone_named(stamp.zone) if stamp.zone else None
        if not (zone := own_zone or zone):
            if stamp.zone:
                raise InputError(
                    f"the zone {quoted(stamp.zone)} is unclear; give the place, as in --timezone Asia/Tokyo"
                )
            return seconds
        if own_zone and (fixed := own_zone.utcoffset(None)) is not None:
            offset = int(fixed.total_seconds())
        else:
            wall = datetime.combine(stamp.day, datetime.min.time())
            wall += min(timedelta(seconds=int(clock)), datetime.max - wall)
            offset = offset_at(wall, zone, "" if own_zone else stamp.zone)
        instant = seconds - offset
        self.offsets[math.floor(instant)] = max(offset, self.offsets.get(math.floor(instant), offset))
        return instant

    def _moved(self, times: list[Exact | None], shifts: Sequence[Column]) -> list[Exact | None]:
        if not shifts:
            return times
        totals = added([times, *map(self._lengths, shifts)])
        return [None if time is None else total for time, total in zip(times, totals, strict=True)]

    def _lengths(self, column: Column) -> list[Exact | None]:
        named = header_unit(column.header) if column.index is not None else None
        unit = self.bare_unit or named or (None if self.has_clock or self.in_numbers else DAY)
        cells = {cell for _, cell in column.filled()}
        if unit and not self.in_numbers and any(map(values_if_number, cells)):
            self._note(f"Numbers in {quoted(column.header)} count {unit_name(unit)}.")
        if any(cell.count(":") == 1 and "." not in cell for cell in cells):
            parts = "minutes and seconds" if unit == 1 else "hours and minutes"
            self._note(f"In {quoted(column.header)}, a colon parts {parts}.")
        return column.read(lambda cell: self._length(cell, unit, column))

    def _length(self, text: str, unit: Exact | None, column: Column | None) -> Exact:
        def number(numeral: str) -> Exact:
            return self.table.numerals.value(TypedCell(numeral) if isinstance(text, TypedCell) else numeral, column)

        if possible_values(text):
            if (count := number(text)) < 0:
                raise InputError(f"{quoted(text)} is negative; a length of time is zero or more")
            if self.in_numbers or not count:
                return count
            if unit is None:
                mend = "give it, as in --duration-unit min" if column else f"write it as {text}min or {text}h"
                raise InputError(f"{quoted(text)} has no unit, beside times that have a clock; {mend}")
            return int_if_whole(count * unit)
        seconds = int_if_whole(seconds_in(text, number, MINUTE if unit == 1 else HOUR))
        if not self.in_numbers:
            return seconds
        if unit is None:
            mend = "say what they count, as in --duration-unit min, or format them as dates"
            raise InputError(f"{quoted(text)} has a unit, but the times are plain numbers; {mend}")
        if (count := Fraction(seconds) / unit).denominator != math.gcd(count.denominator, 10**200):
            raise InputError(f"{quoted(text)} is no decimal number of {unit_name(unit)}; write times in a finer unit")
        return int_if_whole(count)

    def _step(self) -> Exact | None:
        if (text := self.options.step) is None:
            return None
        try:
            step = self._length(text, self.bare_unit or (None if self.has_clock or self.in_numbers else DAY), None)
        except InputError as error:
            raise InputError(f"--step: {error}") from None
        if not step:
            raise InputError(f"--step is {quoted(text)}; it must be more than zero")
        return step


def _samples(column: Column, stamps: Sequence[Timestamp | None]) -> list[str]:
    """The first cell, and the first with a time of day."""
    filled = [(cell, stamp) for cell, stamp in zip(column.cells, stamps, strict=True) if stamp]
    return [cell for cell, _ in filled[:1]] + [cell for cell, stamp in filled if stamp.clock is not None][:1]


def _holds_clocks(column: Column, days: Sequence[Timestamp | None]) -> bool:
    """Whether the column gives the times of day to these dates."""
    are_dates = all(stamp.day and not stamp.clock for stamp in days if stamp)
    return are_dates and is_time_of_day(next(filter(None, column.cells), ""))


def _joined(days: Sequence[Timestamp | None], column: Column) -> list[Timestamp | None]:
    clocks = column.read(lambda cell: read_timestamp(f"2000-01-01 {cell}", None) if is_time_of_day(cell) else None)
    for at, _ in column.filled():
        if not clocks[at]:
            raise column.error(at, f"{quoted(column.cells[at])} is not a time of day; write it as 14:30")
    return [clock._replace(day=day.day) if day and clock else None for day, clock in zip(days, clocks, strict=True)]
