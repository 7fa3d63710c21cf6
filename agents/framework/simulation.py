"""A protocol on a plain graph, with one actor for each vertex."""

from collections.abc import Collection, Hashable, Mapping
from functools import partial
from typing import Any, NamedTuple

import attrs

from agents.framework.coordinator import RoundLimit, RunRound
from agents.framework.details import NodeNotes, RoundBegan
from agents.framework.driver import Driver
from agents.framework.nodes import GraphNode, NodeContext
from agents.framework.runtime import Attempt, RunContext, Runtime, Settings
from algorithms.errors import quoted
from transport.actors import Port
from transport.clock import RoundClock, Traffic
from transport.messages import Answers, Edge, Outbox
from transport.routing.neighbourhoods import Listed


class Returned(NamedTuple):
    """A note for observers: the node's protocol has returned."""

    node: int


@attrs.frozen(kw_only=True, eq=False)
class GraphOutcome:
    """What each node that is not lost returned, by id. `fired` has the sources of the outages that struck."""

    outputs: Mapping[int, Any]
    lost: Collection[int]
    lost_edges: Collection[Edge]
    counts: Mapping[str, int]
    fired: Collection[Hashable]


@attrs.frozen(kw_only=True, eq=False)
class GraphJob:
    """All that a rank needs to take part. The mappings are by id, which is a node's and its actor's address alike.

    With no `max_rounds` the run is an election: it has an election's limits, and its set is checked. In a `detailed`
    run, the observer hears what every node does.
    """

    adjacency: Mapping[int, Collection[int]]
    weights: Mapping[int, float]
    vertices: Mapping[int, Hashable]
    inputs: Mapping[int, Any]
    max_rounds: float | None
    settings: Settings
    detailed: bool = False

    def runtime(self, context: RunContext) -> "GraphRuntime":
        """Set up this rank's share."""
        return GraphRuntime(self, context)


class GraphRuntime(Runtime[dict[int, Any], GraphOutcome]):
    """Hosts the nodes of a graph."""

    def __init__(self, job: GraphJob, context: RunContext) -> None:
        adjacency, settings = job.adjacency, job.settings
        degree_limit = partial(max, map(len, adjacency.values()), default=0)
        id_limit = max(adjacency, default=-1) + 1
        nodes = NodeContext(settings.protocol, settings.seed, id_limit, degree_limit, election=job.max_rounds is None)
        super().__init__(sorted(adjacency), nodes, settings, context)
        self._job, self._adjacency = job, adjacency
        self._neighbours: dict[int, tuple[int, ...]] = {}
        # Ranks that the user started may each have an observer of their own.
        self._detailed = context.observer is not None and any(context.cluster.gather(job.detailed))

    async def actor(self, port: Port, message: Any) -> None:
        """Run the protocol at one vertex."""
        job, me = self._job, port.address
        node = GraphNode(me, job.weights[me], self.nodes, job.vertices[me], job.inputs.get(me), self._neighbours_of)
        if self.context.actors is not None:
            self.context.actors[me] = node
        driver = Driver(self.nodes, [node])
        noted = NodeNotes(node).added_to if self._detailed else _as_it_is
        with port:
            outbox = driver.start()
            while driver.running:
                answers: Answers = await port.turn(noted(outbox))
                outbox = driver.step(answers.round, answers.heard)
            node.output, node.returned = outbox.verdicts[0][1], True
            if not self.nodes.election:
                outbox.notes = [Returned(me)]
            port.leave(noted(outbox))

    async def attempt(self, attempt: Attempt) -> dict[int, Any]:
        """Run the protocol on the graph without the lost vertices and edges."""
        self._neighbours.clear()
        self._adjacency = _without(self._job.adjacency, self._lost_edges)
        graph = Listed(self._adjacency), {node: node for node in self.addresses if node not in self.lost}
        start = dict.fromkeys(attempt.hosted, Answers(0, ()))
        if self._job.max_rounds is None:
            election = await attempt.coordinator.elect(self._rounds(attempt.clock, "elect"), start, graph)
            outputs = dict.fromkeys(election.contenders, False) | dict.fromkeys(election.chosen, True)
        else:
            run_round, limit = self._rounds(attempt.clock, "protocol"), RoundLimit(self._job.max_rounds)
            outputs = await attempt.coordinator.run(run_round, await run_round(start), graph, limit)
        return outputs

    def _rounds(self, clock: RoundClock, phase: str) -> RunRound:
        if not (self._detailed and (network := self.network)):
            return partial(clock.round, phase)

        async def run_round(inboxes: Mapping[int, Any]) -> Traffic:
            began = RoundBegan(network.tick)
            traffic = await clock.round(phase, inboxes)
            clock.tell(began)
            return traffic

        return run_round

    def outcome(self, value: dict[int, Any]) -> GraphOutcome:
        """The outputs of those that are not lost."""
        outputs = {node: output for node, output in value.items() if node not in self.lost}
        if self.nodes.election and self.lost and self.settings.recovery_off:
            # A member may have crashed after the coordinator's check.
            members = [node for node, joined in outputs.items() if joined]
            covered = self.lost.union(members, *(self._job.adjacency[member] for member in members))
            if bare := [node for node in self.addresses if node not in covered]:
                raise self.invariant_error("maximality", bare, f"{self.name_node(bare[0])} is beside no living member")
        return GraphOutcome(
            outputs=outputs, lost=self.lost, lost_edges=self._lost_edges, counts=self.counts, fired=self.fired
        )

    def name_node(self, node: int) -> str:
        """The vertex, in the user's words."""
        vertices = self._job.vertices
        return f"vertex {quoted(vertices[node])}" if node in vertices else f"id {node}"

    def owner_of(self, node: int) -> Hashable:
        """The vertex."""
        return self._job.vertices.get(node, node)

    @property
    def _lost_edges(self) -> Collection[Edge]:
        return self.network.lost_edges if self.network else ()

    def _neighbours_of(self, node: int) -> tuple[int, ...]:
        if node not in self._neighbours:
            self._neighbours[node] = tuple(sorted(set(map(int, self._adjacency[node])) - self.lost))
        return self._neighbours[node]


def _as_it_is(outbox: Outbox) -> Outbox:
    return outbox


def _without(adjacency: Mapping[int, Collection[int]], edges: Collection[Edge]) -> Mapping[int, Collection[int]]:
    """The graph less these edges, each of which has its lower end first."""
    changed = {
        node: dict.fromkeys(other for other in adjacency[node] if (min(node, other), max(node, other)) not in edges)
        for node in set[int]().union(*edges)
    }
    return {**adjacency, **changed} if changed else adjacency
