"""A network as its file gives it, with whatever it repeats."""

from collections.abc import Mapping
from typing import Any

import attrs
import networkx as nx

from algorithms.errors import InputError, quoted
from edgewise.files.tables.values.cells import loose_key, natural_order, tidy
from edgewise.results.wording import counted

MOST_ELEMENTS = 5_000_000


@attrs.define
class Network:
    """A file's vertices and edges. `labels` has every vertex's id and its label, if any. Edges are pairs of ids."""

    labels: dict[str, str] = attrs.field(factory=dict)
    edges: list[tuple[str, str]] = attrs.field(factory=list)
    is_directed: bool = False

    def add_vertex(self, vertex: str, label: str = "") -> None:
        """Add a vertex, whose id must be new."""
        if not (vertex := tidy(vertex)):
            raise InputError("a vertex has no id; give it one")
        if vertex in self.labels:
            raise InputError(f"two vertices have the id {quoted(vertex)}; give each its own")
        self.labels[vertex] = tidy(label)
        self._check_size()

    def add_edge(self, source: str, target: str) -> None:
        """Add an edge between two ids, which `check_ends` looks up later."""
        self.edges.append((tidy(source), tidy(target)))
        if not all(self.edges[-1]):
            raise InputError("an edge lacks its source or its target; give it both")
        self._check_size()

    def check_ends(self) -> None:
        """Check that every edge ends at a vertex. A file that lists no vertices has those of its edges."""
        if not self.labels:
            self.labels = {end: "" for edge in self.edges for end in edge}
        if not self.labels:
            raise InputError("the network has no vertices")
        for source, target in self.edges:
            for end in (source, target):
                if end not in self.labels:
                    edge = f"{quoted(source)} – {quoted(target)}"
                    raise InputError(f"the edge {edge} ends at {quoted(end)}, which is no vertex's id; add that vertex")

    def graph(self, names: Mapping[str, str], notes: list[str]) -> "nx.Graph[Any]":
        """The simple graph on these names for the ids. Its order comes from the names, and not from the file."""
        vertices = sorted(names.values(), key=natural_order)
        rank = {vertex: place for place, vertex in enumerate(vertices)}
        pairs = [(rank[names[source]], rank[names[target]]) for source, target in self.edges]
        links = [(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]]
        distinct = sorted(set(links))
        notes.append(f"Read {counted(len(vertices), 'vertex', 'vertices')} and {counted(len(distinct), 'edge')}.")
        if self.is_directed:
            notes.append("Edges are directed, but were read as going both ways.")
        if repeats := len(links) - len(distinct):
            notes.append(f"Merged {counted(repeats, 'repeated edge')}; a repeat adds no capacity.")
        if loops := len(pairs) - len(links):
            notes.append(f"Left out {counted(loops, 'edge')} from a vertex to itself.")
        spellings: dict[str, str] = {}
        for vertex in vertices:
            if (other := spellings.setdefault(loose_key(vertex), vertex)) != vertex:
                notes.append(f"{quoted(other)} and {quoted(vertex)} are spelled alike, but are two vertices.")
                break
        graph: nx.Graph[Any] = nx.Graph()
        graph.add_nodes_from(vertices)
        graph.add_edges_from((vertices[u], vertices[v]) for u, v in distinct)
        return graph

    def _check_size(self) -> None:
        if len(self.labels) + len(self.edges) > MOST_ELEMENTS:
            raise InputError(f"it has more than the limit of {MOST_ELEMENTS:,} vertices and edges; split the network")
