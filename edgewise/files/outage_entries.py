"""Crashes, partitions and cuts as plan and result files hold them."""

from collections.abc import Hashable
from decimal import Decimal
from typing import Any

import attrs

from algorithms.errors import InputError
from edgewise.arguments import check_choice
from edgewise.files.documents import record
from edgewise.outages import CONTROLLER, OUTAGE_LISTS, Outage

CONTROLLER_ENTRY = {"controller": True}
"""What stands for the controller in a file. No id is an object."""

_KINDS = {kind.kind: kind for kind in OUTAGE_LISTS.values()}
_DEEPEST = 20


def outage_to_entry(outage: Outage) -> dict[str, Any]:
    """The JSON object for an outage, in the list of its kind."""
    values = {field.name: getattr(outage, field.name) for field in attrs.fields(type(outage)) if field.eq}
    return {key: _written(value) for key, value in values.items() if value is not None}


def outage_from_entry(kind: type[Outage], entry: Any) -> Outage:
    """The outage of this kind that a JSON object describes."""
    fields = [field for field in attrs.fields(kind) if field.eq]
    names = [field.name for field in fields if field.default is attrs.NOTHING]
    entry = record(entry, names, [field.name for field in fields if field.name not in names])
    return kind(**entry | {key: name_from_entry(entry[key]) for key in names})


def any_outage_from_entry(entry: Any) -> Outage:
    """The outage for a JSON object that has its `kind` too."""
    kind = record(entry, ["kind"], entry)["kind"]
    check_choice("kind", kind, _KINDS)
    return outage_from_entry(_KINDS[kind], {key: value for key, value in entry.items() if key != "kind"})


def name_from_entry(value: Any, depth: int = 0) -> Any:
    """A demand, a vertex or the controller. JSON writes a tuple, such as a grid graph's vertex, as a list."""
    if depth > _DEEPEST:
        raise InputError("a name is nested too deeply")
    if isinstance(value, list):
        return tuple(name_from_entry(part, depth + 1) for part in value)
    if isinstance(value, dict) and value == CONTROLLER_ENTRY:
        return CONTROLLER
    return float(value) if isinstance(value, Decimal) else value


def _written(value: Hashable) -> Any:
    if isinstance(value, tuple):
        return list(map(_written, value))
    return dict(CONTROLLER_ENTRY) if value is CONTROLLER else value
