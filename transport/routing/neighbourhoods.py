"""Who hears whom, and the combiners that spare the nodes a message for each pair."""

from collections.abc import Collection, Mapping, Sequence
from typing import Protocol


class Neighbourhood(Protocol):
    """A graph that can answer for many nodes at once. They are given in ascending order; none is its own neighbour."""

    def first_heard(self, speakers: Sequence[int], order: Sequence[int]) -> list[int]:
        """For each speaker, the first of its neighbours in `order`, or else len(speakers). All index `speakers`."""

    def reached(self, sources: Sequence[int], listeners: Sequence[int]) -> list[bool]:
        """For each listener, whether one of the sources is its neighbour."""

    def sums(self, values: Mapping[int, int], listeners: Sequence[int]) -> list[int]:
        """For each listener, the sum of the values of those of its neighbours that have one."""

    def neighbours(self, node: int) -> Collection[int]:
        """The node's neighbours. This one pays for each pair."""

    def among(self, nodes: Collection[int]) -> "Neighbourhood":
        """A neighbourhood that answers the same for these nodes, and may be quicker."""


class Listed:
    """Any graph, by its adjacency."""

    def __init__(self, adjacency: Mapping[int, Collection[int]]) -> None:
        self._adjacency = adjacency

    def first_heard(self, speakers: Sequence[int], order: Sequence[int]) -> list[int]:
        """Goes through the order, so each node is answered once, and a clique is done after two speakers."""
        waiting, first = set(speakers), dict.fromkeys(speakers, len(speakers))
        for index in order:
            for node in waiting.intersection(self._adjacency[speakers[index]]):
                waiting.remove(node)
                first[node] = index
            if not waiting:
                break
        return list(first.values())

    def reached(self, sources: Sequence[int], listeners: Sequence[int]) -> list[bool]:
        """Crosses out each source's neighbours."""
        unreached = set(listeners)
        for source in sources:
            unreached.difference_update(self._adjacency[source])
            if not unreached:
                break
        return [node not in unreached for node in listeners]

    def sums(self, values: Mapping[int, int], listeners: Sequence[int]) -> list[int]:
        """Adds up each listener's neighbours."""
        return [sum(filter(None, map(values.get, self._adjacency[node]))) for node in listeners]

    def neighbours(self, node: int) -> Collection[int]:
        """As listed."""
        return self._adjacency[node]

    def among(self, nodes: Collection[int]) -> Neighbourhood:
        """This one: nodes that have left cost it little."""
        return self
