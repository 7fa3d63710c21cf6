"""`solve`: runs the chosen algorithm and improvements, and assembles the result."""

import asyncio
import threading
import time
from functools import partial
from typing import Any

import attrs
import trio

from agents.controller import Progress
from agents.framework.runtime import RunContext, Settings
from agents.framework.supervision import rare_collections
from algorithms.errors import InputError
from algorithms.mis.node import Backend
from algorithms.model.expansion import expand
from algorithms.model.fields import plain
from algorithms.model.problem import LineProblem, Problem, TreeProblem
from edgewise.events import Observer
from edgewise.files.disk import PathLike
from edgewise.framework.backends import find_backend, recorded_name
from edgewise.framework.faults import Faults, as_faults
from edgewise.framework.observers import event_translator, open_observers
from edgewise.framework.workers import WorkerGroup, Workers, open_workers
from edgewise.results.naming import Names
from edgewise.results.reasons import rejections
from edgewise.results.records import Result
from edgewise.solver.options import Options
from edgewise.solver.pipeline import PipelineState, by_agents, centrally, polished
from transport.errors import RunError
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
        improve: "none", "fill" or "polish". The default is "polish", but "none" for "greedy" and "exact".
        time_limit: Seconds for the central search, that is "exact" and polish, in place of a fixed budget of work.
        faults: A plan, or a function that decides each transmission's fate.
        observer: Called with each event of the agents' run; see `edgewise.events`.
        trace: A file to which the same events are streamed.
        workers: How many MPI ranks to start on this machine; or an mpi4py communicator, all of whose ranks call this.
        mis_patience: Scales the limits past which a backend counts as never ending; `math.inf` lifts them.
        progress: Called with what is going on, and how far along that is, from 0 to 1.
        stop: Setting it, like Ctrl-C, ends the central search with the best schedule so far, and any earlier step
            with an error.

    Raises:
        InputError: An option is wrong.
        RunError: The run failed; in particular a BackendError, or with recovery off an InvariantError.
    """
    options = Options(
        algorithm=algorithm,
        decomposition=decomposition,
        seed=seed,
        epsilon=epsilon,
        improve=("none" if algorithm in ("greedy", "exact") else "polish") if improve is None else improve,
        time_limit=time_limit,
        mis_patience=mis_patience,
    )
    plan = as_faults(faults)
    _check_combination(problem, options, plan, workers)
    recorded = options.recorded() | {"mis": recorded_name(mis), "faults": plan and plan.to_document()}
    addressed = plan.addressed(dict(enumerate(demand.id for demand in problem.demands))) if plan else None
    context = RunContext(progress=progress or (lambda label, fraction: None), stop=stop or threading.Event())

    with rare_collections():
        with (
            open_workers(workers) as group,
            open_observers(observer, trace if group.is_first else None, recorded) as listener,
        ):
            settings = Settings(
                backend=find_backend(mis), seed=options.seed, mis_patience=mis_patience, faults=addressed
            )
            names, began = Names(problem, expand(problem)), time.monotonic()
            if options.distributed:
                watched = attrs.evolve(context, observer=event_translator(listener, names.demands, names))
                state = by_agents(names, options, settings, group, watched)
            else:
                state = centrally(names.instances, options, context)
        if options.improve == "polish":
            if time_limit is not None and algorithm == "exact":
                time_limit = max(0.0, time_limit - (time.monotonic() - began))
            state = polished(state, options, time_limit, context)
        return _result(Names(problem, state.instances), state, recorded, context.stop.is_set())


async def solve_async(problem: Problem, **options: Any) -> Result:
    """`solve` under trio or asyncio. The run has a thread of its own, and stops if this call is cancelled."""
    stop = options.pop("stop", None) or threading.Event()
    run = partial(solve, problem, stop=stop, **options)
    try:
        if _in_trio():
            return await trio.to_thread.run_sync(run, abandon_on_cancel=True)
        return await asyncio.to_thread(run)
    except (trio.Cancelled, asyncio.CancelledError, KeyboardInterrupt):
        stop.set()
        raise


def _in_trio() -> bool:
    try:
        return asyncio.current_task() is None
    except RuntimeError:
        return True


def _check_combination(problem: Problem, options: Options, faults: Faults | None, workers: Workers) -> None:
    if not isinstance(problem, TreeProblem | LineProblem):
        raise InputError(f"solve takes a TreeProblem or a LineProblem, not a {type(problem).__name__}; see load")
    if options.algorithm == "panconesi-sozio" and isinstance(problem, TreeProblem):
        raise InputError("panconesi-sozio is an algorithm for lines, and this is a tree problem; use primal-dual")
    if not options.distributed and (faults or workers not in (1, WorkerGroup())):
        needless = "faults" if faults else "workers"
        raise InputError(
            f"{options.algorithm} is central and has no agents, so it takes no {needless}; use primal-dual"
        )


def _result(names: Names, state: PipelineState, options: dict[str, Any], interrupted: bool) -> Result:
    instances, problem, solution = names.instances, names.problem, state.solution
    if not instances.is_feasible(solution.rows):
        raise RunError("the schedule overloads a resource, so it is withheld; this is a fault in edgewise")
    bookings = {int(instances.demand[row]): names.booking(row) for row in solution.rows}
    bookings |= {number: names.free_booking(number) for number in instances.free}
    return Result(
        profit=state.profit,
        upper_bound=plain(solution.upper_bound),
        guarantee=solution.guarantee,
        schedule=tuple(bookings[number] for number in sorted(bookings)),
        rejected=rejections(names, solution.rows, state.lost),
        lost=tuple(names.demands[number] for number in sorted(state.lost)),
        prices=None if solution.prices is None else names.prices(solution.prices),
        stats=state.stats,
        options=options,
        interrupted=interrupted,
        calendar=problem.calendar if isinstance(problem, LineProblem) else None,
    )
