"""Random numbers that cost almost nothing to seed, so that every node of every election can have its own."""

import hashlib
import random
from types import SimpleNamespace
from typing import Any, Protocol

import numpy as np

from algorithms.arrays import Floats, Ints

_MASK = 2**64 - 1
_GOLDEN = 0x9E3779B97F4A7C15
_PER_MEMBER = 0xA0761D6478BD642F
_MIXING = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB))


def seed_key(*parts: object) -> int:
    """64 bits that depend on the parts alone, and not on PYTHONHASHSEED."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=8).digest())


def stream_key(key: int, step: int, member: int) -> int:
    """Where one member's stream for one step begins."""
    return (key + step * 0xD1342543DE82EF95 + member * _PER_MEMBER) & _MASK


def scrambled(state: int) -> int:
    """SplitMix64's output function."""
    state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 & _MASK
    state = (state ^ state >> 27) * 0x94D049BB133111EB & _MASK
    return state ^ state >> 31


def uniform(key: int, step: int, member: int) -> float:
    """A number strictly between 0 and 1, which depends on these three alone."""
    return ((scrambled(stream_key(key, step, member)) >> 12) + 0.5) / 2**52


def uniforms(key: int, step: int, members: Ints) -> Floats:
    """`uniform` for each member."""
    state = members.astype(np.uint64) * np.uint64(_PER_MEMBER) + np.uint64(stream_key(key, step, 0))
    for shift, factor in _MIXING:
        state = (state ^ state >> np.uint64(shift)) * np.uint64(factor)
    numbers: Floats = (((state ^ state >> np.uint64(31)) >> np.uint64(12)) + 0.5) / 2**52
    return numbers


class HoldsState(Protocol):
    """The owner of a `SplitMix`, which keeps its state."""

    random_state: int


class SplitMix(random.Random):
    """`random.Random` on SplitMix64, with its 64 bits of state kept by its owner.

    The standard generator takes microseconds to seed and 2.5 kB to keep, which a million nodes cannot afford.
    """

    __slots__ = ("_owner",)

    def __init__(self, owner: HoldsState) -> None:
        self._owner = owner

    gauss_next = None

    def getrandbits(self, k: int, /) -> int:
        """An integer of k random bits."""
        if k > 64:
            return self._many_bits(k)
        if k < 0:
            raise ValueError("the number of bits must be zero or more")
        owner = self._owner
        owner.random_state = state = (owner.random_state + _GOLDEN) & _MASK
        return scrambled(state) >> (64 - k)

    def _many_bits(self, k: int) -> int:
        # Apart, since a generator expression makes every call of its function slower.
        return sum(self.getrandbits(min(64, k - low)) << low for low in range(0, k, 64))

    def random(self) -> float:
        """A float from 0 up to but not including 1."""
        return self.getrandbits(53) / 2**53

    def seed(self, a: Any = None, version: int = 2) -> None:
        """Start the stream that belongs to this value."""
        self._owner.random_state = seed_key(a)

    def __reduce__(self) -> tuple[Any, ...]:
        return SplitMix, (SimpleNamespace(random_state=self._owner.random_state),)

    def getstate(self) -> tuple[int]:
        """The state, for `setstate`."""
        return (self._owner.random_state,)

    def setstate(self, state: tuple[Any, ...]) -> None:
        """Go back to a state from `getstate`."""
        (self._owner.random_state,) = state
