"""Reconciles a start, an end and a duration that disagree only by rounding, or by counting the last day.

This applies under the headers of a booking's own times, and not under release and due. Rounding is that of the last
digit, as 0.67 hours from 09:00 to 09:40, or two nights from 15:00 to 11:00. If most rows count the last day, perhaps in
working days, that day is booked too; `--column deadline=end+0` declines that.
"""

from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

import attrs

from algorithms.errors import quoted
from algorithms.model.fields import Exact
from edgewise.files.flags import column_flag
from edgewise.files.tables.headers import header_key, header_keywords
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.lengths import DRIFT
from edgewise.files.tables.times.timing import Timing
from edgewise.files.tables.values.calendars import EPOCH
from edgewise.files.tables.values.cells import rows_named
from edgewise.files.tables.values.durations import DAY, HOUR, MINUTE

_A_FEW_MINUTES = 6 * MINUTE
_FLOAT_ERROR = Fraction(1, 10**9)


class _Row(NamedTuple):
    """A row that gives all three times. `span` runs from its start to its end, and the duration is `excess` longer."""

    at: int
    start: Exact
    span: Exact
    duration: Exact
    excess: Exact


def reconciled(table: Table, timing: Timing, is_chosen: bool) -> Timing:
    """The times, with each duration that means "from start to end" made just that, and warnings of what is in doubt.

    A duration that `is_chosen` by --column may be shorter without a warning.
    """
    if "deadline" not in table.columns or "release" not in table.columns:
        return timing
    if rows := _full_rows(timing):
        for reconcile in (_with_last_day, _without_rounding):
            if (changed := reconcile(table, timing, rows)) is not timing:
                timing, rows = changed, _full_rows(changed)
        _warn_of_the_rest(table, [row for row in rows if not is_chosen or row.excess >= 0], timing.in_days)
    triples = zip(timing.release, timing.deadline, timing.duration, strict=True)
    empty = [
        table.rows[at] for at, (start, end, length) in enumerate(triples) if start == end is not None and length is None
    ]
    if timing.in_days and empty and len(table.columns["deadline"]) == 1:
        table.notes.warn(
            f"The end is the day of the start in {rows_named(empty)}, which books no time; {_last_day_mend(table)}."
        )
    return timing


def _full_rows(timing: Timing) -> list[_Row]:
    triples = enumerate(zip(timing.release, timing.deadline, timing.duration, strict=True))
    return [
        _Row(at, start, end - start, duration, duration - end + start)
        for at, (start, end, duration) in triples
        if start is not None and end is not None and duration and start <= end
    ]


def _with_last_day(table: Table, timing: Timing, rows: list[_Row]) -> Timing:
    """Project plans count the last day, and often working days only. Tables of numbered slots count the last slot."""
    in_days = timing.in_days
    if table.has_windows or not (in_days or (timing.calendar is None and len(rows) > 1)):
        return timing
    extra = 0 if len(table.columns["deadline"]) > 1 else DAY if in_days else 1

    def fills(row: _Row) -> bool:
        return row.excess == extra or (in_days and row.duration == _working_time(row.start, row.span + extra))

    filling = [row for row in rows if fills(row)]
    overruns = max(row.excess for row in rows)
    if extra and overruns == extra and len(filling) > (len(rows) // 2 if in_days else len(rows) - 1):
        last, header = "day" if in_days else "slot", table.columns["deadline"][0].header
        table.notes.warn(
            f"The durations count the last {last}, so {quoted(header)} does too; confirm with "
            f"{column_flag('deadline', header + ('+1d' if in_days else '+1'))}, or decline with +0."
        )
        timing = attrs.evolve(timing, deadline=[None if end is None else end + extra for end in timing.deadline])
    elif extra or len(filling) < len(rows):
        if len(filling) == len(rows) > 1 and any(row.excess for row in rows):
            table.notes.warn(f"The durations may be working days, and were read as days; {_last_day_mend(table)}.")
        return timing
    if spanning := [row for row in filling if row.excess != extra]:
        table.notes.warn(f"The duration is in working days in {_named(table, spanning)}, so weekends are booked too.")
    return _filled(timing, [row._replace(span=row.span + extra) for row in filling])


def _working_time(start: Exact, span: Exact) -> Exact:
    """The part of these whole days that falls from Monday to Friday."""
    weeks, days = divmod(span // DAY, 7)
    weekday = (EPOCH + timedelta(days=start // DAY % 7)).weekday()
    return (5 * weeks + sum((weekday + day) % 7 < 5 for day in range(days))) * DAY


def _without_rounding(table: Table, timing: Timing, rows: list[_Row]) -> Timing:
    differing = [row for row in rows if row.excess]
    if not differing:
        return timing
    column = table.columns["duration"][0]
    unit = 1 if timing.lengths.in_numbers else timing.lengths.unit_of(column)
    precision, has_clock = _precision({row.duration for row in rows}, unit), timing.has_clock
    # Two decimal places of an hour or a day are hardly ever meant exactly.
    is_decimal = precision <= Fraction(unit or HOUR, 100) and precision % MINUTE != 0
    is_fine = precision <= _A_FEW_MINUTES if timing.calendar else precision < 1
    overruns = [Fraction(row.excess) for row in differing if row.excess > 0]
    has_windows = table.has_windows
    all_are_near = not has_windows and all(-precision < row.excess <= precision for row in differing)
    if not is_fine:
        is_slight = has_clock and max(overruns, default=precision) <= MINUTE
        is_rounded_up = bool(overruns) and max(overruns) < precision and (len(rows) > 1 or precision >= DAY)
        all_are_near &= has_clock and (is_slight or is_rounded_up)

    def is_rounded(row: _Row) -> bool:
        if all_are_near or (type(row.excess) is int and not is_decimal and precision < DAY):
            return all_are_near
        if (gap := abs(Fraction(row.excess))) <= (DRIFT if timing.calendar else row.span * _FLOAT_ERROR):
            return True
        if has_windows and not (has_clock and row.duration % MINUTE):
            return False
        return (is_decimal and gap <= precision / 2) or (has_clock and precision >= DAY and 0 < row.excess < DAY)

    if rounded := [row for row in differing if row.span and is_rounded(row)]:
        note = (
            f"{quoted(column.header)} is rounded in {_named(table, rounded)}, so the time from start to end is booked"
        )
        if any(abs(Fraction(row.excess)) > (MINUTE if timing.calendar else row.span * _FLOAT_ERROR) for row in rounded):
            table.notes.warn(f"{note}; confirm with --column duration=, or book the duration with --column deadline=.")
        else:
            table.notes.append(f"{note}.")
    return _filled(timing, rounded) if rounded else timing


def _precision(durations: set[Exact], unit: Exact | None) -> Fraction:
    """The coarsest round length of which every duration is a multiple."""
    steps = [Fraction(unit, 10**places) for places in range(20)] if unit else []
    steps += [Fraction(each) for each in (DAY, HOUR, MINUTE, HOUR // 10, HOUR // 100, 1)] * (not unit)
    return next((step for step in steps if not any(duration % step for duration in durations)), Fraction())


def _filled(timing: Timing, rows: list[_Row]) -> Timing:
    durations = list(timing.duration)
    for row in rows:
        durations[row.at] = row.span
    return attrs.evolve(timing, duration=durations)


def _warn_of_the_rest(table: Table, rows: list[_Row], in_days: bool) -> None:
    column = table.columns["duration"][0]
    longer, shorter = [row for row in rows if row.excess > 0], [row for row in rows if row.excess < 0]
    by_a_day = in_days and any(row.excess == DAY for row in longer)
    mend = "to book from start to end, give --column duration="
    if longer and (by_a_day or not table.has_windows):
        table.notes.warn(
            f"The duration is longer than from start to end in {_named(table, longer)}, as is "
            f"{column.quote(longer[0].at)}, so that cannot be booked; {_last_day_mend(table) if by_a_day else mend}."
        )
    elif longer and header_key(latest := table.columns["deadline"][0].header) in ("latest", "latesttime", "latestdate"):
        table.notes.warn(
            f"The duration is longer than the window in {_named(table, longer)}; if {quoted(latest)} is the latest "
            f"start, give {column_flag('deadline', f'{latest}+{column.header}')}."
        )
    is_plain = header_keywords(column.header) & {"duration", "runtime", "processing"}
    if shorter and not table.has_windows and (not is_plain or table.has_stays or 2 * len(shorter) < len(rows)):
        table.notes.warn(
            f"{quoted(column.header)} is shorter than from start to end in {_named(table, shorter)}, "
            f"so the job may run at any time between them; {mend}."
        )


def _last_day_mend(table: Table) -> str:
    return f"if the last day counts, give {column_flag('deadline', table.columns['deadline'][0].header + '+1d')}"


def _named(table: Table, rows: list[_Row]) -> str:
    return rows_named([table.rows[row.at] for row in rows])
