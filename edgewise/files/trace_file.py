"""The trace file: a header, then one JSON event to a line.

Format 2 adds the events of `simulate` and of the market, and the faults of edges and of the controller.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, get_args

import attrs

from algorithms.errors import InputError, quoted
from edgewise.events import Event, NodeEvent, Observer, TickEvent
from edgewise.files.disk import PathLike, naming, writing_whole
from edgewise.files.documents import plain_name, record, versioned
from edgewise.files.outage_entries import CONTROLLER_ENTRY
from edgewise.outages import CONTROLLER
from edgewise.version import __version__

FORMAT = 2

_EVENT_TYPES = {kind.event: kind for kind in get_args(Event)}


@contextmanager
def writing_trace(path: PathLike, options: Mapping[str, Any]) -> Iterator[Observer]:
    """An observer that writes the trace of a run with these options, in the lowest format that can hold it."""
    plan = options.get("faults") or {}
    newer = "protocol" in options or options.get("improve") == "market" or "cuts" in plan
    newer = newer or any(crash["demand"] == CONTROLLER_ENTRY for crash in plan.get("crashes", ()))
    encode = json.JSONEncoder(default=plain_name, separators=(",", ":")).encode
    with writing_whole(path) as add:

        def header(version: int) -> str:
            return encode({"format": version, "event": "header", "version": __version__, "options": options}) + "\n"

        def write(event: Event) -> None:
            if isinstance(event, NodeEvent | TickEvent):
                return
            entry = {"event": event.event} | attrs.asdict(event, recurse=False)
            if entry.get("demand") is CONTROLLER:
                entry["demand"] = CONTROLLER_ENTRY
                # A stepped run may crash the controller with no plan to say so.
                add(header(FORMAT), amend=True)
            add(encode(entry) + "\n")

        add(header(FORMAT if newer else 1))
        yield write


def read_trace(path: PathLike) -> Iterator[Event]:
    """The file's events, one at a time."""
    with naming(path):
        try:
            with open(path, "rb") as file:
                versioned(_parsed(file.readline(), 1), "trace file", FORMAT)
                for number, line in enumerate(file, 2):
                    if line.strip():
                        yield _event(_parsed(line, number), number)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}") from None


def _parsed(line: bytes, number: int) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        raise InputError(f"line {number}: this is not JSON in UTF-8") from None


def _event(entry: Any, number: int) -> Event:
    name = entry.pop("event", None) if isinstance(entry, dict) else None
    try:
        if not isinstance(name, str) or name not in _EVENT_TYPES:
            raise InputError(f"there is no event {quoted(name)}")
        kind = _EVENT_TYPES[name]
        event: Event = kind(**{key: _tupled(value) for key, value in record(entry, attrs.fields_dict(kind)).items()})
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
    return event


def _tupled(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_tupled, value))
    return CONTROLLER if value == CONTROLLER_ENTRY else value
