"""The program that `transport.mpi.launcher` runs as each rank."""

import os
import pickle
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Client, Connection
from pathlib import Path
from typing import Any

from transport.errors import RunError
from transport.mpi.cluster import MpiCluster
from transport.mpi.launcher import STOP
from transport.mpi.pickling import dumps

_NEWS_PER_BATCH = 1000
_SECONDS_PER_BATCH = 0.1


class _NewsBatch:
    """Batches rank 0's news, as a message per item would cost more than making it."""

    def __init__(self, caller: Connection, is_root: bool) -> None:
        self._caller, self._is_root = caller, is_root
        self._news: list[Any] = []
        self._sent_at = 0.0

    def add(self, item: Any) -> None:
        if self._is_root:
            self._news.append(item)
            if len(self._news) >= _NEWS_PER_BATCH or time.monotonic() > self._sent_at + _SECONDS_PER_BATCH:
                self.send()

    def send(self) -> None:
        self._caller.send(("news", self._news))
        self._news, self._sent_at = [], time.monotonic()


def main(folder: Path, modules: Sequence[str]) -> None:
    """Connect to the caller, run its job, and send it the ending."""
    from mpi4py import MPI

    cluster = MpiCluster(MPI.COMM_WORLD)
    try:
        caller = Client(str(folder / "socket"), "AF_UNIX")
        caller.send((cluster.rank, os.getpid()))
        for module in modules:
            import_module(module)
        sys.path[:] = caller.recv()
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)
    stop = threading.Event()
    threading.Thread(target=_obey, args=(caller, stop), daemon=True).start()
    news = _NewsBatch(caller, cluster.rank == 0)
    try:
        with cluster.together(), open(folder / "job", "rb") as file:
            ending = "done", pickle.load(file)(cluster, news.add, stop)
    except RunError as error:
        ending = "failed", error
    news.send()
    caller.send_bytes(dumps(ending if cluster.rank == 0 else ("done", None)))


def _obey(caller: Connection, stop: threading.Event) -> None:
    with suppress(EOFError, OSError):
        while caller.recv_bytes() == STOP:
            stop.set()
    os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
