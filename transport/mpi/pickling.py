"""Turns what ranks send one another into bytes."""

import io
import pickle
import sys
from contextlib import ExitStack
from types import FunctionType
from typing import IO, Any


def dumps(item: Any) -> bytes:
    """For a receiver that has the same code as the sender."""
    try:
        return pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, AttributeError):
        return dumps_with_code(item)


def dumps_with_code(item: Any) -> bytes:
    """Slower, but it carries the functions and classes that a fresh process could not import, as from a notebook."""
    file = io.BytesIO()
    dump_with_code(item, file)
    return file.getvalue()


def dump_with_code(item: Any, file: IO[bytes]) -> None:
    """`dumps_with_code`, straight to a file."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            module = sys.modules.get(value.__module__) if isinstance(value, FunctionType | type) else None
            if module and module not in by_value and not _is_importable(module.__name__.partition(".")[0]):
                by_value.add(module)
                cloudpickle.register_pickle_by_value(module)
                registrations.callback(cloudpickle.unregister_pickle_by_value, module)
            return super().reducer_override(value)

    by_value = set[object]()
    with ExitStack() as registrations:
        Pickler(file, pickle.HIGHEST_PROTOCOL).dump(item)


def _is_importable(package: str) -> bool:
    return any(finder.find_spec(package, None) for finder in sys.meta_path if hasattr(finder, "find_spec"))
