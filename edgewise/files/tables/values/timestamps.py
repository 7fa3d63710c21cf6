"""Dates, times of day and timestamps, in the usual spellings."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from edgewise.files.notes import Notes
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
_WITHOUT_COLONS = re.compile(
    r"(\d{8}T|\d{4}-\d\d-\d\dT|\d{8}(?=\d)|(?:\d{8}|\d+[-/.]\d+[-/.]\d+)[ _](?=\d{4}))(\d\d)(\d\d)?(\d\d)?(?![\d:])"
)
_COMPACT = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-4])([0-5]\d){0,2})?")
_WORD = re.compile("[A-Za-z]{3}")
_NOON = re.compile(r"(?:12(?::00)? ?)?\b(noon|midday|midnight)\b", re.IGNORECASE)
_NEXT_DAY = re.compile(r"\(?\+ ?1 ?(?:d|day)?\)?|\(?next day\)?", re.IGNORECASE)
_DOTTED_CLOCK = re.compile(r"(.*\d{4},? \d\d?)\.(\d\d)(?:\.(\d\d))?")
_MILITARY_CLOCK = re.compile(r"([01]\d|2[0-4])([0-5]\d(?:Z| ?hrs))")
_JOINT = re.compile(r"(?:(?<=\d)T|,? ?(?:at |- |@ )?)$", re.IGNORECASE)
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* (?=\d+[-/.]\d)", re.IGNORECASE)
_WEEKDAY_AFTER = re.compile(r"(?<=\d),? \(?(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?\)?", re.IGNORECASE)
_WEEK_DATE = re.compile(r"(\d{4})-?W(\d\d)-?([1-7])")
_DAY_OF_YEAR = re.compile(r"(\d{4})[-/](\d{3})")
_SHORT_ENDS = re.compile(r"(\d\d)[-/. ]?(?:[A-Za-z]{3,9}|(?<=\D)(?:0?\d|1[0-2])(?=\D))[-/. ]?(\d\d)")
_RANGE_JOINT = re.compile(r" ?(?:[-–—~/]|->|→|\.\.|\b(?:to|until|till)\b) ?", re.IGNORECASE)
_HALF_DAY = re.compile(r" ?([ap])\.?m\.?$", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})(?:([-/.年]) ?)(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d{4})()(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_LONGEST = 100

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_WEEKDAY_NAMES = (
    "monday montag lundi lunes",
    "tuesday dienstag mardi martes",
    "wednesday mittwoch mercredi miércoles weds",
    "thursday donnerstag jeudi jueves",
    "friday freitag vendredi viernes",
    "saturday samstag samedi sábado",
    "sunday sonntag dimanche domingo",
)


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
    """Whether the digits could be a date such as 20260324, or a timestamp such as 202603241430."""
    return bool(_COMPACT.fullmatch(text))


def weekday_of(text: str) -> int | None:
    """The day of the week, from Monday as 0, whose name is the text or alone begins with it."""
    start = text.casefold().rstrip(".,")
    days = [day for day, names in enumerate(_WEEKDAY_NAMES) if any(name.startswith(start) for name in names.split())]
    return days[0] if len(days) == 1 and len(start) > 1 else None


def weekdays_in(text: str) -> list[str]:
    """The days that a list or range such as `Mon-Fri` or `Sat, Sun` names; none if the text is anything else."""
    days: list[int] = []
    for part in re.split(r" ?(?:[,|&/+]|\band\b) ?", text[:_LONGEST]):
        ends = [weekday_of(each) for each in _RANGE_JOINT.split(part)]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return []
        days += [(first + later) % 7 for later in range((last - first) % 7 + 1)]
    return [WEEKDAYS[day] for day in dict.fromkeys(days)]


def kind_of(text: str) -> Literal["date", "clock", "timestamp", "weekday"] | None:
    """What sort of time the text is, if it is one."""
    if weekday_of(text) is not None:
        return "weekday"
    if text.isdigit() and not is_compact_date(text):
        return None
    for day_first in (True, False):
        with suppress(InputError):
            day, clock, _ = read_timestamp(text, day_first)
            # Exports give a plain date the time 00:00.
            return "clock" if not day else "timestamp" if clock else "date"
    return None


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of a range such as `09:00-10:30`, `9-11am` or `2026-03-24 to 2026-03-26`, if the text is one."""
    for joint in _RANGE_JOINT.finditer(text[:_LONGEST]):
        start, end = text[: joint.start()], text[joint.end() :]
        if (half := _HALF_DAY.search(end)) and kind_of(end) == "clock" and re.fullmatch(r"\d\d?(:\d\d)?", start):
            # The start shares the end's half of the day, unless it would then be the later.
            same, other = (f"{start} {letter}m" for letter in ("ap" if half[1] in "aA" else "pa"))
            if kind_of(same):
                start = (
                    same if (read_timestamp(same, None).clock or 0) < (read_timestamp(end, None).clock or 0) else other
                )
        if all(kind_of(each) not in (None, "weekday") for each in (start, end)):
            return start, end
        if all(re.fullmatch(r"\d{4}|\d\d?\.\d\d", each) for each in (start, end)) and joint[0].strip() in "-–":
            return start, end
    return None


def read_timestamp(text: str, day_first: bool | None) -> Timestamp:
    """Read a date, a time of day or both. `day_first` settles 03/04/2026."""
    if (iso := _ISO.fullmatch(text)) and (day := _day(iso[1], None)):
        return Timestamp(day, int(iso[2]) * HOUR + int(iso[3]) * MINUTE + int(iso[4] or 0), iso[5] or "")
    parts = _split(text)
    day = _day(parts.day, day_first) if parts.day else None
    # Without a clock, 2026-124 is more likely an order's number.
    if parts.clock and (ordinal := _DAY_OF_YEAR.fullmatch(parts.day)):
        with suppress(ValueError, OverflowError):
            counted = date(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)
            day = counted if counted.year == int(ordinal[1]) else None
    clock = _seconds(parts.clock) if parts.clock else None
    if clock is not None and not parts.day and _NEXT_DAY.fullmatch(parts.zone):
        return Timestamp(None, clock + DAY)
    is_zone = not parts.zone or zone_named(parts.zone) or re.fullmatch("[A-Z]{3,5}", parts.zone)
    is_whole = (day or not parts.day) and (clock is not None if parts.clock else day)
    if not is_zone or not is_whole or (day and (clock or 0) > DAY):
        raise InputError(f"{quoted(text)} is not a date or a time; write it as 2026-03-31 or 2026-03-31 14:30")
    return Timestamp(day, clock, parts.zone)


def order_of_dates(columns: Sequence[Column], day_first: bool | None, notes: Notes) -> bool | None:
    """Whether the day comes first: as the option says, or as some cell proves. None if nothing tells."""
    proofs: dict[bool, tuple[Column, int]] = {}
    short_ends: dict[tuple[int, int], str] = {}
    short_year, seen = "", set[str]()
    for column in columns:
        for at, cell in column.filled():
            if cell[:4].isdigit():
                continue
            day = found[0] if (found := _YEAR_LAST.match(cell)) else _split(cell).day
            if day in seen:
                continue
            seen.add(day)
            if (ends := _SHORT_ENDS.fullmatch(day)) and (pair := (int(ends[1]), int(ends[2]))) not in short_ends:
                short_ends[pair] = column.quote(at)
            if not (found := _YEAR_LAST.match(day)):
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
    if day_first is None and short_ends:
        _doubt_the_year(short_ends, notes)
    if day_first is not None or not proofs:
        return day_first
    (order, (column, at)), *others = proofs.items()
    word, other = ("day", "month") if order else ("month", "day")
    for _, (rival, place) in others:
        complaint = f"{quoted(rival.cells[place])} has the {other} first, but {column.quote(at)} has the {word} first"
        raise rival.error(place, f"{complaint}; write all dates one way")
    notes.append(f"Dates have the {word} first, as {column.quote(at)} shows.")
    return order


def _doubt_the_year(short_ends: dict[tuple[int, int], str], notes: Notes) -> None:
    """Warn if dates such as 26-Mar-04 would lie closer together, or be more recent, with the year first."""
    firsts, lasts = zip(*short_ends, strict=True)
    as_years = (min(firsts) - max(firsts), firsts[0]), (min(lasts) - max(lasts), lasts[0])
    if 1 <= min(lasts) <= max(lasts) <= 31 and as_years[0] > as_years[1]:
        notes.warn(
            f"Read the year of {next(iter(short_ends.values()))} as {_full_year(f'{lasts[0]:02}')}, but it may be "
            f"{_full_year(f'{firsts[0]:02}')}; write the year in full, or confirm with --day-first."
        )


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
    if _WORD.search(text):
        text = _WEEKDAY_AFTER.sub("", text)
        text = _NOON.sub(lambda found: "00:00" if found[1].lower() == "midnight" else "12:00", text)
    if found := _WITHOUT_COLONS.match(text):
        day = found[1] if found[1].endswith("T") else f"{found[1].rstrip(' _')} "
        text = f"{day}{found[2]}:{found[3] or '00'}:{found[4] or '00'}{text[found.end() :]}"
    elif found := _DOTTED_CLOCK.fullmatch(text) or _MILITARY_CLOCK.fullmatch(text):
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
    return _Parts(day, before[len(day) :], clock, "" if zone in ("Uhr", "h", "hrs") else zone)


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
    if found := _WEEK_DATE.fullmatch(text):
        with suppress(ValueError):
            return date.fromisocalendar(*map(int, found.groups()))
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

    if not _WORD.search(text):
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
