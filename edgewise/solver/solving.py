"""`solve`: runs the chosen algorithm and improvements, and assembles the result."""

import inspect
import threading
from functools import partial
from typing import Any

import attrs

from agents.framework.garbage import rare_collections
from agents.framework.runtime import Progress
from algorithms.mis.node import Backend
from algorithms.model.problem import Problem
from edgewise.events import Observer
from edgewise.files.disk import PathLike
from edgewise.framework.faults import Faults
from edgewise.framework.interrupts import interruptible
from edgewise.framework.observers import open_observers, translating
from edgewise.framework.workers import WorkerGroup, Workers, open_workers
from edgewise.results.records import Result
from edgewise.solver.options import Options
from edgewise.solver.pipeline import Pipeline
from edgewise.solver.translation import scheduling_event
from transport.faults.plan import FateFunction


def solve(
    problem: Problem,
    *,
    algorithm: str = "primal-dual",
    decomposition: str = "ideal",
    mis: Backend | str = "luby",
    seed: int = 0,
    epsilon: float = 0.5,
    improve: str | None = None,
    time_limit: float | None = None,
    faults: Faults | FateFunction | None = None,
    observer: Observer | None = None,
    trace: PathLike | None = None,
    workers: Workers = 1,
    mis_patience: float = 1.0,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Schedule the problem, and prove how near the best the schedule is.

    The same problem, options and seed give the same schedule, with any number of workers, unless there is a
    `time_limit`. The run has a thread of its own, from which backends and callbacks are called.

    Args:
        algorithm: By agents: "primal-dual", "paper" or "panconesi-sozio". Central: "sequential", "greedy" or "exact".
        decomposition: "ideal", "balanced" or "root-fixing". Only agents on trees use it.
        mis: A backend, or its name: built in, an entry point, MODULE:NAME or FILE.py:NAME.
        epsilon: What the guarantee adds to the algorithm's ratio. A smaller one takes more stages.
        improve: By the agents: "none", "fill" or "market". Central: "polish", the default but for "greedy" and "exact".
        time_limit: Seconds for "exact" and polish, in place of a fixed budget of work; and the most for the market.
        faults: A plan, or a function that decides each transmission's fate.
        observer: Called with each event of the agents' run; see `edgewise.events`.
        trace: A file to which the same events are streamed.
        workers: How many MPI ranks to start on this machine; or an mpi4py communicator, all of whose ranks call this.
        mis_patience: Scales the limits past which a backend counts as never ending; `math.inf` lifts them.
        progress: Called with what is going on, and how far along that is, from 0 to 1.
        stop: Setting it, like Ctrl-C, ends the market or a central search with the best schedule so far, and any
            earlier step with an error.

    Raises:
        InputError: An option is wrong.
        RunError: The run failed; in particular a BackendError, or with recovery off an InvariantError.
    """
    options = Options(
        algorithm=algorithm,
        decomposition=decomposition,
        mis=mis,
        seed=seed,
        epsilon=epsilon,
        improve=improve,
        time_limit=time_limit,
        faults=faults,
        observer=observer,
        trace=trace,
        workers=workers,
        mis_patience=mis_patience,
        progress=progress,
        stop=stop,
    )
    options.check_against(problem)
    searches = options.improve in ("polish", "market") or options.algorithm == "exact"
    with rare_collections(len(problem.demands)), interruptible(searches) as interrupts:
        with (
            open_workers(workers) as group,
            open_observers(observer, trace if group.is_first else None, options.recorded()) as listener,
        ):
            pipeline = Pipeline(problem, options)
            interrupts.stop = pipeline.context.stop
            if options.distributed:
                notes = translating(listener, partial(scheduling_event, pipeline.names))
                state = pipeline.after_agents(group.run(pipeline.job, attrs.evolve(pipeline.context, observer=notes)))
            else:
                state = pipeline.centrally()
        return pipeline.finish(state)


def checked_options(problem: Problem, **options: Any) -> Options:
    """The options of `solve`, with its defaults for those that are not given."""
    arguments = inspect.signature(solve).bind(problem, **options)
    arguments.apply_defaults()
    checked = Options(**arguments.kwargs)
    checked.check_against(problem)
    return checked


def assist(problem: Problem, workers: WorkerGroup, **options: Any) -> None:
    """Host a share of the agents for the first rank's `solve`, with the same options, and leave the result to it."""
    with interruptible(searches=False) as interrupts:
        pipeline = Pipeline(problem, checked_options(problem, workers=workers, **options))
        interrupts.stop = pipeline.context.stop
        workers.run(pipeline.job, pipeline.context)


async def solve_async(problem: Problem, **options: Any) -> Result:
    """`solve` under trio or asyncio. The run has a thread of its own, and stops if this call is cancelled.

    On trio's `MockClock` it takes no time. To run the agents in the caller's own loop, use `open_run`.
    """
    # Imported late, so that the command does not wait for asyncio.
    from edgewise.framework.threads import in_thread

    stop = options.pop("stop", None) or threading.Event()
    return await in_thread(partial(solve, problem, stop=stop, **options), stop)
