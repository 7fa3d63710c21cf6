"""Times that are written as numbers (0930, 9.5, Unix time, a spreadsheet's serial date), respelled as text."""

import re
import unicodedata
from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

from algorithms.errors import InputError, quoted
from algorithms.model.fields import plain
from edgewise.files.tables.values.calendars import EPOCH, MICROSECOND, TimesOfDay
from edgewise.files.tables.values.cells import TypedCell
from edgewise.files.tables.values.durations import DAY, HOUR
from edgewise.files.tables.values.numerals import values_if_number

# The choices of --time-format, as notes describe them.
TIME_FORMATS = {
    "number": "plain numbers",
    "hhmm": "hours and minutes",
    "hours": "hours of the day",
    "unix": "Unix time",
    "serial": "a spreadsheet's days",
}
DAY_ZERO = date(1899, 12, 30)

_NUMBER = re.compile(r"[0-9]{1,20}(?:[.,][0-9]{1,20})?")
_FIRST_DAYS = re.compile(r"(1899-12-3[01]|190[04]-0[12]-\d\d)(?:[T ](\d\d):(\d\d(?::\d\d(?:\.\d+)?)?))?")


def is_code(cell: str) -> bool:
    """Whether the cell has the plain form of a coded time: digits, with perhaps a decimal mark."""
    return bool(_NUMBER.fullmatch(cell))


def code_value(cell: str) -> Fraction | None:
    """The cell's number, if it has that form."""
    return Fraction(cell.replace(",", ".")) if is_code(cell) else None


def as_code(cell: str) -> str:
    """The cell in that form, if it is a number with wide or grouped digits or an exponent, and has one meaning."""
    if ":" in cell or (cell.isascii() and cell.isdigit()) or "%" in cell or is_code(cell):
        return cell
    values = set(values_if_number(cell).values())
    if values and is_code(text := unicodedata.normalize("NFKC", cell)):
        return text
    return f"{Decimal(str(plain(*values))):f}" if len(values) == 1 and min(values) >= 1000 else cell


def is_serial(cell: str) -> bool:
    """Whether the number could be a spreadsheet's date between 2010 and 2059."""
    return len(cell) > 4 and cell[:5].isdigit() and 40_179 <= (code_value(cell) or 0) < 58_441


def is_hhmm(cell: str) -> bool:
    """Whether the digits could be a time of day, such as 930, 0930 or 2600."""
    return cell.isascii() and cell.isdigit() and len(cell) <= 4 and int(cell) < 4800 and int(cell) % 100 < 60


def unix_unit(numbers: Collection[Fraction]) -> Fraction | None:
    """The seconds in one unit, if all the numbers could be Unix times between 2001 and 2099."""
    least, most = min(numbers), max(numbers)
    return next((Fraction(1, n) for n in (1, 10**3, 10**6, 10**9) if 10**9 * n <= least <= most < 41 * 10**8 * n), None)


def respelled(cell: str, time_format: str, day_zero: date) -> str:
    """A number in one of TIME_FORMATS as an ISO date, timestamp or time of day. Other cells stay as they are."""
    if (number := code_value(cell)) is None or time_format == "number":
        return cell
    if time_format == "hhmm":
        whole, _, minutes = cell.replace(",", ".").partition(".")
        digits = whole + minutes.ljust(2, "0") if minutes else cell
        if not is_hhmm(digits):
            raise InputError(f"{quoted(cell)} is not a time such as 0930; mend it, or give another --time-format")
        return f"{int(digits) // 100:02}:{int(digits) % 100:02}"
    try:
        if time_format == "unix":
            since = timedelta(microseconds=round(number * (unix_unit([number]) or 1) / MICROSECOND))
            return f"{(EPOCH + since).isoformat()}Z"
        # A fraction of an hour or a day is rounded, so it stands for the nearest whole minute that it could be.
        unit = HOUR if time_format == "hours" else DAY
        seconds, places = number * unit, len(cell.replace(",", ".").partition(".")[2])
        minute = 60 * round(seconds / 60)
        whole_seconds = minute if abs(seconds - minute) <= Fraction(unit, 10**places) / 2 else round(seconds)
        if time_format == "hours" or number < 2:
            return TimesOfDay(1).moment(whole_seconds)
        when = datetime.combine(day_zero, time()) + timedelta(seconds=whole_seconds)
        return when.isoformat(" ", "seconds" if when.second else "minutes") if places else when.date().isoformat()
    except OverflowError:
        raise InputError(f"as {TIME_FORMATS[time_format]}, {quoted(cell)} is beyond the year 9999") from None


def clock_beyond_a_day(cell: str) -> str:
    """A workbook keeps 26:00 as 02:00 on the first day of its calendar. This gives it back, and leaves other cells."""
    if not (found := _FIRST_DAYS.fullmatch(cell)) or found[1] > f"{found[1][:4]}-02-28" > "19":
        return cell
    year, month, day = map(int, found[1].split("-"))
    days = 0 if year == 1899 else 31 * (month - 1) + day - (year == 1904)
    return TypedCell(f"{24 * days + int(found[2] or 0):02}:{found[3] or '00:00'}")
