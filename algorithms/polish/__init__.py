"""Polish: a central step that improves a schedule and its bound. Numba is loaded only when there is work to do."""

from collections.abc import Callable

from algorithms.model.certificate import Solution
from algorithms.model.instances import Instances

__all__ = ["polish"]


def never() -> bool:
    """The `stop` of a run that goes on to its end."""
    return False


def ignore(label: str, fraction: float) -> None:
    """The `progress` of a run that nobody watches."""


def polish(
    instances: Instances,
    start: Solution,
    *,
    seed: int,
    time_limit: float | None = None,
    stop: Callable[[], bool] = never,
    progress: Callable[[str, float], None] = ignore,
) -> Solution:
    """A schedule no worse than `start` and a bound no higher, so that its guarantee still holds.

    Without a `time_limit` in seconds the work is fixed, and a seed gives one answer. Once `stop` returns true, the
    best so far is returned. `progress` hears "compiling", "pricing" or "searching", and the fraction of the work done.
    """
    if not len(instances) or start.is_optimal(instances) or stop():
        return start
    from algorithms.polish.steps import run_steps

    return run_steps(instances, start, seed, time_limit, stop, progress)
