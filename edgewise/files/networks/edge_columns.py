"""Finds the header of an edge list, if it has one, and the two columns that hold each edge's ends."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from algorithms.errors import quoted
from edgewise.files.notes import Notes
from edgewise.files.tables.headers import header_key, match_headers
from edgewise.files.tables.values.cells import Row, listing

NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?")

_PAIRS = ({"u", "v"}, {"head", "tail"}, {"parent", "child"}, {"parent", "id"}, {"parentid", "id"})
_NOUN = "node|vertex|end|id|site|bus|router|switch|device|station|city|town|location|endpoint|point|pop|host"
# A noun for a vertex, with a mark for one of the two ends: node_a, A-End, bus0.
_ONE_END = re.compile(rf"({_NOUN})(?:id|name)?([012abzijuv])(?:id|name)?|([abz])({_NOUN})(?:id|name)?")
_EDGE_IDS = {"id", "link", "edge", "line", "name", "linkid", "edgeid", "lineid", "no", "nr", "index", ""}
_ROWS_SEARCHED = 50


class EdgeColumns(NamedTuple):
    """The index of the first row of edges, those of the two columns, and the header's cells if there is one."""

    first: int
    source: int
    target: int
    headers: Sequence[str] = ()


def edge_columns(rows: Sequence[Row], notes: Notes) -> EdgeColumns:
    """The columns that a header calls the ends, or else the first two that do not number the edges."""
    for at, (number, cells) in enumerate(rows[:_ROWS_SEARCHED]):
        # Vertices may be called source and sink too; then other edges name them.
        if (ends := _named_ends(cells[:100], at)) and not _named_elsewhere(
            {cells[each] for each in ends}, number, rows
        ):
            above = ", and what is above it" if at else ""
            notes.append(f"Skipped line {number} as the header ({', '.join(cells[each] for each in ends)}){above}.")
            return EdgeColumns(at + 1, ends[0], ends[1], cells)
    # A sheet's table need not begin in its first column.
    indent = min((next(at for at, cell in enumerate(cells) if cell) for _, cells in rows if any(cells)), default=0)
    headers = rows[0][1] if _starts_with_header(rows, indent) else ()
    body = [cells[indent : indent + 3] for _, cells in rows[bool(headers) :]]
    has_ids = bool(body) and all(len(cells) == 3 for cells in body) and _are_edge_ids(body, headers[indent:])
    found = EdgeColumns(bool(headers), indent + has_ids, indent + has_ids + 1, headers)
    mend = "a header that calls two columns source and target settles it"
    if headers:
        names = " and ".join(map(quoted, headers[found.source : found.target + 1]))
        note = f"Skipped line {rows[0][0]} as the header ({listing(headers[indent:])}), and took {names} for the ends"
        if len(headers) > indent + 2:
            notes.warn(f"{note}; {mend}.")
        else:
            notes.append(f"{note}.")
    elif has_ids:
        notes.warn(f"Took the first column for the edges' ids, and the next two for their ends; {mend}.")
    return found


def _named_ends(cells: Sequence[str], at: int) -> list[int]:
    match = match_headers(cells, ("source", "target"), {})
    if match.is_enough and not match.complaints:
        return [int(match.terms[field][0]) for field in ("source", "target")]
    keys = list(map(header_key, cells))
    by_noun: dict[str, list[int]] = {}
    for index, key in enumerate(keys):
        if found := _ONE_END.fullmatch(key):
            by_noun.setdefault(found[1] or found[4], []).append(index)
    pairs = [[index for index, key in enumerate(keys) if key in pair] for pair in _PAIRS]
    candidates = [ends for ends in (*by_noun.values(), *pairs) if len(ends) == 2]
    # Further down, node1 and node2 are more likely two vertices.
    return candidates[0] if candidates and not at else []


def _named_elsewhere(words: set[str], number: int, rows: Sequence[Row]) -> bool:
    return any(words.intersection(others) for other, others in rows if other != number)


def _starts_with_header(rows: Sequence[Row], indent: int) -> bool:
    """Whether the first row is all words that no other row has, with one of them above a column of numbers."""
    if len(rows) < 2:
        return False
    number, cells = rows[0]
    if (
        len(cells) < indent + 2
        or any(map(NUMBER.fullmatch, cells))
        or _named_elsewhere(set(cells) - {""}, number, rows)
    ):
        return False
    return header_key(cells[indent]) in _EDGE_IDS - {""} or any(
        cell and all(index < len(below) and NUMBER.fullmatch(below[index]) for _, below in rows[1:])
        for index, cell in enumerate(cells[:100])
    )


def _are_edge_ids(body: Sequence[Sequence[str]], headers: Sequence[str]) -> bool:
    """Whether the first of three columns names the edges: by its header, or as the other two share vertices."""
    firsts, seconds, thirds = map(set, zip(*body, strict=True))
    if len(firsts) < len(body) or "" in thirds:
        return False
    if headers and header_key(headers[0]) in _EDGE_IDS:
        return True
    # Numbers in the third column may as well be weights, unless the first alone has none.
    has_numbers = [any(map(NUMBER.fullmatch, cells)) for cells in (firsts, seconds, thirds)]
    is_named = not has_numbers[2] or (has_numbers[1] and not has_numbers[0])
    return is_named and firsts.isdisjoint(seconds | thirds) and not seconds.isdisjoint(thirds)
