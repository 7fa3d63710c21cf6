"""Says what stands in a rejected demand's way, in the user's own names and times: a closure, a pin or a booking."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np

from algorithms.arrays import Ints, covering_maxima, range_totals
from algorithms.errors import quoted
from algorithms.model.fields import Exact, plain
from algorithms.model.instances import Intervals, Paths
from algorithms.model.problem import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from algorithms.model.room import Profile, capacity_profile
from edgewise.results.naming import Names

_TIMESTAMP = re.compile(r"(\d{4}-\d\d-\d\d)T(.+)")


class _Holders:
    """For each of a row of places: the `load` and the `count` of the bookings on it, and which is the `tallest`."""

    def __init__(self, names: Names, demands: Ints, starts: Ints, stops: Ints, places: int) -> None:
        heights = names.instances.height[demands]
        self.load = range_totals(starts, stops, heights, places)
        self.count = range_totals(starts, stops, np.ones_like(starts), places)
        by_height = np.lexsort((-demands, np.unique(heights, return_inverse=True)[1]))
        ranks = covering_maxima(starts[by_height], stops[by_height], np.arange(len(demands)), places)
        self.tallest = np.append(by_height, -1)[ranks]
        self._names, self._demands = names, demands

    def amount(self, place: int) -> Exact:
        """The load on the place, in the problem's own unit."""
        load, scale = self.load.item(place), self._names.instances.scale
        return load if scale == 1 else Fraction(load, scale)

    def who(self, place: int) -> str:
        """The tallest booking on the place, and how many others."""
        number, others = self._demands.item(self.tallest.item(place)), self.count.item(place) - 1
        demand = self._names.problem.demands[number]
        name = f"the pinned {quoted(demand.id)}" if demand.pinned else quoted(demand.id)
        return f"{name} and {others:,} other{'s' * (others > 1)}" if others else name


class Timeline:
    """One timeline under a schedule, cut into stretches within which its bookings and its capacity stay the same."""

    def __init__(self, names: Names, resource: int, rows: Ints, pins: Sequence[int]) -> None:
        problem, instances, geometry = names.problem, names.instances, names.instances.geometry
        assert isinstance(problem, LineProblem)
        assert isinstance(geometry, Intervals)
        self._line: Line = problem.resources[resource]
        self._name = quoted(self._line.id)
        self._moment, self._span = cache(problem.moment), problem.span
        self._has_dates = problem.calendar is not None
        self._capacity: Profile = capacity_profile(self._line).merged()
        begins: list[int] = geometry.start[rows].tolist()
        ends: list[int] = (geometry.start[rows] + geometry.duration[rows]).tolist()
        demands: list[int] = instances.demand[rows].tolist()
        for number in pins:
            job, (_, _, start, window) = problem.demands[number], instances.pinned[number]
            if job.height and (held := self._line.held(job.length_in(job.windows[window or 0]))):
                begins.append(start or 0)
                ends.append(begins[-1] + held)
                demands.append(number)
        self._holds = list(zip(begins, ends, strict=True))
        self._times = sorted({*begins, *ends, *self._capacity.times})
        stretch = {time: number for number, time in enumerate(self._times, 1)}
        starts, stops = (np.array([stretch[time] for time in times], np.int64) for times in (begins, ends))
        self._holders = _Holders(names, np.array(demands, np.int64), starts, stops, len(self._times) + 1)
        self._levels = [self._line.capacity, *map(self._capacity.at, self._times)]
        self._words: dict[tuple[int, Exact], str] = {}

    def first_obstacle(self, job: LineDemand, start: int, length: int) -> int | None:
        """The first time from `start` at which the job, if it ran that long, would be above the capacity or a pin."""
        stop, index = start + max(self._line.held(length), 1), bisect_right(self._times, start)
        while job.height + self._holders.amount(index) <= self._levels[index]:
            if index == len(self._times) or self._times[index] >= stop:
                return None
            index += 1
        return max(start, self._times[index - 1]) if index else start

    def describe(self, time: int, height: Exact) -> str:
        """Why a job of this height does not fit at this time."""
        key = bisect_right(self._times, time), height
        if key not in self._words:
            self._words[key] = self._obstacle(time, *key)
        return self._words[key]

    def _obstacle(self, time: int, index: int, height: Exact) -> str:
        line, name, holders, capacity = self._line, self._name, self._holders, self._levels[index]
        after = f", and needs a turnaround of {self._span(line.turnaround)} after each job" if line.turnaround else ""
        if height > capacity:
            when = self._stretch(self._capacity.times, bisect_right(self._capacity.times, time))
            if not capacity:
                return f"{name} is closed {when}{after}"
            return f"it needs {plain(height)}, and {name} has a capacity of {plain(capacity)} {when}{after}"
        load = holders.amount(index)
        if holders.count.item(index) == 1:
            begin, end = self._holds[holders.tallest.item(index)]
            when = self._between(begin, end - line.turnaround)
        else:
            when = self._stretch(self._times, index)
        if load == capacity:
            return f"{name} is taken by {holders.who(index)} {when}{after}"
        carried = f"{plain(load)} of {plain(capacity)} for {holders.who(index)}"
        return f"it needs {plain(height)}, and {name} already carries {carried} {when}{after}"

    def _stretch(self, times: Sequence[int], index: int) -> str:
        if index == 0:
            return f"until {self._said(times[0])}" if times else "throughout"
        if index == len(times):
            return f"from {self._said(times[-1])} on"
        return self._between(times[index - 1], times[index])

    def _between(self, begin: int, end: int) -> str:
        if not self._has_dates:
            return f"from {begin} to {end}"
        (day, opens), (last_day, closes) = self._day_and_clock(begin), self._day_and_clock(end)
        if opens and closes and day == last_day:
            return f"from {opens} to {closes} on {day}"
        return f"from {self._said(begin)} to {self._said(end)}"

    def _said(self, time: int) -> str:
        """The time as a person writes it, with no T between the day and the clock."""
        day, clock = self._day_and_clock(time)
        return f"{day} {clock}" if clock else day

    def _day_and_clock(self, time: int) -> tuple[str, str]:
        """A time that is no timestamp is all day."""
        moment = self._moment(time)
        parts = _TIMESTAMP.fullmatch(moment) if isinstance(moment, str) else None
        return (parts[1], parts[2]) if parts else (str(moment), "")


class Network:
    """One tree network under a schedule."""

    def __init__(self, names: Names, resource: int, rows: Ints, pins: Sequence[int]) -> None:
        problem, instances, geometry = names.problem, names.instances, names.instances.geometry
        assert isinstance(problem, TreeProblem)
        assert isinstance(geometry, Paths)
        self._names, self._resource, self._base = names, resource, int(instances.first_position[resource])
        self._tree: Tree = problem.resources[resource]
        self._rooted = geometry.trees[resource]
        pins = [number for number in pins if problem.demands[number].height]
        ends = np.array([names.ends_of(problem.demands[number], resource) for number in pins], np.int64).reshape(-1, 2)
        sources, targets = np.append(geometry.source[rows], ends[:, 0]), np.append(geometry.target[rows], ends[:, 1])
        paths, starts, stops = map(np.concatenate, zip(*self._rooted.edge_ranges(sources, targets), strict=True))
        demands = np.append(instances.demand[rows], np.array(pins, np.int64))[paths]
        self._holders = _Holders(names, demands, starts, stops, len(self._rooted) - 1)
        self._words: dict[tuple[int, Exact], str] = {}

    def narrowest(self, demand: TreeDemand) -> int:
        """The position with the least room on the demand's path, which must have an edge."""
        above = self._rooted.edge_above.data
        path = self._rooted.path(*self._names.ends_of(demand, self._resource))
        positions = [self._base + max(above[u], above[v]) for u, v in pairwise(path)]
        return positions[self._names.instances.room[positions].argmin()]

    def describe(self, position: int, height: Exact) -> str:
        """Why a path of this height does not fit on this edge."""
        key = position, height
        if key not in self._words:
            self._words[key] = self._obstacle(*key)
        return self._words[key]

    def _obstacle(self, position: int, height: Exact) -> str:
        (u, v), index, holders = self._names.edge_at(position), position - self._base, self._holders
        edge, capacity = f"on {quoted(self._tree.id)} the edge {u} – {v}", self._tree.capacity_of(u, v)
        if not capacity:
            return f"{edge} is closed"
        if height > capacity:
            return f"it needs {plain(height)}, and {edge} has a capacity of {plain(capacity)}"
        if (load := holders.amount(index)) == capacity:
            return f"{edge} is taken by {holders.who(index)}"
        carried = f"{plain(load)} of {plain(capacity)} for {holders.who(index)}"
        return f"it needs {plain(height)}, and {edge} already carries {carried}"
