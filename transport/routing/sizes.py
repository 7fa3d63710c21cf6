"""How many bits a message takes."""

import dataclasses
from collections.abc import Collection, Mapping
from enum import Enum
from numbers import Integral, Rational
from typing import Any

import attrs
import numpy as np


def bits_in(value: Any) -> int:
    """The size of a message's content, without the framing that would tell its parts apart. It is at least 1.

    An integer takes its binary digits, and one more if negative; a float 64; text 8 for each byte of UTF-8; and a
    container or an object what its parts take.
    """
    if type(value) is int:
        return (value.bit_length() or 1) + (value < 0)
    return max(_bits(value, set()), 1)


def _bits(value: Any, enclosing: set[int]) -> int:
    if value is None or isinstance(value, bool | np.bool_):
        return 1
    if isinstance(value, Enum):
        return (len(type(value)) - 1).bit_length()
    if isinstance(value, int | Integral):
        return bits_in(int(value))
    if isinstance(value, float):
        return 64
    if isinstance(value, str):
        return 8 * len(value.encode(errors="replace"))
    if isinstance(value, bytes | bytearray):
        return 8 * len(value)
    if isinstance(value, np.ndarray | np.generic | complex):
        return 8 * np.asarray(value).nbytes
    if id(value) in enclosing:
        return 0
    enclosing.add(id(value))
    total = sum(_bits(part, enclosing) for part in _parts(value))
    enclosing.remove(id(value))
    return total


def _parts(value: Any) -> Collection[Any]:
    if isinstance(value, Mapping):
        return [*value, *value.values()]
    if isinstance(value, Collection):
        return value
    if isinstance(value, Rational):
        return value.numerator, value.denominator
    if attrs.has(type(value)):
        return attrs.astuple(value, recurse=False)
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if hasattr(value, "__dict__"):
        return list(vars(value).values())
    if hasattr(value, "__slots__"):
        return [getattr(value, name, None) for name in value.__slots__]
    return [str(value)]
