"""`load`: a problem from any file that edgewise reads."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.problem import LineProblem, Number, Problem
from edgewise.files.disk import PathLike, naming, read_bytes
from edgewise.files.documents import parse_json
from edgewise.files.flags import option_flag
from edgewise.files.problem_file import problem_from_document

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
) -> Problem:
    """Read a JSON problem file, or a CSV, TSV or XLSX table with one demand a row.

    A table holds jobs for timelines or, given `networks`, demands for paths. The problem's `notes` say how it was
    read. Where its times are dates, `problem.moment(booking.start)` turns a start back into one. A file that is wrong
    or ambiguous raises InputError, which names the cell and the mend. Only `step` applies to a problem file.

    Args:
        resources: The timelines, as `{"dish": 2}` or `["dish=2", "mast"]`. By default, those that the table names.
        columns: The header that holds a field, as `{"release": "arrival", "duration": "setup+run"}`. An empty header
            leaves the field unread.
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
    }
    given = {name: value for name, value in options.items() if value is not None}
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"load takes a file's path, not {quoted(path)}")
    with naming(path):
        content = read_bytes(path)
        if Path(path).suffix.lower() == ".json" or content[:4096].lstrip(_BEFORE_JSON).startswith(b"{"):
            return _problem_file(content, given)

    return _table(path, content, given)


def _table(path: PathLike, content: bytes, given: dict[str, Any]) -> Problem:
    # Imported late, so that a problem file does not wait for the table readers.
    from edgewise.files.networks.demands import tree_problem
    from edgewise.files.tables.jobs import line_problem
    from edgewise.files.tables.options import checked_options
    from edgewise.files.tables.table import open_table

    options = checked_options(given)
    with naming(path):
        table = open_table(content, options)
        if not options.networks:
            return line_problem(table, options)
    return tree_problem(path, table, options)


def _problem_file(content: bytes, options: dict[str, Any]) -> Problem:
    for name, value in options.items():
        if name != "step":
            raise InputError(f"{option_flag(name, value)} is for tables, and this is a problem file; leave it out")
    document = parse_json(content)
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
