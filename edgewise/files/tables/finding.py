"""Finds the table in a file: its sheet or delimiter, and its header row."""

from collections.abc import Sequence

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.files.tables.headers import TIME_FIELDS, TREE_FIELDS, HeaderMatch, match_headers
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.text.decoding import decoded, unpacked
from edgewise.files.tables.text.delimited import DELIMITERS, all_rows, first_rows, possible_delimiters
from edgewise.files.tables.values.cells import Row, listing

_ROWS_SEARCHED = 50
_MOST_COLUMNS = 16_384


@attrs.frozen
class LocatedTable:
    """A candidate for the table: the filled rows, with the header at index `at`. A sheet has no delimiter."""

    rows: Sequence[Row]
    at: int
    match: HeaderMatch
    delimiter: str | None = None

    @property
    def score(self) -> tuple[bool, int, int]:
        """Ranks the candidates. Even a header that is not enough beats a title, for the sake of the message."""
        return self.match.is_enough, len(self.match.found), sum(map(bool, self.match.headers))


def find_table(content: bytes, options: ReadOptions, notes: list[str]) -> LocatedTable:
    """Locate the table in a file's bytes, or say what its best header lacks."""
    content = unpacked(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old XLS workbook, or one with a password; save it as plain XLSX or CSV")
    found = (_in_workbook if content.startswith(b"PK\x03\x04") else _in_text)(content, options, notes)
    if not found.rows:
        raise InputError("the file is empty")
    row = found.rows[found.at][0]
    if found.match.complaints:
        raise InputError(f"row {row}: {found.match.complaints[0]}")
    if not found.match.is_enough:
        raise InputError(f"row {row}: {_what_is_missing(found.match, options)}")
    return found


def _in_text(content: bytes, options: ReadOptions, notes: list[str]) -> LocatedTable:
    if options.sheet is not None:
        raise InputError("--sheet is for XLSX workbooks, and this is text; leave it out")
    text = decoded(content, options.encoding, notes)
    start = text[:1000].lstrip()
    tries = [_header(first_rows(text, each, _ROWS_SEARCHED), options, each) for each in possible_delimiters(text)]
    found = max(tries, key=lambda each: each.score)
    if not found.match.is_enough and start.startswith(("<", "{", "[", "graph [", "graph\n", "%PDF")):
        raise InputError(
            "this is no table. Give a CSV, TSV or XLSX table, or a problem file whose name ends in .json; "
            "a network goes after --network"
        )
    assert found.delimiter
    if found.delimiter != ",":
        notes.append(f"Cells are separated by {DELIMITERS[found.delimiter]}.")
    return attrs.evolve(found, rows=all_rows(text, found.delimiter))


def _in_workbook(content: bytes, options: ReadOptions, notes: list[str]) -> LocatedTable:
    from edgewise.files.tables.text.workbooks import Workbook

    if options.encoding and not options.networks:
        raise InputError("--encoding is for text files, and this is a workbook; leave it out")
    book = Workbook(content)
    names = book.visible_sheets
    if options.sheet is not None:
        names = [name for name in book.sheets if name.strip().casefold() == options.sheet.strip().casefold()]
        if not names:
            raise InputError(f"there is no sheet {quoted(options.sheet)}{suggestion(options.sheet, book.sheets)}")
    chosen, best = "", _header([], options)
    for name in names:
        found = _header(book.rows(name), options)
        if found.match.is_enough and best.match.is_enough:
            raise InputError(f"sheets {quoted(chosen)} and {quoted(name)} both hold demands; choose with --sheet NAME")
        if found.score > best.score:
            chosen, best = name, found
    if others := [quoted(name) for name in book.sheets if name != chosen]:
        notes.append(f"Read sheet {quoted(chosen)}, and ignored {listing(others)}.")
    return best


def _header(rows: Sequence[Row], options: ReadOptions, delimiter: str | None = None) -> LocatedTable:
    """The row that names the most fields; among equals, the first."""
    tries = [
        LocatedTable(rows, at, match_headers(cells[:_MOST_COLUMNS], options.fields, options.columns), delimiter)
        for at, (_, cells) in enumerate(rows[:_ROWS_SEARCHED])
    ]
    if enough := [each for each in tries if each.match.is_enough]:
        return max(enough, key=lambda each: len(each.match.found))
    return max(tries, key=lambda each: each.score, default=LocatedTable(rows, 0, HeaderMatch(()), delimiter))


def _what_is_missing(match: HeaderMatch, options: ReadOptions) -> str:
    headers = f"the headers are {listing((quoted(each, 30) for each in match.headers if each), 20)}"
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
