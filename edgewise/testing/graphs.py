"""The graphs on which `check_mis` tries a backend."""

import math
import random
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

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


def _largest_degree(graph: Graph) -> int:
    return max(map(len, graph.adj.values()))


def _is_ring(graph: Graph) -> bool:
    return nx.is_connected(graph) and set(map(len, graph.adj.values())) == {2}


def _is_grid(graph: Graph) -> bool:
    widths = (width for width in range(1, math.isqrt(len(graph)) + 1) if len(graph) % width == 0)
    return any(nx.vf2pp_is_isomorphic(graph, nx.grid_2d_graph(width, len(graph) // width)) for width in widths)


class Family(NamedTuple):
    """A kind of graph: how to build one of about a given size on the ids from 0, and whether a graph is one."""

    build: Callable[[int, random.Random], Graph]
    contains: Callable[[Graph], bool]


FAMILIES = {
    "empty": Family(lambda size, rng: nx.empty_graph(size), nx.is_empty),
    "path": Family(lambda size, rng: nx.path_graph(size), lambda it: nx.is_tree(it) and _largest_degree(it) <= 2),
    "ring": Family(lambda size, rng: nx.cycle_graph(size), _is_ring),
    "star": Family(
        lambda size, rng: nx.star_graph(size - 1), lambda it: nx.is_tree(it) and _largest_degree(it) == len(it) - 1
    ),
    "tree": Family(lambda size, rng: nx.random_labeled_tree(size, seed=rng), nx.is_tree),
    "clique": Family(lambda size, rng: nx.complete_graph(size), lambda it: it.size() == math.comb(len(it), 2)),
    "grid": Family(_grid, _is_grid),
    "random": Family(lambda size, rng: nx.gnp_random_graph(size, min(0.5, 4 / size), seed=rng), lambda it: True),
    # The theorem of Lekkerkerker and Boland.
    "interval": Family(_interval, lambda it: nx.is_chordal(it) and nx.is_at_free(it)),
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
    """The graph less many vertices or one, with an edge removed or contracted, with the least ids, or unweighted."""
    vertices, chunk = list(graph), max(1, len(graph) // 2)
    while chunk and len(vertices) > 1:
        for first in range(0, len(vertices), chunk):
            yield graph.subgraph(vertices[:first] + vertices[first + chunk :]).copy()
        chunk //= 2
    for edge in graph.edges:
        smaller = graph.copy()
        smaller.remove_edge(*edge)
        yield smaller
    # Only this keeps a ring a ring.
    for kept, merged in graph.edges:
        smaller = graph.copy()
        smaller.add_edges_from((kept, other) for other in graph[merged] if other != kept)
        smaller.remove_node(merged)
        yield smaller
    if max(vertices, default=-1) >= len(vertices):
        yield nx.convert_node_labels_to_integers(graph, ordering="sorted")
    if nx.get_node_attributes(graph, "weight"):
        bare: Graph = nx.empty_graph(vertices)
        bare.add_edges_from(graph.edges)
        yield bare
