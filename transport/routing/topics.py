"""The graph that subscriptions make: nodes are neighbours if they share a topic on a resource, or an actor."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from transport.messages import TOPICS_PER_RESOURCE, Subscription
from transport.routing.neighbourhoods import Listed, Neighbourhood
from transport.routing.ranges import SILENT, Ints, OverlapMinima, OverlapSums, dense

# Below this many subscriptions, listing the pairs is quicker than setting up arrays.
_FEW = 32


def by_topics(subscriptions: Sequence[Subscription]) -> Neighbourhood:
    """The neighbourhood of these subscriptions, given in ascending order of node."""
    if len(subscriptions) <= _FEW:
        return Listed(_pairs(subscriptions))
    return Topics(np.fromiter(chain.from_iterable(subscriptions), np.int64, 5 * len(subscriptions)).reshape(-1, 5))


class Topics:
    """A neighbourhood that never lists the pairs for a combined call. Its `table` has a line for each subscription."""

    def __init__(self, table: Ints) -> None:
        self._table = table
        self._nodes, first, self._member = np.unique(table[:, 0], return_index=True, return_inverse=True)
        self._starts, self._stops = (table[:, 2] * TOPICS_PER_RESOURCE + table[:, column] for column in (3, 4))
        self._actors = dense(table[first, 1])
        self._has_sibling = np.bincount(self._actors)[self._actors] > 1

    def first_heard(self, speakers: Sequence[int], order: Sequence[int]) -> list[int]:
        """The least place in the order among each speaker's neighbours."""
        members, indices = np.searchsorted(self._nodes, speakers), np.append(order, len(order))
        places = np.full(len(self._nodes), SILENT)
        places[members[indices[:-1]]] = np.arange(len(order))
        first: list[int] = indices[np.minimum(self._minima(places)[members], len(order))].tolist()
        return first

    def reached(self, sources: Sequence[int], listeners: Sequence[int]) -> list[bool]:
        """A minimum, in which only the sources speak."""
        spoken = np.full(len(self._nodes), SILENT)
        spoken[np.searchsorted(self._nodes, sources)] = 0
        answers: list[bool] = (self._minima(spoken)[np.searchsorted(self._nodes, listeners)] == 0).tolist()
        return answers

    def sums(self, values: Mapping[int, int], listeners: Sequence[int]) -> list[int]:
        """Exact for integers of any size."""
        spoken = np.zeros(len(self._nodes), np.int64 if sum(map(abs, values.values())) < 2**59 else object)
        spoken[np.searchsorted(self._nodes, list(values))] = list(values.values())
        totals: list[int] = self._sums(spoken)[np.searchsorted(self._nodes, listeners)].tolist()
        return totals

    def largest_degree(self) -> int:
        """The most neighbours that any node has."""
        return int(self._sums(np.ones(len(self._nodes), np.int64)).max())

    def neighbours(self, node: int) -> Collection[int]:
        """From the list of all pairs, which is made on first use."""
        return self._adjacency[node]

    def among(self, nodes: Collection[int]) -> Neighbourhood:
        """A smaller table, once most nodes have left."""
        if 4 * len(nodes) > len(self._nodes):
            return self
        table = self._table[np.isin(self._table[:, 0], list(nodes))]
        return Topics(table) if len(table) > _FEW else Listed(_pairs(table.tolist()))

    @cached_property
    def _adjacency(self) -> Mapping[int, Collection[int]]:
        return _pairs(self._table.tolist())

    @cached_property
    def _minima(self) -> OverlapMinima:
        # The nodes of one actor share a topic of its own, below every resource's.
        siblings = np.flatnonzero(self._has_sibling)
        own = -1 - self._actors[siblings]
        columns = (self._member, siblings), (self._starts, own), (self._stops, own + 1)
        return OverlapMinima(*map(np.concatenate, columns))

    def _sums(self, values: NDArray[Any]) -> NDArray[Any]:
        return sum((sign * term(values) for sign, term in self._terms), -values)

    @cached_property
    def _terms(self) -> list[tuple[int, OverlapSums]]:
        """By inclusion and exclusion, so that a neighbour counts once: it may share two topics, and the actor too."""
        member, starts, stops, actors = self._member, self._starts, self._stops, self._actors
        seconds = np.flatnonzero(member[1:] == member[:-1]) + 1
        both, (low, high) = member[seconds], np.sort((starts[seconds - 1], starts[seconds]), axis=0)
        family, twins = np.flatnonzero(self._has_sibling), self._has_sibling[member]
        twins_on_both = self._has_sibling[both]
        actor_and_low = actors[both] * len(both) + dense(low)
        terms: list[tuple[int, Sequence[Ints]]] = [
            (1, (member, np.zeros_like(member), starts, stops)),
            (-1, (both, low, high, high + 1)),
            (1, (family, actors[family], np.zeros_like(family), np.ones_like(family))),
            (-1, [column[twins] for column in (member, actors[member], starts, stops)]),
            (1, [column[twins_on_both] for column in (both, actor_and_low, high, high + 1)]),
        ]
        return [(sign, OverlapSums(*columns)) for sign, columns in terms if len(columns[0])]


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
