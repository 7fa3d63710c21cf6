"""Passes a run's events to the user's observer and to the trace."""

import inspect
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from agents.errors import BackendError, InvariantError
from agents.framework.details import Acted, RoundBegan
from agents.framework.runtime import Rerun
from agents.framework.simulation import Returned
from algorithms.errors import InputError
from edgewise import events
from edgewise.events import Event, Observer
from edgewise.files.disk import PathLike
from edgewise.files.trace_file import writing_trace
from edgewise.outages import CONTROLLER
from transport.clock import RoundEnded
from transport.faults.plan import CONTROLLER_ADDRESS, FaultStruck


@contextmanager
def open_observers(
    observer: Observer | None, trace: PathLike | None, options: Mapping[str, Any]
) -> Iterator[Observer | None]:
    """One observer that serves the user's and the trace, or None if there is neither.

    When a backend or an invariant ends the run, the trace is kept, since it shows how that came about.
    """
    listeners = [] if observer is None else [checked_callback("observer", observer)]
    with ExitStack() as stack:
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


def checked_callback(name: str, callback: Callable[..., object]) -> Callable[..., None]:
    """The user's callback, refused if it is async: it is called in the midst of a round, where nothing can await it."""
    complaint = (
        f"{name} must be a plain function, not an async one. To await between rounds, step the run: see open_run"
    )
    if not callable(callback):
        raise InputError(f"{name} must be a function")
    if inspect.iscoroutinefunction(callback):
        raise InputError(complaint)

    def call(*arguments: Any) -> None:
        if inspect.iscoroutine(returned := callback(*arguments)):
            returned.close()
            raise InputError(complaint)

    return call


def framework_event(actors: Mapping[int, Hashable] | Sequence[Hashable], round_: int, note: Any) -> Event | None:
    """The event for a note that any kind of run may make, with the user's names for the `actors`. Otherwise None."""
    match note:
        case RoundEnded():
            return events.RoundEvent(round_, *note)
        case FaultStruck(kind, address, tick, ticks, peer):
            name = CONTROLLER if address == CONTROLLER_ADDRESS else actors[address]
            return events.FaultEvent(round_, kind, name if peer is None else (name, actors[peer]), tick, ticks)
        case Rerun(lost):
            return events.RerunEvent(round_, tuple(actors[address] for address in lost))
        case Returned(node):
            return events.ReturnEvent(round_, actors[node])
        case Acted(node, call, value, to, state):
            return events.NodeEvent(round_, actors[node], call, value, tuple(actors[each] for each in to), state)
        case RoundBegan(tick):
            return events.TickEvent(round_, tick)
    return None


def translating(
    observer: Observer | None, translate: Callable[[int, Any], Event | None]
) -> Callable[[int, Any], None] | None:
    """An observer of the runtime's notes that passes them on as events."""
    if observer is None:
        return None

    def observe(round_: int, note: Any) -> None:
        if event := translate(round_, note):
            observer(event)

    return observe
