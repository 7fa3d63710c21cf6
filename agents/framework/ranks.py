"""A job as one of the launcher's ranks runs it. This is apart from `edgewise`, so that a rank need not import that."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from agents.framework.runtime import Job, RunContext
from agents.framework.supervision import run_job
from transport.cluster import Cluster

_Value = TypeVar("_Value")


def run_as_rank(
    job: Job[_Value], observed: bool, cluster: Cluster, send: Callable[[Any], None], stop: threading.Event
) -> _Value:
    """Run the job, sending the caller (label, fraction) for progress and, if `observed`, (round, note) for a note."""

    def forward(first: Any, second: Any) -> None:
        send((first, second))

    return run_job(
        job, RunContext(cluster=cluster, observer=forward if observed else None, progress=forward, stop=stop)
    )
