"""Layered decompositions: each instance's epoch and critical edges (the paper's sections 4.4 and 7).

The layered property: if two instances overlap, the one of the same or a later epoch holds a critical edge of the other.
A row's layer follows from its own demand and network alone.
"""

from typing import Protocol

import attrs
import numpy as np

from algorithms.arrays import Ints, rows_by_resource
from algorithms.model.instances import Instances, Intervals, Paths
from algorithms.model.rooted_tree import NO_EDGE, RootedTree
from algorithms.primal_dual.decompositions import DECOMPOSITIONS


@attrs.frozen(eq=False)
class Layers:
    """Indexed by row. Short lines of `critical` and `wings` are padded with NO_EDGE.

    `critical` holds positions; on a line one may repeat, as it can hold several critical slots. `wings` are the edges
    at the vertex that captures a tree instance: two of one epoch overlap exactly when they share one.
    """

    epoch: Ints
    critical: Ints
    wings: Ints | None = None


class Layering(Protocol):
    """`most_critical` is the paper's Δ, and `epochs` is above every epoch."""

    most_critical: int
    epochs: int

    def layers(self, rows: Ints) -> Layers:
        """The layers of these rows. The entries of other rows mean nothing."""


def layering(instances: Instances, decomposition: str, *, published: bool) -> Layering:
    """`published` keeps the paper's six critical edges on the ideal decomposition, where five suffice."""
    if isinstance(instances.geometry, Intervals):
        return LineLayering(instances, instances.geometry)
    return TreeLayering(instances, instances.geometry, decomposition, decomposition == "ideal" and not published)


class LineLayering:
    """The epoch is ⌊log length⌋, counted from the shortest; the critical slots are the first, middle and last."""

    def __init__(self, instances: Instances, intervals: Intervals) -> None:
        self._instances, self._intervals = instances, intervals
        lengths = intervals.duration
        bits = range(int(lengths.min()).bit_length(), int(lengths.max()).bit_length()) if len(lengths) else ()
        self._doublings = np.array([1 << each for each in bits], lengths.dtype)
        self.most_critical = 3
        self.epochs = len(self._doublings) + 1

    def layers(self, rows: Ints) -> Layers:
        """The epochs and critical edges of these rows."""
        instances, intervals = self._instances, self._intervals
        epoch, critical = np.zeros(len(instances), np.int64), np.zeros((len(instances), 3), np.int64)
        epoch[rows] = np.searchsorted(self._doublings, intervals.duration[rows], side="right")
        for resource, chosen in enumerate(rows_by_resource(instances.resource[rows], len(intervals.cuts))):
            here = rows[chosen]
            length = intervals.duration[here]
            cut = np.searchsorted(intervals.cuts[resource], intervals.start[here] + (length - 1) // 2, side="right")
            critical[here, 0] = instances.range_start[here]
            critical[here, 1] = np.where(length > 2, instances.first_position[resource] + cut - 1, NO_EDGE)
            critical[here, 2] = np.where(length > 1, instances.range_stop[here] - 1, NO_EDGE)
        return Layers(epoch, critical)


class TreeLayering:
    """Epochs run from the deepest capturing vertices to the root.

    With `through_last`, each depth has a second epoch, for the instances that run through their capturing vertex from
    the side of one pivot to that of the other. Those need one wing there, not two.
    """

    def __init__(self, instances: Instances, paths: Paths, decomposition: str, through_last: bool) -> None:
        self._instances, self._paths, self._through_last = instances, paths, through_last
        self.decompositions = list(map(DECOMPOSITIONS[decomposition], paths.trees))
        self.epochs = max((each.depth for each in self.decompositions), default=1) * (1 + through_last)
        if decomposition == "ideal":
            self.most_critical = 5 if through_last else 6
        elif decomposition == "root-fixing":
            # The only pivot is the parent, so the bending point is the capturing vertex itself.
            self.most_critical = 2
        else:
            self.most_critical = 2 * (max((each.pivot_size for each in self.decompositions), default=0) + 1)

    def layers(self, rows: Ints) -> Layers:
        """The epochs and critical edges of these rows."""
        instances, paths = self._instances, self._paths
        epoch, wings = np.zeros(len(instances), np.int64), np.zeros((len(instances), 2), np.int64)
        critical = np.full((len(instances), self.most_critical), NO_EDGE)
        for resource, chosen in enumerate(rows_by_resource(instances.resource[rows], len(paths.trees))):
            if len(here := rows[chosen]):
                base = instances.first_position[resource]
                epoch[here], own_wings, edges = self._layer(resource, paths.source[here], paths.target[here])
                wings[here] = np.where(own_wings == NO_EDGE, NO_EDGE, own_wings + base)
                edges = _distinct_first(edges)[:, : self.most_critical]
                critical[here, : edges.shape[1]] = np.where(edges == NO_EDGE, NO_EDGE, edges + base)
        return Layers(epoch, critical, wings)

    def _layer(self, resource: int, sources: Ints, targets: Ints) -> tuple[Ints, Ints, Ints]:
        """The paths' epochs, wings and critical edges (with repeats), in the network's own numbering."""
        network, decomposition = self._paths.trees[resource], self.decompositions[resource]
        captor = decomposition.tree.common_ancestors(sources, targets)
        wings = _wings(network, captor, sources, targets)
        pivots = decomposition.pivots[captor]
        edges, bends = [wings.copy()], np.zeros(len(captor), np.int64)
        for pivot in pivots.T:
            # Only a path that leaves its captor towards the pivot bends anywhere else.
            towards = network.edges_towards(captor, pivot)
            bent = np.flatnonzero((towards != NO_EDGE) & (wings == towards[:, None]).any(axis=1))
            bending_points = network.medians(sources[bent], targets[bent], pivot[bent])
            edges.append(np.full_like(wings, NO_EDGE))
            edges[-1][bent] = _wings(network, bending_points, sources[bent], targets[bent])
            bends[bent] += 1
        epoch = decomposition.depth - 1 - decomposition.tree.depth[captor]
        if self._through_last:
            through = np.flatnonzero(bends == 2)
            edges[0][through] = network.edges_towards(captor[through], pivots[through, 0])[:, None]
            epoch = 2 * epoch + (bends == 2)
        return epoch, wings, np.hstack(edges)


def _wings(network: RootedTree, vertices: Ints, sources: Ints, targets: Ints) -> Ints:
    return np.column_stack((network.edges_towards(vertices, sources), network.edges_towards(vertices, targets)))


def _distinct_first(edges: Ints) -> Ints:
    edges = np.sort(edges, axis=1)
    edges[:, 1:][edges[:, 1:] == edges[:, :-1]] = NO_EDGE
    return np.sort(edges, axis=1)[:, ::-1]
