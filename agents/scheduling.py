"""A whole scheduling run by the agents, from the table of instances to their bookings and prices."""

from collections.abc import Awaitable, Sequence
from functools import partial

import attrs
import numpy as np

from agents.briefs import Brief, Catalogue
from agents.controller import conduct
from agents.messages import Start
from agents.nodes import ElectionRules
from agents.processor import Processor
from agents.runtime import Runtime, Settings, Surroundings
from agents.site import Site
from algorithms.certificate import Prices
from algorithms.errors import shown
from algorithms.fields import Name
from algorithms.instances import Instances, Intervals
from algorithms.layers import layering
from algorithms.parameters import degree_limit, public_parameters
from transport.actors import Port
from transport.clock import Statistics
from transport.messages import Outbox


@attrs.frozen(kw_only=True, eq=False)
class Assignment:
    """The run to be made. The ids are for messages to the user."""

    instances: Instances
    demand_ids: Sequence[Name]
    resource_ids: Sequence[Name]
    algorithm: str
    decomposition: str
    epsilon: float
    fill: bool
    settings: Settings

    def name_row(self, row: int) -> str:
        instances = self.instances
        if not 0 <= row < len(instances):
            return f"id {row}"
        demand, resource = self.demand_ids[instances.demand[row]], self.resource_ids[instances.resource[row]]
        when = f" at {instances.geometry.start[row]}" if isinstance(instances.geometry, Intervals) else ""
        return f"instance {row} (demand {shown(demand)} on {shown(resource)}{when})"


@attrs.frozen(kw_only=True, eq=False)
class Outcome:
    protocol_rows: Sequence[int]
    filled_rows: Sequence[int]
    prices: Prices
    guarantee: float
    statistics: Statistics
    steps: int
    fixed_schedule_rounds: int


def run_agents(assignment: Assignment, surroundings: Surroundings) -> Outcome:
    """Host this rank's share of the processors. Every rank returns the same outcome."""
    instances, cluster = assignment.instances, surroundings.cluster
    layered = layering(instances, assignment.decomposition, published=assignment.algorithm == "paper")
    parameters = public_parameters(instances, layered, assignment.algorithm, assignment.epsilon)
    processors = list(range(cluster.rank, instances.demand_count, cluster.size))
    rows = np.flatnonzero(instances.demand % cluster.size == cluster.rank)
    layers = layered.layers(rows)
    catalogue = Catalogue(instances, layers)
    settings = assignment.settings
    rules = ElectionRules(settings.backend, settings.seed, len(instances), partial(degree_limit, instances))
    runtime = Runtime(settings, surroundings, rules, assignment.name_row)

    def processor(port: Port, _: Start) -> Awaitable[Outbox]:
        return Processor(port, Brief(catalogue, port.address), parameters, rules).run()

    async def main() -> Outcome:
        async with runtime.actors(processor, catalogue.access) as (clock, referee):
            site = Site(instances, parameters, processors, rows, layers.epoch, clock, referee, runtime.checkpoint)
            reports = await conduct(site, parameters, assignment.fill, surroundings.progress)
        return Outcome(
            protocol_rows=[report.row for report in reports if not report.by_fill],
            filled_rows=[report.row for report in reports if report.by_fill],
            prices=site.board.prices(),
            guarantee=parameters.guarantee,
            statistics=clock.statistics,
            steps=site.steps,
            # Each step of the fixed schedule must allow for the longest election, and for its round of phase two.
            fixed_schedule_rounds=parameters.fixed_schedule_steps * (site.longest_election + 1),
        )

    return runtime.run(main)
