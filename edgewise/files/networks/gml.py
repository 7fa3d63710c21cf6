"""Reads GML. networkx's reader refuses repeated labels, repeated edges and accents, all of which real files have."""

import html
import re

from algorithms.errors import InputError, quoted
from edgewise.files.networks.network import Network, check_size
from edgewise.files.tables.values.cells import TypedCell

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[^\s\[\]"]+|[\[\]"]')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_REFERENCE = re.compile(r"&#?\w{1,10};")
_DEEPEST = 100
_ENDS = ("source", "target")


def read_gml(text: str, network: Network) -> None:
    """Add the one graph in a GML file's text to the network."""
    check_size(sum(text.count(f"{key}{gap}[") for key in ("node", "edge") for gap in ("", " ", "\n", "\n  ", "\n\t")))
    graphs = 0
    # The keys of the lists that are open, and the plain values found in each.
    path: list[str] = []
    values: list[dict[str, str]] = [{}]
    key, position = "", 0
    try:
        for found in _TOKEN.finditer(text):
            token, position = found[0], found.start()
            if token.startswith("#"):
                continue
            if token == '"':
                raise InputError("a quote is never closed")
            if not key and token == "]" and path:
                _close(network, path, values.pop())
                path.pop()
            elif not key:
                if not _KEY.fullmatch(token):
                    raise InputError(f"this is not GML: {quoted(token)} stands where a key such as node should")
                key = token
            elif token == "[":
                path.append(key.lower())
                values.append({})
                key, graphs = "", graphs + (path == ["graph"])
                if graphs > 1:
                    raise InputError("a second graph begins; give each network a file of its own")
                if len(path) > _DEEPEST:
                    raise InputError("its lists are nested too deeply")
            elif token == "]":
                raise InputError(f"{quoted(key)} has no value; is a quote missing?")
            else:
                name = key if path[-1:] == ["edge"] and key.lower() not in _ENDS else key.lower()
                values[-1].setdefault(name, token.strip('"') if token.startswith('"') else TypedCell(token))
                key = ""
        if path or key:
            raise InputError(f"the file ends inside {quoted(key or path[-1])}; is it cut short?")
    except InputError as error:
        line = text.count("\n", 0, position) + 1
        raise InputError(f"line {line}: {error}") from None


def _close(network: Network, path: list[str], values: dict[str, str]) -> None:
    def value(key: str) -> str:
        # GML spells accents as HTML does. Only whole references count, so that R&D stays as it is.
        return _REFERENCE.sub(lambda found: html.unescape(found[0]), str(values.get(key, "")))

    if path == ["graph", "node"]:
        network.add_vertex(value("id"), value("label") or value("name"))
    elif path == ["graph", "edge"]:
        others = {key: text for key, text in values.items() if key not in _ENDS}
        network.add_edge(value("source"), value("target"), others)
    elif path == ["graph"]:
        network.is_directed = value("directed") == "1"
