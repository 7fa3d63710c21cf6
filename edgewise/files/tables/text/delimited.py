"""From CSV or TSV text to rows."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from algorithms.errors import InputError
from edgewise.files.disk import MOST_RECORDS
from edgewise.files.tables.values.cells import MOST_CELLS, Row, tidy

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}

_DECLARATION = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*\n', re.IGNORECASE)


def possible_delimiters(text: str) -> list[str]:
    """The one that a first line `sep=;` declares, as Excel allows; or else any."""
    declared = _DECLARATION.match(text)
    return [declared[1]] if declared else list(DELIMITERS)


def first_rows(text: str, delimiter: str, count: int) -> list[Row]:
    """As many rows as can be read with a delimiter that may well be the wrong one."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(_rows(text[: 2**20], delimiter, strict=False), count))
    return rows


def all_rows(text: str, delimiter: str) -> list[Row]:
    """The rows that are not empty. Quotes must pair up, since a stray one would swallow the rows after it."""
    check_line_count(text)
    if text.count(delimiter) + text.count("\n") > MOST_CELLS:
        raise InputError(f"it has more than the limit of {MOST_CELLS:,} cells; remove unused columns, or split it")
    try:
        return list(_rows(text, delimiter, strict=True))
    except InputError:
        # Strict reading also refuses spaces after a closing quote, which do no harm. Each match takes a whole
        # quoted cell, so that nothing inside one is changed.
        quoted_cell = f'(?<![^{delimiter}\n])( *+"[^"]*+(?:""[^"]*+)*+")(?: +(?![^{delimiter}\n]))?'
        return list(_rows(re.sub(quoted_cell, r"\1", text), delimiter, strict=True))


def check_line_count(text: str) -> None:
    """Refuse too many rows before any is built. Room is left for a title and a header."""
    if text.count("\n") > MOST_RECORDS + 100:
        raise InputError(f"it has more than the limit of {MOST_RECORDS:,} rows; split the problem")


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    # The same for plain text, and quicker.
    tidied = str.strip if text.isascii() else tidy
    number, declared = 0, _DECLARATION.match(text)
    try:
        if declared:
            next(reader)
            number = 1
        for record in reader:
            number += 1
            if any(cells := list(map(tidied, record))):
                yield number, cells
    except csv.Error as error:
        if "limit" in str(error):
            cause = f"a cell is longer than {csv.field_size_limit():,} characters; is a closing quote missing?"
        else:
            cause = 'a cell opens with a quote (") but does not end with one; close it, and double any quote inside'
        raise InputError(f"row {number + 1}: {cause}") from None
