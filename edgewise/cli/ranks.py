"""The command as one of the ranks that mpiexec or srun has started."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any

import click

from algorithms.errors import InputError
from edgewise.framework.interrupts import handling, leave
from edgewise.framework.workers import require_mpi
from transport.mpi.cluster import MpiCluster
from transport.mpi.detection import may_be_a_rank, stated_size


def find_world(mpi: bool | None, workers: int) -> Any:
    """MPI's world, if this process is one of several ranks, and else None. `mpi` overrules the environment."""
    several = (stated_size() or 1) > 1
    if mpi is False or not (mpi or several or (may_be_a_rank() and find_spec("mpi4py"))):
        return None
    require_mpi()
    # MPICH's network library would write its warnings among the JSON.
    os.environ.setdefault("UCX_LOG_FILE", "stderr")
    # Starting MPI waits for the other ranks, and no handler in Python could end that.
    before = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, signal.SIG_IGN if before is signal.SIG_IGN else signal.SIG_DFL)
    try:
        from mpi4py import MPI
    finally:
        signal.signal(signal.SIGINT, before)
    if MPI.COMM_WORLD.Get_size() == 1:
        if several:
            click.echo(
                f"warning: the launcher started {stated_size()} ranks, but MPI sees one, so each runs alone; "
                "use the mpiexec of the MPI that mpi4py uses, or give --no-mpi if that is meant",
                err=True,
            )
        return None
    if workers != 1:
        raise InputError("--workers starts ranks of its own; under mpiexec leave it out")
    return MPI.COMM_WORLD


@contextmanager
def as_rank(world: Any) -> Iterator[None]:
    """Handle signals as a rank, and at the end sleep until all ranks are done, as MPI's own ending would spin."""
    with handling(signal.SIGINT, signal.SIGTERM) as interrupts:
        # Unwinding would wait for the other ranks. The launcher ends them instead.
        interrupts.give_up = partial(leave, quietly=world.Get_rank() > 0)
        try:
            yield
        finally:
            MpiCluster(world).gather(None)
