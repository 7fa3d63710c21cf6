"""Cells and columns, and how a message points at one. Every cell is text until a field gives it a meaning."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeAlias, TypeVar

import attrs

from algorithms.errors import InputError, quoted

# A row's number as a spreadsheet shows it, and its cells.
Row: TypeAlias = tuple[int, Sequence[str]]

MOST_CELLS = 20_000_000

_Value = TypeVar("_Value")
_YES = {"yes", "y", "true", "t", "1", "x", "✓", "✔", "☑", "on", "pinned", "fixed", "locked"}
_YES |= {"ja", "wahr", "oui", "vrai"}
_NO = {"", "no", "n", "false", "f", "0", "-", "–", "☐", "off", "nan", "null", "nein", "falsch", "non", "faux"}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")


class TypedCell(str):
    """The text of a value that was stored as a number, so that its decimal mark is known to be a point."""


class ErrorCell(str):
    """Stands for a workbook's cell that has no value, and says what is wrong with it."""


class MergedRow(list[str]):
    """A sheet's row in which the cells at the indexes `copied` are merged with the row above."""

    copied: frozenset[int] = frozenset()


def tidy(text: str) -> str:
    """The text without the differences that nobody can see."""
    if type(text) is not str:
        return text
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()


def loose_key(name: str) -> str:
    """The name without the slips of typing it again: letter case, wide letters, doubled spaces, a final . or .0."""
    key = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
    return key[:-2] if key.endswith(".0") and key[:-2].isdigit() else key


def yes_or_no(cell: str) -> bool:
    """Read a cell that marks its row, or does not."""
    if (word := loose_key(cell)) not in _YES and word not in _NO:
        raise InputError(f"{quoted(cell)} is neither yes nor no; write yes, no, or nothing")
    return word in _YES


def is_dividing_line(cells: Sequence[str]) -> bool:
    """Whether the row is only a line of dashes or a code fence."""
    return all(not cell.strip("-–—=_: ") or cell.startswith("```") for cell in cells)


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column: 0 is A, and 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def listing(words: Iterable[str], most: int = 8) -> str:
    """The first few words with commas between, and a count of the rest."""
    rest = iter(words)
    first, more = ", ".join(islice(rest, most)), sum(1 for _ in rest)
    return f"{first} and {more:,} more" if more else first


def rows_named(numbers: Sequence[int]) -> str:
    """Row numbers for a message, as `rows 2, 5`."""
    return f"{'row' if len(numbers) == 1 else 'rows'} {listing(map(str, numbers), 5)}"


@attrs.frozen(eq=False)
class Column:
    """The cells under a header, and the number of each one's row. A constant from --column has no `index`."""

    header: str
    index: int | None
    cells: Sequence[str]
    rows: Sequence[int]

    def address(self, at: int) -> str:
        """Where the cell at this index is, as a spreadsheet says it."""
        return "--column" if self.index is None else f"cell {column_letters(self.index)}{self.rows[at]}"

    def quote(self, at: int) -> str:
        """The cell's text and address, for a message."""
        return f"{quoted(self.cells[at])} in {self.address(at)}"

    def error(self, at: int, complaint: object) -> InputError:
        """An error that names the cell at this index."""
        if self.index is None:
            return InputError(f"--column: {complaint}")
        return InputError(f"row {self.rows[at]}, column {quoted(self.header)} ({self.address(at)}): {complaint}")

    def filled(self) -> Iterator[tuple[int, str]]:
        """The index and text of each cell that is not empty."""
        return ((at, cell) for at, cell in enumerate(self.cells) if cell)

    def first(self) -> str:
        """The first cell that is not empty, if there is one."""
        return next(filter(None, self.cells), "")

    def rewritten(self, change: Callable[[str], str]) -> "Column":
        """The column with each filled cell changed."""
        return attrs.evolve(self, cells=[cell or "" for cell in self.read(change)])

    def read(self, parse: Callable[[str], _Value]) -> list[_Value | None]:
        """Each cell's value, or None if it is empty. Real columns repeat themselves, so each text is parsed once."""
        # A workbook's number may mean something else than the same text.
        is_mixed = len(set(map(type, self.cells))) > 1
        keys: Sequence[object] = list(zip(map(type, self.cells), self.cells, strict=True)) if is_mixed else self.cells
        known: dict[object, _Value | None] = {}
        for key, cell in dict(zip(keys, self.cells, strict=True)).items():
            try:
                known[key] = parse(cell) if cell else None
            except InputError as error:
                raise self.error(keys.index(key), error) from None
        return list(map(known.__getitem__, keys))


def natural_order(name: str) -> tuple[list[str], str]:
    """A sort key that puts `room 2` before `room 10`."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"([0-9]+)", name)], name
