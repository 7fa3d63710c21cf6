"""Numbers as people write them: with either decimal mark, grouped digits, a currency or a percent sign."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.fields import Exact, plain
from edgewise.files.tables.values.cells import Column, TypedCell

MARKS = ("point", "comma")

_LONGEST = 200
_CURRENCY = re.compile(r"(?:US|R|[AC])?\$|[€£¥₹₩₽₺₪]|EUR|USD|GBP|CHF|JPY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł")
# What may stand beside an amount: a currency before it, and a currency or a unit after it.
_SIGN = r"[$£¥\u058f\u09f3\u0e3f\u20a0-\u20c0]"
_LABEL = re.compile(
    rf"(?:^|(?<=^[-+(]))(?:[A-ZÂ]{{0,3}}{_SIGN}|[A-Z]{{3}}|R[sMp]?\.?|S?Fr\.|[Kk]r\.?)(?= ?[-+(]?[\d.,])"
    rf"|(?<=[\d-]) ?(?:{_SIGN}|[^\W\d_]{{1,12}}(?:/s)?\.?)(?=\)?$)"
)
# A capital B would be bytes.
_BIT_RATE = re.compile(r"(?<![A-Za-z])([kmgtKMGT]?)(?:bps|bit/s|b/s|bits?)(?![A-Za-z])")
_MULTIPLIERS = {"k", "m", "mm", "mn", "mio", "million", "b", "bn", "g", "e", "thousand", "tsd"}
# The commonest decimals, for a quick path. Three places could be a group of thousands.
_SIMPLE = re.compile(r"([0-9]{1,20})([.,])([0-9]{1,2}|[0-9]{4,20})")
_SIGNS = str.maketrans({"−": "-", "–": "-", "\u2019": "'"})


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if grouping == "," else ""
    whole = rf"[1-9]\d{{0,2}}(?:[{grouping}]\d{{3}})+|[1-9]\d{{0,2}}(?:[ ']\d{{3}})+{indian}|\d*"
    return re.compile(rf"([-+]?) ?(?=[{mark}]?\d)({whole})(?:[{mark}](\d*))?([eE][-+]?\d{{1,4}})? ?(%?)", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def possible_values(text: str) -> dict[str, Exact]:
    """The text's value under each decimal mark that makes it a number."""
    if len(text) > _LONGEST:
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(MARKS, int(text))
    if simple := _SIMPLE.fullmatch(text):
        whole, mark, fraction = simple.groups()
        return {"point" if mark == "." else "comma": int_if_whole(Fraction(int(whole + fraction), 10 ** len(fraction)))}
    bare = _CURRENCY.sub("", text, count=1).strip()
    if not bare.isascii():
        # NFKC turns wide digits and thin spaces into plain ones; it must not turn 10² into 102.
        if any(letter.isnumeric() and not letter.isdecimal() for letter in bare):
            return {}
        bare = unicodedata.normalize("NFKC", bare).translate(_SIGNS)
    if bare.endswith((",-", ".-")):
        bare = bare[:-2]
    if bare.startswith("(") and bare.endswith(")"):
        bare = "-" + bare[1:-1].strip()
    values: dict[str, Exact] = {}
    for mark in MARKS[:1] if isinstance(text, TypedCell) else MARKS:
        if found := _PATTERNS[mark].fullmatch(bare):
            sign, whole, fraction, exponent, percent = found.groups("")
            digits = "".join(filter(str.isdigit, whole))
            value = fields.exact(Decimal(f"{sign}0{digits}.{fraction}0{exponent}"), "the number")
            values[mark] = int_if_whole(Fraction(value, 100)) if percent else value
    return values


def values_if_number(text: str) -> dict[str, Exact]:
    """`possible_values` for a first look at a cell: one out of range is reported only when it is read."""
    try:
        return possible_values(text)
    except InputError:
        return {}


def without_labels(column: Column, notes: list[str]) -> Column:
    """The column without the currency or unit beside its amounts, which must be the same throughout."""
    labels: dict[str, int] = {}
    bare: dict[str, str] = {}
    for at, cell in column.filled():
        if cell not in bare and not cell.isdigit() and len(cell) < _LONGEST and (found := _LABEL.search(cell)):
            label = found[0].strip().rstrip(".")
            amount = _LABEL.sub("", cell).strip()
            is_scaled = any(each.strip(" .").lower() in _MULTIPLIERS for each in _LABEL.findall(cell))
            if not is_scaled and values_if_number(amount):
                labels.setdefault(label.casefold().removesuffix("s"), at)
                bare[cell] = amount
    if not labels:
        return column
    first, *others = labels.values()
    if others:
        raise column.error(others[0], f"its currency or unit is not that of {column.quote(first)}; write all in one")
    if not _CURRENCY.search(cell := column.cells[first]):
        notes.append(f"Read {quoted(cell)} as {bare[cell]}, and the rest of {quoted(column.header)} likewise.")
    return column.rewritten(lambda cell: bare.get(cell, cell))


def bit_rate(text: str) -> int | None:
    """The bits a second in the unit that a cell or a header names, as do `10 Gbit/s` and `load (Mbps)`."""
    found = _BIT_RATE.search(text[:_LONGEST])
    return 1000 ** " kmgt".index(found[1].lower() or " ") if found else None


def without_bit_rate(cell: str) -> str:
    """The cell without such a unit."""
    return _BIT_RATE.sub("", cell).strip() if bit_rate(cell) else cell


def int_if_whole(number: Exact) -> Exact:
    """The number as an int if it is whole, since ints are quicker than fractions."""
    return number.numerator if number.denominator == 1 else number


class Numerals:
    """Reads a table's numbers. `1,234` follows --decimal, or else the other numbers of its column or table."""

    def __init__(self, decimal: str | None, columns: Sequence[Column], in_commas: bool, notes: list[str]) -> None:
        self._decimal, self._columns, self._in_commas, self._notes = decimal, columns, in_commas, notes
        self._evidence: dict[Column, dict[str, str]] = {}
        self._noted: set[tuple[Column | None, str]] = set()

    def read(self, column: Column) -> list[Exact | None]:
        """Each cell's number, or None if it is empty."""
        return column.read(lambda cell: self.value(cell, column))

    def value(self, text: str, column: Column | None = None) -> Exact:
        """The number that the text means in this column."""
        by_mark = possible_values(text)
        if not by_mark:
            raise InputError(f"{quoted(text)} is not a number; write one, or leave the cell empty")
        if isinstance(text, TypedCell):
            return by_mark["point"]
        if self._decimal:
            if self._decimal not in by_mark:
                raise InputError(f"{quoted(text)} is not a number with --decimal {self._decimal}; mend one of them")
            return by_mark[self._decimal]
        if "point" not in by_mark:
            self._note(None, "comma", f"Read {quoted(text)} as {plain(by_mark['comma'])}, with a decimal comma.")
            return by_mark["comma"]
        if by_mark.get("comma", by_mark["point"]) == by_mark["point"]:
            return by_mark["point"]
        return self._settled(text, by_mark, column)

    def _settled(self, text: str, by_mark: dict[str, Exact], column: Column | None) -> Exact:
        evidence = self._evidence_in(column) if column else {}
        if not evidence:
            evidence = {mark: cell for each in self._columns for mark, cell in self._evidence_in(each).items()}
        if len(evidence) == 1:
            ((mark, proof),) = evidence.items()
            reason = f"as {proof} has a decimal {mark}"
        elif not evidence and self._in_commas and "." in text:
            mark, reason = "point", "as files that are separated by commas have decimal points"
        else:
            point, comma = (f"{plain(by_mark[mark])} (--decimal {mark})" for mark in MARKS)
            raise InputError(f"{quoted(text)} could be {point} or {comma}; give one of those options")
        if mark == "comma" or "," in text or not evidence:
            self._note(column, mark, f"Read {quoted(text)} as {plain(by_mark[mark])}, {reason}.")
        return by_mark[mark]

    def _evidence_in(self, column: Column) -> dict[str, str]:
        """For each mark, a cell of the column that is a number with that mark only."""
        if column not in self._evidence:
            firsts = {cell: at for at, cell in reversed(list(column.filled())) if not isinstance(cell, TypedCell)}
            evidence: dict[str, str] = {}
            for cell, at in sorted(firsts.items(), key=lambda pair: pair[1]):
                marks = list(values_if_number(cell))
                if len(marks) == 1 and marks[0] not in evidence and column.index is not None:
                    evidence[marks[0]] = column.quote(at)
            self._evidence[column] = evidence
        return self._evidence[column]

    def _note(self, column: Column | None, mark: str, note: str) -> None:
        if (column, mark) not in self._noted:
            self._noted.add((column, mark))
            self._notes.append(note)
