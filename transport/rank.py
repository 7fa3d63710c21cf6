"""The program that `transport.launcher` runs as each rank."""

import os
import pickle
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Client, Connection
from typing import Any

from transport.errors import RunError
from transport.mpi import MpiCluster, dumps

_NEWS_PER_BATCH = 1000
_SECONDS_PER_BATCH = 0.1


class _Newsletter:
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


def main(address: str) -> None:
    from mpi4py import MPI

    cluster = MpiCluster(MPI.COMM_WORLD)
    caller = Client(address, "AF_UNIX")
    caller.send((cluster.rank, os.getpid()))
    try:
        sys.path[:] = caller.recv()
        payload = caller.recv_bytes()
    except EOFError:
        os._exit(0)
    watcher = threading.Thread(target=_exit_when_told, args=(caller,))
    watcher.start()
    newsletter = _Newsletter(caller, cluster.rank == 0)
    try:
        with cluster.together():
            ending = "done", pickle.loads(payload)(cluster, newsletter.add)
    except RunError as error:
        ending = "failed", error
    MPI.Finalize()
    if cluster.rank == 0:
        newsletter.send()
        caller.send_bytes(dumps(ending))
    watcher.join()


def _exit_when_told(caller: Connection) -> None:
    with suppress(EOFError, OSError):
        caller.recv_bytes()
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
