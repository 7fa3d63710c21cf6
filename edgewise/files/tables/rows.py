"""Chooses the rows below a header that hold demands, leaving out comments, totals and those of --skip."""

import re
from collections.abc import Sequence

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.files.notes import Notes
from edgewise.files.tables.finding import LocatedTable
from edgewise.files.tables.headers import POINT_FIELDS, find_header, header_key
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.values.cells import ErrorCell, MergedRow, Row, is_dividing_line, loose_key, rows_named
from edgewise.files.tables.values.numerals import values_if_number
from edgewise.files.tables.values.timestamps import weekdays_in
from edgewise.results.wording import counted

_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|gesamt)\s*:?", re.IGNORECASE)


def cell_at(cells: Sequence[str], index: int) -> str:
    """The row's cell in this column. A short row ends in empty cells."""
    return cells[index] if index < len(cells) else ""


def data_rows(found: LocatedTable, notes: Notes) -> list[Row]:
    """The rows below the header, but for comments, totals, repeats of the header and the lower parts of merged rows."""
    header_row, headers = found.rows[found.at]
    if found.at:
        notes.append(f"The header is row {header_row}; what is above it was skipped.")
    terms = found.match.terms
    essential = [term for field in (*POINT_FIELDS, "source", "target") for term in terms.get(field, ())]
    used = {term for each in terms.values() for term in each if isinstance(term, int)}
    body: list[Row] = []
    skipped: dict[str, list[int]] = {}
    for number, cells in found.rows[found.at + 1 :]:
        first, why = next(filter(None, cells)), ""
        if cells == headers:
            why = "the header again"
        elif first.startswith("#") and not any(cells[1:]) and not isinstance(first, ErrorCell):
            why = "a comment"
        elif not first[0].isalnum() and is_dividing_line(cells):
            why = "a dividing line"
        elif isinstance(cells, MergedRow) and essential and not any(cell_at(cells, at) for at in used - cells.copied):
            why = "merged with the row above"
        elif _TOTAL.fullmatch(first):
            lacks_a_cell = not all(cell_at(cells, index) for index in essential if isinstance(index, int))
            if lacks_a_cell or (number == found.rows[-1][0] and _sums_up(cells, body)):
                why = "a total"
        if why:
            skipped.setdefault(why, []).append(number)
            continue
        if found.delimiter and any(cells[len(headers) :]):
            raise InputError(
                f"row {number} has {len(cells)} cells, but the header has {len(headers)}; "
                f"put quotes around any cell that holds {quoted(found.delimiter)}, or give each column a header"
            )
        body.append((number, cells))
    notes.extend(f"Skipped {rows_named(numbers)}: {why}." for why, numbers in skipped.items())
    if found.sheet and (hidden := [number for number, _ in body if number in found.sheet.hidden_rows]):
        notes.warn(f"Read the hidden {rows_named(hidden)} too; delete what is not wanted, or give --skip HEADER=VALUE.")
    return body


def not_skipped(body: Sequence[Row], headers: Sequence[str], options: ReadOptions, notes: Notes) -> Sequence[int]:
    """The indexes of the rows that no --skip leaves out."""
    kept: Sequence[int] = range(len(body))
    for header, value in options.skip:
        try:
            index = find_header(header, headers)
        except InputError as error:
            raise InputError(f"--skip {header}={value}: {error}") from None
        cells = dict.fromkeys(cell_at(cells, index) for _, cells in body)
        wanted = {loose_key(each.strip()) for each in (value, *value.split("|"))}
        matching = {cell for cell in cells if loose_key(cell) in wanted or (cell and value == "*")}
        before, kept = len(kept), [at for at in kept if cell_at(body[at][1], index) not in matching]
        skipped = f"Skipped {counted(before - len(kept), 'row')} where {quoted(headers[index])} is {quoted(value)}"
        if matching:
            notes.append(f"{skipped}.")
        else:
            notes.warn(f"{skipped}, as --skip matches none{suggestion(value, cells)}")
    if body and not kept:
        raise InputError("--skip leaves out every row")
    return kept


def by_weekday(body: Sequence[Row], headers: Sequence[str]) -> list[Row]:
    """The rows, with one for each day where a column of days has a list or range such as `Mon-Fri`."""
    named = (
        index for index, header in enumerate(headers) if header_key(header) in ("day", "days", "weekday", "weekdays")
    )
    if (at := next(named, None)) is None:
        return list(body)
    days = {cell: weekdays_in(cell) or [cell] for cell in {cell_at(cells, at) for _, cells in body}}
    return [
        (number, [*cells[:at], day, *cells[at + 1 :]] if day else cells)
        for number, cells in body
        for day in days[cell_at(cells, at)]
    ]


def _sums_up(cells: Sequence[str], above: Sequence[Row]) -> bool:
    """Whether some cell is the sum of its column. If none is, the row is a demand that happens to be called Total."""
    for index, cell in enumerate(cells):
        for mark, total in values_if_number(cell).items():
            if total and total == sum(values_if_number(cell_at(row, index)).get(mark, 0) for _, row in above):
                return len(above) > 1
    return False
