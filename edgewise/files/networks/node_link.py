"""Node-link JSON, as networkx and D3 write it."""

import json
from typing import Any

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from edgewise.files.documents import listed
from edgewise.files.networks.network import Network


def read_node_link(text: str) -> Network:
    """The graph in a node-link file's text."""
    try:
        # Numbers stay as written, since a table's cells will name the vertices in text.
        document = json.loads(text, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: this is not JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("its lists or objects are nested too deeply") from None
    keys = [key for key in ("edges", "links") if isinstance(document, dict) and key in document]
    if len(keys) != 1:
        raise InputError('node-link JSON is an object with "nodes", and either "edges" or "links"')
    network = Network(is_directed=document.get("directed") is True)
    for key, add in (("nodes", _add_vertex), (keys[0], _add_edge)):
        for number, entry in enumerate(listed(document.get(key, []), key)):
            try:
                add(network, entry, number)
            except InputError as error:
                raise InputError(f"{key}, entry {number + 1}: {error}") from None
    return network


def _add_vertex(network: Network, entry: Any, number: int) -> None:
    if not isinstance(entry, dict):
        network.add_vertex(_name(entry))
        return
    label = next((entry[key] for key in ("label", "name") if isinstance(entry.get(key), str)), "")
    # D3's edges point at a node's place in the list.
    network.add_vertex(_name(entry.get("id", str(number))), _name(label))


def _add_edge(network: Network, entry: Any, _number: int) -> None:
    ends = [entry.get("source", ""), entry.get("target", "")] if isinstance(entry, dict) else entry
    if not isinstance(ends, list) or len(ends) < 2:
        raise InputError(f"an edge is an object with a source and a target, not {quoted(entry)}")
    network.add_edge(_name(ends[0]), _name(ends[1]))


def _name(value: Any) -> str:
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        # A tuple, such as a grid graph's vertex.
        value = f"({', '.join(value)})"
    return str(fields.name(value, "a vertex"))
