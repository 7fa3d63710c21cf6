"""A table whose columns have been given their meanings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import attrs

from algorithms.errors import InputError
from algorithms.model.fields import Exact, plain
from edgewise.files.notes import Notes
from edgewise.files.tables.finding import Sheet
from edgewise.files.tables.headers import header_keywords
from edgewise.files.tables.values.cells import Column, rows_named, yes_or_no
from edgewise.files.tables.values.numerals import Numerals, values_if_number

_WINDOW_WORDS = {"release", "earliest", "ready", "deadline", "due", "latest", "window", "available", "availability"}
_WINDOW_WORDS |= {"notbefore", "notafter"}


@attrs.define
class Table:
    """The cells of a table, by field.

    Attributes:
        rows: Each demand's row number in the file.
        places: Each demand's place below the header, from 1, which neither a title nor --skip changes.
        columns: The columns of each field, which add up. Beside the fields there may be `zone`, `all day` and
            `pinned start`.
        days: The dates, weekdays or day numbers for a field whose own column has times of day.
        spare: The columns that hold no field.
        time_format: How numbers in the time columns were coded, if they were.
        bare_unit: The seconds in a bare length of time, where that format implies it.
        height_unit: The bits a second in a height of 1, where its cells or its header say so.
    """

    rows: Sequence[int]
    places: Sequence[int]
    columns: dict[str, list[Column]]
    spare: list[Column]
    notes: Notes
    sheet: Sheet | None
    days: dict[str, Column] = attrs.field(factory=dict)
    time_format: str | None = None
    bare_unit: Exact | None = None
    height_unit: int | None = None
    numerals: Numerals = attrs.field(init=False)

    @property
    def has_windows(self) -> bool:
        """Whether the headers speak of a window (release, due), and not of a booking's own times (start, check-out)."""
        return self.times_are_called(_WINDOW_WORDS)

    @property
    def has_stays(self) -> bool:
        """Whether the headers speak of guests' stays."""
        return self.times_are_called({"checkin", "checkout", "arrival", "departure"}) and not self.has_windows

    def times_are_called(self, words: set[str]) -> bool:
        """Whether the header of the release or the deadline has one of these words."""
        points = [self.columns[field][0] for field in ("release", "deadline") if field in self.columns]
        return any(words & header_keywords(column.header) for column in points)

    def take(self, column: Column) -> Column:
        """Give a spare column a use."""
        self.spare = [each for each in self.spare if each.index != column.index]
        return column

    def ids(self) -> Sequence[str]:
        """Each row's id: its cell, or its place in the table."""
        if "id" not in self.columns:
            self.notes.append("There is no id column, so the demands are numbered from 1 in the order of their rows.")
            return list(map(str, self.places))
        (column,) = self.columns["id"]
        if "" in column.cells:
            mend = "fill it in, or number the rows with --column id="
            raise column.error(column.cells.index(""), f"the id is empty; {mend}")
        return list(map(str, column.cells))

    def amounts(self, field: str) -> list[Exact | None]:
        """Each row's profit, height or capacity; None where it gives none."""
        columns = self.columns.get(field, ())
        with declinable(field, any(not values_if_number(each.first()) for each in columns) and field != "capacity"):
            terms = [self.numerals.read(column) for column in columns]
        totals: list[Exact | None] = added(terms) if terms else [None] * len(self.rows)
        for at, total in enumerate(totals) if field != "profit" else ():
            if total is not None and total < 0:
                raise self.columns[field][0].error(at, f"{field} is {plain(total)}; it must be zero or more")
        return totals

    def marked(self, field: str) -> list[bool]:
        """Whether each row says yes in the field's column, if there is one."""
        if field not in self.columns:
            return [False] * len(self.rows)
        return list(map(bool, self.columns[field][0].read(yes_or_no)))

    def note_defaults(self, field: str, rows: Sequence[int]) -> None:
        """Note that the field is 1 in these rows, or in all for lack of a column."""
        if field not in self.columns:
            self.notes.append(f"There is no {field} column, so every {field} is 1.")
        elif rows:
            self.notes.append(f"The {field} is empty, and so 1, in {rows_named(rows)}.")


@contextmanager
def declinable(field: str, may_be_other: bool) -> Iterator[None]:
    """If the field's column `may_be_other` than it was taken for, add to any complaint how to leave it unread."""
    try:
        yield
    except InputError as error:
        mend = f". If the column is not the {field}, give --column {field}=" * may_be_other
        raise InputError(f"{error}{mend}") from None


def added(terms: Sequence[Sequence[Exact | None]]) -> list[Exact | None]:
    """The sums by row. An empty cell adds nothing, and a row of them has no sum."""
    if len(terms) == 1:
        return list(terms[0])
    return [None if row.count(None) == len(row) else sum(each or 0 for each in row) for row in zip(*terms, strict=True)]


def names_in(cell: str) -> tuple[str, ...]:
    """The distinct names in a cell such as `a|b`."""
    return tuple(dict.fromkeys(filter(None, map(str.strip, cell.split("|")))))
