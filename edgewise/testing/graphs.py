"""The graphs on which `check_mis` tries a backend."""

import random
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, TypeAlias

import networkx as nx

Graph: TypeAlias = "nx.Graph[Any]"


def _interval(size: int, rng: random.Random) -> Graph:
    starts = sorted(rng.randrange(3 * size) for _ in range(size))
    ends = [start + rng.randint(1, 12) for start in starts]
    graph: Graph = nx.empty_graph(size)
    graph.add_edges_from((a, b) for a, b in combinations(range(size), 2) if starts[b] < ends[a])
    return graph


def _grid(size: int, rng: random.Random) -> Graph:
    width = round(size**0.5)
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(width, size // width))


FAMILIES: dict[str, Callable[[int, random.Random], Graph]] = {
    "empty": lambda size, rng: nx.empty_graph(size),
    "path": lambda size, rng: nx.path_graph(size),
    "ring": lambda size, rng: nx.cycle_graph(size),
    "star": lambda size, rng: nx.star_graph(size - 1),
    "clique": lambda size, rng: nx.complete_graph(size),
    "grid": _grid,
    "random": lambda size, rng: nx.gnp_random_graph(size, min(0.5, 4 / size), seed=rng),
    "interval": _interval,
}

ID_ORDERS: dict[str, Callable[[int, random.Random], list[int]]] = {
    "sorted": lambda size, rng: list(range(size)),
    "reversed": lambda size, rng: list(range(size))[::-1],
    "zigzag": lambda size, rng: [size - 1 - place // 2 if place % 2 else place // 2 for place in range(size)],
    "shuffled": lambda size, rng: rng.sample(range(size), size),
    "sparse": lambda size, rng: sorted(rng.sample(range(20 * size), size)),
}


def every_graph(size: int) -> Iterator[Graph]:
    """Every graph on the ids 0..size-1, fewest edges first."""
    pairs = list(combinations(range(size), 2))
    for count in range(len(pairs) + 1):
        for edges in combinations(pairs, count):
            graph: Graph = nx.empty_graph(size)
            graph.add_edges_from(edges)
            yield graph


def dressed(graph: Graph, order: str, weighted: bool, rng: random.Random) -> Graph:
    """The graph with its ids in that order, and with equal weights or with a few different ones."""
    relabelled: Graph = nx.relabel_nodes(graph, dict(enumerate(ID_ORDERS[order](len(graph), rng))))
    if weighted:
        for vertex in relabelled:
            relabelled.nodes[vertex]["weight"] = rng.randint(1, 5)
    return relabelled


def simpler_graphs(graph: Graph) -> Iterator[Graph]:
    """The graph less many vertices, less one, less an edge, with the smallest ids, or with no weights."""
    vertices, chunk = list(graph), max(1, len(graph) // 2)
    while chunk and len(vertices) > 1:
        for first in range(0, len(vertices), chunk):
            yield graph.subgraph(vertices[:first] + vertices[first + chunk :]).copy()
        chunk //= 2
    for edge in graph.edges:
        smaller = graph.copy()
        smaller.remove_edge(*edge)
        yield smaller
    if max(vertices, default=-1) >= len(vertices):
        yield nx.convert_node_labels_to_integers(graph, ordering="sorted")
    if nx.get_node_attributes(graph, "weight"):
        bare: Graph = nx.empty_graph(vertices)
        bare.add_edges_from(graph.edges)
        yield bare
