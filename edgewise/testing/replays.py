"""Saves a sweep's failure, and gives the command that brings it back."""

import inspect
import io
import os
import pickle
import shlex
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import networkx as nx

from algorithms.errors import InputError
from algorithms.mis import BACKENDS
from edgewise.files.disk import PathLike, naming, read_bytes
from edgewise.files.problem_file import write_problem
from edgewise.framework.faults import Faults, write_faults
from edgewise.testing.cases import Case, Failure
from edgewise.version import __version__
from transport.errors import RunError
from transport.mpi.pickling import dumps_with_code

_SOLVE_FLAGS = ("seed", "algorithm", "decomposition", "mis", "epsilon", "improve", "time_limit", "mis_patience")
_NOT_REPLAYED = ("observer", "trace", "progress", "stop", "workers")
_HEADER = f"edgewise {__version__} sweep case\n".encode()


def save_failure(case: Case, plan: Faults, failure: Failure, folder: PathLike | None) -> str:
    """Write the files. The command is `edgewise solve` if that shows the failure, and otherwise `edgewise replay`."""
    options = {name: value for name, value in case.options.items() if name not in _NOT_REPLAYED}
    seed = options["seed"]
    try:
        place = Path(tempfile.mkdtemp(prefix="edgewise-sweep-") if folder is None else folder)
        place.mkdir(parents=True, exist_ok=True)
        with_plan = []
        # JSON cannot hold every vertex, or a height of one third. The case file can.
        with suppress(InputError, TypeError):
            write_faults(plan, plan_path := place / f"plan-{seed}.json")
            if not isinstance(case.subject, nx.Graph):
                write_problem(case.subject, problem_path := place / f"problem-{seed}.json")
                with_plan = [str(problem_path), "--faults", str(plan_path)]
        if with_plan and failure.step == "run" and (flags := _solve_flags(options)):
            return shlex.join(["edgewise", "solve", *with_plan, *flags])
        (path := place / f"case-{seed}.pickle").write_bytes(packed((attrs.evolve(case, options=options), plan)))
    except (InputError, OSError) as error:
        return f"edgewise.testing.sweep(..., seeds=[{seed}])  # as before; the case could not be saved: {error}"
    return shlex.join(["edgewise", "replay", str(path)])


def replay(path: PathLike, trace: PathLike | None = None) -> None:
    """Try a saved case again, and raise a RunError if it still fails. The file holds code, which this runs."""
    with naming(path):
        case, plan = unpacked(read_bytes(path))
    if failure := attrs.evolve(case, options={**case.options, "trace": trace}).failure(plan):
        raise RunError(described(failure.error)) from failure.error


def described(error: BaseException) -> str:
    """The error's text, with its type where the text may not say enough."""
    return str(error) if isinstance(error, AssertionError | RunError) and str(error) else f"{error!r}"


def packed(item: Any) -> bytes:
    """The item, with its functions and the folders to import them from, for another process of this version."""
    try:
        return _HEADER + pickle.dumps([os.path.abspath(each) for each in sys.path]) + dumps_with_code(item)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"the check, the protocol or an option cannot be sent to another process: {error}") from None


def unpacked(content: bytes) -> Any:
    """What `packed` was given."""
    file = io.BytesIO(content)
    if file.readline() != _HEADER:
        raise InputError(f"this is not a case that a sweep of edgewise {__version__} saved")
    try:
        sys.path += [folder for folder in pickle.load(file) if folder not in sys.path]
        return pickle.load(file)
    except Exception as error:
        raise InputError(f"the saved case cannot be loaded: {error!r}") from error


def _solve_flags(options: dict[str, Any]) -> list[str] | None:
    words = []
    for name, value in ({"improve": "fill"} | options).items():
        if name not in _SOLVE_FLAGS or (callable(value) and not (value := _command_line_name(value))):
            return None
        if value is not None:
            words += [f"--{name.replace('_', '-')}", str(value)]
    return words


def _command_line_name(backend: Any) -> str | None:
    for name, known in BACKENDS.items():
        if backend is known:
            return name
    # Only a function at the top level of a file can be named from outside, and loading a script would run it.
    if inspect.isfunction(backend) and "<" not in backend.__qualname__ and backend.__module__ != "__main__":
        return f"{path}:{backend.__qualname__}" if os.path.isfile(path := inspect.getfile(backend)) else None
    return None
