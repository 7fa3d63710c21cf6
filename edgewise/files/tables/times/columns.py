"""Finds the columns that make up each time, by what their cells hold: a day, a clock, a range, a zone or a unit."""

import re
from itertools import islice

import attrs

from algorithms.errors import InputError, quoted
from edgewise.files.flags import column_flag
from edgewise.files.tables.finding import LocatedTable
from edgewise.files.tables.headers import (
    KEYWORDS,
    LAST_DAY_WORDS,
    POINT_FIELDS,
    TIME_FIELDS,
    header_key,
    header_keywords,
    header_rank,
    header_words,
)
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.coded import clock_format, decode_times
from edgewise.files.tables.values.cells import Column, ErrorCell, loose_key
from edgewise.files.tables.values.codes import clock_beyond_a_day, code_value, is_serial
from edgewise.files.tables.values.durations import UNITS
from edgewise.files.tables.values.numerals import values_if_number
from edgewise.files.tables.values.timestamps import kind_of, split_range, weekday_of
from edgewise.files.tables.values.zones import zone_named

# The times that a row may state: the last is the start that a pin keeps inside a wider window.
POINTS = (*POINT_FIELDS, "pinned start")
# Words for a date in a record's history, which says nothing of when its job runs.
HISTORY_WORDS = {"created", "booked", "ordered", "submitted", "submit", "modified", "updated", "changed", "birth"}

_PLACEHOLDERS = {"-", "–", "—", "na", "n/a", "nan", "nat", "null", "none", "unknown", "all day", "all-day"}
_PLACEHOLDERS |= {"0000-00-00", "0000-00-00 00:00:00", "\\n"}
_PART_OF_A_TIME = re.compile(r"(date|day|time|hour|at|on)$")
_DAY_NUMBER = re.compile(r"(?:day ?)?(\d{1,5})", re.IGNORECASE)


def arrange_time_columns(table: Table, found: LocatedTable, options: ReadOptions) -> None:
    """Bring each time field into one shape: a column of times, then any lengths to add, and its days apart."""
    _days_are_no_length(table)
    if not _is_enough(table) and not _stand_in(table, options):
        raise found.lacking(options)
    ends_at_latest_start = "deadline" not in options.columns and _take_latest_start(table)
    if "pinned" in table.columns and table.has_windows:
        _find_pinned_start(table)
    for field in filter(table.columns.__contains__, (*POINTS, "duration")):
        table.columns[field] = list(map(_blanked, table.columns[field]))
    for field in filter(table.columns.__contains__, POINTS):
        rival, complaint = found.match.tied.get(field, (None, ""))
        _part_day_and_clock(table, field, rival, may_search=field not in options.columns)
        if any(each.index == rival for each in table.spare):
            raise InputError(f"row {found.header_row}: {complaint}")
    if "release" not in table.days:
        _share_a_day(table, options)
    points = [field for field in POINTS if field in table.columns]
    if table.days or any(column_kind(table.columns[field][0]) == "clock" for field in points):
        for field in points:
            table.columns[field][0] = table.columns[field][0].rewritten(clock_beyond_a_day)
    _join_unit(table)
    if ends_at_latest_start:
        table.columns["deadline"] += table.columns["duration"]
    decode_times(table, points, options)
    _count_the_last_day(table, options)
    for column in table.spare:
        key, words = header_key(column.header), header_keywords(column.header)
        if words & {"timezone", "tz", "zone", "offset", "tzid"} and zone_named(column.first()):
            table.columns.setdefault("zone", [table.take(column)])
        elif key in ("all", "allday", "alldayevent", "isall", "isallday") and "allday" in words:
            table.columns.setdefault("all day", [table.take(column)])


def column_kind(column: Column) -> str:
    """What the first cells hold: date, timestamp, clock, weekday, number, other, or nothing."""
    cells = (cell for _, cell in column.filled() if cell.lower() not in _PLACEHOLDERS)
    kinds = [
        kind_of(clock_beyond_a_day(cell)) or ("other" if code_value(cell) is None else "number")
        for cell in islice(cells, 5)
    ]
    return next((kind for kind in ("timestamp", "date", "clock") if kind in kinds), kinds[0] if kinds else "nothing")


def day_number(cell: str) -> int | None:
    """The number in a cell such as `2` or `Day 2`."""
    return int(found[1]) if (found := _DAY_NUMBER.fullmatch(cell)) else None


def _is_enough(table: Table) -> bool:
    return len(table.columns.keys() & TIME_FIELDS) > 1


def _days_are_no_length(table: Table) -> None:
    """Under `days` there may be days of the week."""
    if "duration" in table.columns and column_kind(table.columns["duration"][0]) == "weekday":
        table.spare.append(table.columns.pop("duration")[0])


def _blanked(column: Column) -> Column:
    """Exports mark an empty time with a word or a dash. The row's other two times must then give it."""
    return attrs.evolve(column, cells=["" if cell.lower() in _PLACEHOLDERS else cell for cell in column.cells])


def _stand_in(table: Table, options: ReadOptions) -> bool:
    """Where headers name too few times, take a column of ranges for both ends, or a `time` or `date` for the start."""
    candidates = [*table.spare, *(table.columns[field][0] for field in TIME_FIELDS if field in table.columns)]
    ranges = [column for column in candidates if split_range(column.first())]
    if len(ranges) == 1:
        column = _blanked(table.take(ranges[0]))
        if table.columns.get("duration") == ranges:
            del table.columns["duration"]
        ends = column.read(_both_ends)
        for side, field in enumerate(POINT_FIELDS):
            old = table.columns.get(field, ranges)[0]
            if old is not ranges[0]:
                table.spare.append(old)
            table.columns[field] = [attrs.evolve(column, cells=[pair[side] if pair else "" for pair in ends])]
        return True
    if "release" in table.columns or "release" in options.columns:
        return False
    for keys in (("time", "datetime", "timestamp", "when", "slot", "at"), ("date", "day", "days", "weekday")):
        starts = [each for each in table.spare if header_key(each.header) in keys and kind_of(each.first())]
        is_lone = options.of_periods and not any(column_kind(each) == "clock" for each in table.spare)
        if len(starts) == 1 and ("duration" in table.columns or "deadline" in table.columns or is_lone):
            table.columns["release"] = [table.take(starts[0])]
            if not table.columns.keys() & {"duration", "deadline"}:
                # A list of holidays, or of weekly days of rest.
                table.columns["duration"] = [Column("1d", None, ["1d"] * len(table.rows), table.rows)]
                if column_kind(starts[0]) == "weekday":
                    table.columns["release"] = [starts[0].rewritten(lambda cell: f"{cell} 00:00")]
                return column_kind(starts[0]) in ("date", "weekday")
            return True
    return False


def _both_ends(cell: str) -> tuple[str, str]:
    if isinstance(cell, ErrorCell):
        raise InputError(cell)
    if not (ends := split_range(cell)):
        raise InputError(f"{quoted(cell)} is not a range, as the first in its column is; write it as 09:00-10:30")
    return ends


def _take_latest_start(table: Table) -> bool:
    """Whether only a latest start closes the window. If so, it becomes the deadline's first term."""
    latest = [each for each in table.spare if header_keywords(each.header) & {"lateststart", "latestart", "startby"}]
    if len(latest) != 1 or "deadline" in table.columns or "duration" not in table.columns:
        return False
    table.columns["deadline"] = [table.take(latest[0])]
    return True


def _count_the_last_day(table: Table, options: ReadOptions) -> None:
    """Add a day to plain dates under a header such as `End (inclusive)`."""
    terms = table.columns.get("deadline", [])
    if len(terms) != 1 or table.days or not header_keywords(header := terms[0].header) & LAST_DAY_WORDS:
        return
    if all(kind_of(cell) == "date" and ":" not in cell for cell in set(terms[0].cells) - {""}):
        mend = "it another header" if options.of_periods else column_flag("deadline", f"{header}+0")
        terms.append(Column("1d", None, ["1d"] * len(table.rows), table.rows))
        table.notes.warn(f"The day in {quoted(header)} is included, as its header says; if not, give {mend}.")


def _find_pinned_start(table: Table) -> None:
    starts = [each for each in table.spare if header_keywords(each.header) & {"start", "begin"}]
    if len(starts) == 1:
        table.columns["pinned start"] = [table.take(starts[0])]


def _part_day_and_clock(table: Table, field: str, rival: int | None, may_search: bool) -> None:
    """Find a time's own column of days: inside its cells (Mon 09:00), in --column, or under a header like its own."""
    terms = table.columns[field]
    first, kind = terms[0], column_kind(terms[0])
    word, _, rest = first.first().partition(" ")
    if weekday_of(word) is not None and kind_of(rest) == "clock":
        table.days[field] = first.rewritten(lambda cell: "" if kind_of(cell) == "clock" else cell.partition(" ")[0])
        terms[0] = first.rewritten(lambda cell: cell if kind_of(cell) == "clock" else cell.partition(" ")[2])
        return
    if len(terms) > 1:
        if kind in ("date", "weekday") and column_kind(terms[1]) == "clock":
            table.days[field] = terms.pop(0)
        return
    stem = _PART_OF_A_TIME.sub("", header_key(first.header))
    for other in table.spare:
        is_alike = other.index == rival or (stem and _PART_OF_A_TIME.sub("", header_key(other.header)) == stem)
        if not is_alike or not (may_search or kind == "clock"):
            continue
        for day, clock in ((first, _blanked(other)), (_blanked(other), first)):
            day_kind, clock_kind = column_kind(day), column_kind(clock)
            is_named = "date" in header_key(day.header) and header_key(clock.header).endswith(("time", "hour"))
            if day_kind in ("date", "weekday") and (clock_kind == "clock" or clock_format([clock])):
                table.days[field], terms[0] = day, clock
            elif is_named and (day_kind, clock_kind) == ("date", "timestamp"):
                terms[0] = clock
            elif is_named and ("nothing" in (day_kind, clock_kind) or clock_kind == "clock"):
                table.days[field], terms[0] = day, clock
            else:
                continue
            table.take(other)
            return


def _share_a_day(table: Table, options: ReadOptions) -> None:
    """Give times of day the one column of days that the table has."""
    fields = [field for field in POINTS if field in table.columns and field not in table.days]
    kinds = {field: column_kind(table.columns[field][0]) for field in fields}
    fields = [field for field in fields if kinds[field] in ("clock", "number", "nothing")]
    if not fields or ("release" in kinds and "release" not in fields) or set(kinds.values()) == {"nothing"}:
        return
    has_clocks = "clock" in kinds.values()
    ranked = [(rank, column) for column in table.spare if (rank := _rank_as_days(column)) is not None]
    best = [column for rank, column in ranked if rank == min(rank for rank, _ in ranked)]
    if not best:
        return
    is_named = header_key(best[0].header) in ("date", "day", "weekday", "dayofweek")
    if not has_clocks:
        # Numbers are clocks only where they are padded as clocks are, or the days would otherwise be lost.
        is_padded = any(re.fullmatch(r"0\d{3}", cell) for cell in table.columns[fields[0]][0].cells)
        starts, ends = (map(code_value, table.columns[each][0].cells) for each in (fields[0], fields[:2][-1]))
        wraps = (end < start for start, end in zip(starts, ends, strict=True) if start and end is not None)
        has_next_day = len(set(best[0].cells)) > 1 or any(wraps)
        is_needed = is_named and (is_padded or (has_next_day and not table.has_windows))
        is_clock = is_needed and not options.time_format and clock_format([table.columns[each][0] for each in fields])
        if not is_clock and options.time_format not in ("hhmm", "hours"):
            return
    if len(best) > 1:
        mend = column_flag(fields[0], f"{best[0].header}+{table.columns[fields[0]][0].header}")
        raise InputError(
            f"the day could be in {' or '.join(quoted(each.header) for each in best)}; choose, as in {mend}"
        )
    table.days |= dict.fromkeys(fields, _blanked(table.take(best[0])))
    if not is_named and column_kind(best[0]) == "date":
        table.notes.warn(f"Took {quoted(best[0].header)} for the day of each time; call it 'date' if so, or remove it.")


def _rank_as_days(column: Column) -> int | None:
    """How likely the column is to hold the days of the table's clock times; lower is likelier."""
    kind, words = column_kind(column), header_keywords(column.header)
    is_named = header_key(column.header) in ("date", "day")
    is_counted = day_number(column.first()) and not is_serial(column.first())
    if kind == "date" or (header_key(column.header) == "date" and kind != "nothing" and not is_counted):
        return 0 if is_named else None if words & HISTORY_WORDS else 1 if words & {"date", "day"} else 2
    if kind == "weekday" and (len(column.first()) > 2 or words & {"day", "days", "weekday", "tag", "dow"}):
        return 3
    return 4 if (is_named or "weekday" in words) and kind != "nothing" else None


def _join_unit(table: Table) -> None:
    """Give bare durations the unit that a column beside them states."""
    if "duration" not in table.columns:
        return
    durations = table.columns["duration"] = [each.rewritten(clock_beyond_a_day) for each in table.columns["duration"]]
    heights = [each for each in table.columns.get("height", ()) if header_rank(each.header, "height")]
    for column in (*table.spare, *heights):
        words = set(header_words(column.header))
        is_units = words & {"unit", "units", "uom"} and words <= {"unit", "units", "uom", "time", *KEYWORDS["duration"]}
        if is_units and column.first() and all(loose_key(cell) in UNITS for _, cell in column.filled()):
            pairs = zip(durations[0].cells, table.take(column).cells, strict=True)
            cells = [type(cell)(f"{cell} {unit}") if unit and values_if_number(cell) else cell for cell, unit in pairs]
            durations[0] = attrs.evolve(durations[0], cells=cells)
            table.notes.append(f"{quoted(column.header)} gives each duration its unit.")
            if column in heights:
                del table.columns["height"]
            return
