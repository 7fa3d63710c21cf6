"""The trees that a network gives as resources.

Spanning trees are those of fewest hops: from the best connected vertex, and then from the one farthest from the earlier
roots. There is at most one for each vertex.
"""

from collections.abc import Iterator, Set
from itertools import islice
from typing import Any, TypeAlias

import networkx as nx

from algorithms.errors import InputError, quoted
from edgewise.files.disk import MOST_RECORDS
from edgewise.files.tables.values.cells import listing
from edgewise.results.wording import counted

Graph: TypeAlias = "nx.Graph[Any]"


def trees_of(title: str, graph: Graph, count: int | None, ends: Set[str], notes: list[str]) -> list[tuple[str, Graph]]:
    """Each tree with its name. A connected part gives itself if it is a tree, and else `count` shortest-path trees.

    A vertex with no edges is kept only if it is among the demands' `ends`, so that they are rejected and not refused.
    """
    if lonely := [vertex for vertex in graph if not graph[vertex]]:
        notes.append(f"No edge reaches {listing(map(quoted, lonely), 3)}.")
    parts = [part for part in _parts(graph) if len(part) > 1 or not ends.isdisjoint(part)]
    cyclic = [part for part in parts if part.number_of_edges() >= len(part)]
    if cyclic and count is None:
        cycle = listing(map(quoted, _short_cycle(cyclic[0])), 12)
        raise InputError(
            f"the network has a cycle (through {cycle}), and a resource must be a tree; "
            "give --spanning-trees K to take K shortest-path trees from it"
        )
    if sum(min(count or 0, len(part)) * len(part) for part in cyclic) > MOST_RECORDS:
        raise InputError(f"its trees would pass the limit of {MOST_RECORDS:,} vertices; lower --spanning-trees")
    if len(parts) > 1:
        notes.append(f"It has {len(parts):,} unconnected parts, and a demand between two of them is rejected.")
    if count is not None and not cyclic:
        notes.append("It has no cycle, so --spanning-trees takes it once, as it is.")
    trees, roots = [], []
    for number, part in enumerate(parts, 1):
        name = title if number == 1 else f"{title}-part{number}"
        if part.number_of_edges() < len(part):
            trees.append((name, part))
            continue
        for index, root in enumerate(islice(_spread_out(part), min(count or 0, len(part))), 1):
            trees.append((f"{name}-{index}", nx.Graph(nx.bfs_edges(part, root))))
            roots.append(quoted(root))
    if roots:
        sharing = " Each has the full capacity, even on a link that they share." * (len(trees) > len(parts))
        notes.append(f"Took {counted(len(roots), 'tree')} of fewest hops from {listing(roots)}.{sharing}")
    return trees


def _parts(graph: Graph) -> list[Graph]:
    """The connected parts, largest first. Each keeps the graph's order, which a subgraph view would not."""
    members = sorted(nx.connected_components(graph), key=len, reverse=True)
    if len(members) == 1:
        return [graph]
    parts: list[Graph] = [nx.Graph() for _ in members]
    part_of = {vertex: part for part, vertices in zip(parts, members, strict=True) for vertex in vertices}
    for vertex in graph:
        part_of[vertex].add_node(vertex)
    for u, v in graph.edges:
        part_of[u].add_edge(u, v)
    return parts


def _short_cycle(graph: Graph) -> list[str]:
    """The cycle that the first edge outside a breadth-first tree closes."""
    tree: Graph = nx.Graph(nx.bfs_edges(graph, next(iter(graph))))
    u, v = next(edge for edge in graph.edges if not tree.has_edge(*edge))
    return list(nx.shortest_path(tree, u, v))


def _spread_out(graph: Graph) -> Iterator[str]:
    """Roots: the best connected vertex, then each time the one farthest from those before, so that the trees differ."""
    distance = dict.fromkeys(graph, len(graph))
    while True:
        root = max(distance, key=lambda vertex: (distance[vertex], len(graph[vertex])))
        yield root
        for vertex, hops in nx.single_source_shortest_path_length(graph, root).items():
            distance[vertex] = min(distance[vertex], hops)
