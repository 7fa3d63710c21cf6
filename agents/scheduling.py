"""A whole scheduling run by the agents, from the table of instances to their bookings and prices."""

from collections.abc import Awaitable, Collection, Container, Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import attrs
import numpy as np

from agents.controller import Conclusion, control
from agents.controller_task import run_controller
from agents.framework.nodes import NodeContext
from agents.framework.runtime import Attempt, RunContext, Runtime, Settings
from agents.host.degrees import degree_limit
from agents.host.inputs import LocalInput, LocalInputs
from agents.host.local import LocalHost
from agents.host.regions import listeners, place
from agents.monitor import BookingMonitor
from agents.phases.market.control import MarketOutcome, Standing
from agents.phases.market.price_ledger import PriceLedger, PricesStand
from agents.phases.raising import Raised
from agents.phases.roll_call import Start
from agents.phases.unwinding import Popped
from agents.processor import Accepted, Processor
from agents.rounds import Prompt, Rounds
from algorithms.errors import quoted
from algorithms.model.certificate import Prices
from algorithms.model.fields import Name
from algorithms.model.instances import Instances, Intervals
from algorithms.primal_dual.layers import layering
from algorithms.primal_dual.parameters import public_parameters
from transport.actors import Port
from transport.messages import Outbox
from transport.placement import Placement

_DECISIONS = {Raised: "raise", Popped: "pop", Accepted: "accept"}


@attrs.frozen(kw_only=True, eq=False)
class Outcome:
    """What the agents settled on. The prices and the guarantee speak of the demands that are not lost.

    Only the first rank's is whole.
    """

    protocol_rows: Sequence[int]
    filled_rows: Sequence[int]
    lost: Collection[int]
    prices: Prices
    market: MarketOutcome | None
    guarantee: float | None
    counts: Mapping[str, int]
    fired: Collection[Hashable]


@attrs.frozen(kw_only=True, eq=False)
class Scheduling:
    """All that a rank needs to take part in a scheduling run."""

    instances: Instances
    demand_ids: Sequence[Name]
    resource_ids: Sequence[Name]
    algorithm: str
    decomposition: str
    epsilon: float
    improve: str
    time_limit: float | None
    settings: Settings

    def runtime(self, context: RunContext) -> "SchedulingRuntime":
        """Set up this rank's share."""
        return SchedulingRuntime(self, context)


class SchedulingRuntime(Runtime[Conclusion, Outcome]):
    """Hosts the processors. Processor a owns demand a, and the node that stands for an instance has its row as id."""

    birth = Prompt(Start(), {})

    def __init__(self, job: Scheduling, context: RunContext) -> None:
        instances, cluster = job.instances, context.cluster
        layered = layering(instances, job.decomposition, published=job.algorithm == "paper")
        self._job, self._parameters = job, public_parameters(instances, layered, job.algorithm, job.epsilon)
        self._rows = np.arange(len(instances))
        if cluster.size > 1:
            ranks = place(instances, cluster.size)
            # A trade reaches beyond its sender's own instances, so the market needs every broadcast.
            heard_by = listeners(instances, ranks, cluster.rank, cluster.size)
            cluster.placement = Placement(ranks.tolist(), heard_by, public_posts=job.improve == "market")
            self._rows = np.flatnonzero(ranks[instances.demand] == cluster.rank)
        self._host: LocalHost | None = None
        self._inputs = LocalInputs(instances, layered.layers(self._rows))
        largest_degree = partial(degree_limit, instances, layered)
        nodes = NodeContext(job.settings.protocol, job.settings.seed, len(instances), largest_degree)
        super().__init__(range(instances.demand_count), nodes, job.settings, context)
        if job.settings.recovery_off:
            self.monitor = BookingMonitor(instances, self.invariant_error, self.name_node).observe

    def actor(self, port: Port, message: Any) -> Awaitable[None]:
        """A new processor, which starts on this message."""
        processor = Processor(LocalInput(self._inputs, port.address), self._parameters, self.nodes)
        if self.context.actors is not None:
            self.context.actors[port.address] = processor
        return processor.run(port, message)

    def access(self, address: int) -> Container[int]:
        """The resources on which the demand has an instance."""
        return self._inputs.access(address)

    def deeds(self, outbox: Outbox) -> frozenset[str]:
        """The decisions that the processor noted, and what its nodes did."""
        return super().deeds(outbox) | {_DECISIONS[kind] for kind in map(type, outbox.notes) if kind in _DECISIONS}

    async def attempt(self, attempt: Attempt) -> Conclusion:
        """Let the controller run the phases."""
        rows = self._rows[~np.isin(self._job.instances.demand[self._rows], list(self.lost))]
        host = self._host = LocalHost(self._inputs, self._parameters, attempt.hosted, rows, self.context)
        job = self._job
        controller = partial(control, parameters=self._parameters, improve=job.improve, time_limit=job.time_limit)
        return await run_controller(controller, Rounds(host, attempt, self.context.progress), self)

    def has_schedule(self) -> bool:
        """Once the market has begun."""
        return self._host is not None and self._host.has_schedule

    def outcome(self, conclusion: Conclusion) -> Outcome:
        """The bookings, the prices and the cost."""
        # Each step of the paper's fixed schedule must allow for the longest election, and for a round of phase two.
        fixed_rounds = self._parameters.fixed_schedule_steps * (conclusion.longest_election + 1)
        return Outcome(
            protocol_rows=[row for row, by_fill in conclusion.bookings if not by_fill],
            filled_rows=[row for row, by_fill in conclusion.bookings if by_fill],
            lost=self.lost,
            prices=conclusion.prices,
            market=conclusion.market,
            guarantee=self._parameters.guarantee,
            counts=self.counts | {"steps": conclusion.steps, "fixed_schedule_rounds": fixed_rounds},
            fired=self.fired,
        )

    def _observe(self, round_: int, note: Any) -> None:
        # The controller never hears a price, so its note of the bound cannot hold them. Every host has them all.
        if isinstance(note, Standing) and note.stage == "prices" and self._host:
            super()._observe(round_, PricesStand(self._host.part(PriceLedger).prices.sum(axis=0)))
        super()._observe(round_, note)

    def name_node(self, node: int) -> str:
        """The instance, in the user's words."""
        instances = self._job.instances
        if not 0 <= node < len(instances):
            return f"id {node}"
        when = f" at {instances.geometry.start[node]}" if isinstance(instances.geometry, Intervals) else ""
        resource = self._job.resource_ids[instances.resource[node]]
        return f"instance {node} (demand {quoted(self.owner_of(node))} on {quoted(resource)}{when})"

    def owner_of(self, node: int) -> Name:
        """The id of the instance's demand."""
        return self._job.demand_ids[int(self._job.instances.demand[node])]
