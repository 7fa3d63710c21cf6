"""The processes that share a run. Actor a lives on rank a mod size."""

from typing import Protocol, TypeVar

_Item = TypeVar("_Item")


class Cluster(Protocol):
    @property
    def rank(self) -> int: ...

    @property
    def size(self) -> int: ...

    def gather(self, item: _Item) -> list[_Item]:
        """Every rank's item, in order of rank, on every rank. All ranks must call it, so it is a barrier too."""


class OneProcess:
    rank = 0
    size = 1

    def gather(self, item: _Item) -> list[_Item]:
        return [item]


def hosts(cluster: Cluster, address: int) -> bool:
    return address % cluster.size == cluster.rank
