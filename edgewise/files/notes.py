"""What the readers tell the user about how a file was read."""

import warnings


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

    def include(self, name: str, other: "Notes") -> None:
        """Add the notes on another file, under its name."""
        self.extend(f"{name}: {note}" for note in other)
        self.warnings.extend(f"{name}: {note}" for note in other.warnings)

    def issue_warnings(self, path: object) -> None:
        """Pass the warnings about this file to Python's `warnings`, as coming from the caller of `load`."""
        for note in self.warnings:
            warnings.warn(f"{path}: {note}", InputWarning, stacklevel=3)
