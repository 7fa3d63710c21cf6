"""The problem file, format 1."""

from collections.abc import Callable
from decimal import Decimal, localcontext
from typing import Any, TypeVar

import networkx as nx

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
)
from edgewise.files.disk import PathLike, naming, write_whole
from edgewise.files.documents import listed, record, to_json, versioned

FORMAT = 1

_Member = TypeVar("_Member")


def write_problem(problem: Problem, path: PathLike) -> None:
    """Write a problem file. What that cannot hold exactly, such as a third or a tuple as a vertex, is an InputError."""
    with naming(path):
        text = to_json(problem_to_document(problem))
    write_whole(path, text)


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
    document: dict[str, Any] = {"format": FORMAT, "kind": problem.kind}
    if isinstance(problem, LineProblem):
        document["step"] = problem.step
    document["resources"] = [
        {"id": resource.id, "capacity": _written(resource.capacity)}
        | ({"edges": _edges(resource)} if isinstance(resource, Tree) else {})
        for resource in problem.resources
    ]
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
    return Line(**record(entry, ("id",), ("capacity",)))


def _tree(entry: Any) -> Tree:
    entry = record(entry, ("id", "edges"), ("capacity",))
    graph: nx.Graph[Any] = nx.Graph()
    for number, edge in enumerate(listed(entry["edges"], "edges"), 1):
        if not isinstance(edge, list) or len(edge) != 2:
            raise InputError(f"edge number {number} must be a pair of vertices, not {quoted(edge)}")
        u, v = fields.name(edge[0], "a vertex"), fields.name(edge[1], "a vertex")
        if graph.has_edge(u, v):
            raise InputError(f"edges lists {quoted(u)} – {quoted(v)} twice, which makes a cycle; remove one")
        graph.add_edge(u, v)
    return Tree(entry["id"], graph, entry.get("capacity", 1))


def _path_demand(entry: Any) -> TreeDemand:
    return TreeDemand(**record(entry, ("id", "source", "target"), ("profit", "height", "resources")))


def _job(entry: Any) -> LineDemand:
    entry = record(entry, ("id",), ("release", "deadline", "duration", "profit", "height", "resources", "windows"))
    if "windows" not in entry:
        return LineDemand(**entry)
    windows = []
    for number, window in enumerate(listed(entry["windows"], "windows"), 1):
        try:
            windows.append(Window(**record(window, ("release", "deadline"), ("resources",))))
        except InputError as error:
            raise InputError(f"window number {number}: {error}") from None
    return LineDemand(**(entry | {"windows": windows}))


def _edges(tree: Tree) -> list[list[fields.Name]]:
    if len(tree.graph) == 1:
        raise InputError(f"resource {quoted(tree.id)} is a lone vertex, which a list of edges cannot hold")
    return [[fields.name(vertex, f"a vertex of {quoted(tree.id)}") for vertex in edge] for edge in tree.graph.edges]


def _demand_entry(demand: Demand) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": demand.id}
    if isinstance(demand, TreeDemand):
        entry |= {"source": demand.source, "target": demand.target}
    else:
        windows = [{"release": each.release, "deadline": each.deadline} | _access(each) for each in demand.windows]
        entry |= windows[0] if len(windows) == 1 and "resources" not in windows[0] else {"windows": windows}
        if demand.duration is not None:
            entry["duration"] = demand.duration
    return entry | {"profit": _written(demand.profit), "height": _written(demand.height)} | _access(demand)


def _access(holder: Demand | Window) -> dict[str, Any]:
    return {} if holder.resources is None else {"resources": list(holder.resources)}


def _written(number: Exact) -> int | float:
    value = fields.plain(number)
    if fields.exact(value, "a number") != number:
        with localcontext(prec=25):
            digits = Decimal(number.numerator) / number.denominator
        raise InputError(f"{digits} cannot be written exactly; scale the problem's numbers to 15 digits or fewer")
    return value
