"""What the networks' vertices are called, and which one a table's cell means.

Where vertices repeat a label, the table may use `label#id` or the id, and the bare label is an error.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.files.networks.network import Network
from edgewise.files.tables.values.cells import listing, loose_key


class VertexNames:
    """Names the vertices: by label, unless the table uses ids. Those of one name in several networks are one vertex.

    Where a label is repeated, each of its vertices is called `label#id`. Beside labels, a cell may still give an id.
    """

    def __init__(self, networks: Sequence[Network], cells: Collection[str], by: str | None, notes: list[str]) -> None:
        # The vertex for each cell that was not its exact name.
        self.respelled: dict[str, str] = {}
        self._networks = networks
        self._names = [_by_label(network) for network in networks]
        ids = {vertex for network in networks for vertex in network.labels}
        labels = {name for names in self._names for name in names.values()}
        repeated = {label for network in networks for label in network.labels.values() if label} - labels
        only_ids = all(cell in ids for cell in cells) and not all(cell in labels or cell in repeated for cell in cells)
        self._by_id = by == "id" or (by is None and only_ids)
        if any(vertex != name for names in self._names for vertex, name in names.items()):
            used, other = ("id", "label") if self._by_id else ("label", "id")
            in_doubt = by is None and any(cell in ids and cell in labels for cell in cells)
            notes.append(f"Vertices go by their {used}s{f'; --vertex-names {other} changes that' * in_doubt}.")
        if self._by_id:
            self._names = [{vertex: vertex for vertex in network.labels} for network in networks]
        self._known = dict.fromkeys(name for names in self._names for name in names.values())
        # What else a cell may say, with the vertices that it could mean.
        self._by_label: dict[str, dict[str, None]] = {}
        self._by_own_id: dict[str, dict[str, None]] = {}
        for network, names in zip(networks, self._names, strict=True):
            for vertex, label in network.labels.items() if not self._by_id else ():
                self._by_label.setdefault(label, {})[names[vertex]] = None
                if by is None:
                    self._by_own_id.setdefault(vertex, {})[names[vertex]] = None
        self._mixes_in_ids = any(cell not in self._known and cell in self._by_own_id for cell in cells)

    def of_network(self, number: int, notes: list[str]) -> dict[str, str]:
        """The name of each of the network's ids."""
        names, labels = self._names[number], self._networks[number].labels
        renamed = {label: names[vertex] for vertex, label in labels.items() if label and names[vertex] != label}
        if renamed and not self._by_id:
            example = quoted(next(iter(renamed.values())))
            notes.append(f"Repeated labels ({listing(map(quoted, renamed), 3)}) got their ids added, as in {example}.")
        return names

    def vertex(self, cell: str) -> str:
        """The name of the vertex that a table's cell means."""
        by_id = self._by_own_id.get(cell, {})
        if cell in self._known:
            if self._mixes_in_ids and (others := [name for name in by_id if name != cell]):
                raise InputError(
                    f"{quoted(cell)} is one vertex's label and the id of {quoted(others[0])}, and the table uses both "
                    "labels and ids; keep to one, and give --vertex-names label or --vertex-names id"
                )
            return cell
        meanings = self._by_label.get(cell) or by_id or self._alike.get(loose_key(cell), {})
        if len(meanings) > 1:
            raise InputError(f"{quoted(cell)} could be any of {listing(map(quoted, meanings))}; write one of those")
        if not meanings:
            raise InputError(f"{quoted(cell)} is on no network{suggestion(cell, self._known)}")
        self.respelled[cell] = next(iter(meanings))
        return self.respelled[cell]

    @cached_property
    def _alike(self) -> dict[str, dict[str, None]]:
        alike: dict[str, dict[str, None]] = {}
        for name in self._known:
            alike.setdefault(loose_key(name), {})[name] = None
        return alike


def _by_label(network: Network) -> dict[str, str]:
    wanted = {vertex: label or vertex for vertex, label in network.labels.items()}
    counts = Counter(wanted.values())
    names, taken = {}, set(counts)
    for vertex, name in wanted.items():
        if counts[name] > 1:
            while name in taken:
                name = f"{name}#{vertex}"
            taken.add(name)
        names[vertex] = name
    return names
