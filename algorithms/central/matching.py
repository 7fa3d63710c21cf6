"""A maximum-weight matching, and for every vertex the best matching without it, by Edmonds' primal-dual method.

Each unmatched vertex in turn grows one alternating tree, until it is matched or some dual reaches 0. A last search
gives all the matchings without one vertex at once, where solving again would take n times as long.
"""

import heapq
import math
from collections.abc import Callable, Mapping

from algorithms.central.blossoms import UNMATCHED, Blossom, Blossoms, Edge

# How a vertex's dual moves while time passes in a search. Its blossom's dual moves twice as fast, the other way.
_OUTER, _UNREACHED, _INNER = -1, 0, 1
# The events of a search. Of simultaneous ones, those that end it come first.
_DUAL_SPENT, _FREE_VERTEX_MET, _EDGE_TIGHT, _BLOSSOM_SPENT = range(4)


class Matching:
    """On the vertices 0..count-1, with integer weights. `losses[v]` is the best weight less the best without v.

    >>> Matching(3, {(0, 1): 5, (1, 2): 3}).losses
    [2, 5, 0]
    """

    def __init__(self, count: int, weights: Mapping[Edge, int], checkpoint: Callable[[], None] = lambda: None) -> None:
        self._count, self._blossoms = count, Blossoms()
        self._neighbours: list[list[tuple[int, int]]] = []
        # During a search a dual is its entry here plus rate × time, so that the passing of time costs nothing.
        self._dual: list[int] = []
        self._rate: list[int] = []
        self._now = 0
        self._ends_by = math.inf
        self._events: list[tuple[int, int, int, int]] = []
        self._reached: list[int] = []
        self._floored = True

        earlier: list[list[tuple[int, int]]] = [[] for _ in range(count)]
        for edge, weight in weights.items():
            # Doubled weights keep every dual whole.
            earlier[max(edge)].append((min(edge), 2 * weight))
        for edges in earlier:
            self._add_vertex(edges)
        # Half of its heaviest edge is a feasible dual for every vertex; then each falls as far as it can.
        self._dual = [max((weight // 2 for _, weight in edges), default=0) for edges in self._neighbours]
        for vertex, edges in enumerate(self._neighbours):
            self._dual[vertex] = self._least_dual(edges)
        for vertex in range(count):
            checkpoint()
            if self._dual[vertex] and self._blossoms.mate[vertex] == UNMATCHED:
                self._search(vertex)
        self._hub = self._search_from_hub()
        self.losses = [(dual - self._dual[self._hub]) // 2 for dual in self._dual[:count]]

    def pairs(self, without: int | None = None) -> list[Edge]:
        """The edges of a best matching that leaves this vertex out, lower end first."""
        left_out = self._hub if without is None else without
        self._blossoms.rebase(left_out)
        mate = self._blossoms.mate
        return [(u, mate[u]) for u in range(self._count) if u < mate[u] < self._count and u != left_out]

    def _search_from_hub(self) -> int:
        """Give each unmatched vertex a dummy mate, join a hub to all at no weight, and search from it to the end.

        The graph then is one blossom. It has a perfect matching of tight edges without any one vertex v, whose weight
        is the dual objective less v's dual.
        """
        for vertex in range(self._count):
            if self._blossoms.mate[vertex] == UNMATCHED:
                self._blossoms.match(vertex, self._add_vertex([(vertex, 0)]))
        hub = self._add_vertex([(vertex, 0) for vertex in range(len(self._dual))])
        self._floored = False
        self._search(hub)
        return hub

    def _add_vertex(self, edges: list[tuple[int, int]]) -> int:
        vertex = self._blossoms.add_vertex()
        self._dual.append(0)
        self._rate.append(_UNREACHED)
        self._neighbours.append(edges)
        for other, weight in edges:
            self._neighbours[other].append((vertex, weight))
        return vertex

    def _least_dual(self, edges: list[tuple[int, int]]) -> int:
        return max([0, *(weight - self._dual[other] for other, weight in edges)])

    def _search(self, root: int) -> None:
        outermost = self._blossoms.outermost
        self._label([(outermost(root), _OUTER)])
        while self._events:
            self._now, kind, u, v = heapq.heappop(self._events)
            if kind == _DUAL_SPENT:
                self._flip_path(u, UNMATCHED)
                break
            if kind == _FREE_VERTEX_MET:
                self._blossoms.rebase(v)
                self._blossoms.mate[v] = u
                self._flip_path(u, v)
                break
            if kind == _EDGE_TIGHT:
                self._follow(u, *self._neighbours[u][v])
            elif (blossom := outermost(u)).children and blossom.rate == _INNER and blossom.dual == 2 * self._now:
                self._expand(blossom)
        for vertex in self._reached:
            self._set_rate(outermost(vertex), _UNREACHED)
        self._now, self._ends_by, self._events, self._reached = 0, math.inf, [], []

    def _follow(self, u: int, v: int, weight: int) -> None:
        """Act on an edge that was due to be tight now, unless a change of labels has put that off."""
        dual, rate, outermost = self._dual, self._rate, self._blossoms.outermost
        speed = -rate[u] - rate[v]
        if speed <= 0 or dual[u] + dual[v] - weight != speed * self._now or outermost(u) is outermost(v):
            return
        if speed == 2:
            self._shrink(u, v)
            return
        u, v = (u, v) if rate[u] == _OUTER else (v, u)
        inner = outermost(v)
        inner.entry = u, v
        self._label([(inner, _INNER), (outermost(self._blossoms.mate[inner.base]), _OUTER)])

    def _label(self, labels: list[tuple[Blossom, int]]) -> None:
        for blossom, rate in labels:
            self._set_rate(blossom, rate)
            self._reached.append(blossom.base)
        for blossom, rate in labels:
            if rate != _INNER:
                for vertex in blossom.vertices():
                    self._foresee(vertex)
            elif blossom.children:
                heapq.heappush(self._events, (blossom.dual // 2, _BLOSSOM_SPENT, blossom.base, 0))

    def _set_rate(self, blossom: Blossom, rate: int) -> None:
        if blossom.rate != rate:
            shift = (blossom.rate - rate) * self._now
            blossom.dual, blossom.rate = blossom.dual - 2 * shift, rate
            for vertex in blossom.vertices():
                self._dual[vertex] += shift
                self._rate[vertex] = rate

    def _foresee(self, u: int) -> None:
        """Queue the events of a vertex that is outer, or has just dropped out of the tree."""
        dual, rate, events, blossoms = self._dual, self._rate, self._events, self._blossoms
        if self._floored and rate[u] == _OUTER and dual[u] < self._ends_by:
            self._ends_by = dual[u]
            heapq.heappush(events, (dual[u], _DUAL_SPENT, u, 0))
        own_dual, own_rate, own_blossom = dual[u], rate[u], blossoms.outermost(u)
        for index, (v, weight) in enumerate(self._neighbours[u]):
            speed = -own_rate - rate[v]
            if speed > 0 and (due := (own_dual + dual[v] - weight) // speed) < self._ends_by:
                other = blossoms.outermost(v)
                if rate[v] == _UNREACHED and blossoms.mate[other.base] == UNMATCHED:
                    self._ends_by = due
                    heapq.heappush(events, (due, _FREE_VERTEX_MET, u, v))
                elif other is not own_blossom:
                    heapq.heappush(events, (due, _EDGE_TIGHT, u, index))

    def _edge_up(self, blossom: Blossom) -> Edge:
        """The edge from a blossom towards the tree's root. At the root, its second end is UNMATCHED."""
        if blossom.rate == _INNER:
            return blossom.entry[1], blossom.entry[0]
        return blossom.base, self._blossoms.mate[blossom.base]

    def _flip_path(self, vertex: int, partner: int) -> None:
        """Give an outer vertex a new partner, and swap matched and unmatched edges from there to the root."""
        blossoms = self._blossoms
        while True:
            _, former = self._edge_up(blossoms.outermost(vertex))
            blossoms.rebase(vertex)
            blossoms.mate[vertex] = partner
            if former == UNMATCHED:
                return
            vertex, partner = blossoms.outermost(former).entry
            blossoms.rebase(partner)
            blossoms.mate[partner] = vertex

    def _shrink(self, u: int, v: int) -> None:
        outermost = self._blossoms.outermost
        # Climbing by turns keeps the cost in step with the cycle's length, however deep the tree.
        ways = [outermost(u)], [outermost(v)]
        seen, side = {ways[0][0], ways[1][0]}, 0
        while True:
            if (above := self._edge_up(ways[side][-1])[1]) != UNMATCHED:
                ways[side].append(top := outermost(above))
                if top in seen:
                    break
                seen.add(top)
            side = 1 - side
        down, up = ways[0][: ways[0].index(top)][::-1], ways[1][: ways[1].index(top)]
        edges = [*(self._edge_up(child)[::-1] for child in down), (u, v), *map(self._edge_up, up)]
        children = [top, *down, *up]
        turned = [vertex for child in children if child.rate == _INNER for vertex in child.vertices()]
        for child in children:
            self._set_rate(child, _OUTER)
            # Inside a blossom, a child's own dual stands still.
            child.dual += 2 * self._now
        blossom = self._blossoms.shrink(children, edges)
        blossom.dual, blossom.rate = -2 * self._now, _OUTER
        for vertex in turned:
            self._foresee(vertex)

    def _expand(self, blossom: Blossom) -> None:
        """The children on the even way from the entry to the base stay in the tree, and the rest drop out."""
        self._blossoms.expand(blossom)
        children, edges = blossom.children, blossom.edges
        for child in children:
            child.dual, child.rate = child.dual + 2 * self._now, _INNER
        index = children.index(self._blossoms.outermost(blossom.entry[1]))
        if index % 2:
            way, steps = [*children[index:], children[0]], edges[index:]
        else:
            way, steps = children[index::-1], [edge[::-1] for edge in edges[:index][::-1]]
        rates = dict.fromkeys(children, _UNREACHED)
        for place, (child, entry) in enumerate(zip(way, [blossom.entry, *steps], strict=True)):
            child.entry, rates[child] = entry, _OUTER if place % 2 else _INNER
        self._label(list(rates.items()))
