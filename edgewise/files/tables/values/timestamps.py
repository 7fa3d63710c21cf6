"""Dates, times of day and timestamps, in the usual spellings."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from edgewise.files.tables.values.calendars import Spelling
from edgewise.files.tables.values.cells import Column
from edgewise.files.tables.values.durations import DAY, HOUR, MINUTE
from edgewise.files.tables.values.zones import zone_named

_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,3})(?=[:h]\d\d|\s?[ap]\.?m)(?:[:h]([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?)?(?:\s?([ap])\.?m\b\.?)?",
    re.IGNORECASE,
)
# The commonest spelling, for a quick path.
_ISO = re.compile(r"(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?(Z|[-+][01]\d:[0-5]\d)?")
_WITHOUT_COLONS = re.compile(r"(\d{8}T|\d{4}-\d\d-\d\dT)(\d\d)(\d\d)?(\d\d)?(?![\d:])")
_DOTTED_CLOCK = re.compile(r"(.*\d{4},? \d\d?)\.(\d\d)(?:\.(\d\d))?")
_JOINT = re.compile(r"(?:(?<=\d)T|,? ?(?:at |- |@ )?)$", re.IGNORECASE)
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* (?=\d+[-/.]\d)", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})(?:([-/.年]) ?)(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d{4})()(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_LONGEST = 100


class Timestamp(NamedTuple):
    """What a cell says: a day, the seconds since midnight, or both; and the zone as written."""

    day: date | None
    clock: Exact | None
    zone: str = ""


class _Parts(NamedTuple):
    """A cell cut into its date, what joins that to the clock, the clock and the zone."""

    day: str
    joint: str
    clock: re.Match[str] | None
    zone: str


def is_time_of_day(text: str) -> bool:
    """Whether the text is a clock time without a date."""
    parts = _split(text)
    return bool(parts.clock) and not parts.day


def is_compact_date(text: str) -> bool:
    """Whether the text could be a date such as 20260324."""
    return bool(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", text))


def read_timestamp(text: str, day_first: bool | None) -> Timestamp:
    """Read a date, a time of day or both. `day_first` settles 03/04/2026."""
    if (iso := _ISO.fullmatch(text)) and (day := _day(iso[1], None)):
        return Timestamp(day, int(iso[2]) * HOUR + int(iso[3]) * MINUTE + int(iso[4] or 0), iso[5] or "")
    parts = _split(text)
    day = _day(parts.day, day_first) if parts.day else None
    clock = _seconds(parts.clock) if parts.clock else None
    is_zone = not parts.zone or zone_named(parts.zone) or re.fullmatch("[A-Z]{3,5}", parts.zone)
    if not is_zone or (parts.day and not day) or (parts.clock and clock is None) or (day and (clock or 0) > DAY):
        raise InputError(f"{quoted(text)} is not a date or a time; write it as 2026-03-31 or 2026-03-31 14:30")
    if parts.zone and not day:
        raise InputError(f"{quoted(text)} has a zone but no date; add the date, or remove the zone")
    return Timestamp(day, clock, parts.zone)


def order_of_dates(columns: Sequence[Column], day_first: bool | None, notes: list[str]) -> bool | None:
    """Whether the day comes first: as the option says, or as some cell proves. None if nothing tells."""
    proofs: dict[bool, tuple[Column, int]] = {}
    short_year = ""
    for column in columns:
        for at, cell in column.filled():
            if cell[:4].isdigit() or not (found := _YEAR_LAST.match(cell) or _YEAR_LAST.match(_split(cell).day)):
                continue
            first, second = int(found[1]), int(found[3])
            if len(found[4]) == 2:
                short_year = short_year or f"Read the year of {column.quote(at)} as {_full_year(found[4])}."
                # In 26-03-04 the year may as well be first.
                if found[2] == "-" and day_first is None:
                    raise column.error(
                        at,
                        f"{quoted(cell)} could start with its day, month or year; "
                        "give --day-first or --month-first, or write the year in full",
                    )
            if min(first, second) <= 12 < max(first, second) <= 31:
                proofs.setdefault(first > 12, (column, at))
    notes.extend(filter(None, [short_year]))
    if day_first is not None or not proofs:
        return day_first
    (order, (column, at)), *others = proofs.items()
    word, other = ("day", "month") if order else ("month", "day")
    for _, (rival, place) in others:
        complaint = f"{quoted(rival.cells[place])} has the {other} first, but {column.quote(at)} has the {word} first"
        raise rival.error(place, f"{complaint}; write all dates one way")
    notes.append(f"Dates have the {word} first, as {column.quote(at)} shows.")
    return order


def spelling_of(samples: Sequence[str], day_first: bool | None) -> Spelling:
    """How to write times as these cells do: the first that has a date, and the first that has a time of day."""
    split = [_split(sample) for sample in samples]
    day = next((parts.day for parts in split if parts.day), "")
    pattern = Spelling().day
    if (found := _YEAR_LAST.fullmatch(day)) and day_first is not None:
        pattern = found[2].join(("{d:02}", "{m:02}", "{y:04}") if day_first else ("{m:02}", "{d:02}", "{y:04}"))
    elif (found := _YEAR_FIRST.fullmatch(day)) and found[2] != "年":
        pattern = (found[2] or "").join(("{y:04}", "{m:02}", "{d:02}"))
    for parts in split:
        if parts.clock:
            joint = "T" if parts.joint == "T" else " "
            return Spelling(pattern, joint, True, bool(parts.clock[3]), bool(parts.zone), parts.zone == "Z")
    return Spelling(pattern, " ", offset=False)


def _split(text: str) -> _Parts:
    text = " ".join(text[:_LONGEST].split())
    if found := _WITHOUT_COLONS.match(text):
        text = f"{found[1]}{found[2]}:{found[3] or '00'}:{found[4] or '00'}{text[found.end() :]}"
    elif found := _DOTTED_CLOCK.fullmatch(text):
        text = ":".join(filter(None, found.groups()))
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if not (clock := _CLOCK.search(text)):
        return _Parts(text, "", None, "")
    before, zone = text[: clock.start()], text[clock.end() :].strip()
    day = _JOINT.sub("", before, count=1)
    if year := re.fullmatch(r"(?:(.*) )?(\d{4})", zone):
        # The C library puts the year last: Tue Mar 31 14:30:00 2026.
        return _Parts(f"{day} {year[2]}", " ", clock, year[1] or "")
    return _Parts(day, before[len(day) :], clock, "" if zone == "Uhr" else zone)


def _seconds(clock: re.Match[str]) -> Exact | None:
    hours, half = int(clock[1]), (clock[5] or "").lower()
    if (half and not 1 <= hours <= 12) or not (half or clock[2]):
        return None
    hours = hours % 12 + 12 * (half == "p") if half else hours
    whole = hours * HOUR + int(clock[2] or 0) * MINUTE + int(clock[3] or 0)
    return whole + Fraction(f"0.{clock[4]}") if int(clock[4] or 0) else whole


@lru_cache(maxsize=4096)
def _day(text: str, day_first: bool | None) -> date | None:
    option = ""
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, found.group(1, 3, 4) if found[1] else found.group(5, 7, 8))
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = int(found[1]), int(found[3]), _full_year(found[4])
        if day_first is None and day != month and 1 <= min(day, month) <= max(day, month) <= 12:
            first, second = (f"{day} {date(2000, month, 1):%B}", f"{date(2000, day, 1):%B} {month}")
            raise InputError(
                f"{quoted(text)} could be {first} (--day-first) or {second} (--month-first); give one of those options"
            )
        if day_first is False:
            day, month = month, day
        option = "" if day_first is None else f" with the {'day' if day_first else 'month'} first"
    else:
        return _day_in_words(text)
    try:
        return date(year, month, day)
    except ValueError:
        raise InputError(f"there is no such date as {quoted(text)}{option}; mend it") from None


def _full_year(digits: str) -> int:
    """Two digits mean 1969 to 2068, as in POSIX."""
    return int(digits) if len(digits) == 4 else 1969 + (int(digits) - 69) % 100


def _day_in_words(text: str) -> date | None:
    from dateutil import parser

    if not re.search("[A-Za-z]{3}", text):
        return None
    if short := re.fullmatch(r"(.*\d.*[-/ ,a-zA-Z])(\d\d)", text) if not re.search(r"\d{4}", text) else None:
        # dateutil's century would depend on today's date.
        text = f"{short[1]}{_full_year(short[2])}"
    try:
        # dateutil fills in what is missing from the default, so a whole date reads the same under two.
        first, second = (parser.parse(text, default=datetime(2000 + n, n, n), ignoretz=True) for n in (1, 3))
    except (ValueError, OverflowError, ArithmeticError):
        return None
    if first != second:
        raise InputError(f"{quoted(text)} is not a whole date; give its day, month and year")
    return first.date() if first.time() == datetime.min.time() else None
