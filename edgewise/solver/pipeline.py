"""The steps of `solve`: the algorithm and fill, by agents or centrally, and then polish."""

from collections.abc import Collection
from functools import partial

import attrs
import numpy as np

from agents.errors import InvariantError
from agents.framework.runtime import RunContext, Settings
from agents.framework.supervision import supervised
from agents.scheduling import Outcome, SchedulingRun
from algorithms.model.certificate import Solution, certify, surpluses
from algorithms.model.fields import plain
from algorithms.model.instances import Instances
from algorithms.randomness import seed_key
from edgewise.framework.workers import WorkerGroup
from edgewise.results.naming import Names
from edgewise.results.records import Stats
from edgewise.solver.options import Options
from transport.errors import RunError


@attrs.frozen(eq=False)
class PipelineState:
    """`instances` leaves out the `lost` demands, and the solution's rows are its rows."""

    instances: Instances
    solution: Solution
    stats: Stats
    lost: Collection[int] = ()

    @property
    def profit(self) -> int | float:
        return plain(self.instances.total_profit(self.solution.rows))


def by_agents(
    names: Names, options: Options, settings: Settings, group: WorkerGroup, context: RunContext
) -> PipelineState:
    """Both phases, and fill unless the options leave it out."""
    everyone = names.instances
    run = SchedulingRun(
        instances=everyone,
        demand_ids=names.demands,
        resource_ids=names.resources,
        algorithm=options.algorithm,
        decomposition=options.decomposition,
        epsilon=options.epsilon,
        fill=options.improve != "none",
        settings=settings,
    )
    outcome = group.run(run.run, context)
    instances = everyone.without(outcome.lost)
    renumbered = np.cumsum(~np.isin(everyone.demand, list(outcome.lost))) - 1
    protocol_rows = renumbered[list(outcome.protocol_rows)].tolist()
    rows = protocol_rows + renumbered[list(outcome.filled_rows)].tolist()
    stats = Stats(
        agents=instances.demand_count,
        protocol_profit=plain(instances.total_profit(protocol_rows)),
        fill_profit=plain(instances.total_profit(rows)) if run.fill else None,
        **outcome.counts,
    )
    state = PipelineState(instances, certify(instances, rows, outcome.prices, outcome.guarantee), stats, outcome.lost)
    _check_theorem(state, outcome, names, settings)
    return state


def _check_theorem(state: PipelineState, outcome: Outcome, names: Names, settings: Settings) -> None:
    """Every run holds itself to its ratio, before polish can hide a miss."""
    bound, profit = plain(state.solution.upper_bound), state.profit
    if bound <= outcome.guarantee * profit * (1 + 1e-8):
        return
    detail = f"the prices prove a bound of {bound}, which is above {outcome.guarantee:g} × the profit of {profit}"
    if not settings.exposed:
        raise RunError(f"{detail}; this is a fault in edgewise")
    instances = state.instances
    served = set(instances.demand[list(state.solution.rows)].tolist())
    by_surplus = instances.demand[np.argsort(-surpluses(instances, outcome.prices), kind="stable")].tolist()
    unserved = [names.demands[demand] for demand in dict.fromkeys(by_surplus) if demand not in served]
    raise InvariantError("the guarantee", state.stats.rounds - 1, unserved, settings.seed, detail)


def centrally(instances: Instances, options: Options, context: RunContext) -> PipelineState:
    """One of the central algorithms, and fill unless the options leave it out."""
    from algorithms.central.exact import exact
    from algorithms.central.greedy import greedy
    from algorithms.central.packing import first_fit
    from algorithms.central.sequential import sequential

    context.progress(options.algorithm, 0.0)
    stop = context.stop
    if options.algorithm == "exact":
        solution = supervised(partial(exact, instances, time_limit=options.time_limit, stop=stop.is_set), stop)
    else:
        solution = (greedy if options.algorithm == "greedy" else sequential)(instances)
    stats = Stats(protocol_profit=plain(instances.total_profit(solution.rows)))
    if options.improve != "none":
        order = np.concatenate((np.array(solution.rows, np.int64), np.argsort(-instances.density, kind="stable")))
        solution = attrs.evolve(solution, rows=sorted(first_fit(instances, order)))
        stats = attrs.evolve(stats, fill_profit=plain(instances.total_profit(solution.rows)))
    return PipelineState(instances, solution, stats)


def polished(state: PipelineState, options: Options, time_limit: float | None, context: RunContext) -> PipelineState:
    from algorithms.polish import polish

    # The agents' schedule carries the seed if their backend uses it. If it does not, polish must not either.
    seed = seed_key(list(state.solution.rows)) if options.distributed else options.seed
    stop, progress = context.stop, context.progress
    work = partial(
        polish,
        state.instances,
        state.solution,
        seed=seed,
        time_limit=time_limit,
        stop=stop.is_set,
        progress=progress,
    )
    state = attrs.evolve(state, solution=supervised(work, stop))
    return attrs.evolve(state, stats=attrs.evolve(state.stats, polish_profit=state.profit))
