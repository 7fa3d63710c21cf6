"""The stages of `solve`: the algorithm and its improvement, by agents or centrally, then polish, then the result."""

import threading
import time
from collections.abc import Collection, Hashable
from functools import partial

import attrs
import numpy as np

from agents.errors import InvariantError
from agents.framework.runtime import RunContext, Settings
from agents.framework.supervision import supervised
from agents.scheduling import Outcome, Scheduling
from algorithms.arrays import Ints
from algorithms.finishing.shortlist import shortlist
from algorithms.model.certificate import Solution, certify, surpluses
from algorithms.model.expansion import expand
from algorithms.model.fields import plain
from algorithms.model.instances import Instances
from algorithms.model.problem import LineProblem, Problem
from algorithms.randomness import seed_key
from edgewise.framework.backends import find_backend
from edgewise.framework.faults import unfired
from edgewise.framework.observers import checked_callback
from edgewise.results.naming import Names
from edgewise.results.reasons import rejections
from edgewise.results.records import Result, Stats
from edgewise.solver.options import Options
from transport.errors import RunError


@attrs.frozen(eq=False)
class PipelineState:
    """The best answer so far. `instances` leaves out the `lost` demands, and the solution's rows are its rows."""

    instances: Instances
    solution: Solution
    stats: Stats
    lost: Collection[int] = ()
    fired: Collection[Hashable] = ()

    @property
    def profit(self) -> int | float:
        """What the solution earns."""
        return plain(self.instances.total_profit(self.solution.rows))


class Pipeline:
    """One problem on its way to a result. The caller runs the agents' `job`, at once or step by step."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.options, self.context = options, RunContext(stop=options.stop or threading.Event())
        if options.progress:
            self.context = attrs.evolve(self.context, progress=checked_callback("progress", options.progress))
        ids = (demand.id for demand in problem.demands)
        faults = options.faults.addressed(dict(enumerate(ids))) if options.faults else None
        settings = Settings(
            protocol=find_backend(options.mis), seed=options.seed, mis_patience=options.mis_patience, faults=faults
        )
        self._whole = expand(problem)
        # The published algorithms run as published, and so does any whose schedule is the final one.
        may_shorten = (options.algorithm, options.improve) == ("primal-dual", "polish")
        self._shortlist = shortlist(self._whole) if may_shorten else None
        self.names = Names(problem, self._whole if self._shortlist is None else self._whole.only(self._shortlist))
        self.job = Scheduling(
            instances=self.names.instances,
            demand_ids=self.names.demands,
            resource_ids=self.names.resources,
            algorithm=options.algorithm,
            decomposition=options.decomposition,
            epsilon=options.epsilon,
            improve="fill" if options.improve == "polish" else str(options.improve),
            time_limit=options.time_limit,
            settings=settings,
        )
        self._began = time.monotonic()

    def after_agents(self, outcome: Outcome) -> PipelineState:
        """What the agents' bookings earn and their prices prove."""
        everyone = self.names.instances
        instances = everyone.without(outcome.lost)
        renumbered = np.cumsum(~np.isin(everyone.demand, list(outcome.lost))) - 1
        protocol_rows = renumbered[list(outcome.protocol_rows)].tolist()
        rows = protocol_rows + renumbered[list(outcome.filled_rows)].tolist()
        stats = Stats(
            agents=instances.demand_count,
            protocol_profit=plain(instances.total_profit(protocol_rows)),
            fill_profit=plain(instances.total_profit(rows)) if self.job.improve == "fill" else None,
            **outcome.counts,
        )
        solution = certify(instances, rows, outcome.prices, outcome.guarantee)
        if market := outcome.market:
            settled = instances.total_profit(())
            stats = attrs.evolve(
                stats,
                protocol_profit=plain(settled + market.protocol_profit),
                dive_profit=None if market.dive_profit is None else plain(settled + market.dive_profit),
                market_profit=plain(instances.total_profit(rows)),
            )
            traded = certify(instances, rows, market.prices, outcome.guarantee)
            solution = min(traded, solution, key=lambda each: each.upper_bound)
        state = PipelineState(instances, solution, stats, outcome.lost, outcome.fired)
        self._check_theorem(state, outcome)
        return state if self._shortlist is None else self._on_the_whole_table(state, outcome, self._shortlist)

    def centrally(self) -> PipelineState:
        """One of the central algorithms, and fill unless the options leave it out."""
        from algorithms.central.exact import exact
        from algorithms.central.greedy import greedy
        from algorithms.central.packing import filled
        from algorithms.central.sequential import sequential

        instances, options, stop = self.names.instances, self.options, self.context.stop
        self.context.progress(options.algorithm, 0.0)
        if options.algorithm == "exact":
            solution = supervised(partial(exact, instances, time_limit=options.time_limit, stop=stop.is_set), stop)
        else:
            algorithm = greedy if options.algorithm == "greedy" else sequential
            solution = supervised(partial(algorithm, instances, stop.is_set), stop)
        stats = Stats(protocol_profit=plain(instances.total_profit(solution.rows)))
        if options.improve != "none":
            rows = supervised(partial(filled, instances, solution.rows, stop.is_set), stop)
            solution = attrs.evolve(solution, rows=rows)
            stats = attrs.evolve(stats, fill_profit=plain(instances.total_profit(solution.rows)))
        return PipelineState(instances, solution, stats)

    def finish(self, state: PipelineState) -> Result:
        """Polish, if the options ask for it, and put the answer in the user's own names."""
        if self.options.improve == "polish":
            state = self._polished(state)
        instances, problem, solution = state.instances, self.names.problem, state.solution
        if not instances.is_feasible(solution.rows):
            raise RunError("the schedule overloads a resource, so it is withheld; this is a fault in edgewise")
        names = Names(problem, instances)
        return Result(
            profit=state.profit,
            upper_bound=plain(solution.upper_bound),
            guarantee=solution.guarantee,
            closed_by_solver=solution.closed_by_solver,
            schedule=names.schedule(solution.rows),
            rejected=rejections(names, solution.rows, state.lost),
            lost=names.lost(state.lost),
            unfired=unfired(self.options.faults, state.fired),
            prices=None if solution.prices is None else names.prices(solution.prices),
            stats=state.stats,
            options=self.options.recorded(),
            interrupted=self.context.stop.is_set(),
            calendar=problem.calendar if isinstance(problem, LineProblem) else None,
        )

    def _check_theorem(self, state: PipelineState, outcome: Outcome) -> None:
        """Every run holds itself to its ratio, before polish can hide a miss."""
        bound, profit, settings = plain(state.solution.upper_bound), state.profit, self.job.settings
        if (ratio := state.solution.guarantee) is None or bound <= ratio * profit * (1 + 1e-8):
            return
        detail = f"the prices prove a bound of {bound}, which is above {ratio:g} × the profit of {profit}"
        if not settings.recovery_off:
            raise RunError(f"{detail}; this is a fault in edgewise")
        instances = state.instances
        served = set(instances.demand[list(state.solution.rows)].tolist())
        by_surplus = instances.demand[np.argsort(-surpluses(instances, outcome.prices), kind="stable")].tolist()
        unserved = [self.names.demands[demand] for demand in dict.fromkeys(by_surplus) if demand not in served]
        raise InvariantError("the guarantee", state.stats.rounds - 1, unserved, settings.seed, detail)

    def _on_the_whole_table(self, state: PipelineState, outcome: Outcome, shortlisted: Ints) -> PipelineState:
        """The agents' schedule among all rows. Their prices prove less there, and polish restores the guarantee."""
        whole, remains = self._whole.without(state.lost), ~np.isin(self._whole.demand, list(state.lost))
        rows = (np.cumsum(remains) - 1)[shortlisted[remains[shortlisted]]][list(state.solution.rows)].tolist()
        solution = certify(whole, rows, outcome.prices, state.solution.guarantee)
        stats = attrs.evolve(state.stats, shortlisted=len(shortlisted))
        return attrs.evolve(state, instances=whole, solution=solution, stats=stats)

    def _polished(self, state: PipelineState) -> PipelineState:
        from algorithms.finishing.improving import improve

        options, stop, time_limit = self.options, self.context.stop, self.options.time_limit
        if time_limit is not None and options.algorithm == "exact":
            time_limit = max(0.0, time_limit - (time.monotonic() - self._began))
        # The agents' schedule carries the seed if their backend uses it. If it does not, polish must not either.
        seed = seed_key(list(state.solution.rows)) if options.distributed else options.seed
        work = partial(improve, seed=seed, time_limit=time_limit, stop=stop.is_set, progress=self.context.progress)
        state = attrs.evolve(state, solution=supervised(partial(work, state.instances, state.solution), stop))
        return attrs.evolve(state, stats=attrs.evolve(state.stats, polish_profit=state.profit))
