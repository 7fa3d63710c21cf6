"""From a table of demands, and the files of their networks, to a tree problem."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, Name, plain, suggestion
from algorithms.model.problem import Tree, TreeDemand, TreeProblem
from edgewise.files.disk import PathLike, naming
from edgewise.files.networks.reading import read_network
from edgewise.files.networks.trees import trees_of
from edgewise.files.networks.vertices import VertexNames
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table, names_in
from edgewise.files.tables.values.cells import Column, listing, tidy


def tree_problem(path: PathLike, table: Table, options: ReadOptions) -> TreeProblem:
    """Build the problem for the table read from `path`, on the networks that the options name."""
    titles = _titles(options.networks)
    file_notes: list[list[str]] = [[] for _ in titles]
    networks = [read_network(*each, options.encoding) for each in zip(options.networks, file_notes, strict=True)]
    with naming(path):
        ends = [table.columns[field][0] for field in ("source", "target")]
        mentioned = {cell for column in ends for cell in column.cells if cell}
        names = VertexNames(networks, mentioned, options.vertex_names, table.notes)
        sources, targets = (_vertices(column, names) for column in ends)
    if respelled := [f"{quoted(cell)} as {quoted(vertex)}" for cell, vertex in names.respelled.items()]:
        table.notes.append(f"Read {listing(respelled, 3)}.")

    capacity = 1 if options.capacity is None else options.capacity
    trees: dict[str, list[Tree]] = {}
    for number, (file, title, notes) in enumerate(zip(options.networks, titles, file_notes, strict=True)):
        with naming(file):
            graph = networks[number].graph(names.of_network(number, notes), notes)
            found = trees_of(title, graph, options.spanning_trees, {*sources, *targets}, notes)
            trees[title] = [Tree(name, tree, capacity) for name, tree in found]
        table.notes.extend(f"{Path(file).name}: {note}" for note in notes)
    if options.capacity is None:
        table.notes.append(f"Every edge has capacity {plain(capacity)}; --capacity sets another.")

    with naming(path):
        profits, heights = (_amounts(table, field) for field in ("profit", "height"))
        columns = _ids(table), sources, targets, profits, heights, _access(table, trees)
        demands = [TreeDemand(*row) for row in zip(*columns, strict=True)]
        return TreeProblem([tree for each in trees.values() for tree in each], demands, notes=tuple(table.notes))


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
