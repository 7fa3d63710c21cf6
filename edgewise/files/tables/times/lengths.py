"""Reads lengths of time in a table's own unit: durations, what --column adds to a time, --step and --turnaround.

Beside clocks, a bare duration with no stated unit is an error, unless one unit makes it the time from start to end.
`1:30` is an hour and a half, unless the unit is seconds or the header says `mm:ss`.
"""

import math
from fractions import Fraction

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from edgewise.files.tables.headers import header_unit
from edgewise.files.tables.table import Table
from edgewise.files.tables.values.cells import Column, TypedCell
from edgewise.files.tables.values.durations import HOUR, MINUTE, seconds_in, unit_name
from edgewise.files.tables.values.numerals import int_if_whole, possible_values, values_if_number

# A spreadsheet's arithmetic on times is off by less than this many seconds.
DRIFT = Fraction(5, 1000)


@attrs.frozen
class Lengths:
    """Reads lengths as seconds or, `in_numbers`, in the unit of the table's plain times.

    A bare number counts the `stated` unit, or else that of its header, or else the `usual` one. Units are in seconds.
    """

    table: Table
    in_numbers: bool
    stated: Exact | None
    usual: Exact | None

    def unit_of(self, column: Column | None) -> Exact | None:
        """What a bare number counts in this column, or in an option."""
        named = header_unit(column.header) if column and column.index is not None else None
        return self.stated or named or self.usual

    def in_column(self, column: Column) -> list[Exact | None]:
        """Each cell's length, or None if it is empty."""
        unit, notes, header = self.unit_of(column), self.table.notes, quoted(column.header)
        cells = {cell for _, cell in column.filled()}
        if unit and not self.in_numbers and any(map(values_if_number, cells)):
            notes.add(f"Numbers in {header} count {unit_name(unit)}.")
        if any(cell.count(":") == 1 and "." not in cell for cell in cells):
            note = f"In {header}, a colon parts {'minutes and seconds' if unit == 1 else 'hours and minutes'}"
            if unit == MINUTE and "h" not in column.header.lower().replace("length", ""):
                notes.warn(f"{note}; for minutes and seconds, put (mm:ss) in the header, or give --duration-unit s.")
            else:
                notes.add(f"{note}.")
        return column.read(lambda cell: self._length(cell, unit, column))

    def in_option(self, text: str | None, flag: str) -> Exact | None:
        """The length that an option gives, if it was given."""
        try:
            return None if text is None else self._length(text, self.unit_of(None), None)
        except InputError as error:
            raise InputError(f"{flag}: {error}") from None

    def _length(self, text: str, unit: Exact | None, column: Column | None) -> Exact:
        def number(numeral: str) -> Exact:
            return self.table.numerals.value(TypedCell(numeral) if isinstance(text, TypedCell) else numeral, column)

        if possible_values(text):
            if (count := number(text)) < 0:
                raise InputError(f"{quoted(text)} is negative; a length of time is zero or more")
            if self.in_numbers or not count:
                return count
            if unit is None:
                mend = "give it, as in --duration-unit min" if column else f"write it as {text}min or {text}h"
                raise InputError(f"{quoted(text)} has no unit, beside times that have a clock; {mend}")
            exact = Fraction(count * unit)
            has_drifted = unit >= MINUTE and exact > 1 and abs(exact - round(exact)) <= DRIFT
            return round(exact) if has_drifted else int_if_whole(exact)
        seconds = int_if_whole(seconds_in(text, number, MINUTE if unit == 1 else HOUR))
        if not self.in_numbers:
            return seconds
        if unit is None:
            mend = "say what they count, as in --duration-unit min, or what they stand for, with --time-format"
            raise InputError(f"{quoted(text)} has a unit, but the times are plain numbers; {mend}")
        if (count := Fraction(seconds) / unit).denominator != math.gcd(count.denominator, 10**200):
            raise InputError(f"{quoted(text)} is no decimal number of {unit_name(unit)}; write times in a finer unit")
        return int_if_whole(count)
