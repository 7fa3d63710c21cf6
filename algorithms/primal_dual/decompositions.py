"""The paper's three tree decompositions (its sections 4.2 and 4.3)."""

from collections.abc import Callable

import attrs
import numpy as np

from algorithms.arrays import Ints
from algorithms.model.rooted_tree import RootedTree


@attrs.frozen(eq=False)
class TreeDecomposition:
    """A rooted tree on the network's vertices. `pivots[z]` are the network's neighbours of z's subtree in it.

    They are in ascending order, and padded with z itself, towards which no edge leads.
    """

    tree: RootedTree
    pivots: Ints

    @property
    def depth(self) -> int:
        """Counted in vertices, as in the paper."""
        return int(self.tree.depth.max(initial=-1)) + 1

    @property
    def pivot_size(self) -> int:
        """The most pivots that any subtree has."""
        return int(self.pivots.shape[1])


def root_fixing(network: RootedTree) -> TreeDecomposition:
    """The network itself: pivot size 1, but depth up to n."""
    children = network.below_edge
    return TreeDecomposition(network, _pivot_table(len(network), children, network.parent[children]))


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
    """Take a root out of every component at once, until none is left."""
    components, parents = _Components(network), np.full(len(network), -1)
    owed = np.zeros(len(network), np.bool_)
    borders = [np.zeros((2, 0), np.int64)]
    while len(members := components.members):
        roots, (bordered, pivots) = components.balancers(), components.borders()
        # A balancer that gave way to a junction splits the part in which it was left.
        waiting = members[owed[members]]
        roots[components.number[waiting]] = waiting
        if junctions and len(pairs := np.flatnonzero(bordered[1:] == bordered[:-1])):
            between = bordered[pairs]
            owed[roots[between]] = True
            roots[between] = network.medians(pivots[pairs], pivots[pairs + 1], roots[between])
        borders.append(np.array((roots[bordered], pivots)))
        above = roots[components.number[members]]
        parents[members[members != above]] = above[members != above]
        components.remove(roots)
    return TreeDecomposition(RootedTree(parents), _pivot_table(len(network), *np.hstack(borders)))


def _pivot_table(count: int, vertices: Ints, pivots: Ints) -> Ints:
    """The pairs as a table. Those of one vertex are consecutive."""
    places = np.arange(len(vertices))
    columns = places - np.maximum.accumulate(places * (np.diff(vertices, prepend=-1) != 0))
    table = np.arange(count)[:, None].repeat(columns.max(initial=-1) + 1, axis=1)
    table[vertices, columns] = pivots
    return table


class _Components:
    """What is left of a tree. `members` lists one component after another, each in preorder.

    `number[v]` is that of v's component. It is -1 for a vertex that was removed, and for the root's parent.
    """

    def __init__(self, network: RootedTree) -> None:
        self._parent, self.members = network.parent, network.preorder
        # For each member, the size of its subtree within its component.
        self._size = network.size[self.members]
        self.number = np.append(np.zeros(len(network), np.int64), -1)
        self._renumber()

    def balancers(self) -> Ints:
        """In each component, a vertex that leaves no part above half. Of two, the lower, so that all build one tree."""
        totals = self._size[self._tops]
        holds_half = 2 * self._size >= totals.repeat(totals)
        deepest = np.maximum.reduceat(np.arange(len(self.members)) * holds_half, self._tops)
        found = self.members[deepest]
        return np.where(2 * self._size[deepest] == totals, np.minimum(found, self._parent[found]), found)

    def borders(self) -> tuple[Ints, Ints]:
        """Each component with each removed vertex beside it, in ascending order of both."""
        removed = np.flatnonzero(self.number[:-1] < 0)
        components = np.append(np.arange(len(self._tops)), self.number[self._parent[removed]])
        outside = np.append(self._parent[self.members[self._tops]], removed)
        pairs = (components * len(self._parent) + outside)[(components >= 0) & (outside >= 0)]
        return np.divmod(np.sort(pairs), len(self._parent))

    def remove(self, roots: Ints) -> None:
        """Take one vertex out of each component."""
        self.number[roots] = -1
        places, stays = np.arange(len(self.members)), self.number[self.members] >= 0
        own_root = np.flatnonzero(~stays).repeat(self._size[self._tops])
        cut_off = self._size[own_root]
        is_above = (places < own_root) & (own_root < places + self._size)
        is_below = (own_root < places) & (places < own_root + cut_off)
        order = np.argsort(2 * own_root + is_below, kind="stable")
        order = order[stays[order]]
        self.members, self._size = self.members[order], (self._size - cut_off * is_above)[order]
        self._renumber()

    def _renumber(self) -> None:
        is_top = self.number[self._parent[self.members]] < 0
        self._tops, self.number[self.members] = np.flatnonzero(is_top), is_top.cumsum() - 1
