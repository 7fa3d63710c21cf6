"""A cluster of MPI ranks. Every meeting of theirs begins alike, so a rank that fails can always say so.

A meeting is an all-reduce of a few counts, and then an all-to-all if any rank has something to send.
"""

import os
import pickle
import sys
import threading
import time
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, TypeVar

from transport.errors import RunError
from transport.mpi.pickling import dumps
from transport.placement import Placement

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm, Request

_Item = TypeVar("_Item")

# Before MPI 4, a call counts its bytes in 32 bits.
_BYTES_PER_CALL = 2**28
_MOST_COUNTS = 7
# Most waits are shorter than this, and waking from a sleep would add to each.
_SPIN_SECONDS = 0.01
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
        self.placement, self.received = Placement(), 0
        self._turn, self._interrupted = threading.Lock(), False
        self._failure: bytes | None = None

    def gather(self, item: _Item) -> list[_Item]:
        """Every rank's item, in order of rank. If a rank has failed instead, this and the others raise its error."""
        parcel = dumps(item) if self.size > 1 else b""
        _, parcels = self._meet_alive((), [parcel] * self.size)
        return [item if rank == self.rank else pickle.loads(parcel) for rank, parcel in enumerate(parcels)]

    def exchange(self, items: Sequence[_Item | None], counts: Sequence[int] = ()) -> tuple[list[_Item], list[int]]:
        """Send each rank its item, if any. Gives those sent here, in order of rank, and the `total` of the counts."""
        out = [b"" if item is None or to == self.rank else dumps(item) for to, item in enumerate(items)]
        totals, parcels = self._meet_alive(counts, out)
        received = [pickle.loads(parcel) if parcel else None for parcel in parcels]
        received[self.rank] = items[self.rank]
        return [item for item in received if item is not None], totals

    def total(self, counts: Sequence[int]) -> list[int]:
        """The sum over all ranks of each count."""
        return self._meet_alive(counts, [b""] * self.size)[0]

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
            self._meet((), [dumps(described)] * self.size, failed=True)
            if known:
                raise
            raise described from error
        self.gather(None)

    def _meet_alive(self, counts: Sequence[int], parcels: list[bytes]) -> tuple[list[int], list[bytes]]:
        parcels[self.rank] = b""
        outcome = self._meet(counts, parcels)
        if self._failure is not None:
            raise pickle.loads(self._failure)
        return outcome

    def _meet(self, counts: Sequence[int], parcels: list[bytes], failed: bool = False) -> tuple[list[int], list[bytes]]:
        """Add up the counts, and swap the parcels if any rank has one. After a failure, the others have left."""
        with self._turn:
            if self._failure is not None:
                return [], []
            step, longest = _BYTES_PER_CALL // self.size, max(map(len, parcels))
            sums = array("q", [failed, longest > 0, longest // step, *counts, *[0] * (_MOST_COUNTS - len(counts))])
            own, self._interrupted = sums[:], False
            self._wait(self._communicator.Iallreduce(own, sums))
            self.received += len(sums) * sums.itemsize
            failures, senders, further_calls, *totals = sums
            if senders:
                parcels = self._swap(parcels if failed or not failures else [b""] * self.size, step, 1 + further_calls)
            if failures:
                self._failure = next(filter(None, parcels))
            if self._interrupted:
                raise KeyboardInterrupt
            return totals[: len(counts)], parcels

    def _wait(self, request: "Request") -> None:
        """Sleep through a long wait, where MPI would spin, overshooting a little. Ctrl-C is put off to keep in step."""
        began = time.monotonic()
        while True:
            try:
                if request.Test():
                    return
                if (waited := time.monotonic() - began) > _SPIN_SECONDS:
                    time.sleep(min(waited / 32, _LONGEST_SLEEP))
                elif sys.platform != "win32":
                    # There may be more ranks than cores.
                    os.sched_yield()
            except KeyboardInterrupt:
                self._interrupted = True

    def _swap(self, parcels: list[bytes], step: int, calls: int) -> list[bytes]:
        """All to all, with at most `step` bytes of a parcel in one call."""
        own, lengths = array("q", map(len, parcels)), array("q", [0] * self.size)
        self._wait(self._communicator.Ialltoall(own, lengths))
        self.received += sum(lengths) + (self.size - 1) * lengths.itemsize
        pieces = []
        for start in range(0, calls * step, step):
            out = [parcel[start : start + step] for parcel in parcels]
            sizes = [min(max(length - start, 0), step) for length in lengths]
            sent, into = b"".join(out), memoryview(bytearray(sum(sizes)))
            self._wait(self._communicator.Ialltoallv((sent, list(map(len, out))), (into, sizes)))
            pieces.append([into[low:high] for low, high in pairwise([0, *accumulate(sizes)])])
        return list(map(b"".join, zip(*pieces, strict=True)))
