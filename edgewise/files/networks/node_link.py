"""Node-link JSON, as networkx and D3 write it."""

from typing import Any

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from edgewise.files.documents import listed, parse_json_text
from edgewise.files.networks.network import Network
from edgewise.files.tables.values.cells import TypedCell

_ENDS = ("source", "target")


def read_node_link(text: str, network: Network) -> None:
    """Add the graph in a node-link file's text to the network."""
    # Numbers stay as written, since a table's cells will name the vertices in text.
    document = parse_json_text(text, parse_int=str, parse_float=str)
    keys = [key for key in ("edges", "links") if isinstance(document, dict) and key in document]
    if len(keys) != 1:
        raise InputError('node-link JSON is an object with "nodes", and either "edges" or "links"')
    network.is_directed = document.get("directed") is True
    for key, add in (("nodes", _add_vertex), (keys[0], _add_edge)):
        for number, entry in enumerate(listed(document.get(key, []), key)):
            try:
                add(network, entry, number)
            except InputError as error:
                raise InputError(f"{key}, entry {number + 1}: {error}") from None


def _add_vertex(network: Network, entry: Any, number: int) -> None:
    if not isinstance(entry, dict):
        network.add_vertex(_name(entry))
        return
    label = next((entry[key] for key in ("label", "name") if isinstance(entry.get(key), str)), "")
    # D3's edges point at a node's place in the list.
    network.add_vertex(_name(entry.get("id", str(number))), _name(label))


def _add_edge(network: Network, entry: Any, _number: int) -> None:
    ends = [entry.get(key, "") for key in _ENDS] if isinstance(entry, dict) else entry
    if not isinstance(ends, list) or len(ends) < 2:
        raise InputError(f"an edge is an object with a source and a target, not {quoted(entry)}")
    # A third value in a list goes by its number, as a column does, unless it is an object of attributes.
    others = entry if isinstance(entry, dict) else {"3": ends[2]} if len(ends) > 2 else {}
    others = others["3"] if isinstance(others.get("3"), dict) else others
    values = {key: TypedCell(value) for key, value in others.items() if isinstance(value, str) and key not in _ENDS}
    network.add_edge(_name(ends[0]), _name(ends[1]), values)


def _name(value: Any) -> str:
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        # A tuple, such as a grid graph's vertex.
        value = f"({', '.join(value)})"
    return str(fields.name(value, "a vertex"))
