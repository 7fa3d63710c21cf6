"""Watches on the board, which let a processor sleep until one of its instances has something to do.

A watch decides nothing. It picks whom to wake and reads them the board; the processor then tests for itself. Waking
everybody at every step would give the same run, only slower.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from agents.host.resource_state import ResourceState
from algorithms.arrays import ExactInts, Flags, Floats, Ints
from algorithms.model.classes import HeightClass
from algorithms.model.instances import Instances
from algorithms.primal_dual.parameters import Stages

# Fill goes through the instances from the densest down, in bands this many to a halving of density.
_BANDS_PER_HALVING = 8


class Due(NamedTuple):
    """The earliest work of this process: when it is, its rows in ascending order, and the board's reading for each."""

    when: tuple[int, ...]
    rows: Ints
    readings: Any


class PriceWatch:
    """Finds the first epoch and stage of one class in which an instance is unsatisfied.

    Satisfaction only grows, so an old reading is a lower bound, and only the lowest ones need reading again.
    """

    def __init__(
        self,
        instances: Instances,
        board: ResourceState,
        height_class: HeightClass,
        stages: Stages,
        rows: Ints,
        epochs: Ints,
    ) -> None:
        self._instances, self._beta, self._stages = instances, board.beta[height_class], stages
        self._wide = height_class is HeightClass.WIDE
        self._later_epochs = _grouped(rows, epochs)
        self._epoch, self._rows, self._satisfaction = 0, rows[:0], np.zeros(0)
        self._finished = 0

    def next_due(self, alphas: Floats) -> Due | None:
        """`alphas` is by demand, and infinite for a processor that is not to be woken."""
        at_least = 0
        while True:
            stage = self._stages.first_unmet(float(self._satisfaction.min(initial=1.0)))
            if stage is None:
                if not (group := next(self._later_epochs, None)):
                    return None
                self._epoch, self._rows = group
                self._satisfaction, self._finished, at_least = np.zeros(len(self._rows)), 0, 0
                continue
            threshold = self._stages.threshold(stage)
            picked = self._lowest(threshold, at_least)
            rows = self._rows[picked]
            prices, satisfaction = self._read(rows, alphas)
            self._update(picked, satisfaction)
            if (due := satisfaction < threshold).any():
                return Due((self._epoch, stage), rows[due], prices[due])
            # All of those had moved on. Look further ahead each time, or thin stages would be crossed one by one.
            at_least = max(64, 4 * at_least)

    def _lowest(self, threshold: float, at_least: int) -> Ints:
        picked = np.flatnonzero(self._satisfaction < threshold)
        if len(picked) >= at_least:
            return picked
        if at_least >= len(self._rows):
            return np.arange(len(self._rows))
        return np.sort(np.argpartition(self._satisfaction, at_least)[:at_least])

    def _read(self, rows: Ints, alphas: Floats) -> tuple[Floats, Floats]:
        instances = self._instances
        prices, demands = self._beta.path_sums(*instances.gather_ranges(rows)), instances.demand[rows]
        paid = alphas[demands] + (prices if self._wide else instances.share[rows] * prices)
        return prices, paid / instances.profit[demands]

    def _update(self, picked: Ints, satisfaction: Floats) -> None:
        self._satisfaction[picked] = satisfaction
        final = self._stages.threshold(self._stages.count)
        self._finished += int(np.count_nonzero(satisfaction >= final))
        if 4 * self._finished > len(self._rows):
            keep = self._satisfaction < final
            self._rows, self._satisfaction, self._finished = self._rows[keep], self._satisfaction[keep], 0


class RoomWatch:
    """Finds the densest band in which an instance still fits. Load only grows, so one that does not is dropped."""

    def __init__(self, instances: Instances, board: ResourceState, rows: Ints) -> None:
        self._instances, self._board = instances, board
        bands = np.floor(-_BANDS_PER_HALVING * np.log2(instances.density[rows])).astype(np.int64)
        self._later_bands = _grouped(rows, bands)
        self._band, self._rows = 0, rows[:0]

    def next_due(self, seeking: Flags) -> Due | None:
        """`seeking` is by demand."""
        instances, load = self._instances, self._board.total_load()
        while True:
            rows = self._rows[seeking[instances.demand[self._rows]]]
            peaks: ExactInts = instances.peaks(load, rows)
            fits = peaks + instances.height[instances.demand[rows]] <= instances.capacity[instances.resource[rows]]
            self._rows = rows[fits]
            if len(self._rows):
                return Due((self._band,), self._rows, peaks[fits])
            if not (group := next(self._later_bands, None)):
                return None
            self._band, self._rows = group


def _grouped(rows: Ints, keys: Ints) -> Iterator[tuple[int, Ints]]:
    order = np.argsort(keys, kind="stable")
    distinct, firsts = np.unique(keys[order], return_index=True)
    return zip(distinct.tolist(), np.split(rows[order], firsts[1:]), strict=False)
