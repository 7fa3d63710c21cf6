"""A whole scheduling run by the agents, from the table of instances to their bookings and prices."""

from collections.abc import Awaitable, Collection, Mapping, Sequence
from functools import partial

import attrs
import numpy as np

from agents.controller import conduct
from agents.framework.nodes import ElectionRules
from agents.framework.runtime import Attempt, RunContext, Runtime, Settings
from agents.host.inputs import LocalInput, LocalInputs
from agents.host.local import LocalHost
from agents.messages import Report, Start
from agents.monitor import BookingMonitor
from agents.processor import Processor
from algorithms.errors import quoted
from algorithms.model.certificate import Prices
from algorithms.model.fields import Name
from algorithms.model.instances import Instances, Intervals
from algorithms.primal_dual.layers import layering
from algorithms.primal_dual.parameters import degree_limit, public_parameters
from transport.actors import Port
from transport.cluster import shared_map
from transport.messages import Outbox


@attrs.frozen(kw_only=True, eq=False)
class Outcome:
    """The same on every rank. The prices and the guarantee speak of the demands that are not lost."""

    protocol_rows: Sequence[int]
    filled_rows: Sequence[int]
    lost: Collection[int]
    prices: Prices
    guarantee: float
    counts: Mapping[str, int]


@attrs.frozen(kw_only=True, eq=False)
class SchedulingRun:
    """Processor a owns demand a, and the node that stands for an instance has its row as its id."""

    instances: Instances
    demand_ids: Sequence[Name]
    resource_ids: Sequence[Name]
    algorithm: str
    decomposition: str
    epsilon: float
    fill: bool
    settings: Settings

    @property
    def addresses(self) -> Sequence[int]:
        return range(self.instances.demand_count)

    def name_node(self, node: int) -> str:
        instances = self.instances
        if not 0 <= node < len(instances):
            return f"id {node}"
        when = f" at {instances.geometry.start[node]}" if isinstance(instances.geometry, Intervals) else ""
        resource = self.resource_ids[instances.resource[node]]
        return f"instance {node} (demand {quoted(self.owner_of(node))} on {quoted(resource)}{when})"

    def owner_of(self, node: int) -> Name:
        return self.demand_ids[int(self.instances.demand[node])]

    def run(self, context: RunContext) -> Outcome:
        """Host this rank's share of the processors."""
        instances, settings, cluster = self.instances, self.settings, context.cluster
        layered = layering(
            instances, self.decomposition, published=self.algorithm == "paper", mapper=partial(shared_map, cluster)
        )
        parameters = public_parameters(instances, layered, self.algorithm, self.epsilon)
        rows = np.flatnonzero(instances.demand % cluster.size == cluster.rank)
        layers = layered.layers(rows)
        catalogue = LocalInputs(instances, layers)
        rules = ElectionRules(settings.backend, settings.seed, len(instances), partial(degree_limit, instances))
        runtime = Runtime(self, rules, settings, context)
        if settings.exposed:
            runtime.monitor = BookingMonitor(instances, runtime.blame_faults, self.name_node).observe

        def processor(port: Port, _: Start) -> Awaitable[Outbox]:
            return Processor(port, LocalInput(catalogue, port.address), parameters, rules).run()

        async def both_phases(attempt: Attempt) -> tuple[LocalHost, list[Report]]:
            site = LocalHost(instances, parameters, rows, layers.epoch, attempt, runtime.checkpoint)
            return site, await conduct(site, parameters, self.fill, context.progress)

        site, reports = runtime.run(processor, catalogue.access, Start(), both_phases)
        # Each step of the paper's fixed schedule must allow for the longest election, and for a round of phase two.
        fixed_rounds = parameters.fixed_schedule_steps * (site.longest_election + 1)
        return Outcome(
            protocol_rows=[report.row for report in reports if not report.by_fill],
            filled_rows=[report.row for report in reports if report.by_fill],
            lost=runtime.lost,
            prices=site.board.prices(),
            guarantee=parameters.guarantee,
            counts=runtime.counts | {"steps": site.steps, "fixed_schedule_rounds": fixed_rounds},
        )
