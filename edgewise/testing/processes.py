"""Shares a sweep's seeds among several processes."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from multiprocessing.synchronize import Event
from typing import Any

from edgewise.testing.replays import packed, unpacked
from transport.errors import RunError

_BATCH = 20

_given: dict[str, Any] = {}


def passing(passes: Callable[[int], bool], seeds: Iterable[int], processes: int) -> Generator[bool, None, None]:
    """Whether each seed passes, in order. Closing the generator ends the processes."""
    context, remaining = multiprocessing.get_context("spawn"), iter(seeds)
    stop, pending = context.Event(), deque[Future[list[bool]]]()
    with ProcessPoolExecutor(processes, context, _begin, (packed(passes), stop)) as pool:
        try:
            while True:
                while len(pending) < 4 * processes and (batch := list(islice(remaining, _BATCH))):
                    pending.append(pool.submit(_try_batch, batch))
                if not pending:
                    return
                yield from pending.popleft().result()
        except BrokenProcessPool:
            hint = 'a script must call such a sweep under `if __name__ == "__main__":`'
            raise RunError(f"one of the sweep's processes died; {hint}") from None
        finally:
            stop.set()


def _begin(passes: bytes, stop: Event) -> None:
    # Ctrl-C is for the first process, which knows how far the sweep has come.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _given.update(passes=unpacked(passes), stop=stop)


def _end_with_parent() -> None:
    """A pool's processes would wait for ever for one that was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _try_batch(seeds: list[int]) -> list[bool]:
    return [_given["passes"](seed) for seed in seeds if not _given["stop"].is_set()]
