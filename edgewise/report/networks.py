"""A tree problem's part of the page's data."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from algorithms.model.fields import Name
from algorithms.model.problem import TreeProblem, Vertex
from edgewise.report.numbering import Numbering
from edgewise.results.records import Booking


class Networks:
    """Each tree hangs from its centre, with its vertices in preorder. An edge goes by the number of its lower end."""

    def __init__(self, problem: TreeProblem) -> None:
        self._problem = problem
        self._parents = {tree.id: _hung_from_centre(tree.graph) for tree in problem.resources}
        self._numbers = {
            name: {vertex: number for number, vertex in enumerate(parents)} for name, parents in self._parents.items()
        }

    def place(self, resource: Name, edge: tuple[Vertex, Vertex]) -> int:
        return max(self._numbers[resource][end] for end in edge)

    def extent(self, demand: Name, resource: Name, start: int | None) -> list[int]:
        """Nothing: the page finds a path from its ends."""
        return []

    def describe(self, schedule: Iterable[Booking], accesses: Numbering[Any]) -> dict[str, Any]:
        demands, labels = self._problem.demands, Numbering[Vertex]()
        return {
            "trees": [
                {
                    "vertices": [labels[vertex] for vertex in parents],
                    "parents": [self._numbers[name][parent] for parent in parents.values()],
                }
                for name, parents in self._parents.items()
            ],
            "sources": [labels[demand.source] for demand in demands],
            "targets": [labels[demand.target] for demand in demands],
            "access": [accesses[demand.resources] for demand in demands],
            "labels": [str(vertex) for vertex in labels],
        }


def _hung_from_centre(graph: "nx.Graph[Any]") -> dict[Vertex, Vertex]:
    """Each vertex's parent, in preorder. The root is its own, and is the middle of a longest path."""
    if not len(graph):
        return {}
    *_, one_end = nx.single_source_shortest_path_length(graph, next(iter(graph)))
    *_, other_end = nx.single_source_shortest_path_length(graph, one_end)
    longest = nx.shortest_path(graph, one_end, other_end)
    root = longest[len(longest) // 2]
    return {root: root} | {child: parent for parent, child in nx.dfs_edges(graph, root)}
