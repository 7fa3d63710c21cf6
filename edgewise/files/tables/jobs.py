"""From a table of jobs, with its periods and pins, to a line problem.

Rows that share an id are one job's windows; where they agree on a field, all but one may leave it empty. A `name` that
repeats beside check-in dates is a returning guest, whose later stays are called `name#3`, by their place in the table.
"""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import TypeVar

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from algorithms.model.problem import Line, LineDemand, LineProblem, Period, Pin, Window
from edgewise.files.disk import MOST_RECORDS, PathLike, naming
from edgewise.files.flags import column_flag
from edgewise.files.keeping import Kept
from edgewise.files.tables.amounts import job_profits, warn_of_heights
from edgewise.files.tables.headers import earns_by_time, header_key, header_keywords, header_rank
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.periods import Jobs, PeriodRow, read_periods
from edgewise.files.tables.resources import read_resources
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.agreement import reconciled
from edgewise.files.tables.times.ticks import Ticks, Times, chosen_step, completed
from edgewise.files.tables.times.timing import Timing, read_timing
from edgewise.files.tables.values.calendars import MICROSECOND, Decimals, TimesOfDay
from edgewise.files.tables.values.cells import listing, rows_named
from edgewise.files.tables.values.numerals import int_if_whole
from edgewise.results.wording import counted

# Under such a header, rows that share an id may be steps that must all run.
_STEP_WORDS = {"operation", "op", "step", "stage", "sequence", "seq", "leg", "phase", "task", "activity"}

_Access = tuple[str, ...] | None
_Amount = TypeVar("_Amount", bound=Exact)


def line_problem(path: PathLike, table: Table, options: ReadOptions, kept: Kept | None) -> LineProblem:
    """Build the problem that schedules the jobs of the table read from `path` on timelines."""
    with naming(path):
        stated = read_timing(table, options)
        timing = reconciled(table, stated, "duration" in options.columns)
        rows = completed(table, timing)
        if isinstance(timing.calendar, TimesOfDay) and not timing.calendar.has_days:
            table.notes.append("Times have no date, so all are of one day.")
        step = timing.lengths.in_option(options.step, "--step")
        if step == 0:
            raise InputError(f"--step is {quoted(options.step)}; it must be more than zero")
        turnaround = timing.lengths.in_option(options.turnaround, "--turnaround") or 0
        profits = job_profits(table, stated, rows, options)
        capacities, access = read_resources(table, options)
    first, last = min(row.release for row in rows), max(row.deadline for row in rows) + turnaround
    jobs_file = Jobs(path, table, timing, capacities.keys(), first, last)
    periods = [period for file in options.periods for period in read_periods(file, jobs_file, options)]
    with naming(path):
        kept_starts = {start: _kept_start(start, timing, kept) for start in kept.starts.values()} if kept else {}
        times = chain.from_iterable([*rows, *(each[:2] for each in periods), timing.pinned_start, kept_starts.values()])
        ticks = Ticks.dividing(chain(times, (step, turnaround)), timing.calendar)
        lines = _lines(capacities, periods, ticks.count(turnaround), ticks)
        if turnaround:
            table.notes.append(f"Each job holds its resource for {ticks.span(ticks.count(turnaround))} after its end.")
        jobs = _JobBuilder(table, rows, timing, ticks, profits, access, list(capacities)).jobs(options)
        if kept:
            jobs = kept.pin(jobs, lines, table.notes, lambda start: ticks.count(kept_starts[start]))
        chosen = chosen_step(max(1, ticks.count(step)) if step else None, jobs, lines, ticks, table.notes)
        try:
            return LineProblem(lines, jobs, chosen, calendar=ticks.calendar, notes=tuple(table.notes))
        except InputError as error:
            raise InputError(str(error).replace("or set step to", "or give --step")) from None


def _kept_start(start: int | str, timing: Timing, kept: Kept) -> Exact:
    """A start of the earlier result, whose times may have been finer or coarser than this table's."""
    try:
        if timing.calendar is None:
            return int_if_whole(Fraction(Decimals(300).parse(str(start)), 10**300))
        return int_if_whole(attrs.evolve(timing.calendar, tick=MICROSECOND).parse(str(start)) * MICROSECOND)
    except InputError as error:
        raise InputError(f"--keep {kept.name}: {error}; was it made with other options?") from None


def _lines(capacities: Mapping[str, Exact], rows: Sequence[PeriodRow], turnaround: int, ticks: Ticks) -> list[Line]:
    if sum(len(row.resources or capacities) for row in rows) > MOST_RECORDS:
        raise InputError(f"its resources would have more than the limit of {MOST_RECORDS:,} periods; split the problem")
    periods: dict[str, list[Period]] = {name: [] for name in capacities}
    for row in rows:
        period = Period(ticks.count(row.start), ticks.count(row.end), row.capacity)
        for name in row.resources or capacities:
            periods[name].append(period)
    return [Line(name, capacity, periods[name], turnaround) for name, capacity in capacities.items()]


@attrs.define
class _JobBuilder:
    """Makes one job of the rows that share an id. Each row is a window, which may have its own duration and profit."""

    table: Table
    rows: Sequence[Times]
    timing: Timing
    ticks: Ticks
    profits: Sequence[Exact | None]
    access: Sequence[_Access]
    resources: Sequence[str]

    def jobs(self, options: ReadOptions) -> list[LineDemand]:
        """The jobs, in the order of their first rows."""
        table, count = self.table, self.ticks.count
        heights, marked = table.amounts("height"), table.marked("pinned")
        warn_of_heights(table, heights, options)
        durations = [None if row.duration is None else count(row.duration) for row in self.rows]
        jobs: list[LineDemand] = []
        no_profit, no_height = [], []
        for name, rows in _rows_by_id(table, options).items():
            if len(rows) == 1:
                (at,), window = rows, None
                profit, height, common, duration = self.profits[at], heights[at], self.access[at], durations[at]
                windows = [Window(count(self.rows[at].release), count(self.rows[at].deadline))]
                duration = windows[0].deadline - windows[0].release if duration is None else duration
            else:
                duration, profit, common, by_row = self._windows(rows, durations)
                height, windows = self._terms("height", heights, rows)[0], list(dict.fromkeys(by_row))
                chosen = (windows.index(each) for at, each in zip(rows, by_row, strict=True) if marked[at])
                window = next(chosen, None) if len(windows) > 1 else None
            pinned = [at for at in rows if marked[at]] if "pinned" in table.columns else None
            if profit is None:
                no_profit.append(table.rows[rows[0]])
            if height is None:
                no_height.append(table.rows[rows[0]])
            terms = 1 if profit is None else profit, 1 if height is None else height
            pin = self._pin(pinned, window) if pinned else None
            jobs.append(LineDemand(name, None, None, duration, *terms, common, windows, pin))
        if not earns_by_time(options.columns):
            table.note_defaults("profit", no_profit)
        table.note_defaults("height", no_height)
        self._note_pins([at for at, is_marked in enumerate(marked) if is_marked])
        return jobs

    def _windows(
        self, rows: Sequence[int], durations: Sequence[int | None]
    ) -> tuple[int | None, Exact | None, _Access, list[Window]]:
        """The duration, profit and resources of a job with several rows, and each row's window with what differs."""
        spans = [(self.ticks.count(self.rows[at].release), self.ticks.count(self.rows[at].deadline)) for at in rows]
        lengths, given = [deadline - release for release, deadline in spans], [durations[at] for at in rows]
        own_durations: Sequence[int | None] = [None] * len(rows)
        if given == lengths or given.count(None) == len(rows):
            # Such a job fills whichever of its windows it takes.
            duration = lengths[0] if len(set(lengths)) == 1 else None
        else:
            duration, own_durations = self._terms("duration", durations, rows)
        profit, own_profits = self._terms("profit", self.profits, rows)
        accesses = [self.access[at] for at in rows]
        common = accesses[0] if len(set(accesses)) == 1 else None
        terms = zip(spans, accesses, own_durations, own_profits, strict=True)
        windows = [Window(*span, None if common else names, length, earns) for span, names, length, earns in terms]
        return duration, profit, common, windows

    def _terms(
        self, field: str, values: Sequence[_Amount | None], rows: Sequence[int]
    ) -> tuple[_Amount | None, Sequence[_Amount | None]]:
        """The job's value, and each row's own where that differs. Rows that agree may leave it empty."""
        first, *others = [at for at in rows if values[at] is not None] or rows
        if (other := next((at for at in others if values[at] != values[first]), None)) is None:
            return values[first], [None] * len(rows)
        empty = next((at for at in rows if values[at] is None), None)
        if field == "height" or empty is not None:
            column, name = self.table.columns[field][0], self.table.columns["id"][0].cells[first]
            differs = f"this {field} differs from {column.quote(first)}; make them agree"
            if field != "height":
                differs = f"this {field} is empty, and the others differ; fill it in"
            raise column.error(
                other if field == "height" or empty is None else empty,
                f"rows with the id {quoted(name)} are windows of one job, but {differs}, "
                "or make each row a job of its own with --column id=",
            )
        return values[first], [None if values[at] == values[first] else values[at] for at in rows]

    def _pin(self, marked: Sequence[int], window: int | None) -> Pin:
        column, at = self.table.columns["pinned"][0], marked[0]
        if len(marked) > 1:
            raise column.error(marked[1], f"row {self.table.rows[at]} pins the same job, which runs once; mark one row")
        names = self.access[at] or self.resources
        if len(names) > 1:
            raise column.error(
                at, f"a pinned row must name one resource, and this allows {listing(map(quoted, names), 3)}"
            )
        start = self.timing.pinned_start[at]
        return Pin(names[0], self.ticks.count(self.rows[at].release if start is None else start), window)

    def _note_pins(self, marked: Sequence[int]) -> None:
        if "pinned" in self.table.columns:
            self.table.notes.append(f"Pinned {counted(len(marked), 'job')} to the place that the table states.")
        unstated = [(at, self.rows[at]) for at in marked if self.timing.pinned_start[at] is None]
        if loose := [
            self.table.rows[at] for at, (first, last, length) in unstated if (length or last - first) < last - first
        ]:
            self.table.notes.warn(
                f"The window is longer than the job in the pinned {rows_named(loose)}, which start at their release; "
                "for another start, narrow the window."
            )


def _rows_by_id(table: Table, options: ReadOptions) -> dict[str, list[int]]:
    """The rows of each job. Where an id may be a guest's or a customer's, its repeats are a guess."""
    rows_of: dict[str, list[int]] = {}
    for at, name in enumerate(table.ids()):
        rows_of.setdefault(name, []).append(at)
    if not (shared := [name for name, rows in rows_of.items() if len(rows) > 1]):
        return rows_of
    header, names = table.columns["id"][0].header, listing(map(quoted, shared), 3)
    is_chosen, is_name = "id" in options.columns, header_key(header) == "name"
    if is_name and table.has_stays and not is_chosen:
        table.notes.warn(
            f"Each row of {names} is a stay of its own; for windows of one, give {column_flag('id', header)}."
        )
        later = {f"{name}#{table.places[at]}": [at] for name in shared for at in rows_of[name][1:]}
        if later.keys().isdisjoint(rows_of):
            apart = {name: rows[:1] for name, rows in rows_of.items()} | later
            return dict(sorted(apart.items(), key=lambda pair: pair[1]))
        raise InputError(f"column {quoted(header)} repeats {names}; number the rows with --column id=")
    note = f"Rows that share an id are windows of one job, which runs once: {names}"
    # A spreadsheet shortens long numbers to 1.23457E+11, which makes them equal.
    is_damaged = any(re.fullmatch(r"\d[.,]\d+E\+\d+", name) for name in shared)
    is_meant = not is_name and not table.has_stays and (header_rank(header, "id") == 0 or table.has_windows)
    has_steps = any(header_keywords(column.header) & _STEP_WORDS for column in table.spare)
    if (is_chosen or (is_meant and not has_steps)) and not is_damaged:
        table.notes.append(f"{note}.")
    else:
        table.notes.warn(f"{note}; confirm with {column_flag('id', header)}, or make each row a job with --column id=.")
    return rows_of
