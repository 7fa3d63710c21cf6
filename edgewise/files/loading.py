"""`load`: a problem from any file that edgewise reads."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

import attrs

from agents.framework.garbage import rare_collections
from algorithms.errors import InputError, quoted
from algorithms.model.problem import LineProblem, Number, Problem
from edgewise.files.disk import PathLike, naming, read_bytes
from edgewise.files.documents import parse_json
from edgewise.files.flags import option_flag
from edgewise.files.keeping import Kept, read_kept
from edgewise.files.notes import Notes
from edgewise.files.problem_file import problem_from_document
from edgewise.results.records import Result

# Roughly, in a problem file. It sets only the pace of garbage collection.
_BYTES_A_DEMAND = 100
# Byte-order marks, the zero bytes of UTF-16 and UTF-32, and white space.
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"


def load(
    path: PathLike,
    *,
    resources: Mapping[str, Number | str | None] | Iterable[str] | None = None,
    columns: Mapping[str, str] | None = None,
    step: Number | str | timedelta | None = None,
    day_first: bool | None = None,
    networks: PathLike | Iterable[PathLike] = (),
    spanning_trees: int | None = None,
    capacity: Number | str | None = None,
    decimal: str | None = None,
    duration_unit: str | None = None,
    timezone: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    vertex_names: str | None = None,
    periods: PathLike | Iterable[PathLike] = (),
    turnaround: Number | str | timedelta | None = None,
    edge_capacity: str | None = None,
    keep: PathLike | Result | None = None,
    skip: Mapping[str, str | Iterable[str]] | Iterable[str] = (),
    time_format: str | None = None,
) -> Problem:
    """Read a JSON problem file, or a CSV, TSV or XLSX table with one demand a row.

    A table holds jobs for timelines or, given `networks`, demands for paths. The problem's `notes` say how it was
    read. Where its times are dates, `problem.moment(booking.start)` turns a start back into one. A file that is wrong
    or ambiguous raises InputError, which names the cell and the mend. A guess that could change the answer is an
    InputWarning. Only `step` and `keep` apply to a problem file.

    Args:
        resources: The timelines, as `{"dish": 2}` or `["dish=2", "mast"]`. By default, those that the table names.
        columns: The header that holds a field, as `{"release": "arrival", "duration": "setup+run"}`. An empty header
            leaves the field unread. `{"profit": "duration"}` earns by time booked, and `{"pinned": "fixed"}` keeps the
            rows marked yes in their stated place.
        step: The time between a job's possible starts, as `"15min"`. By default, the longest that loses nothing.
        day_first: Whether 03/04/2026 is in April (True) or in March (False).
        networks: GraphML, GML, node-link JSON or edge list files.
        spanning_trees: How many shortest-path trees to take from each network that has a cycle.
        capacity: The capacity of each resource that is given none of its own. By default, 1.
        decimal: The decimal mark, `"point"` or `"comma"`.
        duration_unit: The unit of a duration that is a bare number, as `"min"`.
        timezone: The zone of timestamps that name none, and of the result, as `"Europe/Berlin"`.
        encoding: The encoding of text that has no byte-order mark, as `"cp1250"`.
        sheet: The name of the workbook's sheet to read.
        vertex_names: Whether the table names vertices by `"label"` or by `"id"`.
        periods: Tables of resource, start, end and capacity: when timelines are closed, or have another capacity.
        turnaround: How long each job holds its timeline after its end, as `"15min"`.
        edge_capacity: The edge attribute, or the edge list's column, that holds each link's capacity. With no header it
            is the column's number, and for a matrix's entries any name. Speeds such as `10 Gbps` are converted to the
            unit of the heights, if those name one.
        keep: An earlier result, or its file. What it booked is pinned, and the rest is scheduled around that.
        skip: The rows to leave out, as `{"status": "cancelled"}` or `["status=cancelled"]`.
        time_format: What numbers in the time columns are: `"number"`, `"hhmm"`, `"hours"`, `"unix"` or `"serial"`.
    """
    options: dict[str, Any] = {
        "resources": resources,
        "columns": columns,
        "step": step,
        "day_first": day_first,
        "networks": networks or None,
        "spanning_trees": spanning_trees,
        "capacity": capacity,
        "decimal": decimal,
        "duration_unit": duration_unit,
        "timezone": timezone,
        "encoding": encoding,
        "sheet": sheet,
        "vertex_names": vertex_names,
        "periods": periods or None,
        "turnaround": turnaround,
        "edge_capacity": edge_capacity,
        "skip": skip or None,
        "time_format": time_format,
    }
    given = {name: value for name, value in options.items() if value is not None}
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"load takes a file's path, not {quoted(path)}")
    kept, notes = None if keep is None else read_kept(keep), Notes()
    try:
        with naming(path):
            content = read_bytes(path)
        start = content[:4096].lstrip(_BEFORE_JSON)
        is_json = Path(path).suffix.lower() == ".json" or (start.startswith(b"{") and not start.startswith(b"{\\rtf"))
        with rare_collections(len(content) // _BYTES_A_DEMAND):
            if not is_json:
                return _table(path, content, given, kept, notes)
            with naming(path):
                problem = _problem_file(content, given)
                return _with_kept(problem, kept, notes) if kept else problem
    finally:
        notes.issue_warnings(path)


def _table(path: PathLike, content: bytes, given: dict[str, Any], kept: Kept | None, notes: Notes) -> Problem:
    # Imported late, so that a problem file does not wait for the table readers.
    from edgewise.files.tables.ignored import warn_of_ignored
    from edgewise.files.tables.jobs import line_problem
    from edgewise.files.tables.opening import note_columns, open_table
    from edgewise.files.tables.options import checked_options

    options = checked_options(given)
    with naming(path):
        table = open_table(content, options, notes)
        note_columns(table, options)
        warn_of_ignored(table, options)
    if kept and "id" not in table.columns:
        notes.warn("--keep matches rows by their place, as there is no id column; add new rows at the end.")
    if not options.networks:
        return line_problem(path, table, options, kept)
    from edgewise.files.networks.demands import tree_problem

    return tree_problem(path, table, options, kept)


def _with_kept(problem: Problem, kept: Kept, notes: Notes) -> Problem:
    demands: Any = problem.demands
    demands = kept.pin(demands, problem.resources, notes)
    return attrs.evolve(problem, demands=demands, notes=(*problem.notes, *notes))


def _problem_file(content: bytes, options: dict[str, Any]) -> Problem:
    for name, value in options.items():
        if name != "step":
            raise InputError(f"{option_flag(name, value)} is for tables, and this is a problem file; leave it out")
    document = parse_json(content)
    if isinstance(document, list) and document and isinstance(document[0], dict):
        raise InputError("a problem file is a JSON object, and this is a list; save a list of demands as CSV")
    if "step" not in options:
        return problem_from_document(document)
    step = str(options["step"]).strip()
    if not (step.isdecimal() and len(step) < 400):
        raise InputError(f"--step is {quoted(step)}, but a problem file's times have no unit; give a whole number")
    if isinstance(document, dict):
        if document.get("kind") == "tree":
            raise InputError("--step is for jobs on timelines, and this is a tree problem; leave it out")
        # Replaced before the problem is built, as the file's own step may be too fine for the limit on size.
        document = document | {"step": int(step)}
    problem = problem_from_document(document)
    assert isinstance(problem, LineProblem)
    return attrs.evolve(problem, notes=(f"Jobs start in steps of {step}, as --step sets.",))
