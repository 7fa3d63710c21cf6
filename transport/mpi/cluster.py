"""A cluster of MPI ranks. Every meeting of theirs begins alike, so a rank that fails can always say so."""

import pickle
import threading
import time
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, TypeVar

from transport.errors import RunError
from transport.mpi.pickling import dumps
from transport.placement import Placement

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

_Item = TypeVar("_Item")

# Before MPI 4, a call counts its bytes in 32 bits.
_BYTES_PER_CALL = 2**28
_MOST_COUNTS = 7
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
        self.placement, self.received = Placement(), 0
        self._turn = threading.Lock()
        self._failure: bytes | None = None

    def gather(self, item: _Item) -> list[_Item]:
        """Every rank's item, in order of rank. If a rank has failed instead, this and the others raise its error."""
        return self._items([b"" if item is None or self.size == 1 else dumps(item)] * self.size, item)

    def exchange(self, items: Sequence[_Item | None]) -> list[_Item | None]:
        """Send each rank its own item, and get what each has for this one."""
        parcels = [b"" if item is None or to == self.rank else dumps(item) for to, item in enumerate(items)]
        return self._items(parcels, items[self.rank])

    def total(self, counts: Sequence[int]) -> list[int]:
        """The sum over all ranks of each count."""
        totals, _ = self._meet(counts, [b""] * self.size)
        self._raise_failure()
        return totals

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

    def _items(self, parcels: list[bytes], own: Any) -> list[Any]:
        parcels[self.rank] = b""
        _, parcels = self._meet((), parcels)
        self._raise_failure()
        items = [pickle.loads(parcel) if parcel else None for parcel in parcels]
        items[self.rank] = own
        return items

    def _raise_failure(self) -> None:
        if self._failure is not None:
            raise pickle.loads(self._failure)

    def _meet(self, counts: Sequence[int], parcels: list[bytes], failed: bool = False) -> tuple[list[int], list[bytes]]:
        """Add up the counts, and swap the parcels if any rank has one. After a failure, the others have left."""
        with self._turn:
            if self._failure is not None:
                return [], []
            step, longest = _BYTES_PER_CALL // self.size, max(map(len, parcels))
            sums = array("q", [failed, longest > 0, longest // step, *counts, *[0] * (_MOST_COUNTS - len(counts))])
            interruption = self._add_up(sums)
            failures, senders, further_calls, *totals = sums
            if senders:
                parcels = self._swap(parcels if failed or not failures else [b""] * self.size, step, 1 + further_calls)
            if failures:
                self._failure = next(filter(None, parcels))
            if interruption:
                raise interruption
            return totals[: len(counts)], parcels

    def _add_up(self, sums: "array[int]") -> KeyboardInterrupt | None:
        """This is where ranks wait, so it sleeps where MPI would spin. Ctrl-C is put off until they are in step."""
        own, interruption = sums[:], None
        request = self._communicator.Iallreduce(own, sums)
        began = time.monotonic()
        while True:
            try:
                while not request.Test():
                    if (waited := time.monotonic() - began) > _SPIN_SECONDS:
                        time.sleep(min(waited / 32, _LONGEST_SLEEP))
            except KeyboardInterrupt as error:
                interruption = error
            else:
                self.received += len(sums) * sums.itemsize
                return interruption

    def _swap(self, parcels: list[bytes], step: int, calls: int) -> list[bytes]:
        """All to all, with at most `step` bytes of a parcel in one call."""
        lengths = array("q", map(len, parcels))
        self._communicator.Alltoall(lengths[:], lengths)
        self.received += sum(lengths) + (self.size - 1) * lengths.itemsize
        pieces = []
        for start in range(0, calls * step, step):
            out = [parcel[start : start + step] for parcel in parcels]
            sizes = [min(max(length - start, 0), step) for length in lengths]
            into = memoryview(bytearray(sum(sizes)))
            self._communicator.Alltoallv((b"".join(out), list(map(len, out))), (into, sizes))
            pieces.append([into[low:high] for low, high in pairwise([0, *accumulate(sizes)])])
        return list(map(b"".join, zip(*pieces, strict=True)))
