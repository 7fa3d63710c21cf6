"""`--keep`: pins what an earlier result booked, so that the other demands are scheduled around it."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.fields import Name
from algorithms.model.problem import Line, LineDemand, Pin, Tree, TreeDemand
from edgewise.files.disk import naming
from edgewise.files.documents import read_json
from edgewise.files.notes import Notes
from edgewise.files.result_file import result_from_document, result_to_document
from edgewise.results.records import Booking, Result
from edgewise.results.wording import counted

_Demand = TypeVar("_Demand", LineDemand, TreeDemand)


@attrs.frozen
class Kept:
    """The bookings of an earlier result, by demand.

    Their `starts` are as its file spells them, since a table's unit of time is chosen only when all times are known.
    """

    name: str
    bookings: dict[Name, Booking]
    starts: dict[Name, int | str]

    def pin(
        self,
        demands: Sequence[_Demand],
        resources: Sequence[Line | Tree],
        notes: Notes,
        time: Callable[[int | str], int] = lambda start: fields.whole(start, "start"),
    ) -> list[_Demand]:
        """The demands, with those that were booked pinned there. `time` turns a start into the problem's own."""
        pinned, gone = list(demands), []
        places, names = _by_id(demands), _by_id(resources)
        for name, booking in self.bookings.items():
            if (at := places.get(name, places.get(str(name)))) is None:
                gone.append(quoted(name))
                continue
            number = names.get(booking.resource, names.get(str(booking.resource)))
            resource = booking.resource if number is None else resources[number].id
            try:
                start = time(self.starts[name]) if name in self.starts else None
                pinned[at] = _pinned(demands[at], booking, resource, start)
            except InputError as error:
                raise InputError(f"--keep {self.name}: the booking of {quoted(name)}: {error}") from None
        notes.append(f"Pinned {counted(len(self.bookings) - len(gone), 'demand')} where {self.name} booked them.")
        if gone:
            some = ", ".join(gone[:3]) + ", …" * (len(gone) > 3)
            notes.warn(
                f"{self.name} books {counted(len(gone), 'demand')} that this problem lacks ({some}), whose room is "
                "free again; with --keep, list the old demands beside the new."
            )
        return pinned


def read_kept(given: object) -> Kept:
    """The bookings of a result, or of the result file at this path."""
    if isinstance(given, Result):
        return _kept("the kept result", result_to_document(given))
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"keep must be a result or the path of a result file, not {quoted(given)}")
    with naming(given):
        if Path(given).suffix.lower() in (".csv", ".tsv", ".xlsx"):
            raise InputError(
                "--keep takes the result of --output RESULT.json; in a table, mark rows with --column pinned=HEADER"
            )
        return _kept(Path(given).name, read_json(given))


class _AnyTime:
    """A calendar that accepts every spelling, for checking a result's form before its problem is known."""

    def parse(self, moment: str) -> int:
        """Any time will do."""
        return 0


def _kept(name: str, document: Any) -> Kept:
    schedule = result_from_document(document, _AnyTime()).schedule  # type: ignore[arg-type]
    kept = Kept(name, {}, {})
    for booking, entry in zip(schedule, document["schedule"], strict=True):
        if kept.bookings.setdefault(booking.demand, booking) is not booking:
            raise InputError(f"it books {quoted(booking.demand)} twice; remove one")
        if booking.start is not None:
            kept.starts[booking.demand] = entry["start"] if isinstance(entry["start"], str) else booking.start
    return kept


def _pinned(demand: _Demand, booking: Booking, resource: Name, start: int | None) -> _Demand:
    if isinstance(demand, LineDemand) == (start is None):
        raise InputError("one is a path and the other a time; is it the result of another problem?")
    if demand.pinned:
        if (demand.pinned.resource, demand.pinned.start) != (resource, start):
            raise InputError("the problem pins it elsewhere; remove the pin or the booking")
        return demand
    if isinstance(demand, TreeDemand):
        if booking.path and {str(booking.path[0]), str(booking.path[-1])} != {str(demand.source), str(demand.target)}:
            raise InputError("its path has other ends than the demand; give a changed demand a new id")
        return attrs.evolve(demand, pinned=Pin(resource))
    return attrs.evolve(demand, pinned=Pin(resource, start, booking.window))


def _by_id(records: Sequence[Line | Tree | LineDemand | TreeDemand]) -> dict[Name, int]:
    """Each record's index, by its id and by that as text: a table's ids are text, and a problem file's need not be."""
    exact = {each.id: number for number, each in enumerate(records)}
    return {**{str(name): number for name, number in exact.items()}, **exact}
