"""From a file's bytes to a table: finds the rows, and gives each field its columns."""

from collections.abc import Sequence

from algorithms.errors import InputError, quoted
from edgewise.files.flags import column_flag
from edgewise.files.notes import Notes
from edgewise.files.tables.finding import find_table
from edgewise.files.tables.headers import AMBIGUOUS_HEADERS, TIME_FIELDS, header_key
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.rows import by_weekday, cell_at, data_rows, not_skipped
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.columns import arrange_time_columns
from edgewise.files.tables.values.cells import Column, ErrorCell, column_letters, listing
from edgewise.files.tables.values.numerals import Numerals, bit_rate, values_if_number, without_labels
from edgewise.results.wording import counted


def open_table(content: bytes, options: ReadOptions, notes: Notes, other_than: str | None = None) -> Table:
    """Find the table in a file's bytes, on any sheet `other_than` the one named, and give each field its columns."""
    found = find_table(content, options, notes, other_than)
    match, body = found.match, data_rows(found, notes)
    if not body and not options.of_periods:
        raise InputError(f"there are no demands below the header in row {found.header_row}; give each one a row")
    if options.of_periods:
        body = by_weekday(body, match.headers)
    kept = not_skipped(body, match.headers, options, notes)
    body = [body[at] for at in kept]
    numbers = [number for number, _ in body]

    def column(term: int | str) -> Column:
        if isinstance(term, str):
            return Column(term, None, [term] * len(body), numbers)
        cells = [row[term] if term < len(row) else "" for _, row in body]
        return Column(cell_at(match.headers, term), term, cells, numbers)

    filled = {index for _, cells in body for index, cell in enumerate(cells) if cell}
    spare = sorted({*match.unused, *(index for index in filled if index >= len(match.headers))})
    columns = {field: list(map(column, terms)) for field, terms in match.terms.items()}
    # One stray cell far to the right must not cost a column of empty cells for each header before it.
    spare_columns = [column(index) for index in spare if index in filled or cell_at(match.headers, index)][:200]
    table = Table(numbers, [at + 1 for at in kept], columns, spare_columns, notes, found.sheet)
    for each in table.spare:
        if meanings := AMBIGUOUS_HEADERS.get(header_key(each.header)):
            _settle_ambiguous(table, each, meanings, options)
    _refuse_error_cells([each for terms in columns.values() for each in terms])
    if not options.networks:
        arrange_time_columns(table, found, options)
        _refuse_error_cells([*table.days.values(), *(terms[0] for terms in columns.values())])
    for each in columns.get("height", ())[:1]:
        table.height_unit = bit_rate(each.first()) or bit_rate(each.header)
    for field in filter(columns.__contains__, ("profit", "height", "capacity")):
        columns[field] = [without_labels(each, notes) for each in columns[field]]
    numeric = [each for field in (*TIME_FIELDS, "profit", "height", "capacity") for each in columns.get(field, ())]
    table.numerals = Numerals(options.decimal, numeric, found.delimiter == ",", notes)
    return table


def note_columns(table: Table, options: ReadOptions) -> None:
    """Begin the notes with what each column was taken for."""
    meanings = []
    for field in dict.fromkeys([*filter(table.columns.__contains__, options.fields), *table.columns]):
        terms = [table.days[field]] if field in table.days else []
        headers = dict.fromkeys(quoted(each.header) for each in (*terms, *table.columns[field]))
        word = {"release": "start", "deadline": "end"}.get(field, field) if options.of_periods else field
        meanings.append(f"{' + '.join(headers)} as {word}")
    ignored = [
        quoted(each.header) if each.header else f"column {column_letters(each.index or 0)} (no header)"
        for each in table.spare
    ]
    read = f"Read {counted(len(table.rows), 'row')}, with {', '.join(meanings)}."
    table.notes[:0] = [read, f"Ignored {listing(ignored, 30)}."] if ignored else [read]


def _refuse_error_cells(columns: Sequence[Column]) -> None:
    for column in columns:
        if ErrorCell in (types := list(map(type, column.cells))):
            raise column.error(at := types.index(ErrorCell), column.cells[at])


def _settle_ambiguous(table: Table, column: Column, meanings: tuple[str, str], options: ReadOptions) -> None:
    unset = [field for field in options.fields if field not in table.columns and field not in options.columns]
    still_open = [field for field in meanings if field in unset]
    if "id" in meanings and not all(values_if_number(cell) for _, cell in column.filled()):
        still_open = [field for field in still_open if field == "id"]
    if len(still_open) > 1:
        mends = " or ".join(column_flag(field, column.header) for field in meanings)
        raise InputError(f"column {quoted(column.header)} could be the {' or the '.join(meanings)}; give {mends}")
    if still_open:
        table.columns[still_open[0]] = [table.take(column)]
