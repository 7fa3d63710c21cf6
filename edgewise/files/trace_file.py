"""The trace file: a header, then one JSON event to a line. Format 2 adds the events of `simulate`."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, get_args

import attrs

from algorithms.errors import InputError, quoted
from edgewise.events import Event, Observer
from edgewise.files.disk import PathLike, naming, writing_whole
from edgewise.files.documents import plain_name, record, versioned
from edgewise.version import __version__

FORMAT = 2

_EVENT_TYPES = {kind.event: kind for kind in get_args(Event)}


@contextmanager
def writing_trace(path: PathLike, options: Mapping[str, Any]) -> Iterator[Observer]:
    """An observer that writes the trace of a run with these options, in the lowest format that can hold it."""
    version = FORMAT if "protocol" in options else 1
    encode = json.JSONEncoder(default=plain_name, separators=(",", ":")).encode
    with writing_whole(path) as add:

        def write(event: Event) -> None:
            add(encode({"event": event.event} | attrs.asdict(event, recurse=False)) + "\n")

        add(encode({"format": version, "event": "header", "version": __version__, "options": options}) + "\n")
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
    return tuple(map(_tupled, value)) if isinstance(value, list) else value
