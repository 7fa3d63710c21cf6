"""Running totals per position: β, with quick sums along paths, and room, in exact integers."""

import math
from collections.abc import Iterable

import numpy as np

from algorithms.arrays import ExactInts, Floats, Ints
from algorithms.model.instances import Ranges


class PriceLedger:
    """β per position, in fixed point.

    Integer sums do not depend on their order and never fall as β grows, so every process reads the very same prices
    however it batches its work. Prefix sums are kept in √n blocks, of which a raise touches only a few.
    """

    def __init__(self, positions: int, largest_total: float) -> None:
        self._positions = positions
        self._unit = math.ldexp(1.0, math.frexp(largest_total)[1] - 61)
        self._shift = max(6, positions.bit_length() // 2)
        shape = ((positions >> self._shift) + 1, 1 << self._shift)
        self._values, self._before_in_block = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        self._block_totals, self._before_block = np.zeros(shape[0], np.int64), np.zeros(shape[0], np.int64)
        self._cells = self._values.reshape(-1).data
        self._stale_blocks: set[int] = set()

    def add(self, positions: Iterable[int], gain: float) -> None:
        """Raise the β of each of these positions."""
        units = int(gain / self._unit)
        for position in positions:
            self._cells[position] += units
            self._stale_blocks.add(position >> self._shift)

    def path_sums(self, starts: Ints, stops: Ints, first_of_path: Ints) -> Floats:
        """The sum of β along each path, the paths given as by `Instances.gather_ranges`."""
        if self._stale_blocks:
            self._refresh()
        return np.add.reduceat(self._before(stops) - self._before(starts), first_of_path) * self._unit

    def values(self) -> Floats:
        """The β of every position."""
        return self._values.reshape(-1)[: self._positions].astype(np.float64) * self._unit

    def _before(self, positions: Ints) -> Ints:
        sums: Ints = self._before_block[positions >> self._shift] + self._before_in_block.take(positions)
        return sums

    def _refresh(self) -> None:
        blocks = np.array(list(self._stale_blocks))
        self._stale_blocks.clear()
        sums = self._values[blocks].cumsum(axis=1)
        self._before_in_block[blocks, 1:] = sums[:, :-1]
        self._block_totals[blocks] = sums[:, -1]
        self._block_totals[:-1].cumsum(out=self._before_block[1:])


class RoomLedger:
    """The room left on each position, in the table's exact integers."""

    def __init__(self, values: ExactInts) -> None:
        self.values = values

    def take(self, ranges: Ranges, height: int) -> None:
        """Take this much room along a path. A negative height gives it back."""
        for start, stop in ranges:
            self.values[start:stop] -= height

    def least(self, ranges: Ranges) -> int:
        """The least room along a path."""
        values = self.values
        # NumPy's argmin takes half the time of min.
        return int(min([values[start + values[start:stop].argmin()] for start, stop in ranges]))
