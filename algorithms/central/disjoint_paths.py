"""The most profitable set of edge-disjoint paths in a tree, by a matching at each vertex.

Going up, a path weighs its profit less the *loss* of each edge below its wings. An edge's loss is what the matching
at its upper end gives up if a path from above reserves it. On a timeline every matching is a single choice, and this
is the usual dynamic programme for weighted intervals.

The paths whose highest vertex is v compete only for v's child edges, so the best choice among them is a matching on
those edges, and a path with one arm takes an edge that is left unmatched. At most one path comes down into any vertex,
so losses simply add, and the optimum is the sum of the matchings' weights.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from algorithms.arrays import Flags
from algorithms.central.matching import Matching
from algorithms.central.profits import whole_profits
from algorithms.central.sweep import Arms, ArmSums, Sweep
from algorithms.model.instances import Instances
from algorithms.model.rooted_tree import NO_EDGE


class _Path(NamedTuple):
    """A row, with its profit less the losses of the edges below its wings."""

    weight: int
    row: int
    arms: Arms


def best_disjoint_rows(
    instances: Instances, sweep: Sweep, chosen: Flags, checkpoint: Callable[[], None] = lambda: None
) -> list[int]:
    """The best of the chosen rows that share no position; no two may be of one demand. `checkpoint` may raise."""
    rows = sweep.order[chosen[sweep.order]]
    profits, _ = whole_profits(instances)
    losses, junctions = ArmSums(sweep, 0), []
    table = zip(sweep.apex[rows].data, rows.data, instances.offer[rows].data, sweep.arms(rows), strict=True)
    for _, hanging in groupby(table, key=itemgetter(0)):
        checkpoint()
        paths = [
            _Path(weight, row, arms)
            for _, row, offer, arms in hanging
            if (weight := profits[offer] - losses.below(*arms[:2]) - losses.below(*arms[2:])) > 0
        ]
        if paths:
            junctions.append(_Junction(paths, checkpoint))
            for wing, loss in junctions[-1].losses():
                losses.add(wing, loss)

    above, taken = sweep.above.tolist(), []
    reserved: set[int] = set()
    for junction in reversed(junctions):
        for path in junction.best_paths(reserved):
            taken.append(path.row)
            for edge, wing in (path.arms[:2], path.arms[2:]):
                while edge != wing:
                    reserved.add(edge)
                    edge = above[edge]
    return taken


class _Junction:
    """The paths that hang from one vertex. Wings are the vertices of a matching, and two-armed paths its edges.

    An unmatched wing takes its best one-armed path, so an edge weighs only what it adds to those of its two wings.
    """

    __slots__ = ("_matching", "_pairs", "_singles", "_wings")

    def __init__(self, paths: list[_Path], checkpoint: Callable[[], None]) -> None:
        paths.sort()
        self._singles = {path.arms[1]: path for path in paths if path.arms[3] == NO_EDGE}
        self._pairs: dict[tuple[int, int], _Path] = {}
        self._wings: dict[int, int] = {}
        gains = {}
        for path in paths:
            wings = sorted(path.arms[1::2])
            if wings[0] != NO_EDGE and (gain := path.weight - sum(map(self._alone, wings))) > 0:
                low, high = sorted(self._wings.setdefault(wing, len(self._wings)) for wing in wings)
                self._pairs[low, high], gains[low, high] = path, gain
        self._matching = Matching(len(self._wings), gains, checkpoint) if gains else None

    def losses(self) -> Iterator[tuple[int, int]]:
        """A wing may come twice, and its loss is then the sum."""
        for wing, path in self._singles.items():
            yield wing, path.weight
        if self._matching:
            yield from zip(self._wings, self._matching.losses, strict=True)

    def best_paths(self, reserved: Collection[int]) -> list[_Path]:
        """At most one wing is reserved, as only one path can come down into the vertex."""
        paths = []
        if self._matching:
            barred = next((number for wing, number in self._wings.items() if wing in reserved), None)
            paths = [self._pairs[pair] for pair in self._matching.pairs(without=barred)]
        matched = {wing for path in paths for wing in path.arms[1::2]}
        return paths + [path for wing, path in self._singles.items() if wing not in matched and wing not in reserved]

    def _alone(self, wing: int) -> int:
        return self._singles[wing].weight if wing in self._singles else 0
