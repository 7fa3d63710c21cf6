"""From a table of jobs to a line problem."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, plain, suggestion
from algorithms.model.problem import Line, LineDemand, LineProblem, Window
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table, names_in
from edgewise.files.tables.ticks import TickTimes, chosen_step, in_ticks
from edgewise.files.tables.timing import read_timing
from edgewise.files.tables.values.cells import Column, listing, loose_key, natural_order
from edgewise.results.wording import counted

_ONLY_RESOURCE = "resource"

_Value = TypeVar("_Value")


def line_problem(table: Table, options: ReadOptions) -> LineProblem:
    """Build the problem that schedules the table's jobs on timelines."""
    grid = in_ticks(table, read_timing(table, options))
    amounts = {field: table.amounts(field) for field in ("profit", "height")}
    lines, access = _resources(table, options)
    rows_of: dict[str, list[int]] = {}
    for at, name in enumerate(table.ids()):
        rows_of.setdefault(name, []).append(at)
    if shared := [quoted(name) for name, rows in rows_of.items() if len(rows) > 1]:
        table.notes.append(f"Rows that share an id are windows of one job, which runs once: {listing(shared, 3)}.")

    jobs, durations = [], [times.duration for times in grid.rows]
    defaulted: dict[str, list[int]] = {field: [] for field in amounts}
    for name, rows in rows_of.items():
        given: dict[str, Exact] = {}
        for field, values in amounts.items():
            if (value := _agreed(table, field, values, rows)) is None:
                defaulted[field].append(table.rows[rows[0]])
            given[field] = 1 if value is None else value
        spans = dict.fromkeys((*grid.rows[at][:2], access[at]) for at in rows)
        accesses = {names for _, _, names in spans}
        common = accesses.pop() if len(accesses) == 1 else None
        windows = [Window(release, deadline, None if common else names) for release, deadline, names in spans]
        duration = _duration(table, grid, durations, rows)
        jobs.append(LineDemand(name, None, None, duration, given["profit"], given["height"], common, windows))
    for field, numbers in defaulted.items():
        table.note_defaults(field, numbers)
    spread = [(each.release, each.deadline, job.length_in(each)) for job in jobs for each in job.windows]
    step = chosen_step(grid, spread, table.notes)
    try:
        return LineProblem(lines, jobs, step, calendar=grid.calendar, notes=tuple(table.notes))
    except InputError as error:
        raise InputError(str(error).replace("or set step to", "or give --step")) from None


def _agreed(table: Table, field: str, values: Sequence[_Value | None], rows: Sequence[int]) -> _Value | None:
    """The one value that a job's rows give. All but one of them may leave it empty."""
    if len(rows) == 1:
        return values[rows[0]]
    first, *others = [at for at in rows if values[at] is not None] or rows
    for at in others:
        if values[at] != values[first]:
            column, name = table.columns[field][0], table.columns["id"][0].cells[at]
            raise column.error(
                at,
                f"rows with the id {quoted(name)} are windows of one job, but this {field} differs from "
                f"{column.quote(first)}; make them agree, or make each row a job of its own with --column id=",
            )
    return values[first]


def _duration(table: Table, grid: TickTimes, durations: Sequence[int | None], rows: Sequence[int]) -> int | None:
    """None for a job that fills whichever of its windows it takes, where those differ in length."""
    lengths = [grid.rows[at].deadline - grid.rows[at].release for at in rows]
    given = [durations[at] for at in rows]
    if given == lengths or given.count(None) == len(rows):
        return lengths[0] if len(set(lengths)) == 1 else None
    return _agreed(table, "duration", durations, rows)


def _resources(table: Table, options: ReadOptions) -> tuple[list[Line], list[tuple[str, ...] | None]]:
    """The timelines, and the names that each row allows; None allows all."""
    meant: dict[str, str] = {}
    access: list[tuple[str, ...] | None] = [None] * len(table.rows)
    if "resources" in table.columns:
        (column,) = table.columns["resources"]
        meant = _meanings(column, options, table.notes)
        access = column.read(lambda cell: tuple(meant[name] for name in names_in(cell)) or None)
    default, named = 1 if options.capacity is None else options.capacity, sorted({*meant.values()}, key=natural_order)
    if not options.resources:
        found = f"The table names {counted(len(named), 'resource')} ({listing(map(quoted, named))})"
        table.notes.append(
            f"{found if named else 'There is one resource'}, of capacity {plain(default)}; "
            "--resource NAME=CAPACITY sets others."
        )
    capacities = options.resources or dict.fromkeys(named or [_ONLY_RESOURCE])
    return [Line(name, default if each is None else each) for name, each in capacities.items()], access


def _meanings(column: Column, options: ReadOptions, notes: list[str]) -> dict[str, str]:
    """The resource that each name in the column means: the one of --resource, or else its commonest spelling."""
    uses = Counter(name for cell in column.cells for name in names_in(cell))
    spellings: dict[str, list[str]] = {}
    for name in options.resources or dict(uses.most_common()):
        spellings.setdefault(loose_key(name), []).append(name)
    meant = {}
    for name in uses:
        alike, complaint = spellings.get(loose_key(name), []), ""
        if name in options.resources:
            alike = [name]
        elif re.search("[,;]", name) and any(loose_key(part) in spellings for part in re.split("[,;]", name)):
            complaint = f"{quoted(name)} looks like several resources; separate them with |"
        elif options.resources and len(alike) != 1:
            complaint = f"no --resource gives {quoted(name)}, so add one{suggestion(name, options.resources)}"
        if complaint:
            raise column.error(next(at for at, cell in column.filled() if name in names_in(cell)), complaint)
        meant[name] = alike[0]
    if respelled := [f"{quoted(name)} as {quoted(other)}" for name, other in meant.items() if name != other]:
        notes.append(f"Read {listing(respelled, 3)}; a --resource for each spelling keeps them apart.")
    return meant
