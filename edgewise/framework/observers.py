"""Turns what the runtime notes, in rows and addresses, into events in the user's own names."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from agents.errors import BackendError, InvariantError
from agents.notes import Accepted, Popped, Raised, Rerun, StepEnded, Withdrawn
from algorithms.errors import InputError
from algorithms.model.fields import Name
from algorithms.model.instances import Intervals
from edgewise import events
from edgewise.events import Event, Observer
from edgewise.files.disk import PathLike
from edgewise.files.trace_file import writing_trace
from edgewise.results.naming import Names
from transport.clock import RoundEnded
from transport.faults.plan import FaultStruck


@contextmanager
def open_observers(
    observer: Observer | None, trace: PathLike | None, options: Mapping[str, Any]
) -> Iterator[Observer | None]:
    """One observer that serves the user's and the trace, or None if there is neither.

    When a backend or an invariant ends the run, the trace is kept, since it shows how that came about.
    """
    if observer is not None and not callable(observer):
        raise InputError("observer must be a function that takes an event")
    with ExitStack() as stack:
        listeners = [] if observer is None else [observer]
        if trace is not None:
            listeners.append(stack.enter_context(writing_trace(trace, options)))

        def tell_all(event: Event) -> None:
            for listener in listeners:
                listener(event)

        try:
            yield tell_all if listeners else None
        except (BackendError, InvariantError) as error:
            tell_all(events.FailureEvent(str(error)))
            stack.close()
            raise


def event_translator(
    observer: Observer | None, actors: Mapping[int, Hashable] | Sequence[Hashable], names: Names | None = None
) -> Callable[[int, Any], None] | None:
    """An observer for the runtime. Only a scheduling run has `names`."""
    if observer is None:
        return None

    def narrate(round_: int, note: Any) -> None:
        match note:
            case RoundEnded():
                observer(events.RoundEvent(round_, *note))
            case FaultStruck(kind, address, tick, ticks):
                observer(events.FaultEvent(round_, kind, actors[address], tick, ticks))
            case Rerun(lost):
                observer(events.RerunEvent(round_, tuple(actors[address] for address in lost)))
            case _:
                assert names is not None
                observer(_scheduling_event(names, round_, note))

    return narrate


def _scheduling_event(names: Names, round_: int, note: StepEnded | Raised | Popped | Accepted | Withdrawn) -> Event:
    if isinstance(note, StepEnded):
        when = note.step, note.height_class.name.lower(), note.epoch, note.stage, note.threshold
        who = _owners(names, note.contenders), _owners(names, note.chosen)
        return events.StepEvent(round_, *when, len(note.contenders), *who)
    instance = round_, names.demand_of(note.row), names.resource_of(note.row), names.start_of(note.row)
    match note:
        case Raised():
            height_class = "wide" if names.instances.wide[note.row] else "narrow"
            return events.RaiseEvent(*instance, note.step, height_class, note.delta, note.gain, _critical(names, note))
        case Popped():
            return events.PopEvent(*instance, note.step, note.accepted)
        case Accepted():
            return events.AcceptEvent(*instance, note.by_fill)
    return events.WithdrawEvent(*instance)


def _owners(names: Names, rows: Sequence[int]) -> tuple[Name, ...]:
    return tuple(map(names.demands.__getitem__, dict.fromkeys(names.instances.demand[list(rows)].tolist())))


def _critical(names: Names, raised: Raised) -> tuple[Any, ...]:
    geometry = names.instances.geometry
    if not isinstance(geometry, Intervals):
        return tuple(map(names.edge_at, raised.critical))
    start, last = int(geometry.start[raised.row]), int(geometry.duration[raised.row]) - 1
    return tuple(sorted({start, start + last // 2, start + last}))
