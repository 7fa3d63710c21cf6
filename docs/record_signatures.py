"""A Griffe extension that shows each public record with its fields, since attrs writes `__init__` only at run time."""

import inspect
from typing import Any, get_args

import attrs
import griffe

import edgewise

_PUBLIC = [*(getattr(edgewise, name) for name in edgewise.__all__), *get_args(edgewise.events.Event)]
_RECORDS = {
    f"{each.__module__}.{each.__name__}": each
    for each in _PUBLIC
    if isinstance(each, type) and (attrs.has(each) or issubclass(each, tuple))
}


class RecordSignatures(griffe.Extension):
    """Gives a record the `__init__` that it really has."""

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """Leave alone a class that spells out its own."""
        if cls.path in _RECORDS and "__init__" not in cls.members:
            fields = map(_parameter, inspect.signature(_RECORDS[cls.path]).parameters.values())
            parameters = griffe.Parameters(griffe.Parameter("self"), *fields)
            cls.set_member("__init__", griffe.Function("__init__", parameters=parameters))


def _parameter(field: inspect.Parameter) -> griffe.Parameter:
    default = "..." if field.default is attrs.NOTHING or attrs.has(type(field.default)) else repr(field.default)
    kind = griffe.ParameterKind[field.kind.name.lower()]
    return griffe.Parameter(field.name, kind=kind, default=None if field.default is field.empty else default)
