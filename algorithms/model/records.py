"""What the records that users build and receive have in common."""

import dataclasses
import html
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias, TypeVar

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, is_list, suggestion

Number: TypeAlias = Exact | float | Decimal
_Record = TypeVar("_Record")

store = object.__setattr__
"""Sets a field of a frozen record to its checked form."""


def unchecked(value: Number) -> Exact:
    """Lets type checkers accept any number. The record converts it later, when it can name itself in an error."""
    return value  # type: ignore[return-value]


def tabular(record: type[_Record]) -> type[_Record]:
    """Makes an attrs record a dataclass too, so that pandas turns a list of them into one column for each field."""
    return dataclasses.dataclass(init=False, repr=False, eq=False, match_args=False)(record)


def abridged(values: Sequence[object]) -> str:
    """The repr of a tuple that may be very long: its first few, and how many follow."""
    if len(values) <= 3:
        return repr(values)
    return f"({', '.join(map(repr, values[:3]))}, … {len(values) - 3:,} more)"


def html_table(caption: str, facts: Iterable[tuple[str, str]]) -> str:
    """Labelled facts as a notebook shows them. All text is escaped, and Jupyter is told not to read `$` as maths."""
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><th {left}>{html.escape(label)}</th><td {left}>{html.escape(text)}</td></tr>" for label, text in facts
    )
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption {left}>{html.escape(caption)}</caption>{rows}</table>'
    )


def as_record(kind: type[_Record], value: object, place: str) -> _Record:
    """The value as a record of this kind. It may be one already, or a mapping with the keys of a problem file."""
    if isinstance(value, kind):
        return value
    try:
        if not isinstance(value, Mapping):
            raise InputError(f"must be an object or a {kind.__name__} record, not {quoted(value)}")
        known = attrs.fields_dict(kind)  # type: ignore[arg-type]
        for key in value:
            if key not in known:
                raise InputError(f"unknown key {quoted(key)}{suggestion(key, known)}")
        for key, field in known.items():
            if field.default is attrs.NOTHING and key not in value:
                raise InputError(f"{key} is missing")
        return kind(**value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def as_records(kind: type[_Record], values: Any, noun: str) -> tuple[_Record, ...]:
    """A list of records or mappings, as a tuple of records. An error names the entry by `noun` and number."""
    if not is_list(values):
        raise InputError(f"{noun}s must be a list, not {quoted(values)}")
    return tuple(
        value if type(value) is kind else as_record(kind, value, f"{noun} number {number}")
        for number, value in enumerate(values, 1)
    )
