"""`solve`: runs the chosen algorithm and improvements, and assembles the result."""

import asyncio
import threading
from functools import partial
from typing import Any

import attrs
import trio

from agents.controller import Progress
from agents.errors import RunError
from agents.runtime import Settings, Surroundings
from agents.scheduling import Assignment, run_agents
from agents.supervision import rare_collections
from algorithms.certificate import Solution, certify
from algorithms.errors import InputError
from algorithms.expansion import expand
from algorithms.fields import plain
from algorithms.mis.node import Backend
from algorithms.problem import LineProblem, Problem, TreeProblem
from edgewise.backends import find_backend
from edgewise.naming import Names
from edgewise.options import Options
from edgewise.reasons import rejections
from edgewise.result import Result, Stats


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
    mis_patience: float = 1.0,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Schedule the problem, and prove how near the best the schedule is."""
    if not isinstance(problem, TreeProblem | LineProblem):
        raise InputError(f"solve takes a TreeProblem or a LineProblem, not a {type(problem).__name__}; see load")
    options = Options(
        algorithm=algorithm,
        decomposition=decomposition,
        mis=mis,
        seed=seed,
        epsilon=epsilon,
        improve=improve or ("none" if algorithm in ("greedy", "exact") else "polish"),
        time_limit=time_limit,
        mis_patience=mis_patience,
    )
    if algorithm == "panconesi-sozio" and isinstance(problem, TreeProblem):
        raise InputError("panconesi-sozio is an algorithm for lines, and this is a tree problem; use primal-dual")
    surroundings = Surroundings(progress=progress or (lambda label, fraction: None), stop=stop or threading.Event())
    with rare_collections():
        names = Names(problem, expand(problem))
        solution, stats = _by_agents(names, options, surroundings)
        return _result(names, options, solution, stats)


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


def _by_agents(names: Names, options: Options, surroundings: Surroundings) -> tuple[Solution, Stats]:
    instances = names.instances
    assignment = Assignment(
        instances=instances,
        demand_ids=names.demands,
        resource_ids=names.resources,
        algorithm=options.algorithm,
        decomposition=options.decomposition,
        epsilon=options.epsilon,
        fill=options.improve != "none",
        settings=Settings(backend=find_backend(options.mis), seed=options.seed, mis_patience=options.mis_patience),
    )
    outcome = run_agents(assignment, surroundings)
    rows = [*outcome.protocol_rows, *outcome.filled_rows]
    stats = Stats(
        agents=instances.demand_count,
        steps=outcome.steps,
        fixed_schedule_rounds=outcome.fixed_schedule_rounds,
        protocol_profit=plain(instances.total_profit(outcome.protocol_rows)),
        fill_profit=plain(instances.total_profit(rows)) if assignment.fill else None,
        **attrs.asdict(outcome.statistics),
    )
    return certify(instances, rows, outcome.prices, outcome.guarantee), stats


def _result(names: Names, options: Options, solution: Solution, stats: Stats) -> Result:
    instances, problem = names.instances, names.problem
    if not instances.is_feasible(solution.rows):
        raise RunError("the schedule overloads a resource, so it is withheld; this is a fault in edgewise")
    bookings = {int(instances.demand[row]): names.booking(row) for row in solution.rows}
    bookings |= {number: names.free_booking(number) for number in instances.free}
    return Result(
        profit=plain(instances.total_profit(solution.rows)),
        upper_bound=plain(solution.upper_bound),
        guarantee=solution.guarantee,
        schedule=tuple(bookings[number] for number in sorted(bookings)),
        rejected=rejections(names, solution.rows, ()),
        prices=None if solution.prices is None else names.prices(solution.prices),
        stats=stats,
        options=options.recorded(),
        calendar=problem.calendar if isinstance(problem, LineProblem) else None,
    )
