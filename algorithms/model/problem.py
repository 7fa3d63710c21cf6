"""A whole problem: its resources and demands, checked when it is built, so that a problem that exists can be solved.

A *demand* is what one processor wants. A *resource* is a tree network or a timeline. An *instance* is one way to serve
a demand: a resource and, on a line, a start time (see `algorithms.model.instances`).
"""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar, Protocol, TypeAlias

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.demands import Demand, LineDemand, Pin, TreeDemand, Window
from algorithms.model.fields import Name
from algorithms.model.limits import MOST_INSTANCES, check_line_size, check_tree_size, tall_enough_counter
from algorithms.model.records import Number, html_table, store
from algorithms.model.resources import Line, Period, Tree, Vertex
from algorithms.model.room import line_room, tree_room
from algorithms.model.starts import Starts

__all__ = [
    "Calendar",
    "Demand",
    "Line",
    "LineDemand",
    "LineProblem",
    "Number",
    "Period",
    "Pin",
    "Problem",
    "Tree",
    "TreeDemand",
    "TreeProblem",
    "Vertex",
    "Window",
]


class Calendar(Protocol):
    """How a problem's integer times read to its owner, where they stand for dates."""

    def moment(self, time: int) -> str:
        """The time, in the form that the owner wrote times in."""

    def span(self, length: int) -> str:
        """The length of time, with its unit."""

    def parse(self, moment: str) -> int:
        """The inverse of `moment`."""


@attrs.frozen(repr=False)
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
        if any(demand.pinned for demand in self.demands):
            tree_room(self.resources, self.demands)
        if len(self.demands) * len(self.resources) > MOST_INSTANCES:
            tall_enough = tall_enough_counter({tree.id: tree.largest_capacity for tree in self.resources})
            check_tree_size(
                min(trees_at[demand.source], trees_at[demand.target], tall_enough(demand.resources, demand.height))
                for demand in self.demands
                if demand.profit > 0 and not demand.pinned
            )

    def __repr__(self) -> str:
        return _short_form(self)

    def _repr_html_(self) -> str:
        return _html_summary(self)


@attrs.frozen(repr=False)
class LineProblem:
    """Jobs for timelines. A job starts at a window's release plus a multiple of `step`."""

    kind: ClassVar[str] = "line"
    resources: Sequence[Line]
    demands: Sequence[LineDemand]
    step: int = 1
    calendar: Calendar | None = attrs.field(default=None, kw_only=True)
    notes: Sequence[str] = attrs.field(default=(), eq=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        store(self, "step", fields.whole(self.step, "step"))
        if self.step < 1:
            raise InputError(f"step is {quoted(self.step)}; it must be 1 or more")
        known = _check_members(self, Line, LineDemand)
        tall_enough = tall_enough_counter({line.id: line.largest_capacity for line in self.resources})
        leeways = []
        for demand in self.demands:
            _check_access(demand, demand.resources, known)
            for window in demand.windows:
                _check_access(demand, window.resources, known)
                length = demand.length_in(window)
                leeway = window.deadline - window.release - length
                if length and leeway >= 0 and demand.height and demand.profit_in(window) > 0 and not demand.pinned:
                    leeways.append((leeway, tall_enough(demand.resources_in(window), demand.height), demand.id))
        starts = None
        if any(demand.pinned for demand in self.demands) or any(line.periods for line in self.resources):
            room, _ = line_room(self.resources, self.demands, self.step, self.moment)
            starts = partial(Starts, self.resources, self.demands, self.step, room)
        check_line_size(leeways, self.step, self.span, starts)

    def __repr__(self) -> str:
        return _short_form(self)

    def _repr_html_(self) -> str:
        return _html_summary(self)

    def moment(self, time: int) -> int | str:
        """The time as its owner writes it: a date if there is a calendar."""
        return self.calendar.moment(time) if self.calendar else time

    def span(self, length: int) -> str:
        """The length of time in its owner's words."""
        return self.calendar.span(length) if self.calendar else str(length)


Problem: TypeAlias = TreeProblem | LineProblem
"""Either kind of problem."""


def _short_form(problem: Problem) -> str:
    step = f", step={quoted(problem.step)}" if isinstance(problem, LineProblem) else ""
    return f"{type(problem).__name__}(resources=<{len(problem.resources):,}>, demands=<{len(problem.demands):,}>{step})"


def _html_summary(problem: Problem) -> str:
    def some(members: Sequence[Line | Tree | Demand]) -> str:
        ids = ", ".join(quoted(member.id) for member in members[:5]) + (", …" if len(members) > 5 else "")
        return f"{len(members):,} ({ids})" if members else "0"

    facts = [("Resources", some(problem.resources)), ("Demands", some(problem.demands))]
    if pins := [demand for demand in problem.demands if demand.pinned]:
        facts.append(("Pinned", some(pins)))
    if isinstance(problem, LineProblem):
        if windows := [window for job in problem.demands for window in job.windows]:
            first, last = min(each.release for each in windows), max(each.deadline for each in windows)
            facts.append(("Time", f"from {problem.moment(first)} to {problem.moment(last)}"))
        facts.append(("Step", problem.span(problem.step)))
    return html_table(type(problem).__name__, [*facts, *(("Note", note) for note in problem.notes)])


def _check_members(problem: Problem, resource_type: type, demand_type: type) -> dict[Name, None]:
    """Check types and ids; return the resources' ids."""
    for field, wanted in (("resources", resource_type), ("demands", demand_type)):
        members = tuple(getattr(problem, field))
        store(problem, field, members)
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


def plain_features_only(problem: Problem) -> bool:
    """Whether the problem has no period, turnaround, edge capacity, pin, or window with terms of its own."""
    if any(demand.pinned for demand in problem.demands):
        return False
    if isinstance(problem, TreeProblem):
        return not any(tree.edge_capacity for tree in problem.resources)
    return not any(line.periods or line.turnaround for line in problem.resources) and not any(
        window.has_own_terms for job in problem.demands for window in job.windows
    )
