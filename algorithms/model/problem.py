"""The problem model. Records check themselves when built, so a problem that exists can be solved.

A *demand* is what one processor wants. A *resource* is a tree network or a timeline. An *instance* is one way to serve
a demand: a resource and, on a line, a start time (see `algorithms.model.instances`).
"""

from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any, ClassVar, Protocol, TypeAlias

import attrs
import networkx as nx

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.fields import Exact, Name
from algorithms.model.limits import check_line_size, check_tree_size

Vertex: TypeAlias = Hashable
Number: TypeAlias = Exact | float | Decimal

_store = object.__setattr__


def _number(value: Number) -> Exact:
    """Lets type checkers accept any number. `__attrs_post_init__` converts it, as only there is the id known."""
    return value  # type: ignore[return-value]


@attrs.frozen
class Line:
    """A timeline that can carry jobs of total height `capacity` at any moment."""

    id: Name
    capacity: Exact = attrs.field(default=1, converter=_number)

    def __attrs_post_init__(self) -> None:
        try:
            _check_resource(self)
        except InputError as error:
            raise InputError(f"resource {quoted(self.id)}: {error}") from None


@attrs.frozen
class Tree:
    """A tree network, each edge of which can carry paths of total height `capacity`."""

    id: Name
    graph: "nx.Graph[Any]" = attrs.field(eq=lambda graph: frozenset(map(frozenset, graph.edges)))
    capacity: Exact = attrs.field(default=1, converter=_number)

    def __attrs_post_init__(self) -> None:
        try:
            _check_resource(self)
            _store(self, "graph", _frozen_tree(self.graph))
        except InputError as error:
            raise InputError(f"resource {quoted(self.id)}: {error}") from None


@attrs.frozen
class TreeDemand:
    """A wish for the path from `source` to `target` on one of `resources` (by default, any)."""

    id: Name
    source: Vertex
    target: Vertex
    profit: Exact = attrs.field(default=1, converter=_number)
    height: Exact = attrs.field(default=1, converter=_number)
    resources: Sequence[Name] | None = None

    def __attrs_post_init__(self) -> None:
        try:
            _check_demand(self)
        except InputError as error:
            raise InputError(f"demand {quoted(self.id)}: {error}") from None


@attrs.frozen
class Window:
    """A stretch [release, deadline) in which a job may run, on `resources` (by default, the job's)."""

    release: int
    deadline: int
    resources: Sequence[Name] | None = None

    def __attrs_post_init__(self) -> None:
        _store(self, "release", fields.whole(self.release, "release"))
        _store(self, "deadline", fields.whole(self.deadline, "deadline"))
        _store(self, "resources", fields.names(self.resources, "resources"))
        if self.deadline < self.release:
            raise InputError(f"deadline {quoted(self.deadline)} is before release {quoted(self.release)}")


@attrs.frozen(init=False)
class LineDemand:
    """A job that runs once, for `duration`, inside one of its windows. With no duration it takes the whole window.

    `release` and `deadline` are short for a single window.
    """

    id: Name
    windows: tuple[Window, ...]
    duration: int | None
    profit: Exact
    height: Exact
    resources: Sequence[Name] | None

    def __init__(
        self,
        id: Name,
        release: int | None = None,
        deadline: int | None = None,
        duration: int | None = None,
        profit: Number = 1,
        height: Number = 1,
        resources: Sequence[Name] | None = None,
        windows: Iterable[Window] | None = None,
    ) -> None:
        try:
            if duration is not None and (duration := fields.whole(duration, "duration")) < 0:
                raise InputError(f"duration is {quoted(duration)}; it must be zero or more")
            given = (id, _windows(release, deadline, windows), duration, profit, height, resources)
            self.__attrs_init__(*given)  # type: ignore[arg-type]
            _check_demand(self)
        except InputError as error:
            raise InputError(f"demand {quoted(id)}: {error}") from None

    def length_in(self, window: Window) -> int:
        return window.deadline - window.release if self.duration is None else self.duration

    def resources_in(self, window: Window) -> Sequence[Name] | None:
        """The resources open to the job in this window; None means all."""
        return self.resources if window.resources is None else window.resources


class Calendar(Protocol):
    """How a problem's integer times read to its owner, where they stand for dates."""

    def moment(self, time: int) -> str:
        """The time, in the form that the owner wrote times in."""

    def span(self, length: int) -> str:
        """The length of time, with its unit."""

    def parse(self, moment: str) -> int:
        """The inverse of `moment`."""


@attrs.frozen
class TreeProblem:
    """Demands for paths on tree networks. `notes` say how a file was read, for the summary."""

    kind: ClassVar[str] = "tree"
    resources: Sequence[Tree]
    demands: Sequence[TreeDemand]
    notes: Sequence[str] = attrs.field(default=(), eq=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        known = _check_members(self, Tree, TreeDemand)
        trees_at: dict[Vertex, int] = {}
        for tree in self.resources:
            for vertex in tree.graph:
                trees_at[vertex] = trees_at.get(vertex, 0) + 1
        for demand in self.demands:
            _check_access(demand, demand.resources, known)
            _check_end(demand, "source", demand.source, trees_at)
            _check_end(demand, "target", demand.target, trees_at)
        check_tree_size(
            min(trees_at[demand.source], trees_at[demand.target], len(demand.resources or known))
            for demand in self.demands
        )


@attrs.frozen
class LineProblem:
    """Jobs for timelines. A job starts at a window's release plus a multiple of `step`."""

    kind: ClassVar[str] = "line"
    resources: Sequence[Line]
    demands: Sequence[LineDemand]
    step: int = 1
    calendar: Calendar | None = attrs.field(default=None, kw_only=True)
    notes: Sequence[str] = attrs.field(default=(), eq=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        _store(self, "step", fields.whole(self.step, "step"))
        if self.step < 1:
            raise InputError(f"step is {quoted(self.step)}; it must be 1 or more")
        known = _check_members(self, Line, LineDemand)
        leeways = []
        for demand in self.demands:
            _check_access(demand, demand.resources, known)
            for window in demand.windows:
                _check_access(demand, window.resources, known)
                length, access = demand.length_in(window), demand.resources_in(window)
                leeway = window.deadline - window.release - length
                if length and leeway >= 0 and demand.height and demand.profit > 0:
                    leeways.append((leeway, len(known if access is None else access), demand.id))
        check_line_size(leeways, self.step, self.span)

    def moment(self, time: int) -> int | str:
        return self.calendar.moment(time) if self.calendar else time

    def span(self, length: int) -> str:
        return self.calendar.span(length) if self.calendar else str(length)


Problem: TypeAlias = TreeProblem | LineProblem
Demand: TypeAlias = TreeDemand | LineDemand


def _check_resource(resource: Line | Tree) -> None:
    _store(resource, "id", fields.name(resource.id, "id"))
    _store(resource, "capacity", fields.amount(resource.capacity, "capacity"))


def _check_demand(demand: Demand) -> None:
    _store(demand, "id", fields.name(demand.id, "id"))
    _store(demand, "profit", fields.exact(demand.profit, "profit"))
    _store(demand, "height", fields.amount(demand.height, "height"))
    if demand.resources is not None:
        _store(demand, "resources", fields.names(demand.resources, "resources"))


def _frozen_tree(graph: object) -> "nx.Graph[Any]":
    """A private copy in one fixed order, so that equal trees give equal schedules however they were listed."""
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
    parts = [next(vertex for vertex in tree if vertex in part) for part in _first_two_components(tree)]
    if tree.number_of_edges() > len(tree) - len(parts) or (len(parts) > 1 and not nx.is_forest(tree)):
        cycle = " – ".join(quoted(u) for u, *_ in nx.find_cycle(tree)[:12])
        raise InputError(f"its edges hold a cycle ({cycle}); a resource must be a tree, so remove one of those edges")
    if len(parts) > 1:
        raise InputError(
            f"its edges do not connect {quoted(parts[0])} to {quoted(parts[1])}; make each part a resource of its own"
        )
    nx.freeze(tree)
    return tree


def _first_two_components(graph: "nx.Graph[Any]") -> list[set[Vertex]]:
    return [part for part, _ in zip(nx.connected_components(graph), range(2), strict=False)]


def _windows(release: int | None, deadline: int | None, windows: Iterable[Window] | None) -> tuple[Window, ...]:
    if windows is None:
        if release is None or deadline is None:
            missing = "release" if release is None else "deadline"
            raise InputError(f"{missing} is missing; give release and deadline, or windows")
        return (Window(release, deadline),)
    if release is not None or deadline is not None:
        raise InputError("it has both windows and a release or deadline; give one or the other")
    listed = tuple(windows)
    if not all(isinstance(window, Window) for window in listed):
        raise InputError("windows must be Window records")
    return listed


def _check_members(problem: Problem, resource_type: type, demand_type: type) -> dict[Name, None]:
    """Check types and ids; return the resources' ids."""
    for field, wanted in (("resources", resource_type), ("demands", demand_type)):
        members = tuple(getattr(problem, field))
        _store(problem, field, members)
        seen: dict[Name, int] = {}
        for number, member in enumerate(members, 1):
            if not isinstance(member, wanted):
                raise InputError(f"{field}: number {number} is a {type(member).__name__}, not a {wanted.__name__}")
            identity = member.id  # type: ignore[attr-defined]
            if (first := seen.setdefault(identity, number)) != number:
                raise InputError(
                    f"{field[:-1]} {quoted(identity)}: the id is used twice (numbers {first} and {number}); rename one"
                )
    return dict.fromkeys(resource.id for resource in problem.resources)


def _check_access(demand: Demand, access: Sequence[Name] | None, known: dict[Name, None]) -> None:
    for resource in access or ():
        if resource not in known:
            hint = fields.suggestion(resource, known)
            raise InputError(f"demand {quoted(demand.id)}: resources names the unknown {quoted(resource)}{hint}")


def _check_end(demand: TreeDemand, field: str, vertex: Vertex, known: dict[Vertex, int]) -> None:
    try:
        found = vertex in known and not isinstance(vertex, bool)
    except TypeError:
        found = False
    if not found:
        hint = fields.suggestion(vertex, known)
        raise InputError(f"demand {quoted(demand.id)}: {field} {quoted(vertex)} is on no network{hint}")
