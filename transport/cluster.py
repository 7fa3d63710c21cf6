"""The processes that share a run. Actor a lives on rank a mod size."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")


class Cluster(Protocol):
    """The ranks of a run, as one of them sees it."""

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

    def exchange(self, items: Sequence[_Item]) -> list[_Item]:
        """Send each rank its own item, and get what each has for this one. All ranks must call it."""


class OneProcess:
    """The cluster of a run that has no other ranks."""

    rank = 0
    size = 1
    any_thread = True

    def gather(self, item: _Item) -> list[_Item]:
        """Just this item."""
        return [item]

    def exchange(self, items: Sequence[_Item]) -> list[_Item]:
        """Just this rank's item."""
        return list(items)


def hosts(cluster: Cluster, address: int) -> bool:
    """Whether the actor lives on this rank."""
    return address % cluster.size == cluster.rank


def shared_map(cluster: Cluster, function: Callable[[_Item], _Value], items: Sequence[_Item]) -> list[_Value]:
    """`map`, with each rank doing its share and all getting the whole."""
    shares = cluster.gather([function(item) for item in items[cluster.rank :: cluster.size]])
    return [shares[index % cluster.size][index // cluster.size] for index in range(len(items))]
