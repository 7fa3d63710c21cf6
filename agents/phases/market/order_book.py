"""A host's sums of the broadcasts about trades: who holds what, and what room an offer or a claim would leave."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from agents.host.local import LocalHost
from algorithms.arrays import ExactInts, Floats, Ints, concatenated_ranges, distinct, range_minima


class Hold(NamedTuple):
    """A broadcast, with a booking: how much its demand prefers it, at the prices, to its best other choice."""

    row: int
    hold: float


class Profile(NamedTuple):
    """The room on each position of one instance."""

    positions: Ints
    room: ExactInts


class Rivals(NamedTuple):
    """The bookings that overlap one instance, with an entry for each range of theirs that does."""

    rows: Ints
    starts: Ints
    stops: Ints
    heights: ExactInts
    profits: Floats
    holds: Floats


class OrderBook:
    """The holds that have been broadcast, and the index by which processors sleep until a trade concerns them."""

    def __init__(self, host: LocalHost) -> None:
        self._host, instances = host, host.instances
        self._instances, self._heights = instances, instances.height[instances.demand]
        self._holds, self._is_choice = np.zeros(len(instances)), np.zeros(len(instances), np.bool_)
        self._times, self._rows = np.full(instances.demand_count, np.inf), np.zeros(instances.demand_count, np.int64)
        self._positions: dict[int, Ints] = {}

    def due(self, until: float) -> Ints:
        """The rows that this host's processors will offer by that time."""
        for processor, (time, row, choices) in self._host.alarms.take_wishes():
            self._times[processor], self._rows[processor] = time, row
            if choices:
                self._is_choice[choices] = True
        return self._rows[self._times < until]

    def surroundings(self, rows: Ints) -> list[tuple[Profile, Rivals]]:
        """For each instance, the room along it and the bookings that it overlaps."""
        for _, (row, hold) in self._host.take(Hold):
            self._holds[row] = hold
        instances, room = self._instances, self._host.resources.room()
        which, rivals, starts, stops = self._overlaps(rows, np.flatnonzero(self._host.resources.booked))
        heights, profits = self._heights[rivals], instances.row_profit[rivals]
        columns: list[Any] = [rivals, starts, stops, heights, profits, self._holds[rivals]]
        bounds = np.searchsorted(which, np.arange(len(rows) + 1)).tolist()
        return [
            (self._profile(row, room), Rivals(*(column[bounds[index] : bounds[index + 1]] for column in columns)))
            for index, row in enumerate(rows.tolist())
        ]

    def openings(self, offers: Sequence[tuple[Sequence[int], Sequence[int]]]) -> Iterable[tuple[int, int, Profile]]:
        """For offers given as (rows in, rows out): each choice of a processor here that would fit were one granted.

        That is, any choice of a demand that the offer puts out, and a waiting demand's choice that overlaps the room
        set free. Yields the offer's index, the row, and the room along it.
        """
        instances, room = self._instances, self._host.resources.room()
        offer, rows = self._invited(offers, room)
        starts, stops, first = instances.gather_ranges(rows)
        first = np.append(first, len(starts))
        bounds = np.searchsorted(offer, np.arange(len(offers) + 1)).tolist()
        for index, (into, out) in enumerate(offers):
            if (low := bounds[index]) < (high := bounds[index + 1]):
                self._move(room, into, out)
                ranges = slice(first[low], first[high])
                least = np.minimum.reduceat(
                    range_minima(room, starts[ranges], stops[ranges]), first[low:high] - first[low]
                )
                some = rows[low:high]
                for row in some[self._heights[some] <= least].tolist():
                    yield index, row, self._profile(row, room)
                self._move(room, out, into)

    def shortfalls(self, claims: Iterable[tuple[Sequence[int], Sequence[int]]]) -> Iterable[tuple[int, Any]]:
        """For claims given as (rows in, rows out), best first: each row in that lacks room, and how much it lacks.

        What each claim adds to a position counts against all worse ones. Room that it sets free does not.
        """
        ahead = self._host.resources.room()
        change = np.zeros_like(ahead)
        for into, out in claims:
            self._move(change, into, out)
            added = [(positions := self._positions_of(row), np.maximum(-change[positions], 0)) for row in into]
            after = [ahead[positions] - amounts for positions, amounts in added]
            for row, (positions, amounts), left in zip(into, added, after, strict=True):
                ahead[positions] = left
                if (least := left[amounts > 0].min(initial=0)) < 0:
                    yield row, -least
            self._move(change, out, into)

    def _invited(self, offers: Sequence[tuple[Sequence[int], Sequence[int]]], room: ExactInts) -> tuple[Ints, Ints]:
        instances = self._instances
        out = np.array([row for _, rows in offers for row in rows], np.int64)
        offer = np.arange(len(offers)).repeat([len(rows) for _, rows in offers])
        waiting = np.flatnonzero(self._is_choice & self._host.alarms.unbooked()[instances.demand])
        which, near = self._relieved(out, waiting, room)
        first = instances.first_row[instances.demand[out]]
        counts = instances.first_row[instances.demand[out] + 1] - first
        pairs = np.concatenate((offer[which], offer.repeat(counts))) * len(instances)
        pairs += np.concatenate((near, concatenated_ranges(first, counts)))
        offer, rows = np.divmod(distinct(pairs), len(instances))
        return offer[self._is_choice[rows]], rows[self._is_choice[rows]]

    def _relieved(self, out: Ints, waiting: Ints, room: ExactInts) -> tuple[Ints, Ints]:
        """Pairs (index in `out`, waiting row) that overlap: for a row that does not fit, at its tightest position."""
        order = np.argsort(room)
        tightest = order[self._instances.least(np.argsort(order), waiting)]
        blocked = self._heights[waiting] > room[tightest]
        starts, stops, first = self._instances.gather_ranges(out)
        ranges, found = _starting_inside(starts, stops, tightest[blocked], "left")
        which, near, _, _ = self._overlaps(out, waiting[~blocked])
        return np.append(which, np.searchsorted(first, ranges, "right") - 1), np.append(near, waiting[blocked][found])

    def _overlaps(self, rows: Ints, others: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """Each range of the `others` that overlaps one of the `rows`: (index in rows, other row, start, stop)."""
        (starts, stops, first), theirs = self._instances.gather_ranges(rows), self._instances.gather_ranges(others)
        # Of two ranges that overlap, one starts inside the other.
        mine, inside = _starting_inside(starts, stops, theirs[0], "left")
        around, within = _starting_inside(theirs[0], theirs[1], starts, "right")
        index = np.searchsorted(first, np.concatenate((mine, within)), side="right") - 1
        index, found = np.divmod(
            distinct(index * len(theirs[0]) + np.concatenate((inside, around))), len(theirs[0]) or 1
        )
        return index, others[np.searchsorted(theirs[2], found, side="right") - 1], theirs[0][found], theirs[1][found]

    def _move(self, room: ExactInts, into: Iterable[int], out: Iterable[int]) -> None:
        for sign, rows in ((-1, into), (1, out)):
            for row in rows:
                room[self._positions_of(row)] += sign * self._heights[row]

    def _profile(self, row: int, room: ExactInts) -> Profile:
        return Profile(positions := self._positions_of(row), room[positions])

    def _positions_of(self, row: int) -> Ints:
        if row not in self._positions:
            self._positions[row] = np.concatenate([np.arange(*ends) for ends in self._instances.ranges_of(row)])
        return self._positions[row]


def _starting_inside(starts: Ints, stops: Ints, points: Ints, side: Any) -> tuple[Ints, Ints]:
    """The index of each range and each point in it. With the side "right", a point at its very start is not."""
    order = np.argsort(points)
    low = np.searchsorted(points[order], starts, side)
    counts = np.searchsorted(points[order], stops) - low
    return np.arange(len(starts)).repeat(counts), order[concatenated_ranges(low, counts)]


def by_sender(posts: Iterable[tuple[int, Any]]) -> dict[int, list[Any]]:
    """The broadcasts of each sender."""
    grouped = defaultdict(list)
    for sender, post in posts:
        grouped[sender].append(post)
    return grouped
