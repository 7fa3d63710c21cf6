"""A cluster of MPI ranks. Every collective is the same all-to-all, so a rank that fails can always say so."""

import pickle
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import TYPE_CHECKING, TypeVar

from transport.errors import RunError
from transport.mpi.pickling import dumps

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm, Request

_Item = TypeVar("_Item")

# Before MPI 4, a call counts its bytes in 32 bits.
_BYTES_PER_CALL = 2**28
_SPIN_SECONDS = 0.0005
_LONGEST_SLEEP = 0.05


class MpiCluster:
    """The ranks of an mpi4py communicator. `received` counts the bytes that the other ranks have sent to this one.

    Unless MPI allows calls from `any_thread`, only the thread that started MPI may use this.
    """

    def __init__(self, communicator: "Intracomm") -> None:
        from mpi4py import MPI

        self.any_thread = MPI.Query_thread() >= MPI.THREAD_SERIALIZED
        if not self.any_thread and not MPI.Is_thread_main():
            raise RunError(
                "MPI was started for calls from one thread only, and this is another; call from that thread, or set "
                "mpi4py.rc.thread_level = 'serialized' before importing MPI"
            )
        self._communicator = communicator
        self.rank, self.size = communicator.Get_rank(), communicator.Get_size()
        self.received = 0
        self._turn = threading.Lock()
        self._arrival: Request | None = None
        self._failure: bytes | None = None

    def gather(self, item: _Item) -> list[_Item]:
        """Every rank's item, in order of rank. If a rank has failed instead, its error is raised."""
        return self._items([dumps(item) if self.size > 1 else b""] * self.size, item)

    def exchange(self, items: Sequence[_Item]) -> list[_Item]:
        """Send each rank its own item, and get what each has for this one. A failure is raised as by `gather`."""
        return self._items([b"" if to == self.rank else dumps(item) for to, item in enumerate(items)], items[self.rank])

    @contextmanager
    def together(self, *shared: type[BaseException]) -> Iterator[None]:
        """If the block fails on one rank, it fails on all, and none is left waiting.

        The others raise a copy of a RunError or of one of the `shared` errors, and else a RunError that describes it.
        """
        try:
            yield
        except BaseException as error:
            known = isinstance(error, (RunError, *shared))
            described = error if known else RunError(f"rank {self.rank} raised {type(error).__name__}: {error}")
            self._swap([dumps(described)] * self.size, failed=True)
            if known:
                raise
            raise described from error
        self.gather(None)

    def _items(self, parcels: list[bytes], own: _Item) -> list[_Item]:
        parcels[self.rank] = b""
        parcels = self._swap(parcels, failed=False)
        if self._failure is not None:
            raise pickle.loads(self._failure)
        self.received += sum(map(len, parcels))
        return [own if rank == self.rank else pickle.loads(parcel) for rank, parcel in enumerate(parcels)]

    def _swap(self, parcels: list[bytes], failed: bool) -> list[bytes]:
        """One all-to-all, in as many calls as its size needs. After a failure there is none: the others have left."""
        with self._turn:
            if self._failure is not None:
                return []
            self._await_all()
            step, longest, calls = _BYTES_PER_CALL // self.size, max(map(len, parcels)), []
            for start in count(0, step):
                pieces = [(failed, longest > start + step, parcel[start : start + step]) for parcel in parcels]
                failures, unfinished, received = zip(*self._communicator.alltoall(pieces), strict=True)
                calls.append(received)
                if not any(unfinished):
                    break
            parcels = list(map(b"".join, zip(*calls, strict=True)))
            if any(failures):
                self._failure = parcels[failures.index(True)]
            return parcels

    def _await_all(self) -> None:
        """A barrier that sleeps, where MPI's own would spin. It oversleeps by a small part of the time waited."""
        # If Ctrl-C ended the last wait, the others are still at that barrier.
        if self._arrival is None:
            self._arrival = self._communicator.Ibarrier()
        began = time.monotonic()
        while not self._arrival.Test():
            if (waited := time.monotonic() - began) > _SPIN_SECONDS:
                time.sleep(min(waited / 32, _LONGEST_SLEEP))
        self._arrival = None
