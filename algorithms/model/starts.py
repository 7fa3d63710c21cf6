"""Finds the times at which each job can start on each timeline, as runs of evenly spaced starts.

The cost follows the number of windows, periods and pins, and never their length.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from algorithms.arrays import ExactInts, Ints, batches, concatenated_ranges, exact_ints, groups, true_runs
from algorithms.model.demands import LineDemand
from algorithms.model.fields import Exact, Name
from algorithms.model.resources import Line
from algorithms.model.room import Placement, Profile

_AT_ONCE = 1_000_000


class Runs(NamedTuple):
    """Each run is `size` starts, a step apart from `first` on, for one offer on one timeline.

    The job holds the timeline for `held`. Sorting by `order` gives the order of the jobs, windows and resources.
    """

    order: Ints
    offer: Ints
    resource: Ints
    first: ExactInts
    size: ExactInts
    held: ExactInts

    def take(self, which: Ints) -> "Runs":
        """These runs alone."""
        return Runs(*(column[which] for column in self))


class Starts:
    """Finds where each job that is not pinned can start.

    Jobs that occupy nothing are `free`. The others make `offers`, one (demand, window, profit) for each window that is
    worth trying. A job that is free in one window may earn more in another, and that offer's profit is the difference.
    """

    def __init__(self, lines: Sequence[Line], jobs: Sequence[LineDemand], step: int, room: Sequence[Profile]) -> None:
        self._lines, self._step, self._room = lines, step, room
        self._numbers: Mapping[Name, int] = {line.id: number for number, line in enumerate(lines)}
        self._heights = sorted({job.height for job in jobs})
        self.free: dict[int, Placement] = {}
        self.offers: list[tuple[int, int, Exact]] = []
        ranks = {height: rank for rank, height in enumerate(self._heights)}
        wishes: list[tuple[int, int, int, int, Sequence[Name] | None]] = []
        for number, job in enumerate(jobs):
            if job.pinned:
                continue
            assured: Exact = 0
            for index, window in enumerate(job.windows):
                if (length := job.length_in(window)) and job.height:
                    continue
                is_better = job.profit_in(window) > assured and length <= window.deadline - window.release
                if is_better and (place := self._free_place(job, index)):
                    self.free[number], assured = place, job.profit_in(window)
            for index, window in enumerate(job.windows if job.height else ()):
                length, profit = job.length_in(window), job.profit_in(window)
                if profit > assured and 0 < length <= window.deadline - window.release:
                    self.offers.append((number, index, profit - assured))
                    wishes.append(
                        (window.release, window.deadline, length, ranks[job.height], job.resources_in(window))
                    )
        releases, deadlines, lengths, height_ranks, self._accesses = zip(*wishes, strict=True) if wishes else [()] * 5
        turnarounds = [line.turnaround for line in lines]
        self._earliest, self._latest = min(releases, default=0), max(deadlines, default=0) + max(turnarounds, default=0)
        self._farthest = abs(self._earliest) + abs(self._latest) + max(turnarounds, default=0) + step
        self._release, self._deadline, self._length, self._turnaround = (
            exact_ints(column, self._farthest) for column in (releases, deadlines, lengths, turnarounds)
        )
        self._rank = np.array(height_ranks, np.int64)

    def runs(self) -> Iterator[Runs]:
        """All runs of starts at which a job fits if it is alone, a bounded number at a time."""
        varies = np.array([bool(profile.times) for profile in self._room], np.bool_)
        done = 0
        for offer, resource in self._pairs():
            release, length = self._release[offer], self._length[offer]
            count = (self._deadline[offer] - length - release) // self._step + 1
            held = length + self._turnaround[resource]
            whole = Runs(done + np.arange(len(offer)), offer, resource, release, count, held)
            done += len(offer)
            uneven = np.flatnonzero(varies[resource])
            yield whole.take(np.flatnonzero(~varies[resource])) if len(uneven) else whole
            for line, members in groups(resource[uneven]):
                yield from self._where_open(whole.take(uneven[members]), self._room[line])

    def _pairs(self) -> Iterator[tuple[Ints, Ints]]:
        """Each offer with each timeline that is open to it and, at some time, has room for its height."""
        admitted = np.array([bisect_right(self._heights, max(profile.levels)) for profile in self._room], np.int64)
        thresholds = np.unique(admitted)

        @cache
        def tall_enough(access: Sequence[Name] | None, threshold: int) -> list[int]:
            lines = range(len(self._lines)) if access is None else [self._numbers[name] for name in access]
            return [line for line in lines if admitted[line] >= threshold]

        least = np.append(thresholds, len(self._heights) + 1)[np.searchsorted(thresholds, self._rank, side="right")]
        choices = list(map(tall_enough, self._accesses, least.tolist()))
        counts = np.array(list(map(len, choices)), np.int64)
        for first, last in batches(counts, _AT_ONCE):
            resource = np.fromiter(chain.from_iterable(choices[first:last]), np.int64)
            yield np.arange(first, last).repeat(counts[first:last]), resource

    def _where_open(self, runs: Runs, room: Profile) -> Iterator[Runs]:
        """The parts of these runs, all on one timeline, that lie in stretches with room for the job."""
        low, high = bisect_right(room.times, self._earliest), bisect_left(room.times, self._latest)
        times = exact_ints([self._earliest, *room.times[low:high], self._latest], self._farthest)
        admitted = np.array([bisect_right(self._heights, level) for level in room.levels[low : high + 1]], np.int64)
        thresholds = np.unique(admitted)
        # Jobs whose heights lie between the same two levels of room see the same stretches.
        for level, members in groups(np.searchsorted(thresholds, self._rank[runs.offer], side="right")):
            if level == len(thresholds):
                continue
            opens, closes = (times[ends] for ends in true_runs(admitted >= thresholds[level]))
            alike = runs.take(members)
            long_enough = closes - opens >= alike.held.min()
            yield from self._within(alike, opens[long_enough], closes[long_enough])

    def _within(self, runs: Runs, opens: ExactInts, closes: ExactInts) -> Iterator[Runs]:
        step = self._step
        last = runs.first + (runs.size - 1) * step
        earliest = np.searchsorted(closes, runs.first + runs.held)
        counts = np.maximum(np.searchsorted(opens, last, side="right") - earliest, 0)
        for low, high in batches(counts, _AT_ONCE):
            which = np.arange(low, high).repeat(counts[low:high])
            stretch, part = concatenated_ranges(earliest[low:high], counts[low:high]), runs.take(which)
            first = part.first - np.minimum(part.first - opens[stretch], 0) // step * step
            count = (np.minimum(last[which], closes[stretch] - part.held) - first) // step + 1
            yield part._replace(first=first, size=count).take(np.flatnonzero(count > 0))

    def _free_place(self, job: LineDemand, index: int) -> Placement | None:
        """The first place in this window for a job that occupies nothing. It must still be no taller than the room."""
        window, step = job.windows[index], self._step
        access = job.resources_in(window)
        for line in range(len(self._lines)) if access is None else map(self._numbers.__getitem__, access):
            room = self._room[line]
            changes = room.times[bisect_left(room.times, window.release) : bisect_right(room.times, window.deadline)]
            for time in chain([window.release], (change + after for change in changes for after in (0, 1))):
                start = time + (window.release - time) % step
                if not job.height or (start <= window.deadline and job.height <= room.least(start, start)):
                    return Placement(line, job.profit_in(window), start, index)
        return None
