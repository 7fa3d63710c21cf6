"""The schedule as a table, with a row for every demand."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path

from algorithms.model.fields import Exact, Name, plain
from algorithms.model.problem import LineDemand, LineProblem, Problem, TreeDemand
from edgewise.files.disk import PathLike, write_whole
from edgewise.results.loads import occupied
from edgewise.results.records import Booking, Result

_LINE_HEADERS = ("start", "end", "release", "deadline")
_TREE_HEADERS = ("source", "target", "path")
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def write_schedule(problem: Problem, result: Result, path: PathLike) -> None:
    """Write a CSV file (TSV, if the name ends so) with the demands in the problem's order."""
    table = io.StringIO()
    writer = csv.writer(table, delimiter="\t" if Path(path).suffix.lower() == ".tsv" else ",")
    writer.writerows([_as_text(str(cell)) for cell in row] for row in _rows(problem, result))
    text = table.getvalue()
    # Without the mark Excel takes UTF-8 for a code page. ASCII needs none, and scripts prefer none.
    write_whole(path, text, "utf-8" if text.isascii() else "utf-8-sig")


def _rows(problem: Problem, result: Result) -> Iterator[tuple[object, ...]]:
    bookings = {booking.demand: booking for booking in result.schedule}
    outcomes: dict[Name, tuple[str, str]] = dict.fromkeys(bookings, ("scheduled", ""))
    outcomes |= {each.demand: ("rejected", each.reason) for each in result.rejected}
    outcomes |= dict.fromkeys(result.lost, ("lost", "its processor failed for good"))
    headers = _LINE_HEADERS if isinstance(problem, LineProblem) else _TREE_HEADERS
    yield "id", "status", "resource", *headers, "profit", "height", "reason"
    for demand in problem.demands:
        booking, (status, reason) = bookings.get(demand.id), outcomes.get(demand.id, ("rejected", ""))
        if isinstance(demand, TreeDemand):
            place = demand.source, demand.target, " > ".join(map(str, booking.path or ())) if booking else ""
        else:
            assert isinstance(problem, LineProblem)
            place = _times(problem, demand, booking)  # type: ignore[assignment]
        resource = booking.resource if booking else ""
        yield demand.id, status, resource, *place, _number(demand.profit), _number(demand.height), reason


def _times(problem: LineProblem, job: LineDemand, booking: Booking | None) -> tuple[object, ...]:
    """Start, end, release and deadline. A job that is not scheduled shows all of its windows."""
    spell: Callable[[int], object] = getattr(problem.calendar, "as_written", problem.moment)
    windows, held = job.windows, ("", "")
    if booking:
        start, end = occupied(job, problem.step, booking)
        windows = tuple(each for each in windows if each.release <= start and end <= each.deadline)[:1]
        held = str(spell(start)), str(spell(end))
    releases = " | ".join(str(spell(window.release)) for window in windows)
    return *held, releases, " | ".join(str(spell(window.deadline)) for window in windows)


def _number(number: Exact) -> str:
    return f"{Decimal(str(plain(number))):f}"


def _as_text(cell: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell
