"""A run as one of the launcher's ranks. This is apart from `edgewise`, so that a rank starts without importing it."""

from collections.abc import Callable
from typing import Any, TypeVar

from agents.framework.runtime import RunContext
from transport.cluster import Cluster

_Value = TypeVar("_Value")


def run_as_rank(
    work: Callable[[RunContext], _Value], observed: bool, cluster: Cluster, send: Callable[[Any], None]
) -> _Value:
    def forward(first: Any, second: Any) -> None:
        send((first, second))

    return work(RunContext(cluster=cluster, observer=forward if observed else None, progress=forward))
