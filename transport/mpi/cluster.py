"""A cluster of MPI ranks. Every collective is the same all-gather, so a rank that fails can always say so."""

import os
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from transport.errors import RunError
from transport.mpi.pickling import dumps

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

_Item = TypeVar("_Item")


def launched_by_mpi() -> bool:
    """Whether mpiexec or srun started this process as one rank of several."""
    sizes = (os.environ.get(name, "1") for name in ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"))
    return any(size != "1" for size in sizes) or "PMIX_RANK" in os.environ


class MpiCluster:
    """The ranks of an mpi4py communicator."""

    def __init__(self, communicator: "Intracomm") -> None:
        self._communicator = communicator
        self.rank, self.size = communicator.Get_rank(), communicator.Get_size()
        self._all_know_of_failure = False

    def gather(self, item: _Item) -> list[_Item]:
        """Every rank's item, in order of rank. If a rank has failed instead, its error is raised."""
        shares = self._communicator.allgather((False, dumps(item)))
        for failed, share in shares:
            if failed:
                self._all_know_of_failure = True
                raise pickle.loads(share)
        return [item if rank == self.rank else pickle.loads(share) for rank, (_, share) in enumerate(shares)]

    @contextmanager
    def together(self, *shared: type[BaseException]) -> Iterator[None]:
        """If the block fails on one rank, it fails on all, and none is left waiting.

        The others raise a copy of a RunError or of one of the `shared` errors, and else a RunError that describes it.
        """
        self._all_know_of_failure = False
        try:
            yield
        except BaseException as error:
            known = isinstance(error, (RunError, *shared))
            described = error if known else RunError(f"rank {self.rank} raised {type(error).__name__}: {error}")
            if not self._all_know_of_failure:
                self._all_know_of_failure = True
                self._communicator.allgather((True, dumps(described)))
            if known:
                raise
            raise described from error
        self.gather(None)
