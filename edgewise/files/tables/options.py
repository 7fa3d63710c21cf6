"""The options that say how to read a table, checked before the file is."""

import codecs
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta, tzinfo
from decimal import Decimal
from typing import Any

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.fields import Exact, suggestion
from edgewise.arguments import checked_integer
from edgewise.files.disk import PathLike
from edgewise.files.flags import option_flag
from edgewise.files.tables.headers import LINE_FIELDS, PERIOD_FIELDS, TREE_FIELDS, field_named
from edgewise.files.tables.values.cells import TypedCell, tidy
from edgewise.files.tables.values.codes import TIME_FORMATS
from edgewise.files.tables.values.durations import UNITS
from edgewise.files.tables.values.numerals import MARKS, possible_values
from edgewise.files.tables.values.zones import zone_option

_FOR_LINES = ("resources", "step", "day_first", "duration_unit", "timezone", "time_format", "periods", "turnaround")
_FOR_TREES = ("spanning_trees", "vertex_names", "edge_capacity")


@attrs.frozen(kw_only=True)
class ReadOptions:
    """The checked options of `edgewise.load`, which describes each. `duration_unit` is in seconds."""

    resources: Mapping[str, Exact | None] = attrs.field(factory=dict)
    columns: Mapping[str, str] = attrs.field(factory=dict)
    step: str | None = None
    day_first: bool | None = None
    networks: tuple[PathLike, ...] = ()
    spanning_trees: int | None = None
    capacity: Exact | None = None
    decimal: str | None = None
    duration_unit: Exact | None = None
    timezone: tzinfo | None = None
    encoding: str | None = None
    sheet: str | None = None
    vertex_names: str | None = None
    periods: tuple[PathLike, ...] = ()
    turnaround: str | None = None
    edge_capacity: str | None = None
    skip: tuple[tuple[str, str], ...] = ()
    time_format: str | None = None
    # Whether the table to be read is one of `periods`.
    of_periods: bool = False

    @property
    def fields(self) -> tuple[str, ...]:
        """The fields that the table may have."""
        return PERIOD_FIELDS if self.of_periods else TREE_FIELDS if self.networks else LINE_FIELDS


def checked_options(given: Mapping[str, Any]) -> ReadOptions:
    """The record for those of `load`'s keyword arguments that were given."""
    on_trees = "networks" in given
    for name in _FOR_LINES if on_trees else _FOR_TREES:
        if name in given:
            mend = "is for jobs on timelines, so it does not go with --network" if on_trees else "needs --network FILE"
            raise InputError(f"{option_flag(name, given[name])} {mend}")
    decimal = _decimal(given["decimal"]) if "decimal" in given else None
    checks: dict[str, Any] = {
        "resources": lambda value: _resources(value, decimal),
        "columns": lambda value: _columns(value, TREE_FIELDS if on_trees else LINE_FIELDS),
        "step": _length,
        "turnaround": _length,
        "periods": lambda value: _paths("periods", value),
        "edge_capacity": lambda value: tidy(str(value)),
        "skip": _skip,
        "time_format": lambda value: _choice("--time-format", value, tuple(TIME_FORMATS)),
        "day_first": lambda value: _choice("day_first", value, (True, False)),
        "networks": lambda value: _paths("networks", value),
        "spanning_trees": lambda value: checked_integer("--spanning-trees", value, least=1),
        "capacity": lambda value: _amount(value, "--capacity", decimal),
        "decimal": _decimal,
        "duration_unit": _unit,
        "timezone": lambda value: zone_option(str(value)),
        "encoding": _encoding,
        "sheet": str,
        "vertex_names": lambda value: _choice("--vertex-names", value, ("label", "id")),
    }
    return ReadOptions(**{name: checks[name](value) for name, value in given.items()})


def _choice(option: str, value: object, choices: tuple[object, ...]) -> object:
    if value not in choices:
        raise InputError(f"{option} is {quoted(value)}; it must be {' or '.join(map(str, choices))}")
    return value


def _decimal(value: object) -> str:
    word = str(value).lower()
    return str(_choice("--decimal", {".": "point", "dot": "point", ",": "comma"}.get(word, word), MARKS))


def _amount(value: object, option: str, decimal: str | None) -> Exact:
    if isinstance(value, str):
        by_mark = possible_values(tidy(value))
        if not by_mark:
            raise InputError(f"{option} must be a number, not {quoted(value)}")
        if len(set(by_mark.values())) > 1 and "," in value and not decimal:
            raise InputError(f"{option}: the comma in {quoted(value)} is ambiguous; write it with a point or none")
        value = by_mark.get(decimal or "point", next(iter(by_mark.values())))
    return fields.amount(value, option)


def _resources(given: object, decimal: str | None) -> dict[str, Exact | None]:
    pairs: Iterable[tuple[object, object]]
    if isinstance(given, Mapping):
        pairs = given.items()
    else:
        listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        pairs = [str(each).rpartition("=")[::2] if "=" in str(each) else (each, None) for each in listed]
    resources: dict[str, Exact | None] = {}
    for written, capacity in pairs:
        name = tidy(str(fields.name(str(written), "--resource")))
        if not name or "|" in name:
            raise InputError(f"--resource {quoted(written)}: give one name, as in --resource dish or --resource dish=2")
        if name in resources:
            raise InputError(f"--resource {quoted(name)} is given twice; remove one")
        resources[name] = None if capacity is None else _amount(capacity, f"the capacity of {quoted(name)}", decimal)
    return resources


def _columns(given: object, known: tuple[str, ...]) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError(f"columns must map fields to headers, as {{'release': 'arrival'}}, not {quoted(given)}")
    columns: dict[str, str] = {}
    for word, header in given.items():
        field = field_named(str(word), known)
        if field is None and field_named(str(word), TREE_FIELDS):
            raise InputError(f"--column {word} is for demands on networks; give --network FILE")
        if field is None:
            raise InputError(f"--column takes FIELD=HEADER, and {quoted(word)} is no field{suggestion(word, known)}")
        if field in columns:
            raise InputError(f"--column gives {field} twice; to add two columns, write {field}=A+B")
        columns[field] = tidy(str(header or ""))
    return columns


def _length(value: object) -> str:
    if isinstance(value, timedelta):
        return TypedCell(f"{Decimal(value // timedelta(microseconds=1)).scaleb(-6):f}s")
    return TypedCell(tidy(str(value)))


def _paths(option: str, given: Any) -> tuple[PathLike, ...]:
    paths = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"{option} must be the paths of files, not {quoted(paths)}")
    return paths


def _skip(given: Any) -> tuple[tuple[str, str], ...]:
    def several(value: Any) -> Iterable[Any]:
        return value if isinstance(value, Iterable) and not isinstance(value, str) else [value]

    if isinstance(given, Mapping):
        pairs = [(header, "" if each is None else each) for header, values in given.items() for each in several(values)]
    else:
        if wrong := [each for each in several(given) if "=" not in str(each)]:
            raise InputError(f"--skip takes HEADER=VALUE, as in status=cancelled, not {quoted(wrong[0])}")
        pairs = [str(each).partition("=")[::2] for each in several(given)]
    return tuple((tidy(str(header)), tidy(str(value))) for header, value in pairs)


def _unit(value: object) -> Exact:
    if (word := str(value).strip().lower()) not in UNITS:
        raise InputError(f"--duration-unit is {quoted(value)}; it must be ms, s, min, h, d or w")
    return UNITS[word]


def _encoding(value: object) -> str:
    try:
        "".encode(str(value))
        return codecs.lookup(str(value)).name
    except (LookupError, ValueError):
        raise InputError(f"--encoding: there is none called {quoted(value)}; try utf-8, utf-16 or cp1252") from None
