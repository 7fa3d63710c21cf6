"""Warns of columns that were not read, but whose header or cells suggest that they bear on the schedule.

Those are a status, a part of the times, a field that has no column, or a rule such as a set-up time.
"""

import re
import shlex

from algorithms.errors import quoted
from edgewise.files.flags import column_flag
from edgewise.files.tables.headers import KEYWORDS, POINT_FIELDS, TIME_FIELDS, header_keywords, header_rank, header_rate
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.columns import HISTORY_WORDS, column_kind
from edgewise.files.tables.values.cells import Column, loose_key

_CALLED_OFF = re.compile(
    r"cancel|no.?show|declined|denied|rejected|refunded|void|withdrawn|deleted|storn|annul|abgesagt", re.IGNORECASE
)
_NOTHING = {"", "0", "no", "n", "false", "none", "-", "n/a", "never"}
_FREE_TEXT = {"note", "notes", "comment", "comments", "description", "reason", "remarks", "policy", "title", "subject"}
_PLACES = {"building", "site", "campus", "location", "hotel", "property", "venue", "branch", "plant", "floor"}
# Words that suggest a field, where no column holds it.
_FIELD_WORDS = {
    "profit": "profit value revenue price earnings income amount fee fare payout cost bid priority score total rate",
    "height": "height load bandwidth mbps gbps quantity qty cpus ncpus cores gpus nodes rooms machines persons people "
    "guests attendees seats pax kw",
    "resources": "resource resources room machine location venue listing antenna station vehicle court desk "
    "equipment instrument berth gate dock lab studio building site property",
    "duration": "duration runtime processing length hours minutes",
    "release": "release earliest ready start",
    "deadline": "deadline due latest",
}
# Words for what only an option can say, or nothing can.
_OTHER_WORDS = {
    "pinned pin fixed locked frozen": "to keep the marked rows in their place, give {}",
    "capacity": "to set capacities, give --capacity or --resource NAME=CAPACITY",
    "setup cleanup cleaning teardown changeover turnaround buffer": "add it to the duration with --column, or give "
    "--turnaround",
    "repeat repeats recurrence recurring rrule frequency": "each row is booked once, so give each repeat a row",
    "predecessor predecessors successors depends dependencies prerequisites": "jobs are scheduled in any order",
    "timezone tz": "write its zones as Europe/Berlin, or give --timezone",
}


def warn_of_ignored(table: Table, options: ReadOptions) -> None:
    """Warn of each spare column that may matter, with the option that would use it."""
    skipped = {loose_key(header) for header, _ in options.skip}
    for column in table.spare:
        values = {loose_key(cell) for cell in set(column.cells)}
        if values <= _NOTHING or not column.header or loose_key(column.header) in skipped:
            continue
        words = header_keywords(column.header)
        why = _as_status(column, words, values) or _as_time(table, column, words, values, options)
        if why := why or _as_place(table, column, words):
            table.notes.warn(f"Ignored {quoted(column.header)}, {why}.")
        elif not words & (HISTORY_WORDS - {"booked"}) and (mend := _as_field(table, column, words, values, options)):
            table.notes.warn(f"Ignored {quoted(column.header)}, which may matter; {mend}.")


def _as_status(column: Column, words: set[str], values: set[str]) -> str | None:
    """Why the column suggests that some rows are not wanted, if it does."""
    if words & _FREE_TEXT:
        cells = (cell for cell in column.cells if len(cell) < 12)
    else:
        cells = (cell for cell in dict.fromkeys(column.cells) if len(cell) < 40)
    if (example := next(filter(_CALLED_OFF.match, cells), None)) is None:
        is_status = words & {"status", "state", "active", "confirmed", "approved", "enabled"} and len(values) > 1
        if not is_status and (words & _FREE_TEXT or not any(map(_CALLED_OFF.match, words))):
            return None
        marks = (cell for cell in column.cells if loose_key(cell) in ("1", "yes", "true"))
        example = "VALUE" if is_status else next(marks, "*" if "" in values else "VALUE")
    skip = shlex.quote(f"{column.header}={example}")
    return f"so rows of every status are scheduled; to leave some out, give --skip {skip}"


def _as_time(table: Table, column: Column, words: set[str], values: set[str], options: ReadOptions) -> str | None:
    """Why the column suggests a part of the times that was not read, if it does."""
    kind = column_kind(column)
    is_time = kind in ("date", "timestamp", "clock", "weekday") and not words & HISTORY_WORDS
    if options.networks:
        is_named = any(header_rank(column.header, field) is not None for field in TIME_FIELDS)
        if is_time or (is_named and not words & {"length"}):
            return "as a demand on a network holds its path for all time; solve each stretch of time apart"
        return None
    if {value.replace(".", "") for value in values} - {""} == {"am", "pm"} and not _has_half_days(table):
        return "so morning and afternoon compete for the same times; write AM or PM in each time's own cell"
    points = [table.columns[field][0] for field in ("release", "deadline") if field in table.columns]
    kinds = {column_kind(each) for each in (*points, *table.days.values())}
    is_day = (is_time and kind != "clock") or words & {"date", "day", "weekday", "week", "month", "year"}
    if is_day and not words & HISTORY_WORDS and not kinds & {"date", "timestamp"} and len(set(column.cells)) > 1:
        return "so rows with different values there compete for the same times; write each time with its date"
    if kind == "clock" and is_time and kinds == {"date"} and words & {"time", "hour", *KEYWORDS["release"]}:
        mend = column_flag("release", f"{points[0].header}+{column.header}")
        return f"so the dates have no time of day; join it to them, as in {mend}"
    return None


def _has_half_days(table: Table) -> bool:
    """Whether the times tell morning from afternoon by themselves."""
    cells = (cell for field in POINT_FIELDS for column in table.columns.get(field, ()) for cell in column.cells)
    return any(re.search(r"(?<![\d:])(1[3-9]|2\d):|[ap]\.?m\b", cell, re.IGNORECASE) for cell in cells)


def _as_place(table: Table, column: Column, words: set[str]) -> str | None:
    """Why the column suggests that one name stands for several resources, as room 101 of two buildings."""
    if words & _PLACES and "resources" in table.columns:
        places: dict[str, str] = {}
        for name, place in zip(table.columns["resources"][0].cells, column.cells, strict=True):
            if name and place and places.setdefault(name, loose_key(place)) != loose_key(place):
                return (
                    f"so {quoted(name)} is one resource whatever it says; if they are several, give each its own name"
                )
    return None


def _as_field(table: Table, column: Column, words: set[str], values: set[str], options: ReadOptions) -> str | None:
    """How to use the column, if it may hold a field or call for an option."""
    has_digits = any(map(str.isdigit, column.first()))
    for field in (field for field in options.fields if field in _FIELD_WORDS and field not in options.columns):
        if field in table.columns:
            used = table.columns[field][0]
            if header_rank(column.header, field) is not None and list(column.cells) != list(used.cells):
                return f"to read it in place of {quoted(used.header)}, give {column_flag(field, column.header)}"
        elif words.intersection(_FIELD_WORDS[field].split()) and not words & _FREE_TEXT:
            is_shared = options.capacity or any(options.resources.values())
            if {
                "profit": has_digits and column_kind(column) in ("number", "other"),
                "height": has_digits and is_shared and values != {"1"},
                "resources": len(values) > 1 and not options.networks and not words & {"price", "rate", "count"},
                "duration": has_digits and table.has_windows,
            }.get(field, column_kind(column) in ("date", "timestamp", "clock", "number")):
                is_rate = field == "profit" and header_rate(column.header) and not options.networks
                flag = column_flag(field, column.header + ("*duration" if is_rate else ""))
                return f"to read it as the {field}, give {flag}, or else --column {field}="
    if "currency" in words and len(values - {""}) > 1:
        return "amounts in different currencies are added as they are"
    if "capacity" in words and (options.capacity or options.resources or options.edge_capacity):
        return None
    mends = (mend for names, mend in _OTHER_WORDS.items() if words.intersection(names.split()))
    return next(
        (
            mend.format(column_flag("pinned", column.header))
            for mend in mends
            if not (options.turnaround and "--turn" in mend)
        ),
        None,
    )
