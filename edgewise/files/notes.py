"""What the readers tell the user about how a file was read."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputWarning(UserWarning):
    """`load` made a guess, or left something unread, that could change the answer. The text says how to settle it."""


class Notes(list[str]):
    """Every decision about a file, in order. Those that could change the answer are also `warnings`."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def add(self, note: str) -> None:
        """Record a decision, unless it is recorded already."""
        if note not in self:
            self.append(note)

    def warn(self, note: str) -> None:
        """Record a guess that could change the answer."""
        if note not in self.warnings:
            self.append(note)
            self.warnings.append(note)

    @contextmanager
    def including(self, name: str, other: "Notes") -> Iterator[None]:
        """After the block, add the notes on another file under its name. If the block fails, they may say why."""
        try:
            yield
        finally:
            self.extend(f"{name}: {note}" for note in other)
            self.warnings.extend(f"{name}: {note}" for note in other.warnings)

    def issue_warnings(self, path: object) -> None:
        """Pass the warnings about this file to Python's `warnings`, as coming from the caller of `load`."""
        for note in self.warnings:
            warnings.warn(f"{path}: {note}", InputWarning, stacklevel=3)
