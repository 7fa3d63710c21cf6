"""Reads edge lists, with two vertices a line, and adjacency matrices. Commas, semicolons, tabs or spaces separate."""

import re
from collections.abc import Mapping, Sequence

from algorithms.errors import InputError, quoted
from edgewise.files.networks.edge_columns import NUMBER, edge_columns
from edgewise.files.networks.network import Network
from edgewise.files.notes import Notes
from edgewise.files.tables.headers import header_words
from edgewise.files.tables.text.delimited import all_rows, check_line_count, first_rows, possible_delimiters
from edgewise.files.tables.values.cells import Row, TypedCell, is_dividing_line, loose_key, tidy
from edgewise.files.tables.values.numerals import values_if_number

_COMMENT = re.compile(r'^[ \t]*"?(?:#|%|//).*', re.MULTILINE)
# What networkx writes after the two vertices.
_ATTRIBUTES = re.compile(r"(?<=[\s,;])\{(?:'.{0,2000})?\}[ \t]*$", re.MULTILINE)
_ATTRIBUTE = re.compile(r"'([^']*)': *(?:'([^']*)'|([^,}]*))")
_WORD = re.compile(r'"([^"]*)"|(#.*)|(\S+)')
_ARROWS = {"->", "--", "<->", "-", "–", "→"}
_NO_LINK = {"", "-", "inf", "nan", "n/a", "false", "no"}
_ROWS_SEARCHED = 50


def read_edge_list(text: str, network: Network, notes: Notes) -> None:
    """Add the graph in an edge list's text to the network."""
    check_line_count(text)
    text = _COMMENT.sub("", text)
    lines = enumerate(text.split("\n"), 1) if "{'" in text else ()
    attributes = {number: found[0] for number, line in lines if (found := _ATTRIBUTES.search(line))}
    text = _ATTRIBUTES.sub("", text)

    def pairs_under(delimiter: str) -> float:
        rows = first_rows(text, delimiter, _ROWS_SEARCHED)
        return sum(len(cells) > 1 for _, cells in rows) / max(len(rows), 1)

    # Names may hold commas, but hardly tabs, so the rarer delimiter wins a tie.
    delimiter = max(sorted(possible_delimiters(text), key="\t;,|".index), key=pairs_under)
    if pairs_under(delimiter) >= 0.5:
        read_rows(all_rows(text, delimiter), network, notes, attributes)
    else:
        rows = [(number, words) for number, line in enumerate(text.split("\n"), 1) if (words := _words(line))]
        read_rows(rows, network, notes, attributes, in_words=True)


def read_rows(
    rows: Sequence[Row], network: Network, notes: Notes, attributes: Mapping[int, str], in_words: bool = False
) -> None:
    """Add an edge for each row, or for each entry if the rows are a matrix. `attributes` are networkx's, by line."""
    rows = [row for row in rows if not is_dividing_line(row[1])]
    if _read_matrix(rows, network, notes):
        return
    first, source, target, headers = edge_columns(rows, notes)
    # In a list of parents, the root's row is no edge.
    parent = next((at for at in (source, target) if "parent" in header_words("".join(headers[at : at + 1]))), None)
    further: set[str] = set()
    for number, cells in rows[first:]:
        if parent is not None and not any(cells[parent : parent + 1]):
            continue
        try:
            if len(cells) <= max(source, target):
                raise InputError(f"{quoted(' '.join(cells))} is not an edge; give two vertices, or start it with #")
            rest = {index: cell for index, cell in enumerate(cells) if cell and index not in (source, target)}
            is_number = (NUMBER.fullmatch(cell) for index, cell in rest.items() if index > source)
            if in_words and (len(cells) > len(headers) if headers else not all(is_number)):
                raise InputError(
                    f"{quoted(' '.join(cells))} has more than two names; put quotes around a name with spaces, "
                    "or separate the two with a comma"
                )
            # Without a header, a column goes by its number.
            named = {(index < len(headers) and headers[index]) or str(index + 1): rest[index] for index in rest}
            for key, text, value in _ATTRIBUTE.findall(attributes.get(number, "")):
                named[key] = text or TypedCell(value)
            network.add_edge(cells[source], cells[target], named)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        further.update(rest.values())
    if not headers and _starts_with_counts(network.edges):
        notes.warn(f"Read line {rows[0][0]} as an edge; if it counts the vertices and edges, start it with #.")
    if further and not network.capacity_name:
        notes.append("Ignored the columns beside each edge's two vertices.")
    vertices = (end for edge in network.edges for end in edge if end in further and not NUMBER.fullmatch(end))
    if not headers and (vertex := next(vertices, None)):
        notes.warn(f"Ignored the vertex {quoted(vertex)} after a row's first two; give each edge a row of its own.")


def _starts_with_counts(edges: Sequence[tuple[str, str]]) -> bool:
    """Whether the first pair is the number of vertices and of edges in the rest, as contest files begin."""
    if len(edges) < 3 or edges[0][1] != str(len(edges) - 1):
        return False
    return edges[0][0] == str(len({end for edge in edges[1:] for end in edge}))


def _words(line: str) -> list[str]:
    words = [tidy(quoted or bare) for quoted, comment, bare in _WORD.findall(tidy(line)) if not comment]
    return [words[0], *words[2:]] if len(words) > 2 and words[1] in _ARROWS else words


def _read_matrix(rows: Sequence[Row], network: Network, notes: Notes) -> bool:
    """Read the rows as an adjacency matrix, if the names above its columns are those that begin its rows."""
    for top, (_, cells) in enumerate(rows[:5]):
        body, across = rows[top + 1 :], [cell for cell in cells if cell]
        if not 2 <= len(body) <= len(across) <= len(body) + 1:
            continue
        indent = next(at for at, cell in enumerate(body[0][1]) if cell)
        names, down = across[-len(body) :], ["".join(cells[indent : indent + 1]) for _, cells in body]
        entries = {cell.lower() for _, cells in body for cell in cells[indent + 1 :]}
        spelled = {loose_key(name): name for name in down}
        names = [name if name in down else spelled.get(loose_key(name), name) for name in names]
        is_headed = len(across) == len(names) or across[0] not in names
        if not (is_headed and set(names) == set(down) and len(set(names)) == len(names)):
            continue
        if not all(cell in _NO_LINK or cell in ("x", "true", "yes") or values_if_number(cell) for cell in entries):
            continue
        # Three short rows of numbers are an edge list, whatever they happen to repeat.
        if (all(map(NUMBER.fullmatch, across)) and len(across) > len(names) < 3) or (len(across) < 3 and cells[0]):
            continue
        for name in names:
            network.add_vertex(name)
        for vertex, (_, cells) in zip(down, body, strict=True):
            for other, cell in zip(names, cells[indent + 1 :], strict=False):
                if cell.lower() not in _NO_LINK and 0 not in values_if_number(cell).values() and other != vertex:
                    network.add_edge(vertex, other, {network.capacity_name: cell} if network.capacity_name else {})
        network.is_symmetric = True
        notes.append("Read it as an adjacency matrix, with an edge for each entry that is not 0 or empty.")
        return True
    _refuse_other_matrix(rows)
    return False


def _refuse_other_matrix(rows: Sequence[Row]) -> None:
    """Refuse a matrix that lacks its names, or has more than its entries. As an edge list it is nonsense."""
    names = {cell for _, cells in rows[:1] for cell in cells if cell and not values_if_number(cell)}
    if len(names) > 2 and len(rows) <= len(names) + 2:
        body = [[cell for cell in cells if cell in names] for _, cells in rows[1:]]
        if all(len(found) <= 1 for found in body) and len({found[0] for found in body if found}) > 2:
            raise InputError(
                "this looks like a matrix; name the same vertices in its first row and first column, and add nothing"
            )
    square = [cells for _, cells in rows[-len(rows[-1][1]) :]] if rows else []
    is_square = len(rows) - 1 <= len(square) > 2 and all(len(cells) == len(square) for cells in square)
    if is_square and all(values_if_number(cells[at]).get("point") == 0 for at, cells in enumerate(square)):
        raise InputError("this is a matrix without names; name the vertices in its first row and first column")
