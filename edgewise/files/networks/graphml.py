"""Reads GraphML. Every value stays text until it is needed, so one that networkx would refuse does no harm."""

from algorithms.errors import InputError, quoted
from edgewise.files.networks.network import Network, check_size
from edgewise.files.tables.text.safe_xml import local_name, parse_xml
from edgewise.files.tables.values.cells import TypedCell

# Where a vertex's label may be, best first. yEd draws it in an element of its own.
_LABELS = ("label", "NodeLabel", "name")
_DEEPEST = 100


def read_graphml(text: str, network: Network) -> None:
    """Add the one graph in a GraphML file's text to the network."""
    check_size(text.count("<node ") + text.count("<edge "))
    reader = _Reader(network)
    parse_xml(text.lstrip(), reader.start, reader.end, reader.text)


class _Reader:
    """XML callbacks that collect the vertices and edges."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._graphs = 0
        self._key_names: dict[str, str] = {}
        # The text of the default of each key for edges, and the key that is open.
        self._defaults: dict[str, list[str]] = {}
        self._edge_key: str | None = None
        # The open edges: each one's ends, and the text of its values by name.
        self._edges: list[tuple[str, str, dict[str, list[str]]]] = []
        # The open nodes, as groups hold graphs of their own: each one's id, and its labels by kind.
        self._nodes: list[tuple[str, dict[str, list[str]]]] = []
        # The open elements, each with the value that its text goes to, if any.
        self._open: list[tuple[str, list[str] | None]] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Open an element."""
        name, parent = local_name(name), self._open[-1][0] if self._open else None
        kind = name if name == "NodeLabel" else None
        if parent is None and name != "graphml":
            name = "GEXF" if name == "gexf" else name
            raise InputError(f"this XML is {quoted(name)}, not GraphML; save the network as GraphML or GML")
        if len(self._open) > _DEEPEST:
            raise InputError("its elements are nested too deeply")
        if name == "key":
            self._key_names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
            is_for_edges = attributes.get("for", "all") in ("edge", "all")
            self._edge_key = self._key_names[attributes.get("id", "")] if is_for_edges else None
        elif name == "graph":
            self._graphs += parent == "graphml"
            if self._graphs > 1:
                raise InputError("a second graph begins; give each network a file of its own")
            self.network.is_directed |= attributes.get("edgedefault") == "directed"
        elif parent == "graph" and name == "node":
            self._nodes.append((attributes.get("id", ""), {}))
        elif parent == "graph" and name == "edge":
            self._edges.append((attributes.get("source", ""), attributes.get("target", ""), dict(self._defaults)))
        elif name == "hyperedge":
            raise InputError("a hyperedge cannot carry a path; replace it with a vertex and plain edges")
        elif parent == "node" and name == "data":
            kind = self._key_names.get(key := attributes.get("key", ""), key).lower()
        label: list[str] | None = None
        if parent == "key" and name == "default" and self._edge_key is not None:
            label = self._defaults[self._edge_key] = []
        elif parent == "edge" and name == "data" and self._edges:
            label = self._edges[-1][2][self._key_names.get(key := attributes.get("key", ""), key)] = []
        elif kind in _LABELS and self._nodes and kind not in self._nodes[-1][1]:
            label = self._nodes[-1][1][kind] = []
        self._open.append((name, label))

    def text(self, characters: str) -> None:
        """Add text to the value that is being read, if any."""
        if self._open and (label := self._open[-1][1]) is not None:
            label.append(characters)

    def end(self, _name: str) -> None:
        """Close an element, and add the vertex or edge that it completes."""
        name = self._open.pop()[0]
        if name == "edge" and self._open[-1][0] == "graph":
            source, target, values = self._edges.pop()
            self.network.add_edge(
                source, target, {key: TypedCell("".join(text).strip()) for key, text in values.items()}
            )
        elif name == "node" and self._open[-1][0] == "graph":
            vertex, labels = self._nodes.pop()
            texts = ("".join(labels.get(kind, ())).strip() for kind in _LABELS)
            self.network.add_vertex(vertex, next(filter(None, texts), ""))
