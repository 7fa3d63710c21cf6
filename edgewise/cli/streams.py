"""Standard output and standard error, made safe against a full disk."""

import io
import sys
from typing import Any, TextIO

from algorithms.errors import InputError


class _Stream(io.FileIO):
    """Drops all that follows a failed write. With a `title`, the failure itself is an InputError."""

    def __init__(self, descriptor: int, title: str | None) -> None:
        super().__init__(descriptor, "w", closefd=False)
        self._title, self._failed = title, False

    def write(self, data: Any, /) -> int:
        try:
            if not self._failed:
                return super().write(data)
        except OSError as error:
            self._failed = True
            if self._title:
                # A reader that has seen enough, like `head`, is no error to report.
                if isinstance(error, BrokenPipeError):
                    raise
                raise InputError(f"{self._title} cannot be written: {error.strerror or error}") from None
        return len(data)


def guard_streams() -> None:
    """From now on a standard output that fails is a plain error, and a standard error that fails is passed over."""
    sys.stdout = _guarded(sys.stdout, "standard output", "replace")
    sys.stderr = _guarded(sys.stderr, None, "backslashreplace")


def _guarded(stream: TextIO, title: str | None, errors: str) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if stream.isatty():
        # A terminal that cannot show a user's id is no reason to lose the run.
        stream.reconfigure(errors=errors)
        return stream
    buffer = io.BufferedWriter(_Stream(stream.fileno(), title))
    return io.TextIOWrapper(buffer, stream.encoding, errors, line_buffering=True)
