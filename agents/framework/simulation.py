"""One election on a plain graph, with one actor per vertex."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any

import attrs

from agents.framework.nodes import Contender, ElectionRules, stand_for_election
from agents.framework.runtime import Attempt, RunContext, Runtime, Settings
from agents.messages import Start
from algorithms.errors import quoted
from transport.actors import Port
from transport.clock import Traffic
from transport.faults.reliable import ReliableTransport
from transport.messages import Outbox
from transport.routing.neighbourhoods import Listed


@attrs.frozen(kw_only=True, eq=False)
class GraphOutcome:
    members: Sequence[int]
    lost: Collection[int]
    counts: Mapping[str, int]


@attrs.frozen(kw_only=True, eq=False)
class GraphElection:
    """All three mappings are by id, which is a node's and its actor's address alike."""

    adjacency: Mapping[int, Collection[int]]
    weights: Mapping[int, float]
    vertices: Mapping[int, Hashable]
    settings: Settings

    @property
    def addresses(self) -> Sequence[int]:
        return sorted(self.adjacency)

    def name_node(self, node: int) -> str:
        return f"vertex {quoted(self.vertices[node])}" if node in self.vertices else f"id {node}"

    def owner_of(self, node: int) -> Hashable:
        return self.vertices.get(node, node)

    def run(self, context: RunContext) -> GraphOutcome:
        adjacency, settings = self.adjacency, self.settings
        most_neighbours = max(map(len, adjacency.values()), default=0)
        rules = ElectionRules(settings.backend, settings.seed, max(adjacency, default=-1) + 1, lambda: most_neighbours)
        runtime = Runtime(self, rules, settings, context)

        async def vertex(port: Port, _: Start) -> Outbox:
            node = Contender(port.address, self.weights[port.address], 0, rules)
            return (await stand_for_election(port, rules, [node], ()))[1]

        async def conduct(attempt: Attempt) -> Sequence[int]:
            async def run_round(inboxes: Mapping[int, Any]) -> Traffic:
                runtime.checkpoint()
                return await attempt.clock.round("elect", inboxes)

            graph = Listed(adjacency), {node: node for node in self.addresses if node not in attempt.lost}
            election = await attempt.referee.hold(run_round, dict.fromkeys(attempt.hosted, Start()), graph)
            if isinstance(attempt.carrier, ReliableTransport):
                await attempt.carrier.confirm_alive()
            return election.chosen

        members = runtime.run(vertex, lambda _: (), None, conduct)
        members = [member for member in members if member not in runtime.lost]
        if runtime.lost and settings.exposed:
            # A member may have crashed after the referee's check.
            covered = runtime.lost.union(members, *(adjacency[member] for member in members))
            if bare := [vertex for vertex in self.addresses if vertex not in covered]:
                raise runtime.blame_faults("maximality", bare, f"{self.name_node(bare[0])} is beside no living member")
        return GraphOutcome(members=members, lost=runtime.lost, counts=runtime.counts)
