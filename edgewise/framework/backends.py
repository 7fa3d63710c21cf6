"""Finds the MIS backend or the protocol that a user names."""

import importlib
import importlib.util
import os
import sys
import traceback
from collections.abc import Coroutine
from functools import reduce
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from agents.framework.runtime import protocol_name
from algorithms.errors import InputError, quoted
from algorithms.mis import BACKENDS
from algorithms.mis.node import Backend, Node
from algorithms.model.fields import suggestion
from algorithms.randomness import seed_key

ENTRY_POINT_GROUP = "edgewise.mis"


def find_backend(backend: Backend | str, role: str = "MIS backend") -> Backend:
    """The function for a callable, a built-in name, an entry point's name, MODULE:NAME or FILE.py:NAME."""
    found: Any = backend
    if isinstance(backend, str):
        try:
            found = BACKENDS.get(backend) or _load(backend)
        except InputError as error:
            raise InputError(f"the {role} {quoted(backend, 200)}: {error}") from None
        except (Exception, SystemExit) as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.name == "<module>"]
            place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
            cause = f"{type(error).__name__}: {error}{place}"
            raise InputError(f"the {role} {quoted(backend, 200)} cannot be loaded: {cause}") from error
    if not callable(found):
        raise InputError(f"the {role} {quoted(backend)} is not a function; write `async def backend(node)`")
    return cast(Backend, found)


def recorded_name(backend: Backend | str) -> str:
    """What results and traces call the backend. Reading them never loads it."""
    return backend if isinstance(backend, str) else protocol_name(backend)


def _load(specification: str) -> Any:
    place, colon, name = specification.rpartition(":")
    if not colon:
        installed = entry_points(group=ENTRY_POINT_GROUP)
        if name in installed.names:
            return installed[name].load()
        hint = suggestion(name, [*BACKENDS, *sorted(installed.names)])
        raise InputError(f"there is none of that name (name your own as MODULE:NAME or FILE.py:NAME){hint}")
    module = _import_file(Path(place)) if place.endswith(".py") else _import_module(place)
    try:
        found: Any = reduce(getattr, name.split("."), module)
    except AttributeError:
        functions = [key for key, value in vars(module).items() if callable(value) and not key.startswith("_")]
        raise InputError(f"{place} defines no {quoted(name)}{suggestion(name, functions)}") from None
    return _FromFile(found, f"{Path(place).resolve()}:{name}") if place.endswith(".py") and callable(found) else found


def _import_module(name: str) -> ModuleType:
    # `python -m edgewise` finds modules in the working folder, so the `edgewise` script must too.
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    return importlib.import_module(name)


def _import_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    name = f"edgewise_backend_{seed_key(str(path.resolve())):x}"
    specification = importlib.util.spec_from_file_location(name, path)
    assert specification is not None
    module = sys.modules[name] = importlib.util.module_from_spec(specification)
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    # Compiled afresh: cached bytecode can miss an edit made within the same second.
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return module


class _FromFile:
    """A backend that workers load from its file too, as they could not import it by name."""

    def __init__(self, function: Backend, specification: str) -> None:
        self.func, self._specification = function, specification

    def __call__(self, node: Node) -> Coroutine[Any, Any, bool]:
        return self.func(node)

    def __reduce__(self) -> tuple[Any, ...]:
        return find_backend, (self._specification,)
