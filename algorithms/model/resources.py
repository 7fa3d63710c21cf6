"""The resources that demands compete for: timelines and tree networks."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.fields import Exact, Name
from algorithms.model.records import Number, abridged, as_records, store, tabular, unchecked

if TYPE_CHECKING:
    # networkx is slow to import and lines need none of it, so each function that uses it imports it.
    import networkx as nx

Vertex: TypeAlias = Hashable
Edge: TypeAlias = tuple[Vertex, Vertex]


@tabular
@attrs.frozen
class Period:
    """A stretch [start, end) in which a timeline has another capacity. By default it is closed."""

    start: int
    end: int
    capacity: Exact = attrs.field(default=0, converter=unchecked)

    def __attrs_post_init__(self) -> None:
        store(self, "start", fields.whole(self.start, "start"))
        store(self, "end", fields.whole(self.end, "end"))
        store(self, "capacity", fields.amount(self.capacity, "capacity"))
        if self.end < self.start:
            raise InputError(f"end {quoted(self.end)} is before start {quoted(self.start)}")


def _unchecked_periods(periods: Iterable[Period | Mapping[str, Any]]) -> tuple[Period, ...]:
    return periods  # type: ignore[return-value]


@tabular
@attrs.frozen
class Line:
    """A timeline that can carry jobs of total height `capacity` at any moment.

    Attributes:
        periods: When it is closed or has another capacity. Where periods overlap, the least holds.
        turnaround: How much longer each job holds its height after it ends.
    """

    id: Name
    capacity: Exact = attrs.field(default=1, converter=unchecked)
    periods: tuple[Period, ...] = attrs.field(default=(), converter=_unchecked_periods, repr=abridged)
    turnaround: int = 0

    def __attrs_post_init__(self) -> None:
        try:
            _check_resource(self)
            store(self, "periods", as_records(Period, self.periods, "period"))
            store(self, "turnaround", fields.length(self.turnaround, "turnaround"))
        except InputError as error:
            raise InputError(f"resource {quoted(self.id)}: {error}") from None

    @property
    def largest_capacity(self) -> Exact:
        """The most that it can carry at any moment."""
        return max([self.capacity, *(period.capacity for period in self.periods)])

    def held(self, duration: int) -> int:
        """How long a job of this duration holds its height. One that takes no time needs no turnaround."""
        return duration and duration + self.turnaround


def _unchecked_capacities(given: str | Mapping[Any, Number] | None) -> Mapping[Edge, Exact]:
    return given  # type: ignore[return-value]


@tabular
@attrs.frozen
class Tree:
    """A tree network, each edge of which can carry paths of total height `capacity`.

    Attributes:
        edge_capacity: Edges' own capacities: the name of the graph's edge attribute that holds them, or a mapping from
            pairs of vertices. Any other edge has `capacity`. It is kept as a mapping.
    """

    id: Name
    graph: "nx.Graph[Any]" = attrs.field(eq=lambda graph: frozenset(map(frozenset, graph.edges)))
    capacity: Exact = attrs.field(default=1, converter=unchecked)
    edge_capacity: Mapping[Edge, Exact] = attrs.field(
        default=None, converter=_unchecked_capacities, eq=lambda own: frozenset(own.items()), repr=False
    )

    def __attrs_post_init__(self) -> None:
        try:
            _check_resource(self)
            given = self.graph
            store(self, "graph", _frozen_tree(given))
            own = _own_capacities(given, self.graph, self.edge_capacity)
            store(self, "edge_capacity", own if any(each != self.capacity for each in own.values()) else {})
        except InputError as error:
            raise InputError(f"resource {quoted(self.id)}: {error}") from None

    @property
    def largest_capacity(self) -> Exact:
        """The most that any part of it can carry."""
        return max([self.capacity, *self.edge_capacity.values()])

    def capacity_of(self, u: Vertex, v: Vertex) -> Exact:
        """The capacity of the edge between these two vertices."""
        own = self.edge_capacity
        return own.get((u, v), own.get((v, u), self.capacity)) if own else self.capacity


def _check_resource(resource: Line | Tree) -> None:
    store(resource, "id", fields.name(resource.id, "id"))
    store(resource, "capacity", fields.amount(resource.capacity, "capacity"))


def _own_capacities(graph: "nx.Graph[Any]", tree: "nx.Graph[Any]", given: object) -> dict[Edge, Exact]:
    """The capacities that `given` states, by the edges of `tree`, which is the frozen copy of `graph`."""
    if given is None:
        return {}
    if isinstance(given, str):
        stated = [((u, v), facts[given]) for u, v, facts in graph.edges(data=True) if facts.get(given) is not None]
        if tree.number_of_edges() and not stated:
            attributes = dict.fromkeys(key for *_, facts in graph.edges(data=True) for key in facts)
            raise InputError(f"no edge has the attribute {quoted(given)}{fields.suggestion(given, attributes)}")
    elif isinstance(given, Mapping):
        stated = list(given.items())
    else:
        raise InputError(f"edge_capacity must be an attribute's name or a mapping from edges, not {quoted(given)}")
    found: dict[frozenset[Vertex], Exact] = {}
    for edge, value in stated:
        if not (isinstance(edge, tuple) and len(edge) == 2 and tree.has_edge(*edge)):
            raise InputError(f"edge_capacity names {quoted(edge)}, which is none of its edges")
        name = f"the capacity of the edge {quoted(edge[0])} – {quoted(edge[1])}"
        capacity = fields.amount(value, name)
        if found.setdefault(frozenset(edge), capacity) != capacity:
            raise InputError(f"{name} is given twice, with different values; keep one")
    return {edge: found[frozenset(edge)] for edge in tree.edges if frozenset(edge) in found} if found else {}


def _frozen_tree(graph: object) -> "nx.Graph[Any]":
    """A private copy in one fixed order, so that equal trees give equal schedules however they were listed."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"graph must be a networkx graph, not {type(graph).__name__}")
    tree: nx.Graph[Any] = nx.Graph()
    if any(type(vertex) not in (int, str) for vertex in graph):
        graph = nx.relabel_nodes(graph, lambda vertex: int(vertex) if isinstance(vertex, Integral) else vertex)
    vertices = sorted(
        graph, key=lambda vertex: (type(vertex).__name__, vertex if type(vertex) in (int, str) else repr(vertex))
    )
    index = {vertex: number for number, vertex in enumerate(vertices)}
    pairs = sorted([(a, b) if (a := index[u]) < (b := index[v]) else (b, a) for u, v in graph.edges()])
    tree.add_nodes_from(vertices)
    tree.add_nodes_from([(vertex, facts) for vertex, facts in graph.nodes(data=True) if facts])
    tree.add_edges_from([(vertices[a], vertices[b]) for a, b in pairs])
    parts = [next(vertex for vertex in tree if vertex in part) for part in islice(nx.connected_components(tree), 2)]
    if tree.number_of_edges() > len(tree) - len(parts) or (len(parts) > 1 and not nx.is_forest(tree)):
        cycle = " – ".join(quoted(u) for u, *_ in nx.find_cycle(tree)[:12])
        raise InputError(f"its edges hold a cycle ({cycle}); a resource must be a tree, so remove one of those edges")
    if len(parts) > 1:
        raise InputError(
            f"its edges do not connect {quoted(parts[0])} to {quoted(parts[1])}; make each part a resource of its own"
        )
    nx.freeze(tree)
    return tree
