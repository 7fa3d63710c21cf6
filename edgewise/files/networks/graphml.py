"""GraphML. Only ids, labels and edges are read, so an attribute that networkx would refuse does no harm."""

from algorithms.errors import InputError, quoted
from edgewise.files.networks.network import Network
from edgewise.files.tables.text.safe_xml import local_name, parse_xml

# Where a vertex's label may be, best first. yEd draws it in an element of its own.
_LABELS = ("label", "NodeLabel", "name")
_DEEPEST = 100


def read_graphml(text: str) -> Network:
    """The one graph in a GraphML file's text."""
    reader = _Reader()
    parse_xml(text.lstrip(), reader.start, reader.end, reader.text)
    return reader.network


class _Reader:
    """XML callbacks that collect the vertices and edges."""

    def __init__(self) -> None:
        self.network = Network()
        self._graphs = 0
        self._key_names: dict[str, str] = {}
        # The open nodes, as groups hold graphs of their own: each one's id, and its labels by kind.
        self._nodes: list[tuple[str, dict[str, list[str]]]] = []
        # The open elements, each with the label that its text goes to, if any.
        self._open: list[tuple[str, list[str] | None]] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Open an element."""
        name, parent = local_name(name), self._open[-1][0] if self._open else None
        kind = name if name == "NodeLabel" else None
        if parent is None and name != "graphml":
            raise InputError(f"this XML is {quoted(name)}, not GraphML; save the network as GraphML or GML")
        if len(self._open) > _DEEPEST:
            raise InputError("its elements are nested too deeply")
        if name == "key":
            self._key_names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", "")).lower()
        elif name == "graph":
            self._graphs += parent == "graphml"
            if self._graphs > 1:
                raise InputError("a second graph begins; give each network a file of its own")
            self.network.is_directed |= attributes.get("edgedefault") == "directed"
        elif parent == "graph" and name == "node":
            self._nodes.append((attributes.get("id", ""), {}))
        elif parent == "graph" and name == "edge":
            self.network.add_edge(attributes.get("source", ""), attributes.get("target", ""))
        elif name == "hyperedge":
            raise InputError("a hyperedge cannot carry a path; replace it with a vertex and plain edges")
        elif parent == "node" and name == "data":
            kind = self._key_names.get(key := attributes.get("key", ""), key)
        label = None
        if kind in _LABELS and self._nodes and kind not in self._nodes[-1][1]:
            label = self._nodes[-1][1][kind] = []
        self._open.append((name, label))

    def text(self, characters: str) -> None:
        """Add text to the value that is being read, if any."""
        if self._open and (label := self._open[-1][1]) is not None:
            label.append(characters)

    def end(self, _name: str) -> None:
        """Close an element, and add the vertex that it completes."""
        if self._open.pop()[0] == "node" and self._open[-1][0] == "graph":
            vertex, labels = self._nodes.pop()
            texts = ("".join(labels.get(kind, ())).strip() for kind in _LABELS)
            self.network.add_vertex(vertex, next(filter(None, texts), ""))
