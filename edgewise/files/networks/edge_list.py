"""Edge lists: two vertices a line, separated by commas, semicolons, tabs or spaces."""

import re
from collections.abc import Sequence

from algorithms.errors import InputError, quoted
from edgewise.files.networks.network import Network
from edgewise.files.tables.headers import header_key, match_headers
from edgewise.files.tables.text.delimited import all_rows, first_rows, possible_delimiters
from edgewise.files.tables.values.cells import Row, is_dividing_line, tidy

_COMMENT = re.compile(r'^[ \t]*"?(?:#|%|//).*', re.MULTILINE)
# What networkx writes after the two vertices.
_ATTRIBUTES = re.compile(r"(?<=[\s,;])\{(?:'.{0,2000})?\}[ \t]*$", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(#.*)|(\S+)')
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?")
_OTHER_HEADERS = {
    ("u", "v"),
    ("head", "tail"),
    ("tail", "head"),
    ("parent", "child"),
    *((f"{word}1", f"{word}2") for word in ("node", "vertex", "end", "id")),
    *((f"{word}a", f"{word}b") for word in ("node", "vertex", "site", "end")),
}
_ROWS_SEARCHED = 50


def read_edge_list(text: str, notes: list[str]) -> Network:
    """The graph in an edge list's text."""
    text = _ATTRIBUTES.sub("", _COMMENT.sub("", text))

    def pairs_under(delimiter: str) -> float:
        rows = first_rows(text, delimiter, _ROWS_SEARCHED)
        return sum(len(cells) > 1 for _, cells in rows) / max(len(rows), 1)

    # Names may hold commas, but hardly tabs, so the rarer delimiter wins a tie.
    delimiter = max(sorted(possible_delimiters(text), key="\t;,|".index), key=pairs_under)
    if pairs_under(delimiter) >= 0.5:
        return network_of_rows(all_rows(text, delimiter), notes)
    lines = enumerate(text.split("\n"), 1)
    rows = [(number, words) for number, line in lines if (words := _words(line))]
    return network_of_rows(rows, notes, in_words=True)


def network_of_rows(rows: Sequence[Row], notes: list[str], in_words: bool = False) -> Network:
    """The graph with an edge for each row: between the first two cells, or those headed source and target."""
    rows = [row for row in rows if not is_dividing_line(row[1])]
    first, source, target = _header(rows, notes)
    network, has_more = Network(), False
    for number, cells in rows[first:]:
        try:
            if len(cells) <= max(source, target):
                raise InputError(f"{quoted(' '.join(cells))} is not an edge; give two vertices, or start it with #")
            rest = [cell for index, cell in enumerate(cells) if cell and index not in (source, target)]
            if in_words and (len(cells) > len(rows[first - 1][1]) if first else not all(map(_NUMBER.fullmatch, rest))):
                raise InputError(
                    f"{quoted(' '.join(cells))} has more than two names; put quotes around a name with spaces, "
                    "or separate the two with a comma"
                )
            network.add_edge(cells[source], cells[target])
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        has_more |= bool(rest)
    if has_more:
        notes.append("Ignored the columns beside each edge's two vertices.")
    return network


def _words(line: str) -> list[str]:
    return [tidy(quoted or bare) for quoted, comment, bare in _WORD.findall(tidy(line)) if not comment]


def _header(rows: Sequence[Row], notes: list[str]) -> tuple[int, int, int]:
    """The index of the first row of edges, and those of the two columns."""
    for at, (number, cells) in enumerate(rows[:_ROWS_SEARCHED]):
        terms = match_headers(cells[:100], ("source", "target"), {}).terms
        ends = [int(terms[field][0]) for field in terms]
        if len(ends) < 2 and not at and tuple(map(header_key, cells[:2])) in _OTHER_HEADERS:
            ends = [0, 1]
        if len(ends) == 2:
            # Vertices may be called source and sink too; then other edges name them.
            words = {cells[index] for index in ends}
            if not any(words.intersection(others) for other, others in rows if other != number):
                above = ", and what is above it" if at else ""
                notes.append(f"Skipped line {number} as the header ({', '.join(cells[each] for each in ends)}){above}.")
                return at + 1, ends[0], ends[1]
    # A sheet's table need not begin in its first column.
    indent = min((next(at for at, cell in enumerate(cells) if cell) for _, cells in rows if any(cells)), default=0)
    return 0, indent, indent + 1
