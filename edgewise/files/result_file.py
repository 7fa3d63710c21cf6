"""Reads and writes the result file, in the lowest format that can hold the result."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, TypeVar

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.problem import Calendar
from edgewise.files.disk import PathLike, naming
from edgewise.files.documents import listed, read_json, record, versioned, write_json
from edgewise.files.outage_entries import any_outage_from_entry, outage_to_entry
from edgewise.results.records import Booking, Price, Rejection, Result, Stats

FORMAT = 2
"""The newest format. It adds a booking's `window`, `closed_by_solver`, `unfired` and these counts, where used."""
_NEWER_STATS = {"dive_profit", "market_profit", "shortlisted"}
_DEEPEST = 20

_Entry = TypeVar("_Entry")


def write_result(result: Result, path: PathLike) -> None:
    """Write a result file, whole or not at all."""
    write_json(path, _members(result))


def read_result(path: PathLike, calendar: Calendar | None = None) -> Result:
    """Read a result. One that gives its times as dates needs its problem's `calendar`."""
    with naming(path):
        return result_from_document(read_json(path), calendar)


def result_to_document(result: Result) -> dict[str, Any]:
    """The JSON value of the result's file."""
    return {key: list(value) if isinstance(value, Iterator) else value for key, value in _members(result).items()}


def _members(result: Result) -> dict[str, Any]:
    """The same, with iterators for the long lists."""

    def when(time: int | None) -> int | str | None:
        return result.calendar.moment(time) if result.calendar and time is not None else time

    def booking(each: Booking) -> dict[str, Any]:
        place = {"start": when(each.start)} if each.path is None else {"path": list(each.path)}
        window = {} if each.window is None else {"window": each.window}
        return {"demand": each.demand, "resource": each.resource, **place, **window}

    def price(each: Price) -> dict[str, Any]:
        key, place = ("slot", when(each.slot)) if each.edge is None else ("edge", list(each.edge))
        return {"resource": each.resource, key: place, "shared": each.shared, "exclusive": each.exclusive}

    unused = [name for name in _NEWER_STATS if getattr(result.stats, name) is None]
    stats = attrs.asdict(result.stats, filter=attrs.filters.exclude("bits", *unused))
    closed = {"closed_by_solver": True} if result.closed_by_solver else {}
    unfired = [{"kind": each.kind, **outage_to_entry(each)} for each in result.unfired]
    windows = any(each.window is not None for each in result.schedule)
    is_newer = closed or unfired or windows or stats.keys() & _NEWER_STATS
    return {
        "format": 2 if is_newer else 1,
        "profit": result.profit,
        "upper_bound": result.upper_bound,
        **closed,
        "guarantee": result.guarantee,
        "schedule": map(booking, result.schedule),
        "rejected": ({"demand": each.demand, "reason": each.reason} for each in result.rejected),
        "lost": list(result.lost),
        **({"unfired": unfired} if unfired else {}),
        "prices": None if result.prices is None else map(price, result.prices),
        "stats": stats,
        "options": dict(result.options),
        "version": result.version,
        "interrupted": result.interrupted,
    }


def result_from_document(document: Any, calendar: Calendar | None = None) -> Result:
    """A result from the JSON value of a result file."""
    optional = (
        "guarantee",
        "rejected",
        "lost",
        "unfired",
        "prices",
        "stats",
        "options",
        "version",
        "interrupted",
        "closed_by_solver",
    )
    top = record(versioned(document, "result file", FORMAT), ("profit", "upper_bound", "schedule"), optional)

    def when(value: Any, field: str) -> int | None:
        if value is None:
            return None
        return calendar.parse(value) if calendar and isinstance(value, str) else fields.whole(value, field)

    def booking(entry: Any) -> Booking:
        entry = record(entry, ("demand", "resource"), ("start", "path", "window"))
        ids = fields.name(entry["demand"], "demand"), fields.name(entry["resource"], "resource")
        window = None if entry.get("window") is None else fields.whole(entry["window"], "window")
        return Booking(*ids, when(entry.get("start"), "start"), _vertices(entry.get("path"), "path"), window)

    def price(entry: Any) -> Price:
        entry = record(entry, ("resource",), ("shared", "exclusive", "slot", "edge"))
        shared, exclusive = (float(_number(entry.get(kind, 0), kind)) for kind in ("shared", "exclusive"))
        edge = _vertices(entry.get("edge"), "edge")
        if edge is not None and len(edge) != 2:
            raise InputError(f"edge must be a pair of vertices, not {quoted(edge)}")
        return Price(
            fields.name(entry["resource"], "resource"), shared, exclusive, when(entry.get("slot"), "slot"), edge
        )

    def rejection(entry: Any) -> Rejection:
        entry = record(entry, ("demand", "reason"))
        return Rejection(fields.name(entry["demand"], "demand"), str(entry["reason"]))

    stats = record(top.get("stats", {}), (), attrs.fields_dict(Stats))
    counts: dict[str, Any] = {name: None if value is None else _number(value, name) for name, value in stats.items()}
    if not isinstance(options := top.get("options", {}), dict):
        raise InputError(f"options must be an object, not {quoted(options)}")
    return Result(
        profit=_number(top["profit"], "profit"),
        upper_bound=_number(top["upper_bound"], "upper_bound"),
        guarantee=None if top.get("guarantee") is None else float(_number(top["guarantee"], "guarantee")),
        schedule=_entries(top, "schedule", booking),
        rejected=_entries(top, "rejected", rejection),
        lost=_entries(top, "lost", lambda entry: fields.name(entry, "id")),
        unfired=_entries(top, "unfired", any_outage_from_entry),
        prices=None if top.get("prices") is None else _entries(top, "prices", price),
        stats=Stats(**counts),
        options=_with_floats(options),
        version=str(top.get("version", "")),
        interrupted=bool(top.get("interrupted")),
        closed_by_solver=top.get("closed_by_solver") is True,
        calendar=calendar,
    )


def _entries(top: dict[str, Any], field: str, build: Callable[[Any], _Entry]) -> tuple[_Entry, ...]:
    built = []
    for number, entry in enumerate(listed(top.get(field, []), field), 1):
        try:
            built.append(build(entry))
        except InputError as error:
            raise InputError(f"{field}, entry {number}: {error}") from None
    return tuple(built)


def _vertices(value: Any, field: str) -> tuple[Any, ...] | None:
    def vertex(each: Any, depth: int = 0) -> Any:
        # JSON writes a tuple, such as a grid graph's vertex, as a list.
        if not isinstance(each, list):
            return fields.name(each, "a vertex")
        if depth > _DEEPEST:
            raise InputError("a vertex is nested too deeply")
        return tuple(vertex(part, depth + 1) for part in each)

    return None if value is None else tuple(map(vertex, listed(value, field)))


def _number(value: Any, field: str) -> int | float:
    if type(value) is int and abs(value) < 10**300:
        return value
    if isinstance(value, Decimal | float) and abs(float(value)) < 1e300:
        return float(value)
    raise InputError(f"{field} must be a finite number, not {quoted(value)}")


def _with_floats(value: Any, depth: int = 0) -> Any:
    if depth > _DEEPEST:
        raise InputError("options is nested too deeply")
    if isinstance(value, dict):
        return {key: _with_floats(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list):
        return [_with_floats(each, depth + 1) for each in value]
    return float(value) if isinstance(value, Decimal) else value
