"""Tells a network file's format from its content, and reads it."""

import codecs
import re
from pathlib import Path

from algorithms.errors import InputError, quoted
from edgewise.files.disk import PathLike, naming, read_bytes
from edgewise.files.networks.edge_list import read_edge_list, read_rows
from edgewise.files.networks.gml import read_gml
from edgewise.files.networks.graphml import read_graphml
from edgewise.files.networks.network import Network
from edgewise.files.networks.node_link import read_node_link
from edgewise.files.notes import Notes
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.text.decoding import decoded, unpacked
from edgewise.files.tables.text.signatures import refuse_foreign_bytes, refuse_foreign_text
from edgewise.files.tables.values.cells import ErrorCell, Row

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_GML = re.compile(r"^[ \t]*graph\s*\[", re.IGNORECASE | re.MULTILINE)


def read_network(path: PathLike, options: ReadOptions, notes: Notes) -> Network:
    """Read a network file. --encoding applies only to text that is not UTF-8 and does not say what it is."""
    network = Network(options.edge_capacity)
    with naming(path):
        content = unpacked(read_bytes(path))
        refuse_foreign_bytes(content)
        if content.startswith(b"PK\x03\x04"):
            read_rows(_rows_of_workbook(content), network, notes, {})
        else:
            suffix = Path(str(path).lower().removesuffix(".gz")).suffix
            _read_text(decoded(content, _encoding(content, options.encoding), notes), suffix, network, notes)
        network.check_ends()
    return network


def _read_text(text: str, suffix: str, network: Network, notes: Notes) -> None:
    if not (start := re.search(r"\S", text)):
        raise InputError("the file is empty")
    if start[0] == "<" or (suffix == ".graphml" and not _GML.search(text)):
        read_graphml(text, network)
    elif start[0] == "{" or suffix == ".json":
        read_node_link(text, network)
    elif (suffix == ".gml" and "{" not in text[:200]) or ("[" in text and _GML.search(text)):
        read_gml(text, network)
    else:
        refuse_foreign_text(text)
        read_edge_list(text, network, notes)


def _rows_of_workbook(content: bytes) -> list[Row]:
    from edgewise.files.tables.text.workbooks import Workbook

    book = Workbook(content)
    filled = [rows for name in book.visible_sheets if (rows := book.rows(name))]
    if len(filled) != 1:
        raise InputError(f"{len(filled)} of its sheets are filled; save the list of edges as a file of its own")
    for number, cells in filled[0]:
        if error := next((cell for cell in cells if isinstance(cell, ErrorCell)), None):
            raise InputError(f"a cell in row {number}: {error}")
    return filled[0]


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
