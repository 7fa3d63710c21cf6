"""A rooted tree on the vertices 0..n-1, answering path questions for whole arrays of vertices at once.

Edges are numbered along heavy paths, so any path is O(log n) ranges of consecutive edges.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from algorithms.arrays import Ints, offsets

NO_EDGE = -1


class RootedTree:
    """Answers path questions about one tree.

    `edge_above[v]` numbers the edge from v to its parent, and `below_edge` is the inverse. The root's depth is 0.
    """

    def __init__(self, parents: Sequence[int] | Ints) -> None:
        """`parents[v]` is v's parent, or -1 at the root."""
        self.parent: Ints = np.array(parents, np.int64)
        count, jumps = len(parents), _jumps(self.parent)
        self.size: Ints = _subtree_sizes(jumps, count)
        self.depth: Ints = _sums_to_root(jumps, np.ones(count, np.int64)) - 1
        # Siblings are numbered largest first, each after the subtrees of those before it.
        siblings = np.lexsort((-self.size, self.parent))
        sizes, is_first = self.size[siblings], np.diff(self.parent[siblings], prepend=-2) != 0
        before, skips = offsets(sizes)[:-1], np.empty(count, np.int64)
        skips[siblings] = 1 + before - np.maximum.accumulate(before * is_first)
        self.edge_above: Ints = _sums_to_root(jumps, skips) - 2
        preorder = self.preorder = np.argsort(self.edge_above)
        self.below_edge: Ints = preorder[1:]
        # So a heavy path is consecutive in preorder, and begins at a vertex that is not a first child.
        begins = np.maximum.accumulate(np.arange(count) * (skips[preorder] > 1))
        self._head: Ints = preorder[begins][self.edge_above + 1]
        self._edges_by_parent: Ints = np.sort(self.parent * count + self.edge_above)

    @classmethod
    def from_neighbours(cls, neighbours: Sequence[Sequence[int]]) -> Self:
        """The tree with these adjacency lists, rooted at vertex 0."""
        parents = [-1] * len(neighbours)
        order = [0] if neighbours else []
        for vertex in order:
            for other in neighbours[vertex]:
                if other != parents[vertex]:
                    parents[other] = vertex
                    order.append(other)
        return cls(parents)

    def __len__(self) -> int:
        return len(self.parent)

    def common_ancestors(self, us: Ints, vs: Ints) -> Ints:
        """The lowest common ancestor of each pair."""
        us, vs = self._climb(us, vs, None)
        return np.where(self.depth[us] < self.depth[vs], us, vs)

    def medians(self, us: Ints, vs: Ints, ws: Ints) -> Ints:
        """The vertex on all three paths between u, v and w. Two of the three ancestors coincide and cancel."""
        return self.common_ancestors(us, vs) ^ self.common_ancestors(us, ws) ^ self.common_ancestors(vs, ws)

    def edges_towards(self, origins: Ints, goals: Ints) -> Ints:
        """The first edge on the way from each origin to its goal; NO_EDGE where they are the same vertex."""
        above, goal = self.edge_above[origins], self.edge_above[goals]
        edges = np.where(origins == goals, NO_EDGE, above)
        down = np.flatnonzero((above < goal) & (goal < above + self.size[origins]))
        base = origins[down] * len(self)
        found = np.searchsorted(self._edges_by_parent, base + goal[down], side="right") - 1
        edges[down] = self._edges_by_parent[found] - base
        return edges

    def edge_ranges(self, us: Ints, vs: Ints) -> list[tuple[Ints, Ints, Ints]]:
        """The paths as half-open ranges of edges, in batches of (indices of paths, starts, stops).

        No path appears twice in one batch.
        """
        pieces: list[tuple[Ints, Ints, Ints]] = []
        us, vs = self._climb(us, vs, pieces)
        paths = np.flatnonzero(us != vs)
        first, second = self.edge_above[us[paths]], self.edge_above[vs[paths]]
        return [*pieces, (paths, np.minimum(first, second) + 1, np.maximum(first, second) + 1)]

    def path(self, source: int, target: int) -> list[int]:
        """The vertices from source to target, both included."""
        parent, depth = self.parent.data, self.depth.data
        up, down = [source], [target]
        while up[-1] != down[-1]:
            deeper = up if depth[up[-1]] > depth[down[-1]] else down
            deeper.append(parent[deeper[-1]])
        return up + down[-2::-1]

    def _climb(self, us: Ints, vs: Ints, pieces: list[tuple[Ints, Ints, Ints]] | None) -> tuple[Ints, Ints]:
        """Lift each pair until both lie on one heavy path, noting the ranges of edges passed."""
        us, vs, head = us.copy(), vs.copy(), self._head
        head_edge, above_head = self.edge_above[head], self.parent[head]
        apart = np.flatnonzero(head[us] != head[vs])
        u, v = us[apart], vs[apart]
        while len(apart):
            # The heavy path whose head comes later in the numbering cannot hold the common ancestor.
            low = np.where(head_edge[u] < head_edge[v], v, u)
            if pieces is not None:
                pieces.append((apart, head_edge[low], self.edge_above[low] + 1))
            u, v = above_head[low], u ^ v ^ low
            met = head[u] == head[v]
            if met.any():
                done, going = np.flatnonzero(met), np.flatnonzero(~met)
                us[apart[done]], vs[apart[done]] = u[done], v[done]
                apart, u, v = apart[going], u[going], v[going]
        return us, vs


def _jumps(parents: Ints) -> list[tuple[Ints, Ints]]:
    """For k = 0, 1, …: the vertices that have an ancestor 2^k edges above them, and those ancestors."""
    jumps, above = [], parents.copy()
    vertices = np.flatnonzero(above >= 0)
    while len(vertices):
        jumps.append((vertices, ancestors := above[vertices]))
        above[vertices] = further = above[ancestors]
        vertices = vertices[further >= 0]
    return jumps


def _sums_to_root(jumps: list[tuple[Ints, Ints]], values: Ints) -> Ints:
    sums = values.copy()
    for vertices, ancestors in jumps:
        sums[vertices] += sums[ancestors]
    return sums


def _subtree_sizes(jumps: list[tuple[Ints, Ints]], count: int) -> Ints:
    sizes = np.ones(count, np.int64)
    for vertices, ancestors in jumps:
        np.add.at(sizes, ancestors, sizes[vertices])
    return sizes
