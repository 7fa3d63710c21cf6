"""Showing things on a terminal: users' text as text, and progress."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from agents.framework.runtime import Progress


def printable(value: object) -> str:
    """The value's text with control characters spelled out, so that an id cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(value))


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A `progress` for `solve` that draws on standard error, if that is a terminal, and leaves nothing behind."""
    if not sys.stderr.isatty():
        yield _say_if_compiling()
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.SpinnerColumn(), "{task.description:<18}", progress.BarColumn(), progress.TimeElapsedColumn())
    announce = _say_if_compiling()
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task("reading", total=None)

        def show(label: str, fraction: float) -> None:
            announce(label, fraction)
            # A bar that has been full stops its clock.
            display.update(task, description=label, completed=min(fraction, 0.99), total=1.0)

        yield show


def _say_if_compiling() -> Progress:
    said = False

    def announce(label: str, fraction: float) -> None:
        nonlocal said
        if label == "compiling" and not said:
            said = True
            print("Compiling the polish step. This is done once, and later runs start at once.", file=sys.stderr)

    return announce
