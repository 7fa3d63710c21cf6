"""Scheduling on line and tree networks by message-passing agents, with a proof of how near the best the answer is.

>>> import edgewise
>>> jobs = [edgewise.LineDemand("a", 0, 4, profit=3), edgewise.LineDemand("b", 2, 6, profit=5)]
>>> edgewise.solve(edgewise.LineProblem([edgewise.Line("dish")], jobs)).profit
5
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from edgewise.api import *  # noqa: F403
else:
    # Loaded on first use, so that the command is ready for Ctrl-C before the slow imports begin.

    def __getattr__(name: str) -> object:
        if name.isidentifier() and not name.startswith("_") and find_spec(f"edgewise.{name}"):
            return import_module(f"edgewise.{name}")
        api = import_module("edgewise.api")
        if name != "__all__" and name not in api.__all__:
            raise AttributeError(f"module 'edgewise' has no attribute {name!r}")
        globals()[name] = getattr(api, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return list(import_module("edgewise.api").__all__)
