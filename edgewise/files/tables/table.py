"""A table of demands: each field's columns, and the notes on how they were read."""

import re
from collections.abc import Sequence

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, plain
from edgewise.files.tables.finding import LocatedTable, find_table
from edgewise.files.tables.headers import AMBIGUOUS_HEADERS, TIME_FIELDS, HeaderMatch, header_key
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.values.cells import Column, ErrorCell, Row, column_letters, is_dividing_line, listing
from edgewise.files.tables.values.numerals import Numerals, values_if_number
from edgewise.files.tables.values.timestamps import is_time_of_day
from edgewise.results.wording import counted

_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|gesamt)\s*:?", re.IGNORECASE)


@attrs.frozen
class Table:
    """The columns that hold each field; several add up. `rows` has each demand's row number in the file."""

    rows: Sequence[int]
    columns: dict[str, list[Column]]
    numerals: Numerals
    notes: list[str]

    def ids(self) -> Sequence[str]:
        """Each row's id: its cell, or its place in the table."""
        if "id" not in self.columns:
            # Counted from the header, so that a title or an empty row changes no id.
            self.notes.append("There is no id column, so the demands are numbered from 1 in the order of their rows.")
            return [str(number) for number in range(1, len(self.rows) + 1)]
        (column,) = self.columns["id"]
        if "" in column.cells:
            mend = "fill it in, or number the rows with --column id="
            raise column.error(column.cells.index(""), f"the id is empty; {mend}")
        return list(map(str, column.cells))

    def amounts(self, field: str) -> list[Exact | None]:
        """Each row's profit or height; None where it gives none."""
        terms = [self.numerals.read(column) for column in self.columns.get(field, ())]
        totals: list[Exact | None] = added(terms) if terms else [None] * len(self.rows)
        for at, total in enumerate(totals) if field == "height" else ():
            if total is not None and total < 0:
                raise self.columns[field][0].error(at, f"height is {plain(total)}; it must be zero or more")
        return totals

    def note_defaults(self, field: str, rows: Sequence[int]) -> None:
        """Note that the field is 1 in these rows, or in all for lack of a column."""
        if field not in self.columns:
            self.notes.append(f"There is no {field} column, so every {field} is 1.")
        elif rows:
            self.notes.append(f"The {field} is empty, and so 1, in {_numbered(rows)}.")


def added(terms: Sequence[Sequence[Exact | None]]) -> list[Exact | None]:
    """The sums by row. An empty cell adds nothing, and a row of them has no sum."""
    if len(terms) == 1:
        return list(terms[0])
    return [None if row.count(None) == len(row) else sum(each or 0 for each in row) for row in zip(*terms, strict=True)]


def names_in(cell: str) -> tuple[str, ...]:
    """The distinct names in a cell such as `a|b`."""
    return tuple(dict.fromkeys(filter(None, map(str.strip, cell.split("|")))))


def open_table(content: bytes, options: ReadOptions) -> Table:
    """Find the table in a file's bytes, and give each field its columns."""
    notes: list[str] = []
    found = find_table(content, options, notes)
    match, body = found.match, _body(found, notes)
    numbers = [number for number, _ in body]

    def column(term: int | str) -> Column:
        if isinstance(term, str):
            return Column(term, None, [term] * len(body), numbers)
        return Column(match.headers[term], term, [_cell(row, term) for _, row in body], numbers)

    for index in match.unused:
        if (key := header_key(match.headers[index])) in AMBIGUOUS_HEADERS:
            _settle_ambiguous(column(index), AMBIGUOUS_HEADERS[key], match, options)
    days = [index for index in match.unused if header_key(match.headers[index]) in ("date", "day")]
    for field in ("release", "deadline"):
        terms = match.terms.get(field, [])
        if len(days) == 1 and terms and is_time_of_day(next(filter(None, column(terms[0]).cells), "")):
            terms.insert(0, days[0])
    columns = {field: list(map(column, match.terms[field])) for field in options.fields if field in match.terms}
    used = [each for terms in columns.values() for each in terms]
    for each in used:
        for at, cell in enumerate(each.cells):
            if isinstance(cell, ErrorCell):
                raise each.error(at, cell)
    notes[:0] = _column_notes(columns, match, body)
    numeric = [each for field in (*TIME_FIELDS, "profit", "height") for each in columns.get(field, ())]
    return Table(numbers, columns, Numerals(options.decimal, numeric, found.delimiter == ",", notes), notes)


def _body(found: LocatedTable, notes: list[str]) -> list[Row]:
    """The rows of demands: those below the header, but for comments, totals and repeats of the header."""
    header_row, headers = found.rows[found.at]
    if found.at:
        notes.append(f"The header is row {header_row}; what is above it was skipped.")
    terms = found.match.terms
    essential = [term for field in (*TIME_FIELDS[:2], "source", "target") for term in terms.get(field, ())]
    body: list[Row] = []
    skipped: dict[str, list[int]] = {}
    for number, cells in found.rows[found.at + 1 :]:
        first, why = next(filter(None, cells)), ""
        if cells == headers:
            why = "the header again"
        elif first.startswith("#") and not any(cells[1:]) and not isinstance(first, ErrorCell):
            why = "a comment"
        elif is_dividing_line(cells):
            why = "a dividing line"
        elif _TOTAL.fullmatch(first):
            lacks_a_cell = not all(_cell(cells, index) for index in essential if isinstance(index, int))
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
    notes.extend(f"Skipped {_numbered(numbers)}: {why}." for why, numbers in skipped.items())
    if not body:
        raise InputError(f"there are no demands below the header in row {header_row}; give each one a row")
    return body


def _cell(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _sums_up(cells: Sequence[str], above: Sequence[Row]) -> bool:
    """Whether some cell is the sum of its column. If none is, the row is a demand that happens to be called Total."""
    for index, cell in enumerate(cells):
        for mark, total in values_if_number(cell).items():
            if total and total == sum(values_if_number(_cell(row, index)).get(mark, 0) for _, row in above):
                return len(above) > 1
    return False


def _settle_ambiguous(column: Column, meanings: tuple[str, str], match: HeaderMatch, options: ReadOptions) -> None:
    still_open = [field for field in meanings if field not in match.terms and field not in options.columns]
    if "id" in meanings and not all(values_if_number(cell) for _, cell in column.filled()):
        still_open = [field for field in still_open if field == "id"]
    if len(still_open) > 1:
        mends = " or ".join(f"--column {field}={column.header}" for field in meanings)
        raise InputError(f"column {quoted(column.header)} could be the {' or the '.join(meanings)}; give {mends}")
    if still_open and column.index is not None:
        match.terms[still_open[0]] = [column.index]


def _column_notes(columns: dict[str, list[Column]], match: HeaderMatch, body: Sequence[Row]) -> list[str]:
    meanings = [f"{' + '.join(quoted(each.header) for each in terms)} as {field}" for field, terms in columns.items()]
    filled = {index for _, cells in body for index, cell in enumerate(cells) if cell}
    headers = dict(enumerate(match.headers))
    ignored = [
        quoted(headers[index]) if headers.get(index) else f"column {column_letters(index)} (no header)"
        for index in sorted({*match.unused, *filled.difference(headers)})
        if headers.get(index) or index in filled
    ]
    read = f"Read {counted(len(body), 'row')}, with {', '.join(meanings)}."
    return [read, f"Ignored {listing(ignored, 30)}."] if ignored else [read]


def _numbered(rows: Sequence[int]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {listing(map(str, rows), 5)}"
