"""Tells a network file's format from its content, and reads it."""

import codecs
import re
from pathlib import Path

from algorithms.errors import InputError, quoted
from edgewise.files.disk import PathLike, naming, read_bytes
from edgewise.files.networks.edge_list import network_of_rows, read_edge_list
from edgewise.files.networks.gml import read_gml
from edgewise.files.networks.graphml import read_graphml
from edgewise.files.networks.network import Network
from edgewise.files.networks.node_link import read_node_link
from edgewise.files.tables.text.decoding import decoded, unpacked
from edgewise.files.tables.values.cells import ErrorCell

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_GML = re.compile(r"^[ \t]*graph\s*\[", re.IGNORECASE | re.MULTILINE)


def read_network(path: PathLike, notes: list[str], encoding: str | None = None) -> Network:
    """Read a network file. `encoding` is for text that is not UTF-8 and does not say what it is."""
    with naming(path):
        content = unpacked(read_bytes(path))
        if content.startswith(b"PK\x03\x04"):
            network = _from_workbook(content, notes)
        else:
            suffix = Path(str(path).lower().removesuffix(".gz")).suffix
            network = _from_text(decoded(content, _encoding(content, encoding), notes), suffix, notes)
        network.check_ends()
        return network


def _from_text(text: str, suffix: str, notes: list[str]) -> Network:
    start = text.lstrip()[:1]
    if not start:
        raise InputError("the file is empty")
    if start == "<" or (suffix == ".graphml" and not _GML.search(text)):
        return read_graphml(text)
    if start == "{" or suffix == ".json":
        return read_node_link(text)
    if suffix == ".gml" or _GML.search(text):
        return read_gml(text)
    return read_edge_list(text, notes)


def _from_workbook(content: bytes, notes: list[str]) -> Network:
    from edgewise.files.tables.text.workbooks import Workbook

    book = Workbook(content)
    filled = [rows for name in book.visible_sheets if (rows := book.rows(name))]
    if len(filled) != 1:
        raise InputError(f"{len(filled)} of its sheets are filled; save the list of edges as a file of its own")
    for number, cells in filled[0]:
        if broken := next((cell for cell in cells if isinstance(cell, ErrorCell)), None):
            raise InputError(f"a cell in row {number}: {broken}")
    return network_of_rows(filled[0], notes)


def _encoding(content: bytes, fallback: str | None) -> str | None:
    declared = _DECLARED_ENCODING.match(content[:200])
    # Text in which the declaration can be read as ASCII is not UTF-16, whatever it declares.
    if declared and not (name := declared[1].decode()).lower().startswith("utf"):
        try:
            "".encode(name)
            return codecs.lookup(name).name
        except (LookupError, ValueError):
            raise InputError(f"it declares the unknown encoding {quoted(name)}; save it as UTF-8") from None
    try:
        content.decode()
    except UnicodeDecodeError:
        return fallback
    return None
