"""A whole scheduling run by the agents, from the table of instances to their bookings and prices."""

from collections.abc import Awaitable, Collection, Mapping, Sequence
from functools import partial

import attrs
import numpy as np

from agents.briefs import Brief, Catalogue
from agents.controller import conduct
from agents.messages import Report, Start
from agents.monitor import BookingMonitor
from agents.nodes import ElectionRules
from agents.processor import Processor
from agents.runtime import Attempt, Runtime, Settings, Surroundings
from agents.site import Site
from algorithms.certificate import Prices
from algorithms.errors import shown
from algorithms.fields import Name
from algorithms.instances import Instances, Intervals
from algorithms.layers import layering
from algorithms.parameters import degree_limit, public_parameters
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
        return f"instance {node} (demand {shown(self.owner_of(node))} on {shown(resource)}{when})"

    def owner_of(self, node: int) -> Name:
        return self.demand_ids[int(self.instances.demand[node])]

    def run(self, surroundings: Surroundings) -> Outcome:
        """Host this rank's share of the processors."""
        instances, settings, cluster = self.instances, self.settings, surroundings.cluster
        layered = layering(
            instances, self.decomposition, published=self.algorithm == "paper", mapper=partial(shared_map, cluster)
        )
        parameters = public_parameters(instances, layered, self.algorithm, self.epsilon)
        rows = np.flatnonzero(instances.demand % cluster.size == cluster.rank)
        layers = layered.layers(rows)
        catalogue = Catalogue(instances, layers)
        rules = ElectionRules(settings.backend, settings.seed, len(instances), partial(degree_limit, instances))
        runtime = Runtime(self, rules, settings, surroundings)
        if settings.exposed:
            runtime.monitor = BookingMonitor(instances, runtime.blame_faults, self.name_node).observe

        def processor(port: Port, _: Start) -> Awaitable[Outbox]:
            return Processor(port, Brief(catalogue, port.address), parameters, rules).run()

        async def both_phases(attempt: Attempt) -> tuple[Site, list[Report]]:
            site = Site(instances, parameters, rows, layers.epoch, attempt, runtime.checkpoint)
            return site, await conduct(site, parameters, self.fill, surroundings.progress)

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
