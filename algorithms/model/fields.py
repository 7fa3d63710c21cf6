"""Checks for the single fields of a record. Each returns the value in its one stored form.

The records check their own fields, and name the demand in the error. A converter such as cattrs would turn "3" or true
into a number.
"""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeAlias, TypeGuard

from algorithms.errors import InputError, quoted

Name: TypeAlias = str | int
Exact: TypeAlias = int | Fraction

# Prices are floats. Within these magnitudes no product or quotient of a profit, a height and a capacity overflows.
LARGEST_EXPONENT = 60
_LARGEST = 10**LARGEST_EXPONENT
_MOST_DIGITS = 400
_MOST_BITS = 14_000


def name(value: object, field: str) -> Name:
    """An id: text or a whole number."""
    if isinstance(value, str):
        if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
            raise InputError(f"{field} {quoted(value)} holds half of a surrogate pair, which is not text")
        return value
    if type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool)):
        return int(value)
    raise InputError(f"{field} must be text or a whole number, not {quoted(value)}")


def names(values: object, field: str) -> tuple[Name, ...] | None:
    """A list of ids without repeats, or None."""
    if values is None:
        return None
    if not is_list(values):
        raise InputError(f"{field} must be a list of names, not {quoted(values)}")
    return tuple(dict.fromkeys([name(value, field) for value in values]))


def is_list(values: object) -> TypeGuard[Iterable[Any]]:
    """Whether the value holds several others in order: it can be iterated over, and is no text or mapping."""
    # The tests for abstract types are slow, and the usual types need none.
    return type(values) in (list, tuple) or (isinstance(values, Iterable) and not isinstance(values, str | Mapping))


def exact(value: object, field: str) -> Exact:
    """The number as it was written: the float 0.1 means one tenth."""
    if type(value) is int and -_LARGEST <= value <= _LARGEST:
        return value
    number = _fraction(value, field)
    if number and not Fraction(1, _LARGEST) <= abs(number) <= _LARGEST:
        raise InputError(_out_of_range(field))
    return int(number) if number.denominator == 1 else number


def amount(value: object, field: str) -> Exact:
    """A height or capacity: exact, and zero or more."""
    number = exact(value, field)
    if number < 0:
        raise InputError(f"{field} is {plain(number)}; it must be zero or more")
    return number


def whole(value: object, field: str) -> int:
    """A time or a count."""
    if type(value) is int:
        if value.bit_length() > _MOST_BITS:
            raise InputError(f"{field} has thousands of digits, more than Python will write")
        return value
    number = _fraction(value, field)
    if number.denominator != 1:
        raise InputError(f"{field} must be a whole number, not {quoted(value)}; use a finer unit")
    return int(number)


def length(value: object, field: str) -> int:
    """A length of time: whole, and zero or more."""
    number = whole(value, field)
    if number < 0:
        raise InputError(f"{field} is {quoted(number)}; it must be zero or more")
    return number


def plain(number: Exact | float) -> int | float:
    """The number as JSON and people write it."""
    if isinstance(number, Fraction):
        return int(number) if number.denominator == 1 else float(number)
    return number


def suggestion(value: object, known: Iterable[object]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else the first few."""
    by_text = {str(each): each for each in known}
    if close := get_close_matches(str(value)[:100], list(by_text)[:10_000], n=1):
        return f"; did you mean {quoted(by_text[close[0]])}?"
    listed = ", ".join(quoted(each) for each in list(by_text.values())[:10])
    return f"; known: {listed}{', …' if len(by_text) > 10 else ''}" if by_text else ""


def _fraction(value: object, field: str) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{field} must be a number, not {quoted(value)}")
    if isinstance(value, Integral):
        return Fraction(int(value))
    if isinstance(value, Fraction):
        return value
    written = value if isinstance(value, Decimal) else Decimal(str(value))
    if not written.is_finite():
        raise InputError(f"{field} must be a finite number, not {'NaN' if math.isnan(written) else value}")
    # Expanding 1e999999999 would take minutes, so look at its size first.
    _, digits, exponent = written.as_tuple()
    if len(digits) + abs(int(exponent)) > _MOST_DIGITS:
        raise InputError(_out_of_range(field))
    return Fraction(written)


def _out_of_range(field: str) -> str:
    return f"{field} is out of range; use a unit that puts it between 1e-{LARGEST_EXPONENT} and 1e{LARGEST_EXPONENT}"
