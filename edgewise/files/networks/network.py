"""A network as its file gives it, with whatever it repeats."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import attrs
import networkx as nx

from algorithms.errors import InputError, quoted
from edgewise.files.disk import MOST_RECORDS
from edgewise.files.notes import Notes
from edgewise.files.tables.headers import header_words
from edgewise.files.tables.values.cells import loose_key, natural_order, tidy
from edgewise.results.wording import counted

_MOST_ATTRIBUTES = 200
_WHOLE = re.compile(r"\+?(-?)0*(\d+?)(?:\.0*)?")


@attrs.define
class Network:
    """A file's vertices and edges.

    Attributes:
        capacity_name: The edge attribute whose values are to be kept, in `capacities`.
        labels: Every vertex's id, with its label if it has one.
        edges: Pairs of ids.
        attributes: The name of every edge attribute, with its first two different values.
        is_symmetric: Whether the file lists each edge from both ends, as a matrix does.
    """

    capacity_name: str | None = None
    labels: dict[str, str] = attrs.field(factory=dict)
    edges: list[tuple[str, str]] = attrs.field(factory=list)
    capacities: list[str] = attrs.field(factory=list)
    attributes: dict[str, set[str]] = attrs.field(factory=dict)
    is_directed: bool = False
    is_symmetric: bool = False

    def add_vertex(self, vertex: str, label: str = "") -> None:
        """Add a vertex, whose id must be new."""
        if not (vertex := tidy(vertex)):
            raise InputError("a vertex has no id; give it one")
        if vertex in self.labels:
            raise InputError(f"two vertices have the id {quoted(vertex)}; give each its own")
        self.labels[vertex] = tidy(label)
        check_size(len(self.labels) + len(self.edges))

    def add_edge(self, source: str, target: str, attributes: Mapping[str, str]) -> None:
        """Add an edge between two ids, which `check_ends` looks up later."""
        self.edges.append((tidy(source), tidy(target)))
        if not all(self.edges[-1]):
            raise InputError("an edge lacks its source or its target; give it both")
        for name, value in attributes.items():
            if len(self.attributes) < _MOST_ATTRIBUTES and len(values := self.attributes.setdefault(name, set())) < 2:
                values.add(value)
        if wanted := self.capacity_name:
            alike = (value for name, value in attributes.items() if _key(name) == _key(wanted))
            self.capacities.append(tidy(attributes.get(wanted) or next(alike, "")))
        check_size(len(self.labels) + len(self.edges))

    def check_ends(self) -> None:
        """Check that every edge ends at a vertex. A file that lists no vertices has those of its edges."""
        if not self.labels:
            self.labels = {end: "" for edge in self.edges for end in edge}
        if not self.labels:
            raise InputError("the network has no vertices")
        by_number: dict[str, str] | None = None
        for index, edge in enumerate(self.edges):
            for end in (end for end in edge if end not in self.labels):
                # A number is the same id however it is written: +1, 01 or 1.0.
                by_number = by_number or {_as_number(vertex): vertex for vertex in self.labels}
                if _as_number(end) not in by_number:
                    ends = " – ".join(map(quoted, edge))
                    raise InputError(f"the edge {ends} ends at {quoted(end)}, which is no vertex's id; add that vertex")
                source, target = (by_number[_as_number(end)] if each == end else each for each in self.edges[index])
                self.edges[index] = source, target

    def graph(self, names: Mapping[str, str], notes: Notes) -> "nx.Graph[Any]":
        """The simple graph on these names for the ids. Its order comes from the names, and not from the file."""
        vertices = sorted(names.values(), key=natural_order)
        rank = {vertex: place for place, vertex in enumerate(vertices)}
        pairs = [(rank[names[source]], rank[names[target]]) for source, target in self.edges]
        links = [(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]]
        distinct = sorted(set(links))
        notes.append(f"Read {counted(len(vertices), 'vertex', 'vertices')} and {counted(len(distinct), 'edge')}.")
        if self.is_directed:
            notes.append("Edges are directed, but were read as going both ways.")
        if (repeats := len(links) - len(distinct)) and not (self.is_symmetric or self.capacity_name):
            notes.append(f"Merged {counted(repeats, 'repeated edge')}; a repeat adds no capacity.")
        if loops := len(pairs) - len(links):
            notes.append(f"Left out {counted(loops, 'edge')} from a vertex to itself.")
        spellings: dict[str, str] = {}
        for vertex in vertices:
            if (other := spellings.setdefault(loose_key(vertex), vertex)) != vertex:
                notes.warn(f"{quoted(other)} and {quoted(vertex)} are spelled alike, but are two vertices.")
                break
        graph: nx.Graph[Any] = nx.Graph()
        graph.add_nodes_from(vertices)
        graph.add_edges_from((vertices[u], vertices[v]) for u, v in distinct)
        return graph


@lru_cache(maxsize=256)
def _key(name: str) -> str:
    return "".join(header_words(name))


def _as_number(vertex: str) -> str:
    return "".join(found.groups()) if len(vertex) < 100 and (found := _WHOLE.fullmatch(vertex)) else vertex


def check_size(elements: int) -> None:
    """Refuse a network with too many vertices and edges."""
    if elements > MOST_RECORDS:
        raise InputError(f"it has more than the limit of {MOST_RECORDS:,} vertices and edges; split the network")
