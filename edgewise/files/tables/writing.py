"""The schedule as a table, with a row for every demand."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path

from algorithms.model.fields import Exact, Name, plain
from algorithms.model.problem import LineDemand, LineProblem, Problem, TreeDemand
from edgewise.files.disk import PathLike, write_whole
from edgewise.results.loads import earned, occupied, window_of
from edgewise.results.records import Booking, Result

_LINE_HEADERS = ("start", "end", "release", "deadline")
_TREE_HEADERS = ("source", "target", "path")
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
# Where a cell would split under another separator than the file's, and a formula or an open quote would follow.
_INNER_FORMULA = {
    delimiter: re.compile(rf'(?<=[{others}\r\n])(?=\s{{0,20}}[-=+@\uff0d\uff1d\uff0b\uff20"]|\Z)')
    for delimiter, others in ((",", ";\t"), ("\t", ";,"))
}
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def write_schedule(problem: Problem, result: Result, path: PathLike) -> None:
    """Write a CSV file (TSV, if the name ends so) with the demands in the problem's order.

    The columns are `id`, `status` and `resource`; on timelines `start`, `end`, `release` and `deadline`, and on trees
    `source`, `target` and `path` (as `a > b > c`); `profit`, `height` and `reason`; and `pinned`, if some demand is. A
    scheduled job shows the window and the profit that it got, and any other job all of its windows.

    The file is UTF-8, with the mark that Excel needs unless all of it is ASCII. Text that would start a formula gets a
    leading apostrophe, even after a semicolon or a tab at which a spreadsheet might split the cell.
    """
    delimiter = "\t" if Path(path).suffix.lower() == ".tsv" else ","
    text = "".join(
        delimiter.join(_as_text(str(cell), delimiter, index == 0) for index, cell in enumerate(row)) + "\r\n"
        for row in _rows(problem, result)
    )
    # Without the mark Excel takes UTF-8 for a code page. ASCII needs none, and scripts prefer none.
    write_whole(path, text, "utf-8" if text.isascii() else "utf-8-sig")


def _rows(problem: Problem, result: Result) -> Iterator[tuple[object, ...]]:
    bookings = {booking.demand: booking for booking in result.schedule}
    outcomes: dict[Name, tuple[str, str]] = dict.fromkeys(bookings, ("scheduled", ""))
    outcomes |= {each.demand: ("rejected", each.reason) for each in result.rejected}
    outcomes |= dict.fromkeys(result.lost, ("lost", "its processor failed for good"))
    headers = _LINE_HEADERS if isinstance(problem, LineProblem) else _TREE_HEADERS
    has_pins = any(demand.pinned for demand in problem.demands)
    yield "id", "status", "resource", *headers, "profit", "height", "reason", *["pinned"] * has_pins
    for demand in problem.demands:
        booking, (status, reason) = bookings.get(demand.id), outcomes.get(demand.id, ("rejected", ""))
        if isinstance(demand, TreeDemand):
            place = demand.source, demand.target, " > ".join(map(str, booking.path or ())) if booking else ""
        else:
            assert isinstance(problem, LineProblem)
            place = _times(problem, demand, booking)  # type: ignore[assignment]
        resource = booking.resource if booking else ""
        profit = _number(earned(problem, demand, booking)) if booking else _profits(demand)
        pinned = ["yes" if demand.pinned else "no"] * has_pins
        yield demand.id, status, resource, *place, profit, _number(demand.height), reason, *pinned


def _times(problem: LineProblem, job: LineDemand, booking: Booking | None) -> tuple[object, ...]:
    """Start, end, release and deadline. A job that is not scheduled shows all of its windows."""
    spell: Callable[[int], object] = getattr(problem.calendar, "as_written", problem.moment)
    windows, held = job.windows, ("", "")
    if booking:
        start, end = occupied(job, problem.step, booking)
        windows = (window_of(job, problem.step, booking),)
        held = str(spell(start)), str(spell(end))
    releases = " | ".join(str(spell(window.release)) for window in windows)
    return *held, releases, " | ".join(str(spell(window.deadline)) for window in windows)


def _profits(demand: LineDemand | TreeDemand) -> str:
    """What a demand that is not scheduled would have earned: in each window, if they differ."""
    profits = [demand.profit_in(each) for each in demand.windows] if isinstance(demand, LineDemand) else []
    return " | ".join(map(_number, profits if len(set(profits)) > 1 else profits[:1] or [demand.profit]))


def _number(number: Exact) -> str:
    return f"{Decimal(str(plain(number))):f}"


def _as_text(cell: str, delimiter: str, is_first: bool) -> str:
    """The cell as it is written, so that no spreadsheet runs any of it, whichever separator that expects.

    An apostrophe stops a formula. Quotes keep a cell whole, but under another separator only at the start of a line.
    """
    if _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
        cell = f"'{cell}"
    if not _NEEDS_QUOTES.search(cell):
        return cell
    if not is_first:
        rest = cell.lstrip("'").lstrip()
        cell = cell.removesuffix(rest) + _INNER_FORMULA[delimiter].sub("'", rest)
    return '"{}"'.format(cell.replace('"', '""'))
