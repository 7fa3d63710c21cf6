"""Reads each row's times as a wall clock shows them, joining days to clocks and following a booking past midnight.

A row that an `all day` column marks takes its days whole. A week starts on Monday, or on Sunday if the first row does,
and does not wrap round. A day that --column adds follows the calendar across a clock change.
"""

from collections.abc import Sequence
from datetime import date, timedelta

import attrs

from algorithms.errors import InputError, quoted
from edgewise.files.tables.headers import header_day_first, header_zone
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.columns import POINTS, day_number
from edgewise.files.tables.values.calendars import Spelling, TimesOfDay
from edgewise.files.tables.values.cells import Column, rows_named
from edgewise.files.tables.values.durations import DAY, HOUR
from edgewise.files.tables.values.timestamps import (
    WEEKDAYS,
    Timestamp,
    order_of_dates,
    read_timestamp,
    spelling_of,
    weekday_of,
)
from edgewise.files.tables.values.zones import abbreviations, zone_named

_EMPTY = Timestamp(None, None)


@attrs.frozen
class WallTimes:
    """Each field's times, row by row. Without dates, `week` says how a clock counts on from one day to the next."""

    stamps: dict[str, list[Timestamp | None]]
    day_first: bool | None
    spelling: Spelling
    week: TimesOfDay


def read_wall_times(table: Table, options: ReadOptions, week: TimesOfDay | None = None) -> WallTimes:
    """Read the table's dates and clocks. `week` is that of another table, whose order of weekdays is to be kept."""
    columns = {field: table.columns[field][0] for field in POINTS if field in table.columns}
    every = list(dict.fromkeys([*table.days.values(), *columns.values()]))
    stated = [
        order for order in (options.day_first, *map(header_day_first, (c.header for c in every))) if order is not None
    ]
    day_first = order_of_dates(every, stated[0] if stated else None, table.notes)
    week = _week(table, week)
    days = {field: column.read(lambda cell: _day(cell, week, day_first)) for field, column in table.days.items()}
    clocks = {field: _timestamps(column, day_first) for field, column in columns.items()}
    samples = [column.first() for column in table.days.values() if not week.has_days]
    for field, column in columns.items():
        filled = [(cell, stamp) for cell, stamp in zip(column.cells, clocks[field], strict=True) if stamp]
        samples += [cell for cell, _ in filled[:1]] + [cell for cell, stamp in filled if stamp.clock is not None][:1]
    stamps = _RowJoiner(table, days, clocks, week).joined()
    _add_zones(table, stamps, options)
    return WallTimes(stamps, day_first, spelling_of(samples, day_first), week)


def _week(table: Table, given: TimesOfDay | None) -> TimesOfDay:
    first = next((column.first() for column in table.days.values() if column.first()), "")
    if (weekday := weekday_of(first)) is not None:
        own = WEEKDAYS[6:] + WEEKDAYS[:6] if weekday == 6 else WEEKDAYS
        return TimesOfDay(1, True, given.weekdays if given and given.weekdays else own)
    return TimesOfDay(1, day_number(first) is not None)


def _day(cell: str, week: TimesOfDay, day_first: bool | None) -> date | int:
    if week.weekdays:
        if (weekday := weekday_of(cell)) is None:
            raise InputError(f"{quoted(cell)} is not one day of the week; give each day a row of its own")
        return week.weekdays.index(WEEKDAYS[weekday])
    if week.has_days:
        if (number := day_number(cell)) is None:
            raise InputError(f"{quoted(cell)} is not a day's number, as the first in its column is")
        return number
    if not (day := read_timestamp(cell, day_first).day):
        raise InputError(f"{quoted(cell)} is not a date; write it as 2026-03-31")
    return day


def _timestamps(column: Column, day_first: bool | None) -> list[Timestamp | None]:
    try:
        return column.read(lambda cell: read_timestamp(cell, day_first))
    except InputError as error:
        if not any(map(str.isdigit, "".join(column.cells[:3]))):
            raise InputError(f"{error}. If these are the ends of paths, give --network FILE") from None
        raise


class _RowJoiner:
    """Joins each row's days and clocks. An end without a day of its own is the first such time after the start."""

    def __init__(
        self,
        table: Table,
        days: dict[str, list[date | int | None]],
        clocks: dict[str, list[Timestamp | None]],
        week: TimesOfDay,
    ) -> None:
        self._table, self._days, self._clocks, self._week = table, days, clocks, week
        self._has_clocks = any(stamp and stamp.clock is not None for each in clocks.values() for stamp in each)
        self._all_day = table.marked("all day")
        self._shares_day = (
            "deadline" in days and "release" in days and table.days["deadline"].index == table.days["release"].index
        )
        lengths = [column.cells for column in table.columns.get("duration", ())]
        self._has_length = list(map(any, zip(*lengths, strict=True))) or [False] * len(table.rows)
        self._last_day: date | int | None = None
        # The rows of each decision: its wording, and whether it is a guess.
        self._decided: dict[tuple[str, bool], list[int]] = {}

    def joined(self) -> dict[str, list[Timestamp | None]]:
        """Every field's times. Where days are not dates, the clock counts on from the first day."""
        is_whole = all(each and each.day and each.clock is not None for row in self._clocks.values() for each in row)
        if not self._days and (not self._has_clocks or (is_whole and not any(self._all_day))):
            return self._clocks
        stamps: dict[str, list[Timestamp | None]] = {field: [] for field in self._clocks}
        for at in range(len(self._table.rows)):
            try:
                row = self._row(at)
            except OverflowError:
                raise InputError(f"row {self._table.rows[at]}: it ends after the year 9999; mend its times") from None
            for field, each in stamps.items():
                each.append(row[field])
        for (words, is_guess), rows in self._decided.items():
            (self._table.notes.warn if is_guess else self._table.notes.add)(words.format(rows_named(rows)))
        return stamps

    def _decide(self, at: int, words: str, is_guess: bool = True) -> None:
        self._decided.setdefault((words, is_guess), []).append(self._table.rows[at])

    def _parts(self, field: str, at: int) -> tuple[date | int | None, Timestamp]:
        """The field's day in this row, and its clock and zone."""
        stamp = (self._clocks[field][at] if field in self._clocks else None) or _EMPTY
        return stamp.day or (self._days[field][at] if field in self._days else None), stamp

    def _row(self, at: int) -> dict[str, Timestamp | None]:
        (first, start), (last, end) = self._parts("release", at), self._parts("deadline", at)
        if first is None and start.clock is not None and "release" in self._days and self._last_day is not None:
            first = self._last_day
            self._decide(at, "The day is empty in {}, and was taken from the row above; fill it in.")
        self._last_day = first
        has_own_day = last is not None and not (self._shares_day and not end.day)
        if first is None and start.clock is not None and has_own_day:
            assert last is not None
            first = _later(last, -int(start.clock > (end.clock or 0)))
        has_length = self._has_length[at]
        if self._all_day[at] or (start.clock is None and end.clock is None and self._is_whole_days(first, last)):
            return self._whole_days(at, first, last if has_own_day else None, end, has_length)
        if not has_own_day:
            last = first if first is not None else last
            if start.clock is not None and end.clock is not None:
                last, end = self._past_midnight(at, last, start, end)
        elif end.clock is None and "deadline" in self._days and not (has_length and start.clock is not None):
            assert last is not None
            last, end = _later(last, 1), end._replace(clock=0)
            self._decide(at, "There is no end time in {}, so the whole of the last day is booked; fill it in.")
        elif self._week.weekdays and isinstance(first, int) and isinstance(last, int):
            last += 7 * ((last, end.clock or 0) < (first, start.clock or 0))
        if self._week.weekdays and isinstance(last, int) and last * DAY + (end.clock or 0) > 7 * DAY:
            self._decide(at, "The week ends during {}, and is not joined to its own start; split the booking there.")
        row = {"release": self._stamp("release", first, start), "deadline": self._stamp("deadline", last, end)}
        if "pinned start" in self._clocks:
            day, pinned = self._parts("pinned start", at)
            row["pinned start"] = self._stamp("pinned start", first if day is None else day, pinned)
        return row

    def _is_whole_days(self, first: date | int | None, last: date | int | None) -> bool:
        """Whether a row without clocks books whole days: beside clock columns, or on one date among timestamps."""
        return first is not None and (bool(self._days) or (self._has_clocks and first == last))

    def _whole_days(
        self, at: int, first: date | int | None, last: date | int | None, end: Timestamp, has_length: bool
    ) -> dict[str, Timestamp | None]:
        if first is None:
            raise InputError(f"row {self._table.rows[at]}: it lasts all day, but has no date; give it one")
        midnight = Timestamp(None, 0 if self._has_clocks or self._week.has_days else None)
        start = {"release": self._stamp("", first, midnight), "pinned start": None}
        if last is None and has_length:
            self._decide(at, "There is no start time in {}, so the job starts with its day; fill it in.")
            return start | {"deadline": None}
        last = first if last is None else last
        # Calendars end a whole day at the next midnight, where they give a clock at all.
        counts_last = last == first or end.clock != 0
        if last != first and end.clock is None:
            self._decide(at, "In {} the last date counts as a whole day too; if it is free, end it at 00:00.")
        else:
            self._decide(at, "Whole days are booked in {}.", is_guess=not self._all_day[at] and not self._days)
        return start | {"deadline": self._stamp("", _later(last, counts_last), midnight)}

    def _past_midnight(
        self, at: int, day: date | int | None, start: Timestamp, end: Timestamp
    ) -> tuple[date | int | None, Timestamp]:
        opens, closes = start.clock or 0, end.clock or 0
        end = end._replace(zone=end.zone or start.zone)
        if closes == opens and day is not None:
            self._decide(at, "The end equals the start in {}, which books no time; for a whole day add 24 to its hour.")
        if not opens - DAY < closes < opens:
            return day, end
        if day is None and closes:
            self._decide(at, "The end is on the next day in {}, where it meets no early job; a date column joins them.")
        elif closes + DAY - opens > 12 * HOUR and closes:
            self._decide(at, "The end is on the next day in {}, over 12 hours later; if not, mend it, or add AM or PM.")
        else:
            self._decide(at, "The end is on the next day in {}.", is_guess=False)
        return day, end._replace(clock=closes + DAY)

    def _stamp(self, field: str, day: date | int | None, stamp: Timestamp) -> Timestamp | None:
        # Without its clock a time is not given, so the row's other two must give it.
        if field and stamp.clock is None and not stamp.day:
            return None
        if isinstance(day, int):
            return Timestamp(None, day * DAY + (stamp.clock or 0), stamp.zone)
        return stamp if day == stamp.day else Timestamp(day, stamp.clock, stamp.zone)


def _later(day: date | int, count: int) -> date | int:
    return day + count if isinstance(day, int) else day + timedelta(count)


def _add_zones(table: Table, stamps: dict[str, list[Timestamp | None]], options: ReadOptions) -> None:
    """Give the times that name no zone the one in their row's zone column, or else in their header."""
    own: Sequence[str] = table.columns["zone"][0].cells if "zone" in table.columns else [""] * len(table.rows)
    headed = {
        field: header_zone(table.columns[field][0].header)
        or (header_zone(table.days[field].header) if field in table.days else "")
        for field in stamps
    }
    if not (named := set(filter(None, (*own, *headed.values())))):
        return
    for at, cell in enumerate(own):
        if cell and not zone_named(cell) and not options.timezone:
            raise table.columns["zone"][0].error(at, f"{quoted(cell)} is no zone; write it as Europe/Berlin or +01:00")
    filled = [stamp for each in stamps.values() for stamp in each if stamp]
    zone = zone_named(min(named))
    is_one_offset = len(named) == 1 and zone and zone.utcoffset(None) is not None
    # One offset throughout changes no length, so the times may stay as they are written.
    if is_one_offset and not options.timezone and not any(stamp.zone for stamp in filled):
        return
    if not any(stamp.day and stamp.clock is not None for stamp in filled):
        if len(named) > 1 and not any(stamp.day for stamp in filled):
            raise InputError(f"the times are in the zones {' and '.join(sorted(named)[:2])}, but have no date; add it")
        return
    # In a header, CET stands for the region with its summer time.
    local = abbreviations(options.timezone, 2020) - {"UTC", "GMT"} if options.timezone else set()
    for field, each in stamps.items():
        default = headed[field] if headed[field] not in local else ""
        if default:
            table.notes.add(f"Times in {quoted(table.columns[field][0].header)} are in {default}, as its header says.")
        elif not options.timezone and len(set(filter(None, headed.values()))) == 1:
            default = next(filter(None, headed.values()))
        for at, stamp in enumerate(each):
            if stamp and not stamp.zone:
                each[at] = stamp._replace(zone=own[at] or default)
