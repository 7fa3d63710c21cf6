"""Ranks as threads that share nothing but bytes, so that many runs on many ranks cost no start-up."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

from agents.framework.garbage import rare_collections
from edgewise.framework.workers import WorkerGroup
from transport.placement import Placement


class ThreadCluster:
    any_thread = True

    def __init__(self, rank, board, barrier):
        self.rank, self.size, self.placement, self.received = rank, len(board), Placement(), 0
        self._board, self._barrier = board, barrier

    def _swap(self, kind, items):
        self._board[self.rank] = kind, [b"" if item is None else pickle.dumps(item) for item in items]
        self._barrier.wait()
        assert {each for each, _ in self._board} == {kind}, "the ranks are out of step"
        parcels = [parcels[self.rank] for _, parcels in self._board]
        self._barrier.wait()
        return parcels

    def exchange(self, items, counts=()):
        parcels = self._swap("items", items)
        self.received += sum(map(len, parcels)) - len(parcels[self.rank])
        return [pickle.loads(parcel) for parcel in parcels if parcel], self.total(counts) if counts else []

    def gather(self, item):
        return [each for (each,) in self.exchange([[item]] * self.size)[0]]

    def total(self, counts):
        return list(map(sum, zip(*map(pickle.loads, self._swap("counts", [counts] * self.size)), strict=True)))


def on_ranks(size, work, **group_options):
    """What `work(workers)` returns or raises on each rank, and the ranks' clusters."""
    board, barrier = [None] * size, threading.Barrier(size, timeout=60)
    clusters = [ThreadCluster(rank, board, barrier) for rank in range(size)]
    with rare_collections(), ThreadPoolExecutor(size) as pool:
        runs = [pool.submit(work, WorkerGroup(cluster=cluster, **group_options)) for cluster in clusters]
    return [run.exception() or run.result() for run in runs], clusters
