"""Says why a file holds no table that can be read, by the shape that it has instead."""

import re
from collections.abc import Sequence

from algorithms.errors import InputError, quoted
from edgewise.files.tables.headers import TIME_FIELDS, TREE_FIELDS, HeaderMatch, match_headers
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.text.signatures import refuse_foreign_text
from edgewise.files.tables.values.cells import Row, listing
from edgewise.files.tables.values.numerals import values_if_number
from edgewise.files.tables.values.timestamps import kind_of, split_range

_ROWS_SEEN = 50
_OTHER_TEXT = {
    r"\[\s*[\[{\]]|\{": "JSON, but no problem file, which is an object with a format and a kind",
    r"(?:<[?!][^>]*>\s*)*<graphml|(?:.*\n){0,5}\s*graph\s*\[": "a network; a network goes after --network",
    r"<[?!\w]": "XML",
    r"---\n|(?:\w+:\s*\n\s*)?- \w+: ": "YAML",
}


def refuse_other_text(text: str) -> None:
    """Raise InputError if the text is in some other format than a table's."""
    refuse_foreign_text(text)
    for pattern, what in _OTHER_TEXT.items():
        if re.match(pattern, text[:1000].lstrip()):
            raise InputError(f"this is {what}. Give a CSV, TSV or XLSX table, with a header and one demand a row")


def looks_like_data(cells: Sequence[str]) -> bool:
    """Whether the row has the numbers or times that a header would not."""
    words = cells[0].split() if len(cells) == 1 else cells
    return sum(map(_is_value, words[:100])) >= 2


def what_is_missing(rows: Sequence[Row], at: int, match: HeaderMatch, options: ReadOptions) -> str:
    """Why the best header, which is `rows[at]`, is not enough, and the mend."""
    if shape := _other_shape([cells[:100] for _, cells in rows[:_ROWS_SEEN]], at, options):
        return shape
    headers = f"the headers are {listing((quoted(each, 30) for each in match.headers if each), 20)}"
    if options.of_periods:
        return f"a period needs a start and an end ({headers}); head the columns resource, start, end and capacity"
    if options.networks:
        missing = [field for field in ("source", "target") if field not in match.found]
        return f"there is no {' or '.join(missing)} column ({headers}); name it with --column {missing[0]}=HEADER"
    if match_headers(match.headers, TREE_FIELDS, {}).is_enough:
        return "this table has sources and targets, so it needs their network; give --network FILE"
    missing = [field for field in TIME_FIELDS if field not in match.found]
    return (
        f"a job needs two of release, deadline and duration, but there is no column for {' or '.join(missing)} "
        f"({headers}); name one with --column {missing[0]}=HEADER"
    )


def _other_shape(rows: Sequence[Sequence[str]], at: int, options: ReadOptions) -> str | None:
    wanted = "source,target,height" if options.networks else "id,start,end"
    down = [cells[0] for cells in rows]
    if match_headers(down, options.fields, options.columns).is_enough and len(rows[at]) > 1:
        return "the headers run down the first column; transpose the table, so that each demand has a row"
    for top, cells in enumerate(rows[:5]):
        across = {cell for cell in cells[1:] if cell}
        if len(across) > 1 and 2 * len(across.intersection(down[top + 1 :])) > len(across) and not _is_value(cells[0]):
            return (
                "this is a matrix, with a row and a column for each vertex; "
                "list each demand in a row of its own, under the header source,target,height"
            )
        below = [cell for each in rows[top + 1 : top + 2] for cell in each[1:] if cell]
        if (
            len(across) > 2
            and all(kind_of(cell) or split_range(cell) for cell in across)
            and not all(map(kind_of, below))
        ):
            return f"this is a calendar grid, with times as headers; give each booking a row, under {wanted}"
    lines = ["".join(cells) for cells in rows if sum(map(bool, cells)) == 1]
    if any(match_headers(line.split()[:100], options.fields, options.columns).is_enough for line in lines[:5]):
        return "each row is one cell, with spaces between the columns; separate them with commas or tabs"
    if any(
        match_headers(re.split("[,;\t]", line)[:100], options.fields, options.columns).is_enough for line in lines[:5]
    ):
        return "each row is in one cell; split it into columns, or remove the quotes around each line"
    # Comments, as in a workload trace, may stand above the data.
    plain = [cells for cells in rows if not "".join(cells).startswith(("#", "%", "//", ";")) and cells[0]]
    has_title = any(re.search("[A-Za-z]{2}", "".join(cells)) and not looks_like_data(cells) for cells in plain[:1])
    is_mostly_data = 2 * sum(map(looks_like_data, plain)) > len(plain)
    if looks_like_data(rows[at]) or (is_mostly_data and not has_title):
        return f"the table has no header; add a first row that names the columns, such as {wanted}, and use commas"
    return None


def _is_value(cell: str) -> bool:
    return bool(cell and (values_if_number(cell) or kind_of(cell) not in (None, "weekday")))
