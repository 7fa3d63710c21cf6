"""A tree problem's part of the page's data."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from algorithms.model.fields import Name
from algorithms.model.problem import TreeProblem, Vertex
from edgewise.report.numbering import Numbering, amount
from edgewise.results.records import Booking


class Networks:
    """Describes the trees to the page.

    Each hangs from its centre, with its vertices in preorder. An edge goes by the number of its lower end.
    """

    def __init__(self, problem: TreeProblem) -> None:
        self._problem = problem
        self._parents = {tree.id: _hung_from_centre(tree.graph) for tree in problem.resources}
        self._numbers = {
            name: {vertex: number for number, vertex in enumerate(parents)} for name, parents in self._parents.items()
        }

    def place(self, resource: Name, edge: tuple[Vertex, Vertex]) -> int:
        """The edge's number."""
        return max(self._numbers[resource][end] for end in edge)

    def stretch(self, resource: Name, edge: tuple[Vertex, Vertex]) -> list[int]:
        """Where the page draws one of the market's prices."""
        return [self.place(resource, edge)]

    def extent(self, demand: Name, resource: Name, start: int | None) -> list[int]:
        """What a move needs beside its resource: nothing, as the page finds a path from its ends."""
        return []

    def describe(self, schedule: Iterable[Booking], accesses: Numbering[Any]) -> dict[str, Any]:
        """The trees, with their edges' `own` capacities, and each demand's ends and access."""
        demands, labels = self._problem.demands, Numbering[Vertex]()
        return {
            "trees": [
                {
                    "vertices": [labels[vertex] for vertex in parents],
                    "parents": [self._numbers[tree.id][parent] for parent in parents.values()],
                    "own": [[self.place(tree.id, edge), amount(each)] for edge, each in tree.edge_capacity.items()],
                }
                for tree, parents in zip(self._problem.resources, self._parents.values(), strict=True)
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
