"""Who hears whom in an election, and the combiners that spare the nodes a message per pair."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from transport.messages import Subscription

# Below this many subscriptions, listing the pairs is quicker than setting up arrays.
_FEW = 32
_TOPICS_PER_RESOURCE = 2**32
_SILENT = 2**62


class Neighbourhood(Protocol):
    """Nodes are always given in ascending order, and none is its own neighbour."""

    def minima(self, speakers: Sequence[int], values: Sequence[Any]) -> list[Any]:
        """For each speaker, the least value among the neighbours that spoke, or None."""

    def reached(self, sources: Sequence[int], listeners: Sequence[int]) -> list[bool]:
        """For each listener, whether one of the sources is its neighbour."""

    def neighbours(self, node: int) -> Collection[int]:
        """This one pays per pair."""

    def among(self, nodes: Collection[int]) -> "Neighbourhood":
        """A neighbourhood that answers the same for these nodes, and may be quicker."""


def by_topics(subscriptions: Sequence[Subscription]) -> Neighbourhood:
    """Nodes are neighbours if they share a topic on a resource, or an actor."""
    return Listed(_pairs(subscriptions)) if len(subscriptions) <= _FEW else _Ranged(subscriptions)


class Listed:
    """Any graph, by its adjacency."""

    def __init__(self, adjacency: Mapping[int, Collection[int]]) -> None:
        self._adjacency = adjacency

    def minima(self, speakers: Sequence[int], values: Sequence[Any]) -> list[Any]:
        # Least value first, so each node is answered once, and a clique is done after two speakers.
        waiting, least = set(speakers), {}
        for index in sorted(range(len(values)), key=values.__getitem__):
            for node in waiting.intersection(self._adjacency[speakers[index]]):
                waiting.remove(node)
                least[node] = values[index]
            if not waiting:
                break
        return list(map(least.get, speakers))

    def reached(self, sources: Sequence[int], listeners: Sequence[int]) -> list[bool]:
        unreached = set(listeners)
        for source in sources:
            unreached.difference_update(self._adjacency[source])
            if not unreached:
                break
        return [node not in unreached for node in listeners]

    def neighbours(self, node: int) -> Collection[int]:
        return self._adjacency[node]

    def among(self, nodes: Collection[int]) -> Neighbourhood:
        return self


class _Ranged:
    """Ranges of topics, in O(n log n) a round however many pairs overlap.

    With the ranges sorted by start, those after range i that overlap it form one run i+1..i+count. So i's answer is a
    minimum over its own run, and over the ranges whose runs hold i. Each run is two blocks of a power of two.
    """

    def __init__(self, subscriptions: Sequence[Subscription]) -> None:
        self._subscriptions = subscriptions
        table = np.fromiter(chain.from_iterable(subscriptions), np.int64, 5 * len(subscriptions)).reshape(-1, 5)
        self._nodes, first, member = np.unique(table[:, 0], return_index=True, return_inverse=True)
        starts, stops = (table[:, 2] * _TOPICS_PER_RESOURCE + table[:, column] for column in (3, 4))
        # The nodes of one actor share a topic of its own, below every resource's.
        actors = table[first, 1]
        twins = actors[1:] == actors[:-1]
        siblings = np.flatnonzero(np.append(twins, False) | np.append(False, twins))
        starts = np.concatenate((starts, -1 - actors[siblings]))
        order = np.argsort(starts)
        self._member = np.concatenate((member, siblings))[order]
        run_ends = np.searchsorted(starts[order], np.concatenate((stops, -actors[siblings]))[order])
        levels = np.frexp(run_ends - np.arange(1, len(order) + 1))[1] - 1
        self._blocks = []
        for level in range(levels.max() + 1):
            ranges = np.flatnonzero(levels == level)
            self._blocks.append((ranges, ranges + 1, run_ends[ranges] - (1 << level)))

    def minima(self, speakers: Sequence[int], values: Sequence[Any]) -> list[Any]:
        order = _ascending(values)
        seats = np.searchsorted(self._nodes, speakers)
        ranks = np.full(len(self._nodes), _SILENT)
        ranks[seats[order]] = np.arange(len(order))
        winners = np.append(order, len(order))[np.minimum(self._least(ranks)[seats], len(order))]
        return list(map([*values, None].__getitem__, winners.tolist()))

    def reached(self, sources: Sequence[int], listeners: Sequence[int]) -> list[bool]:
        ranks = np.full(len(self._nodes), _SILENT)
        ranks[np.searchsorted(self._nodes, sources)] = 0
        answers: list[bool] = (self._least(ranks)[np.searchsorted(self._nodes, listeners)] == 0).tolist()
        return answers

    def neighbours(self, node: int) -> Collection[int]:
        return self._adjacency[node]

    def among(self, nodes: Collection[int]) -> Neighbourhood:
        if 4 * len(nodes) > len(self._nodes):
            return self
        return by_topics([each for each in self._subscriptions if each[0] in nodes])

    @cached_property
    def _adjacency(self) -> Mapping[int, Collection[int]]:
        return _pairs(self._subscriptions)

    def _least(self, ranks: NDArray[np.int64]) -> NDArray[np.int64]:
        spoken = ranks[self._member]
        heard = np.full(len(spoken), _SILENT)
        for level, (ranges, low, high) in reversed(list(enumerate(self._blocks))):
            np.minimum.at(heard, low, spoken[ranges])
            np.minimum.at(heard, high, spoken[ranges])
            if half := (1 << level) // 2:
                heard[half:] = np.minimum(heard[half:], heard[:-half])
        for level, (ranges, low, high) in enumerate(self._blocks):
            if half := (1 << level) // 2:
                spoken = np.minimum(spoken[:-half], spoken[half:])
            heard[ranges] = np.minimum(heard[ranges], np.minimum(spoken[low], spoken[high]))
        least = np.full(len(ranks), _SILENT)
        np.minimum.at(least, self._member, heard)
        return least


def _ascending(values: Sequence[Any]) -> NDArray[np.int64]:
    if set(map(type, values)) in ({int}, {float}) and (numbers := np.array(values)).dtype == type(values[0]):
        return np.argsort(numbers, kind="stable")
    return np.array(sorted(range(len(values)), key=values.__getitem__), np.int64)


def _pairs(subscriptions: Sequence[Subscription]) -> dict[int, set[int]]:
    owners = {node: actor for node, actor, *_ in subscriptions}
    ranges = [(resource, start, stop, node) for node, _, resource, start, stop in subscriptions]
    if len(family_sizes := Counter(owners.values())) < len(owners):
        ranges += [(-1, actor, actor + 1, node) for node, actor in owners.items() if family_sizes[actor] > 1]
    ranges.sort()
    adjacency: dict[int, set[int]] = {node: set() for node in owners}
    for index, (resource, _, stop, node) in enumerate(ranges):
        for later in range(index + 1, len(ranges)):
            other_resource, start, _, other = ranges[later]
            if other_resource != resource or start >= stop:
                break
            adjacency[node].add(other)
            adjacency[other].add(node)
    return adjacency
