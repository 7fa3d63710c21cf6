"""The pace of the garbage collector. At the default, scanning a hundred thousand live tasks takes half of a run."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_YOUNG_OBJECTS, _YOUNG_PASSES, _OBJECTS_AN_AGENT = 2_000_000, 100, 100

_lock = threading.Lock()
# For each block that is open, in any thread, the thresholds that it found.
_found: list[tuple[int, int, int]] = []


@contextmanager
def rare_collections(agents: int = 0) -> Iterator[None]:
    """Collect garbage seldom, until the last such block has ended.

    The pace allows for the objects of so many `agents`, so the garbage that can pile up is in proportion to the run.
    """
    young = max(_YOUNG_OBJECTS, _OBJECTS_AN_AGENT * agents)
    with _lock:
        _found.append(gc.get_threshold())
        if 0 < _found[-1][0] < young:
            gc.set_threshold(young, _YOUNG_PASSES)
    try:
        yield
    finally:
        with _lock:
            thresholds = _found.pop()
            if not _found:
                gc.set_threshold(*thresholds)
