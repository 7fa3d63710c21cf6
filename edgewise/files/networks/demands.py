"""From a table of demands, and the files of their networks, to a tree problem."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, Name, suggestion
from algorithms.model.problem import Pin, Tree, TreeDemand, TreeProblem
from edgewise.files.disk import PathLike, naming
from edgewise.files.keeping import Kept
from edgewise.files.networks.capacities import link_capacities
from edgewise.files.networks.reading import read_network
from edgewise.files.networks.trees import Graph, trees_of
from edgewise.files.networks.vertices import VertexNames
from edgewise.files.notes import Notes
from edgewise.files.tables.amounts import warn_of_heights
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table, names_in
from edgewise.files.tables.values.cells import Column, listing, tidy
from edgewise.results.wording import counted


def tree_problem(path: PathLike, table: Table, options: ReadOptions, kept: Kept | None) -> TreeProblem:
    """Build the problem for the table read from `path`, on the networks that the options name."""
    titles = _titles(options.networks)
    file_notes = [Notes() for _ in titles]
    networks = [read_network(file, options, notes) for file, notes in zip(options.networks, file_notes, strict=True)]
    with naming(path):
        ends = [table.columns[field][0] for field in ("source", "target")]
        mentioned = {cell for column in ends for cell in column.cells if cell}
        names = VertexNames(networks, mentioned, options.vertex_names, table.notes)
        sources, targets = (_vertices(column, names) for column in ends)
    if respelled := [f"{quoted(cell)} as {quoted(vertex)}" for cell, vertex in names.respelled.items()]:
        table.notes.append(f"Read {listing(respelled, 3)}.")

    trees: dict[str, list[Tree]] = {}
    for number, (file, title, notes) in enumerate(zip(options.networks, titles, file_notes, strict=True)):
        with naming(file), table.notes.including(Path(file).name, notes):
            own_names = names.of_network(number, notes)
            graph = networks[number].graph(own_names, notes)
            usual, stated = link_capacities(networks[number], own_names, table.height_unit, options, notes)
            found = trees_of(title, graph, options.spanning_trees, {*sources, *targets}, notes)
            trees[title] = [Tree(name, tree, usual, _on_edges(tree, stated)) for name, tree in found]
    if options.capacity is None and not options.edge_capacity:
        table.notes.append("Every edge has capacity 1; --capacity sets another.")

    resources = [tree for each in trees.values() for tree in each]
    with naming(path):
        profits, heights = (_amounts(table, field) for field in ("profit", "height"))
        warn_of_heights(table, heights, options)
        access = _access(table, trees)
        pins = _pins(table, resources, zip(sources, targets, access, strict=True))
        columns = _ids(table), sources, targets, profits, heights, access, pins
        demands = [TreeDemand(*row) for row in zip(*columns, strict=True)]
        if kept:
            demands = kept.pin(demands, resources, table.notes)
        return TreeProblem(resources, demands, notes=tuple(table.notes))


def _on_edges(tree: Graph, stated: Mapping[frozenset[str], Exact]) -> dict[tuple[str, str], Exact] | None:
    return {edge: stated[frozenset(edge)] for edge in tree.edges if frozenset(edge) in stated} if stated else None


def _pins(
    table: Table, trees: Sequence[Tree], rows: Iterable[tuple[str, str, Sequence[Name] | None]]
) -> list[Pin | None]:
    """A marked row is pinned to the one tree that it may use."""
    pins: list[Pin | None] = []
    for at, (is_marked, (source, target, access)) in enumerate(zip(table.marked("pinned"), rows, strict=True)):
        holding = (tree.id for tree in trees if source in tree.graph and target in tree.graph)
        names = [name for name in holding if access is None or name in access] if is_marked else []
        if is_marked and len(names) != 1:
            allowed = f"allows {listing(map(quoted, names), 3)}" if names else "has none that joins its ends"
            raise table.columns["pinned"][0].error(at, f"a pinned row must name one tree, and this {allowed}")
        pins.append(Pin(names[0]) if names else None)
    if "pinned" in table.columns:
        table.notes.append(f"Pinned {counted(sum(map(bool, pins)), 'demand')} to the tree that the table states.")
    return pins


def _titles(paths: Sequence[PathLike]) -> list[str]:
    """Each network is called after its file: without the ending or the folder, unless it takes those to differ."""
    files = [str(path).encode(errors="replace").decode() for path in paths]
    for titles in (
        [Path(file.removesuffix(".gz")).stem for file in files],
        [Path(file).name for file in files],
        files,
    ):
        if len(set(titles)) == len(titles):
            return list(map(tidy, titles))
    raise InputError(f"--network gives {Counter(files).most_common(1)[0][0]} twice; remove one")


def _vertices(column: Column, names: VertexNames) -> list[str]:
    if "" in column.cells:
        raise column.error(column.cells.index(""), "it is empty; name a vertex, or delete the row")
    return [vertex or "" for vertex in column.read(names.vertex)]


def _amounts(table: Table, field: str) -> list[Exact]:
    values = table.amounts(field)
    table.note_defaults(field, [number for number, value in zip(table.rows, values, strict=True) if value is None])
    return [1 if value is None else value for value in values]


def _ids(table: Table) -> Sequence[str]:
    ids, firsts = table.ids(), dict[str, int]()
    for at, name in enumerate(ids):
        if (first := firsts.setdefault(name, at)) != at:
            complaint = f"the id {quoted(name)} is used twice, here and in row {table.rows[first]}"
            raise table.columns["id"][0].error(at, f"{complaint}; rename one, or number the rows with --column id=")
    return ids


def _access(table: Table, trees: Mapping[str, Sequence[Tree]]) -> Sequence[Sequence[Name] | None]:
    """A cell may name a tree, or a network for all the trees taken from it."""
    if "resources" not in table.columns:
        return [None] * len(table.rows)
    meanings = {str(tree.id): [tree.id] for each in trees.values() for tree in each}
    meanings |= {title: [tree.id for tree in each] for title, each in trees.items()}

    def allowed(cell: str) -> list[Name] | None:
        found: list[Name] = []
        for name in names_in(cell):
            if (title := name if name in meanings else name.rpartition(".")[0]) not in meanings:
                raise InputError(f"no network is called {quoted(name)}{suggestion(name, meanings)}")
            found += meanings[title]
        return found or None

    return table.columns["resources"][0].read(allowed)
