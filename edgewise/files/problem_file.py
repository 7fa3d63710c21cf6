"""Reads and writes the problem file, in the lowest format that can hold the problem."""

from collections.abc import Callable
from decimal import Decimal, localcontext
from typing import Any, TypeVar

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.fields import Exact
from algorithms.model.problem import (
    Demand,
    Line,
    LineDemand,
    LineProblem,
    Problem,
    Tree,
    TreeDemand,
    TreeProblem,
    Window,
    plain_features_only,
)
from edgewise.files.disk import PathLike, naming
from edgewise.files.documents import listed, record, versioned, write_json

FORMAT = 2
"""The newest format. It adds periods, turnaround, edges' capacities, windows' terms and pins."""

_Member = TypeVar("_Member")


def write_problem(problem: Problem, path: PathLike) -> None:
    """Write a problem file. What that cannot hold exactly, such as a third or a tuple as a vertex, is an InputError."""
    with naming(path):
        document = problem_to_document(problem)
    write_json(path, document)


def problem_from_document(document: Any) -> Problem:
    """A problem from the JSON value of a problem file."""
    top = record(versioned(document, "problem file", FORMAT), ("kind", "resources", "demands"), ("step",))
    if top["kind"] == "line":
        return LineProblem(_each(top, "resource", _line), _each(top, "demand", _job), top.get("step", 1))
    if top["kind"] != "tree":
        raise InputError(f'kind is {quoted(top["kind"])}; it must be "tree" or "line"')
    if top.get("step", 1) != 1:
        raise InputError("step belongs to line problems; remove it")
    return TreeProblem(_each(top, "resource", _tree), _each(top, "demand", _path_demand))


def problem_to_document(problem: Problem) -> dict[str, Any]:
    """The JSON value of the problem's file."""
    document: dict[str, Any] = {"format": 1 if plain_features_only(problem) else 2, "kind": problem.kind}
    if isinstance(problem, LineProblem):
        document["step"] = problem.step
    document["resources"] = [_resource_entry(resource) for resource in problem.resources]
    document["demands"] = [_demand_entry(demand) for demand in problem.demands]
    return document


def _each(top: dict[str, Any], what: str, build: Callable[[Any], _Member]) -> list[_Member]:
    members = []
    for number, entry in enumerate(listed(top[f"{what}s"], f"{what}s"), 1):
        try:
            members.append(build(entry))
        except InputError as error:
            if str(error).startswith(f"{what} "):
                raise
            place = quoted(entry["id"]) if isinstance(entry, dict) and "id" in entry else f"number {number}"
            raise InputError(f"{what} {place}: {error}") from None
    return members


def _line(entry: Any) -> Line:
    return Line(**record(entry, ("id",), ("capacity", "periods", "turnaround")))


def _tree(entry: Any) -> Tree:
    import networkx as nx

    entry = record(entry, ("id", "edges"), ("capacity",))
    graph: nx.Graph[Any] = nx.Graph()
    own = {}
    for number, edge in enumerate(listed(entry["edges"], "edges"), 1):
        if not isinstance(edge, list) or len(edge) not in (2, 3):
            raise InputError(
                f"edge number {number} must be a pair of vertices, or a pair and a capacity, not {quoted(edge)}"
            )
        u, v = fields.name(edge[0], "a vertex"), fields.name(edge[1], "a vertex")
        if graph.has_edge(u, v):
            raise InputError(f"edges lists {quoted(u)} – {quoted(v)} twice, which makes a cycle; remove one")
        graph.add_edge(u, v)
        if len(edge) == 3:
            own[u, v] = edge[2]
    tree = Tree(entry["id"], graph, entry.get("capacity", 1), own)
    # The tree has its own copy, and a graph's cycles would keep this one until the next collection.
    graph.clear()
    return tree


def _path_demand(entry: Any) -> TreeDemand:
    return TreeDemand(**record(entry, ("id", "source", "target"), ("profit", "height", "resources", "pinned")))


def _job(entry: Any) -> LineDemand:
    optional = ("release", "deadline", "duration", "profit", "height", "resources", "windows", "pinned")
    return LineDemand(**record(entry, ("id",), optional))


def _resource_entry(resource: Line | Tree) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": resource.id, "capacity": _written(resource.capacity)}
    if isinstance(resource, Tree):
        return entry | {"edges": _edges(resource)}
    periods = [
        _stated(start=each.start, end=each.end, capacity=_written(each.capacity) or None) for each in resource.periods
    ]
    return entry | _stated(turnaround=resource.turnaround or None, periods=periods or None)


def _edges(tree: Tree) -> list[list[Any]]:
    if len(tree.graph) == 1:
        raise InputError(f"resource {quoted(tree.id)} is a lone vertex, which a list of edges cannot hold")
    own, field = tree.edge_capacity, f"a vertex of {quoted(tree.id)}"
    return [
        [fields.name(u, field), fields.name(v, field), *([_written(own[u, v])] if (u, v) in own else [])]
        for u, v in tree.graph.edges
    ]


def _demand_entry(demand: Demand) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": demand.id}
    if isinstance(demand, TreeDemand):
        entry |= {"source": demand.source, "target": demand.target}
    else:
        windows = [_window_entry(window) for window in demand.windows]
        is_bare = len(windows) == 1 and windows[0].keys() == {"release", "deadline"}
        entry |= (windows[0] if is_bare else {"windows": windows}) | _stated(duration=demand.duration)
    entry |= {"profit": _written(demand.profit), "height": _written(demand.height)} | _access(demand)
    if pin := demand.pinned:
        entry["pinned"] = _stated(resource=pin.resource, start=pin.start, window=pin.window)
    return entry


def _window_entry(window: Window) -> dict[str, Any]:
    profit = None if window.profit is None else _written(window.profit)
    entry = _stated(release=window.release, deadline=window.deadline, duration=window.duration, profit=profit)
    return entry | _access(window)


def _access(holder: Demand | Window) -> dict[str, Any]:
    return {} if holder.resources is None else {"resources": list(holder.resources)}


def _stated(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _written(number: Exact) -> int | float:
    value = fields.plain(number)
    if fields.exact(value, "a number") != number:
        with localcontext(prec=25):
            digits = Decimal(number.numerator) / number.denominator
        raise InputError(f"{digits} cannot be written exactly; scale the problem's numbers to 15 digits or fewer")
    return value
