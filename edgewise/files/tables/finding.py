"""Finds the table in a file: its sheet or delimiter, and its header row."""

from collections.abc import Sequence, Set
from datetime import date

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.files.notes import Notes
from edgewise.files.tables.diagnosis import looks_like_data, refuse_other_text, what_is_missing
from edgewise.files.tables.headers import HeaderMatch, match_headers
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.text.decoding import decoded, unpacked
from edgewise.files.tables.text.delimited import DELIMITERS, all_rows, first_rows, possible_delimiters
from edgewise.files.tables.text.signatures import refuse_foreign_bytes
from edgewise.files.tables.values.cells import Row, listing
from edgewise.files.tables.values.timestamps import kind_of, split_range, weekdays_in

_ROWS_SEARCHED = 50
_MOST_COLUMNS = 16_384


@attrs.frozen
class LocatedTable:
    """A candidate for the table: the filled rows, with the header at index `at`. A sheet has no delimiter."""

    rows: Sequence[Row]
    at: int
    match: HeaderMatch
    delimiter: str | None = None
    sheet: "Sheet | None" = None

    @property
    def score(self) -> tuple[bool, int, int]:
        """Ranks the candidates. Even a header that is not enough beats a title, for the sake of the message."""
        return self.match.is_enough, len(self.match.found), sum(map(bool, self.match.headers))

    @property
    def header_row(self) -> int:
        """The header's row number."""
        return self.rows[self.at][0]

    def lacking(self, options: ReadOptions) -> InputError:
        """The error for a header that is not enough."""
        return InputError(f"row {self.header_row}: {what_is_missing(self.rows, self.at, self.match, options)}")


@attrs.frozen
class Sheet:
    """What a table needs to know of the sheet that it is on."""

    name: str
    day_zero: date
    hidden_rows: Set[int]


def find_table(content: bytes, options: ReadOptions, notes: Notes, other_than: str | None = None) -> LocatedTable:
    """Locate the table in a file's bytes, or say what its best header lacks. `other_than` is a sheet to pass over."""
    content = unpacked(content)
    refuse_foreign_bytes(content)
    is_workbook = content.startswith(b"PK\x03\x04")
    found = _in_workbook(content, options, notes, other_than) if is_workbook else _in_text(content, options, notes)
    if not found.rows:
        raise InputError("the file is empty")
    if found.match.complaints:
        raise InputError(f"row {found.header_row}: {found.match.complaints[0]}")
    if not _may_be_enough(found, options):
        raise found.lacking(options)
    return found


def _may_be_enough(found: LocatedTable, options: ReadOptions) -> bool:
    """Whether the header is enough, or the first row has a time that can stand in for a missing column."""
    if found.match.is_enough or options.networks or looks_like_data(found.match.headers):
        return found.match.is_enough
    cells = [cell for _, row in found.rows[found.at + 1 : found.at + 2] for cell in row[:100] if cell]
    return any(kind_of(cell) or split_range(cell) or weekdays_in(cell) for cell in cells)


def _in_text(content: bytes, options: ReadOptions, notes: Notes) -> LocatedTable:
    if options.sheet is not None:
        raise InputError("--sheet is for XLSX workbooks, and this is text; leave it out")
    text = decoded(content, options.encoding, notes)
    tries = [_header(first_rows(text, each, _ROWS_SEARCHED), options, each) for each in possible_delimiters(text)]
    found = max(tries, key=lambda each: each.score)
    if not found.match.is_enough or found.match.by_keyword or found.match.complaints:
        refuse_other_text(text)
    assert found.delimiter
    if found.delimiter != ",":
        notes.append(f"Cells are separated by {DELIMITERS[found.delimiter]}.")
    if found.rows and not _may_be_enough(found, options):
        return found
    return attrs.evolve(found, rows=all_rows(text, found.delimiter))


def _in_workbook(content: bytes, options: ReadOptions, notes: Notes, other_than: str | None) -> LocatedTable:
    from edgewise.files.tables.text.workbooks import Workbook

    if options.encoding and not (options.networks or options.periods):
        raise InputError("--encoding is for text files, and this is a workbook; leave it out")
    book = Workbook(content)
    names = [name for name in book.visible_sheets if name != other_than]
    if other_than is not None and not names:
        raise InputError("its one sheet holds the jobs; put the periods on a second sheet, or in a file of their own")
    if options.sheet is not None:
        names = [name for name in book.sheets if name.strip().casefold() == options.sheet.strip().casefold()]
        if not names:
            raise InputError(f"there is no sheet {quoted(options.sheet)}{suggestion(options.sheet, book.sheets)}")
    chosen, best = "", _header([], options)
    for name in names:
        found = _header(book.rows(name), options)
        if found.match.is_enough and best.match.is_enough:
            if bool(found.match.by_keyword) == bool(best.match.by_keyword):
                both = f"sheets {quoted(chosen)} and {quoted(name)} both hold"
                if options.of_periods:
                    raise InputError(f"{both} times; save the periods as a file of their own")
                raise InputError(f"{both} demands; choose with --sheet NAME")
            if best.match.by_keyword:
                chosen, best = name, found
        elif found.score > best.score:
            chosen, best = name, found
    if others := [quoted(name) for name in book.sheets if name != chosen]:
        notes.append(f"Read sheet {quoted(chosen)}, and ignored {listing(others)}.")
    return attrs.evolve(best, sheet=Sheet(chosen, book.day_zero, book.hidden_rows.get(chosen, set())))


def _header(rows: Sequence[Row], options: ReadOptions, delimiter: str | None = None) -> LocatedTable:
    """The row that names the most fields; among equals, the first."""
    tries = [
        LocatedTable(rows, at, match_headers(cells[:_MOST_COLUMNS], options.fields, options.columns), delimiter)
        for at, (_, cells) in enumerate(rows[:_ROWS_SEARCHED])
    ]
    if enough := [each for each in tries if each.match.is_enough]:
        return max(enough, key=lambda each: (not each.match.by_keyword, len(each.match.found)))
    return max(tries, key=lambda each: each.score, default=LocatedTable(rows, 0, HeaderMatch(()), delimiter))
