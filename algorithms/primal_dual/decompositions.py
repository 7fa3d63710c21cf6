"""The paper's three tree decompositions (its sections 4.2 and 4.3)."""

from collections.abc import Callable, Sequence

import attrs

from algorithms.model.rooted_tree import RootedTree


@attrs.frozen(eq=False)
class TreeDecomposition:
    """A rooted tree on the network's vertices. `pivots[z]` are the network's neighbours of z's subtree in it."""

    tree: RootedTree
    pivots: Sequence[tuple[int, ...]]

    @property
    def depth(self) -> int:
        """Counted in vertices, as in the paper."""
        return int(self.tree.depth.max(initial=-1)) + 1

    @property
    def pivot_size(self) -> int:
        """The most pivots that any subtree has."""
        return max(map(len, self.pivots), default=0)


def root_fixing(network: RootedTree) -> TreeDecomposition:
    """The network itself: pivot size 1, but depth up to n."""
    return TreeDecomposition(network, [(parent,) if parent >= 0 else () for parent in network.parent.tolist()])


def balanced(network: RootedTree) -> TreeDecomposition:
    """Split at balancers: depth at most ⌊log n⌋ + 1, and a pivot size below that."""
    return _split_repeatedly(network, junctions=False)


def ideal(network: RootedTree) -> TreeDecomposition:
    """Split at junctions, then balancers: pivot size at most 2, and depth at most 2⌊log n⌋ + 1."""
    return _split_repeatedly(network, junctions=True)


DECOMPOSITIONS: dict[str, Callable[[RootedTree], TreeDecomposition]] = {
    "ideal": ideal,
    "balanced": balanced,
    "root-fixing": root_fixing,
}


def _split_repeatedly(network: RootedTree, junctions: bool) -> TreeDecomposition:
    neighbours = network.neighbours()
    parents = [-1] * len(network)
    pivots: list[tuple[int, ...]] = [()] * len(network)
    components = _Components(neighbours)
    # Each component waits as (a vertex of it, its parent in the decomposition and that vertex's neighbour).
    waiting = [(0, -1)] if neighbours else []
    forced: set[int] = set()
    while waiting:
        entry, parent = waiting.pop()
        members, borders = components.explore(entry)
        if pending := forced.intersection(members) if forced else None:
            forced.remove(balancer := pending.pop())
        else:
            balancer = components.balancer(members)
        root = balancer
        if junctions and len(borders) == 2:
            # The search began beside one pivot, so the median is where the ways back from the other two meet.
            far_side = next(inner for inner, pivot in borders if pivot != parent)
            root = components.meeting_point(far_side, balancer)
        if root != balancer:
            forced.add(balancer)
        parents[root], pivots[root] = parent, tuple(sorted([pivot for _, pivot in borders]))
        components.removed[root] = True
        waiting.extend([(vertex, root) for vertex in neighbours[root] if not components.removed[vertex]])
    return TreeDecomposition(RootedTree(parents), pivots)


class _Components:
    """Searches what is left of a tree. The other methods speak of the component last explored."""

    def __init__(self, neighbours: list[list[int]]) -> None:
        self.removed = [False] * len(neighbours)
        self._neighbours = neighbours
        self._came_from = [-1] * len(neighbours)
        self._size = [1] * len(neighbours)

    def explore(self, entry: int) -> tuple[list[int], list[tuple[int, int]]]:
        """The component's vertices, nearest first, and its edges (inside, outside) to removed vertices."""
        came_from, removed, size = self._came_from, self.removed, self._size
        came_from[entry] = -1
        members, borders = [entry], []
        for vertex in members:
            size[vertex], previous = 1, came_from[vertex]
            for other in self._neighbours[vertex]:
                if removed[other]:
                    borders.append((vertex, other))
                elif other != previous:
                    came_from[other] = vertex
                    members.append(other)
        return members, borders

    def balancer(self, members: list[int]) -> int:
        """A vertex that leaves no part above half. Of two, the lower, so that every processor builds the same tree."""
        came_from, size, total = self._came_from, self._size, len(members)
        for vertex in reversed(members):
            if 2 * size[vertex] >= total:
                break
            size[came_from[vertex]] += size[vertex]
        return min(vertex, came_from[vertex]) if 2 * size[vertex] == total else vertex

    def meeting_point(self, first: int, second: int) -> int:
        passed = set()
        while first >= 0:
            passed.add(first)
            first = self._came_from[first]
        while second not in passed:
            second = self._came_from[second]
        return second
