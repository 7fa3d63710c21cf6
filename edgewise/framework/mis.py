"""`run_mis`: a backend on any networkx graph, with one actor per vertex."""

import math
from collections.abc import Hashable
from typing import Any

import attrs
import networkx as nx

from agents.framework.runtime import RunContext, Settings
from agents.framework.simulation import GraphElection
from algorithms.errors import InputError
from algorithms.mis.node import Backend
from edgewise.arguments import check_range, checked_integer
from edgewise.events import Observer
from edgewise.files.disk import PathLike
from edgewise.framework.backends import find_backend, recorded_name
from edgewise.framework.faults import Faults, as_faults
from edgewise.framework.observers import event_translator, open_observers
from edgewise.framework.workers import Workers, open_workers
from edgewise.results.records import Stats
from transport.faults.plan import FateFunction


@attrs.frozen
class MisResult:
    """A maximal independent set of the graph without the `lost` vertices."""

    members: frozenset[Hashable]
    lost: frozenset[Hashable]
    stats: Stats


def run_mis(
    graph: "nx.Graph[Any]",
    backend: Backend | str = "luby",
    seed: int = 0,
    *,
    faults: Faults | FateFunction | None = None,
    observer: Observer | None = None,
    trace: PathLike | None = None,
    workers: Workers = 1,
    mis_patience: float = 1.0,
) -> MisResult:
    """Run the backend at every vertex, and check the set that it returns. The options are as for `solve`.

    If the vertices are all integers from 0 up, they are the nodes' ids; otherwise ids follow the graph's order. A
    node's weight is its vertex's `weight`, or 1. Directions, parallel edges and loops are ignored. A fault plan names
    vertices where it would name demands.

    >>> import networkx
    >>> sorted(run_mis(networkx.empty_graph(3)).members)
    [0, 1, 2]
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"run_mis takes a networkx graph, not a {type(graph).__name__}")
    check_range("mis_patience", mis_patience, 1e-9, math.inf)
    own_ids = all(type(vertex) is int and vertex >= 0 for vertex in graph)
    ids = {vertex: vertex if own_ids else number for number, vertex in enumerate(graph)}
    vertices = {number: vertex for vertex, number in ids.items()}
    plan = as_faults(faults)
    settings = Settings(
        backend=find_backend(backend),
        seed=checked_integer("seed", seed),
        mis_patience=mis_patience,
        faults=plan.addressed(vertices) if plan else None,
    )
    adjacency = {
        ids[vertex]: near
        if own_ids and type(near) is dict and vertex not in near
        else {ids[other] for other in near if other != vertex}
        for vertex, near in (graph.to_undirected() if graph.is_directed() else graph).adjacency()
    }
    weights = {ids[vertex]: weight for vertex, weight in graph.nodes(data="weight", default=1)}
    election = GraphElection(adjacency=adjacency, weights=weights, vertices=vertices, settings=settings)
    options = {"mis": recorded_name(backend), "seed": settings.seed, "faults": plan and plan.to_document()}
    with (
        open_workers(workers) as group,
        open_observers(observer, trace if group.is_first else None, options) as listener,
    ):
        outcome = group.run(election.run, RunContext(observer=event_translator(listener, vertices)))
    members = frozenset(vertices[member] for member in outcome.members)
    return MisResult(members, frozenset(map(vertices.get, outcome.lost)), Stats(agents=len(ids), **outcome.counts))
