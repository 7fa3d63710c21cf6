"""One election on a plain graph, with one actor per vertex."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import attrs

from agents.messages import Start
from agents.nodes import Contender, ElectionRules, stand_for_election
from agents.runtime import Runtime, Settings, Surroundings
from transport.actors import Port
from transport.clock import Statistics, Traffic
from transport.cluster import hosts
from transport.messages import Outbox
from transport.neighbourhoods import Listed


@attrs.frozen(kw_only=True, eq=False)
class GraphOutcome:
    members: Sequence[int]
    statistics: Statistics


def elect_on_graph(
    adjacency: Mapping[int, Collection[int]],
    weights: Mapping[int, float],
    name_node: Callable[[int], str],
    settings: Settings,
    surroundings: Surroundings,
) -> GraphOutcome:
    """The vertices are the nodes' ids, and their actors' addresses."""
    most_neighbours = max(map(len, adjacency.values()), default=0)
    rules = ElectionRules(settings.backend, settings.seed, max(adjacency, default=-1) + 1, lambda: most_neighbours)
    runtime = Runtime(settings, surroundings, rules, name_node)
    everyone = sorted(adjacency)
    hosted = [vertex for vertex in everyone if hosts(surroundings.cluster, vertex)]

    async def vertex(port: Port, _: Start) -> Outbox:
        node = Contender(port.address, weights[port.address], 0, rules)
        return (await stand_for_election(port, rules, [node], ()))[1]

    async def main() -> GraphOutcome:
        async with runtime.actors(vertex, lambda _: ()) as (clock, referee):

            async def run_round(inboxes: Mapping[int, Any]) -> Traffic:
                runtime.checkpoint()
                return await clock.round("elect", inboxes)

            graph = Listed(adjacency), {vertex: vertex for vertex in everyone}
            election = await referee.hold(run_round, dict.fromkeys(hosted, Start()), graph)
        return GraphOutcome(members=election.chosen, statistics=clock.statistics)

    return runtime.run(main)
