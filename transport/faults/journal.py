"""An actor's stable storage, from which a restart rebuilds it.

Only the actors that the plan crashes keep one. What an actor says while it replays goes nowhere.
"""

from collections.abc import Mapping
from numbers import Number
from typing import Any

import attrs

from transport.errors import RunError
from transport.messages import Outbox


class DivergenceError(RunError):
    """A node of a restarted actor did `after`, where the same messages first made it do `before`."""

    def __init__(self, node: int, before: str, after: str) -> None:
        super().__init__(f"after a restart node {node} {after}, where before it {before}")
        self.node, self.before, self.after = node, before, after


@attrs.define
class Entry:
    """A message that the actor took, with its sequence number, and what the actor answered."""

    sequence: int
    message: Any
    answer: Outbox | None = None


class Journal:
    """The entries of one actor, oldest first."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []

    def write(self, sequence: int, message: Any) -> None:
        """Keep a message, before the actor sees it."""
        self.entries.append(Entry(sequence, message))

    def answered(self, outbox: Outbox) -> None:
        """Keep the answer to the latest message."""
        for entry in self.entries[-1:]:
            entry.answer = outbox


def check_replay(before: Outbox | None, after: Outbox) -> None:
    """Raise a DivergenceError unless the actor's nodes did the same both times."""
    if before is None:
        return
    first, second = _deeds(before), _deeds(after)
    for node in first | second:
        if _differ(first.get(node), second.get(node)):
            raise DivergenceError(node, _described(first.get(node)), _described(second.get(node)))


def _deeds(outbox: Outbox) -> dict[int, tuple[str | None, Any]]:
    called: dict[int, tuple[str | None, Any]] = {node: (kind, value) for node, kind, value in outbox.calls}
    return called | {node: (None, value) for node, value in outbox.verdicts}


def _described(deed: tuple[str | None, Any] | None) -> str:
    if deed is None:
        return "did nothing"
    kind, value = deed
    return f"returned {value!r:.60}" if kind is None else f"called {kind}({value!r:.60})"


def _differ(first: Any, second: Any) -> bool:
    """Whether two values are surely different. `==` would say so of NaN, and of objects that do not define it."""
    if isinstance(first, Number | str | bytes) and isinstance(second, Number | str | bytes):
        return first != second and (first == first or second == second)
    if type(first).__name__ != type(second).__name__:
        return True
    if isinstance(first, Mapping):
        return _differ(list(first.items()), list(second.items()))
    if isinstance(first, tuple | list):
        return len(first) != len(second) or any(_differ(*pair) for pair in zip(first, second, strict=True))
    if attrs.has(type(first)):
        return _differ(attrs.astuple(first, recurse=False), attrs.astuple(second, recurse=False))
    if hasattr(first, "tolist"):
        return _differ(first.tolist(), second.tolist())
    return isinstance(first, set | frozenset) and len(first) != len(second)
