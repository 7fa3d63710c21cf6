"""The bottom-up order that `sequential` and `exact` share.

A tree instance hangs from its highest vertex, its *apex*, by one or two *arms*. An arm runs from its *foot* edge up to
its *wing*, the edge at the apex. A timeline is a path whose root is the end of time: an interval has one arm, and its
wing is its last position. In this order, a later row that shares an edge with an arm also holds that arm's wing.
"""

from collections.abc import Iterator
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from algorithms.arrays import Ints, rows_by_resource
from algorithms.model.instances import Instances, Paths
from algorithms.model.rooted_tree import NO_EDGE

_Number = TypeVar("_Number", int, float)
_ROWS_AT_ONCE = 65_536

Arms: TypeAlias = tuple[int, int, int, int]
"""(foot, wing, other foot, other wing). The last two are NO_EDGE where there is one arm."""


class Sweep:
    """The rows in bottom-up `order`, each with its arms.

    `apex` names each row's apex, uniquely over all resources. `above[p]` is the next position towards the root.
    """

    def __init__(self, instances: Instances) -> None:
        self._arms = np.full((len(instances), 4), NO_EDGE)
        self.above: Ints = np.arange(1, instances.position_count + 1)
        if isinstance(instances.geometry, Paths):
            self.apex, level = self._hang_paths(instances, instances.geometry)
        else:
            self._arms[:, 0] = instances.range_start
            self.apex = level = self._arms[:, 1] = instances.range_stop - 1
        self.order: Ints = np.lexsort((-instances.row_profit, self.apex, level, instances.resource))

    def arms(self, rows: Ints) -> Iterator[Arms]:
        """The arms of each of these rows."""
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            yield from zip(*self._arms[rows[first : first + _ROWS_AT_ONCE]].T.tolist(), strict=True)

    def _hang_paths(self, instances: Instances, paths: Paths) -> tuple[Ints, Ints]:
        apex, level = np.zeros(len(instances), np.int64), np.zeros(len(instances), np.int64)
        for resource, rows in enumerate(rows_by_resource(instances.resource, len(paths.trees))):
            if not len(rows):
                continue
            tree, base = paths.trees[resource], instances.first_position[resource]
            self.above[base : base + len(tree) - 1] = base + tree.edge_above[tree.parent[tree.below_edge]]
            sources, targets = paths.source[rows], paths.target[rows]
            top = tree.common_ancestors(sources, targets)
            apex[rows], level[rows] = base + resource + top, -tree.depth[top]
            swap = sources == top
            for arm, ends in enumerate((np.where(swap, targets, sources), np.where(swap, sources, targets))):
                for column, edges in enumerate((tree.edge_above[ends], tree.edges_towards(top, ends)), 2 * arm):
                    self._arms[rows, column] = np.where(ends == top, NO_EDGE, base + edges)
        return apex, level


class ArmSums(Generic[_Number]):
    """A value per position, summed along arms in O(log n) amortised time.

    Use it in the sweep's order, and add to wings only. What lies below a wing is then final, so a climb may leave
    shortcuts behind it, as in a disjoint-set forest.
    """

    def __init__(self, sweep: Sweep, zero: _Number) -> None:
        self.values: list[_Number] = [zero] * len(sweep.above)
        self._zero: _Number = zero
        self._shortcut: list[int] = sweep.above.tolist()
        self._skipped: list[_Number] = self.values.copy()

    def add(self, wing: int, gain: _Number) -> None:
        """Raise the value on a wing."""
        self.values[wing] += gain
        self._skipped[wing] += gain

    def below(self, foot: int, wing: int) -> _Number:
        """The sum along an arm, less its wing."""
        shortcut, skipped, total = self._shortcut, self._skipped, self._zero
        while foot != wing:
            higher = shortcut[foot]
            if higher != wing:
                skipped[foot] += skipped[higher]
                higher = shortcut[foot] = shortcut[higher]
            total += skipped[foot]
            foot = higher
        return total
