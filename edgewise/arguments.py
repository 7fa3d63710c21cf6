"""Checks for the arguments of the public functions. Each raises an InputError that names the argument."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion


def checked_integer(name: str, value: object, least: float = -math.inf) -> int:
    """The value as an int, if it is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {quoted(value)}")
    if int(value) < least:
        raise InputError(f"{name} is {value}; it must be {least} or more")
    return int(value)


def check_range(name: str, value: object, least: float, most: float) -> None:
    """Require a number from `least` to `most`."""
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= number <= most:
        raise InputError(f"{name} is {quoted(value)}; it must be a number from {least:g} to {most:g}")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Require one of the choices, and suggest the nearest otherwise."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"there is no {name} {quoted(value)}{suggestion(value, choices)}")
