"""A deterministic MIS by network decomposition: O(log⁷ n) rounds, nearly all of them slept, for ids below n.

It is the weak-diameter decomposition of Rozhoň and Ghaffari, and not the later strong-diameter one (arXiv 2210.11784).
With ids of b bits, `carving` puts at least half of the undecided nodes in clusters that are not adjacent. Each root
then gathers its cluster's edges, chooses members by lowest id, and sends the choice down. So there are at most b + 1
colours, each with a timetable of about 8b⁶ rounds.

A node tells all its neighbours when its label changes, so a colour on m edges takes up to 2m(b + 1) such messages, and
a root's messages have no bound on their size. Clusters grow one node at a time up to a size of 2b, so long ids cost
rounds.
"""

from itertools import chain
from typing import TypeAlias

from algorithms.mis.carving import Carved, carve
from algorithms.mis.local_minima import opening
from algorithms.mis.node import Node
from algorithms.mis.relay import Relay, Timetable

_Subgraph: TypeAlias = tuple[tuple[int, frozenset[int]], ...]
"""Nodes, each with its neighbours of lower id."""


async def decomposition(node: Node) -> bool:
    """Colour by colour: cluster half of the undecided nodes, and let each cluster's root choose among its members.

    >>> import edgewise, networkx
    >>> sorted(edgewise.run_mis(networkx.path_graph(9), decomposition).members)
    [0, 2, 4, 6, 8]
    """
    if (joined := await opening(node)) is not None:
        return joined
    while True:
        carved = await carve(node)
        joined = await _chosen_by_root(node, carved)
        if await node.any(joined) or carved.label is not None:
            return joined


async def _chosen_by_root(node: Node, carved: Carved) -> bool:
    """One step on the clusters' trees. Clusters of one colour are not adjacent, so their choices cannot clash."""
    timetable = Timetable(node.round, carved.depth_limit)
    relay: Relay[_Subgraph, frozenset[int]] = Relay(node, timetable, carved.seats, _united, _lowest_ids_first)
    chosen = None
    if carved.label is not None:
        lower = frozenset(neighbour for neighbour in carved.neighbours if neighbour < node.id)
        chosen = await relay.ask(0, carved.label, ((node.id, lower),))
    await relay.serve_until(timetable.beginning(1) - 1)
    return chosen is not None and node.id in chosen


def _united(parts: list[_Subgraph]) -> _Subgraph:
    return tuple(chain.from_iterable(parts))


def _lowest_ids_first(cluster: _Subgraph) -> frozenset[int]:
    chosen: set[int] = set()
    for member, lower in sorted(cluster):
        if chosen.isdisjoint(lower):
            chosen.add(member)
    return frozenset(chosen)
