"""Decides whether the numbers in time columns stand for clock times or dates, and respells them if so.

Numbers stay plain unless something shows that they are not: a date beside them, a length in other units, or their form.

The guesses:
    - hhmm: there is a leading zero or a column of days; or all are quarter hours, and durations have a unit.
    - hours: there is a column of days; or all lie from 5 to 24, and durations are plainly in another unit.
    - unix, in s, ms, µs or ns: a length is in another unit, or --timezone is given.
    - serial: all fall in 2010 to 2059, on a sheet or beside lengths in another unit; or under headers of dates, if a
      clock or a last day would be lost.
"""

import re
from collections.abc import Sequence
from fractions import Fraction

from algorithms.errors import quoted
from edgewise.files.tables.headers import LAST_DAY_WORDS, header_keywords, header_unit
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table
from edgewise.files.tables.values.cells import Column, TypedCell
from edgewise.files.tables.values.codes import (
    DAY_ZERO,
    TIME_FORMATS,
    as_code,
    code_value,
    is_code,
    is_hhmm,
    is_serial,
    respelled,
    unix_unit,
)
from edgewise.files.tables.values.durations import DAY, HOUR, MINUTE
from edgewise.files.tables.values.numerals import values_if_number
from edgewise.files.tables.values.timestamps import is_compact_date, kind_of


def decode_times(table: Table, fields: Sequence[str], options: ReadOptions) -> None:
    """Respell the numbers in these fields' columns, by --time-format or else by a guess, which is noted."""
    day_zero = table.sheet.day_zero if table.sheet else DAY_ZERO
    for field, days in table.days.items():
        table.days[field] = days.rewritten(
            lambda cell: respelled(cell, "serial", day_zero) if is_serial(cell) else cell
        )
    columns = [table.columns[field][0].rewritten(as_code) for field in fields]
    numbers = _numbers_in(columns)
    if not numbers or all(map(is_compact_date, numbers)):
        return
    time_format = options.time_format or _guess(table, columns, numbers, options)
    if time_format in (None, "number"):
        return
    assert time_format
    column, at = next((each, at) for each in columns for at, cell in each.filled() if cell in numbers)
    for field, each in zip(fields, columns, strict=True):
        table.columns[field][0] = each.rewritten(lambda cell: respelled(cell, time_format, day_zero))
    table.time_format = time_format
    if time_format == "unix":
        table.bare_unit = unix_unit([code_value(column.cells[at]) or Fraction()])
    elif time_format == "serial" and not table.days and all(map(is_serial, numbers)):
        table.bare_unit = DAY
    note = f"Read {column.quote(at)} as {respelled(column.cells[at], time_format, day_zero)}, in "
    if options.time_format or time_format == "unix":
        table.notes.append(f"{note}{TIME_FORMATS[time_format]}.")
    else:
        table.notes.warn(
            f"{note}{TIME_FORMATS[time_format]}; confirm with --time-format {time_format}, or give another."
        )


def clock_format(columns: Sequence[Column]) -> str | None:
    """The format in which the columns' numbers would be times of day, if there is one."""
    numbers = _numbers_in(columns)
    most = max(filter(None, map(code_value, numbers)), default=0)
    if not numbers or most > 48:
        return "hhmm" if numbers and all(map(is_hhmm, numbers)) else None
    if most < 2 and not all(map(str.isdigit, numbers)):
        return "serial"
    return (
        "hhmm" if _are_dotted_clocks(numbers) or all(len(cell) == 4 and cell.isdigit() for cell in numbers) else "hours"
    )


def _numbers_in(columns: Sequence[Column]) -> set[str]:
    return {cell for column in columns for cell in set(column.cells) if is_code(cell)}


def _are_dotted_clocks(numbers: set[str]) -> bool:
    """Whether they are like 9.30, and not like the decimal hours 9.5 or 9.75."""
    minutes = {cell[-2:] for cell in numbers if not cell.isdigit()}
    is_dotted = all(re.fullmatch(r"\d\d?([.,][0-5]\d)?", cell) and not isinstance(cell, TypedCell) for cell in numbers)
    return is_dotted and not minutes <= {"00", "25", "50"}


def _guess(table: Table, columns: Sequence[Column], numbers: set[str], options: ReadOptions) -> str | None:
    others = next((cell for column in columns for _, cell in column.filled() if cell not in numbers), "")
    if table.days or kind_of(others) == "clock":
        return clock_format(columns)
    are_serials = all(map(is_serial, numbers))
    if others:
        return "serial" if are_serials and kind_of(others) else None
    durations = table.columns.get("duration", [])
    unit = options.duration_unit or next(filter(None, (header_unit(each.header) for each in durations)), None)
    lengths = [options.step, options.turnaround, *(each.first() for each in durations)]
    # Such a length means nothing beside plain numbers.
    needs_clock = not unit and any(each and not values_if_number(each) for each in lengths)
    own_unit = next(filter(None, (header_unit(column.header) for column in columns)), None)
    words = {word for column in columns for word in header_keywords(column.header)}
    is_large = all(len(cell) > 9 for cell in numbers)
    if is_large and (second := unix_unit([code_value(cell) or Fraction() for cell in numbers])):
        differs = unit not in (None, second) or (needs_clock and not own_unit)
        return "unix" if own_unit in (None, second) and (differs or options.timezone) else None
    if own_unit:
        return None
    if are_serials and unit in (None, DAY) and _are_needed_as_dates(table, columns, numbers, words):
        return "serial"
    if are_serials and (table.sheet or "date" in words or not all(map(str.isdigit, numbers))):
        in_other_units = needs_clock or unit not in (None, DAY)
        is_seconds = unit == 1 and all(map(str.isdigit, numbers))
        return "serial" if (table.sheet or in_other_units or options.timezone) and not is_seconds else None
    return _guess_clock(table, columns, numbers, "hhmm" in words, needs_clock or unit in (MINUTE, HOUR), unit)


def _are_needed_as_dates(table: Table, columns: Sequence[Column], numbers: set[str], words: set[str]) -> bool:
    """Whether headers speak of days, and plain numbers would lose something: a clock, or a last day that may count."""
    same_day = (start and start == end for start, end in zip(columns[0].cells, columns[-1].cells, strict=True))
    would_lose = words & LAST_DAY_WORDS or not all(map(str.isdigit, numbers)) or (len(columns) > 1 and any(same_day))
    return bool(would_lose and (table.has_stays or words & {"date", "day", *LAST_DAY_WORDS}))


def _guess_clock(
    table: Table, columns: Sequence[Column], numbers: set[str], is_named: bool, has_units: bool, unit: object
) -> str | None:
    """Whether times without a date are clock times. Where that is likely but not shown, they stay, with a warning."""
    if all(map(is_hhmm, numbers)) and 500 <= max(map(int, numbers)) <= 3000:
        minutes = {int(cell) % 100 for cell in numbers}
        is_padded = all(len(cell) == 4 for cell in numbers) and min(numbers) < "1"
        is_likely = has_units and min(map(int, numbers)) >= 100
        if is_named or is_padded or (is_likely and minutes != {0} and minutes <= {0, 15, 30, 45}):
            return "hhmm"
        if is_likely:
            table.notes.warn(
                f"Read {quoted(columns[0].first())} in {quoted(columns[0].header)} as a plain number, in the unit of "
                "the durations; if it is a clock time give --time-format hhmm, and if not, --time-format number."
            )
        return None
    if not has_units or unit == HOUR:
        return None
    time_format, values = clock_format(columns), [code_value(cell) or 0 for cell in numbers]
    if time_format == "serial":
        return time_format if table.sheet and max(values) < 1 else None
    lengths = [code_value(cell) for each in table.columns.get("duration", ()) for _, cell in each.filled()]
    # Jobs that each last more minutes than lie between the first time and the last.
    outlasts = unit == MINUTE and all(each and each > max(14, max(values) - min(values)) for each in lengths)
    return time_format if 5 <= min(values) <= max(values) <= 24 and (outlasts or not unit) else None
