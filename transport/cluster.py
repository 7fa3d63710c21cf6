"""The processes that share a run."""

from collections.abc import Iterable, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any, Protocol, TypeVar

from transport.placement import Placement

_Item = TypeVar("_Item")
_Keyed = TypeVar("_Keyed", bound=tuple[Any, ...])


class Cluster(Protocol):
    """The ranks of a run, as one of them sees it. The run may set the `placement` before its first round."""

    placement: Placement

    @property
    def rank(self) -> int:
        """This process's number, from 0."""

    @property
    def size(self) -> int:
        """The number of processes."""

    @property
    def any_thread(self) -> bool:
        """Whether a thread other than the caller's may talk to the other ranks."""

    def gather(self, item: _Item) -> list[_Item]:
        """Every rank's item, in order of rank, on every rank. All ranks must call it, so it is a barrier too."""

    def exchange(self, items: Sequence[_Item | None], counts: Sequence[int] = ()) -> tuple[list[_Item], list[int]]:
        """Send each rank its item, if any. Gives those sent here, in order of rank, and the `total` of the counts."""

    def total(self, counts: Sequence[int]) -> list[int]:
        """The sum over all ranks of each of a few counts, added up in transit. All ranks must call it."""


class OneProcess:
    """The cluster of a run that has no other ranks."""

    rank = 0
    size = 1
    any_thread = True
    placement = Placement()

    def gather(self, item: _Item) -> list[_Item]:
        """Just this item."""
        return [item]

    def exchange(self, items: Sequence[_Item | None], counts: Sequence[int] = ()) -> tuple[list[_Item], list[int]]:
        """Just this rank's item, and these counts."""
        return [item for item in items if item is not None], self.total(counts)

    def total(self, counts: Sequence[int]) -> list[int]:
        """Just these counts."""
        return list(self.gather(counts)[0])


def hosts(cluster: Cluster, address: int) -> bool:
    """Whether the actor lives on this rank."""
    ranks = cluster.placement.ranks
    return (address % cluster.size if ranks is None else ranks[address]) == cluster.rank


def merged(shares: Iterable[Iterable[_Keyed]]) -> list[_Keyed]:
    """Several lists as one, in order of the items' first fields."""
    return sorted(chain.from_iterable(shares), key=itemgetter(0))
