"""Berths, by which one step of phase one raises many thin instances that overlap.

A step takes the instances of one size class, and each takes one of that class's berths. Two conflict only if they have
one demand, or overlap in one berth. So whatever independent set is raised, its shares sum to at most 1/2 on every edge.
"""

import math
from functools import lru_cache

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.randomness import scrambled, stream_key

# Thinner instances share this class. They have fewer berths than they might, which is always safe.
_THINNEST = 17


@lru_cache(maxsize=1024)
def size_class(share: float) -> int:
    """The j for which the share is above 2^−(j+1) and at most 2^−j."""
    mantissa, exponent = math.frexp(share)
    return min((mantissa == 0.5) - exponent, _THINNEST)


def size_classes(shares: Floats) -> Ints:
    """`size_class` of each share."""
    mantissas, exponents = np.frexp(shares)
    classes: Ints = np.minimum((mantissas == 0.5) - exponents.astype(np.int64), _THINNEST)
    return classes


def berth_count(size: int) -> int:
    """How many instances of this size class fit in half of an edge, or 1 if they are wide."""
    return 1 << max(size - 1, 0)


def berth(row: int, step: int, size: int) -> int:
    """The instance's berth in this step. The seed has no part in it, so a deterministic backend keeps one answer."""
    return scrambled(stream_key(1, step, row)) % berth_count(size)
