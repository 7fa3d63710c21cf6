"""`run_mis`: a backend on any networkx graph, with one actor per vertex."""

from collections.abc import Hashable
from typing import Any

import attrs
import networkx as nx

from agents.graph_election import elect_on_graph
from agents.runtime import Settings, Surroundings
from algorithms.errors import InputError, shown
from algorithms.mis.node import Backend
from edgewise.backends import find_backend
from edgewise.options import check_range, checked_integer
from edgewise.result import Stats


@attrs.frozen
class MisResult:
    """A maximal independent set."""

    members: frozenset[Hashable]
    stats: Stats


def run_mis(
    graph: "nx.Graph[Any]", backend: Backend | str = "luby", seed: int = 0, *, mis_patience: float = 1.0
) -> MisResult:
    """Run the backend at every vertex, and check the set that it returns.

    If the vertices are all integers from 0 up, they are the nodes' ids; otherwise ids follow the graph's order. A
    node's weight is its vertex's `weight`, or 1. Directions, parallel edges and loops are ignored.

    >>> import networkx
    >>> sorted(run_mis(networkx.empty_graph(3)).members)
    [0, 1, 2]
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"run_mis takes a networkx graph, not a {type(graph).__name__}")
    check_range("mis_patience", mis_patience, 1e-9, float("inf"))
    settings = Settings(backend=find_backend(backend), seed=checked_integer("seed", seed), mis_patience=mis_patience)
    own_ids = all(type(vertex) is int and vertex >= 0 for vertex in graph)
    ids = {vertex: vertex if own_ids else number for number, vertex in enumerate(graph)}
    vertices = {number: vertex for vertex, number in ids.items()}
    adjacency = {
        ids[vertex]: near.keys()
        if own_ids and vertex not in near
        else {ids[other] for other in near if other != vertex}
        for vertex, near in (graph.to_undirected() if graph.is_directed() else graph).adjacency()
    }
    weights = {ids[vertex]: weight for vertex, weight in graph.nodes(data="weight", default=1)}

    def name_node(node: int) -> str:
        return f"vertex {shown(vertices[node])}" if node in vertices else f"id {node}"

    outcome = elect_on_graph(adjacency, weights, name_node, settings, Surroundings())
    stats = Stats(agents=len(ids), **attrs.asdict(outcome.statistics))
    return MisResult(frozenset(vertices[member] for member in outcome.members), stats)
