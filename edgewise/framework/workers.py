"""Where the agents run: in this process, on MPI ranks started for the purpose, or on the ranks that this is one of."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import attrs

from agents.framework.ranks import run_as_rank
from agents.framework.runtime import Job, RunContext
from agents.framework.supervision import run_job, supervised
from algorithms.errors import InputError
from edgewise.arguments import checked_integer
from transport.mpi.cluster import MpiCluster
from transport.mpi.launcher import Ranks, find_mpiexec, local_ranks

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

_Value = TypeVar("_Value")

Workers: TypeAlias = "int | Intracomm | WorkerGroup"

_MOST_WORKERS = 256
# What a rank is slow to import.
_MODULES = ("agents.framework.ranks", "agents.scheduling", "networkx")


@attrs.frozen
class WorkerGroup:
    """The processes that share a run: local `ranks` started for it, the `cluster` that this is one of, or neither."""

    ranks: Ranks | None = None
    cluster: MpiCluster | None = None
    first_only: bool = False

    @property
    def is_first(self) -> bool:
        """Whether this is the process that should write files."""
        return self.cluster is None or self.cluster.rank == 0

    def run(self, job: Job[_Value], context: RunContext) -> _Value:
        """Run the job to its end. Every rank gets the first one's outcome, unless that is for the `first_only`."""
        observer = context.observer
        if self.ranks:

            def on_news(news: tuple[Any, Any]) -> None:
                # Progress comes with its label, and an event with its round.
                (observer if observer and isinstance(news[0], int) else context.progress)(*news)

            work = partial(run_as_rank, job, observer is not None)
            return supervised(partial(self.ranks.run, work, on_news, context.stop), context.stop)
        if self.cluster:
            if any(self.cluster.gather(observer is not None)):
                observer = observer or (lambda round_, event: None)
            context = attrs.evolve(context, cluster=self.cluster, observer=observer)
        outcome = run_job(job, context)
        if self.cluster and not self.first_only:
            return self.cluster.gather([outcome] if self.is_first else [])[0][0]
        return outcome


@contextmanager
def open_workers(workers: Workers, first_only: bool = False) -> Iterator[WorkerGroup]:
    """The group for one run. Local ranks start at once, so opening it early hides the time that they take."""
    if isinstance(workers, WorkerGroup):
        yield workers
        return
    if not isinstance(workers, int) and hasattr(workers, "allgather"):
        cluster = MpiCluster(workers)
        with cluster.together(InputError, KeyboardInterrupt):
            yield WorkerGroup(cluster=cluster, first_only=first_only)
        return
    count = checked_integer("workers", workers, least=1)
    if count == 1:
        yield WorkerGroup()
        return
    if count > _MOST_WORKERS:
        raise InputError(f"workers is {count}, above the limit of {_MOST_WORKERS} on one machine; use mpiexec")
    require_mpi()
    if not (mpiexec := find_mpiexec()):
        raise InputError("more than one worker needs mpiexec, which is not installed: pip install mpich")
    with local_ranks(count, mpiexec, _MODULES) as ranks:
        yield WorkerGroup(ranks=ranks)


def require_mpi() -> None:
    """Refuse to go on without the extra `mpi`."""
    if not find_spec("mpi4py"):
        raise InputError(
            "more than one worker needs the extra 'mpi', which is not installed. In the edgewise checkout run: "
            "pip install '.[mpi]' (that is edgewise[mpi]: mpi4py and mpich)"
        )
