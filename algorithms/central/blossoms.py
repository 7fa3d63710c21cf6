"""The nested odd cycles of Edmonds' matching algorithm."""

from collections.abc import Iterator
from typing import TypeAlias

Edge: TypeAlias = tuple[int, int]

UNMATCHED = -1


class Blossom:
    """One vertex, or an odd cycle of blossoms.

    `edges[i]` leads from `children[i]` to the next child, and is matched if i is odd. The first child holds the
    `base`, the one vertex not matched inside. `anchor` is a vertex that stands for the whole; it is that of the
    largest child, so that shrinking a cycle relabels only the smaller ones. The search owns the last three fields.
    """

    __slots__ = ("anchor", "base", "children", "dual", "edges", "entry", "parent", "rate", "size")

    def __init__(self, base: int, children: list["Blossom"], edges: list[Edge]) -> None:
        self.base, self.children, self.edges = base, children, edges
        self.parent: Blossom | None = None
        self.size: int = sum(child.size for child in children) or 1
        self.anchor: int = max(children, key=lambda child: child.size).anchor if children else base
        self.dual, self.rate, self.entry = 0, 0, (UNMATCHED, UNMATCHED)

    def vertices(self) -> Iterator[int]:
        """All vertices inside, at any depth."""
        waiting = [self]
        while waiting:
            blossom = waiting.pop()
            waiting += blossom.children
            if not blossom.children:
                yield blossom.base


class Blossoms:
    """A matching, and the blossoms that hold its vertices."""

    def __init__(self) -> None:
        self.mate: list[int] = []
        self._leaves: list[Blossom] = []
        self._anchor: list[int] = []
        self._by_anchor: list[Blossom] = []

    def add_vertex(self) -> int:
        """Add an unmatched vertex, and return its number."""
        vertex = len(self.mate)
        self.mate.append(UNMATCHED)
        self._leaves.append(Blossom(vertex, [], []))
        self._anchor.append(vertex)
        self._by_anchor.append(self._leaves[-1])
        return vertex

    def outermost(self, vertex: int) -> Blossom:
        """The largest blossom that holds the vertex."""
        return self._by_anchor[self._anchor[vertex]]

    def match(self, u: int, v: int) -> None:
        """Make two vertices each other's mates."""
        self.mate[u], self.mate[v] = v, u

    def shrink(self, children: list[Blossom], edges: list[Edge]) -> Blossom:
        """Make one blossom of an odd cycle."""
        blossom = Blossom(children[0].base, children, edges)
        for child in children:
            child.parent = blossom
            self._move(child, blossom.anchor)
        self._by_anchor[blossom.anchor] = blossom
        return blossom

    def expand(self, blossom: Blossom) -> None:
        """Undo `shrink` for an outermost blossom."""
        for child in blossom.children:
            child.parent = None
            self._move(child, child.anchor)
            self._by_anchor[child.anchor] = child

    def rebase(self, vertex: int) -> None:
        """Rematch the inside of the vertex's outermost blossom so that the vertex is its base."""
        waiting = [(self.outermost(vertex), vertex)]
        while waiting:
            whole, base = waiting.pop()
            child = self._leaves[base]
            while child is not whole and (blossom := child.parent):
                children, edges = blossom.children, blossom.edges
                index = children.index(child)
                # The way of even length from this child round to the first changes sides.
                for place in range(index + 1, len(edges), 2) if index % 2 else range(0, index, 2):
                    u, v = edges[place]
                    self.match(u, v)
                    waiting += (children[place], u), (children[(place + 1) % len(edges)], v)
                blossom.children, blossom.edges = children[index:] + children[:index], edges[index:] + edges[:index]
                blossom.base, child = base, blossom

    def _move(self, blossom: Blossom, anchor: int) -> None:
        if self._anchor[blossom.base] != anchor:
            for vertex in blossom.vertices():
                self._anchor[vertex] = anchor
