"""The room that each resource has for the demands still to be placed: its capacity, less what pinned demands take.

Working it out also checks the pins: each must be allowed by its demand, and all must fit together.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from algorithms.arrays import range_totals
from algorithms.errors import InputError, quoted
from algorithms.model.demands import Demand, LineDemand, TreeDemand
from algorithms.model.fields import Exact, Name, plain, suggestion
from algorithms.model.resources import Line, Tree, Vertex
from algorithms.model.rooted_tree import RootedTree

_MOST_NAMED = 6


class Placement(NamedTuple):
    """Where a demand is booked that needs no solver, and what it earns there. `resource` is a number."""

    resource: int
    profit: Exact
    start: int | None = None
    window: int | None = None


class Hold(NamedTuple):
    """The time [start, stop) for which a job takes its height, turnaround included."""

    start: int
    stop: int
    job: LineDemand


@attrs.frozen
class Profile:
    """An amount that changes in time: `levels[0]` at first, and `levels[i + 1]` from `times[i]` on."""

    times: Sequence[int]
    levels: Sequence[Exact]

    def at(self, time: int) -> Exact:
        """The amount in this slot."""
        return self.levels[bisect_right(self.times, time)]

    def least(self, start: int, stop: int) -> Exact:
        """The least amount in [start, stop). The instant between two stretches has the usual amount, `levels[0]`."""
        levels = self.levels[bisect_right(self.times, start) : bisect_left(self.times, stop) + 1]
        return min(levels, default=self.levels[0])

    def merged(self) -> "Profile":
        """The same amounts, without the times at which nothing changes."""
        kept = [index for index in range(len(self.times)) if self.levels[index] != self.levels[index + 1]]
        return Profile([self.times[index] for index in kept], [self.levels[0], *(self.levels[i + 1] for i in kept)])


def capacity_profile(line: Line, holds: Sequence[Hold] = ()) -> Profile:
    """The timeline's capacity at each time, less what these jobs take."""
    taken: defaultdict[int, Exact] = defaultdict(int)
    for start, stop, job in holds:
        taken[start] += job.height
        taken[stop] -= job.height
    times = sorted({*taken, *(time for period in line.periods for time in (period.start, period.end))})
    waiting = sorted(line.periods, key=lambda period: -period.start)
    in_force: list[tuple[Exact, int]] = []
    levels: list[Exact] = [line.capacity]
    load: Exact = 0
    for time in times:
        while waiting and waiting[-1].start <= time:
            period = waiting.pop()
            heapq.heappush(in_force, (period.capacity, period.end))
        while in_force and in_force[0][1] <= time:
            heapq.heappop(in_force)
        load += taken.get(time, 0)
        levels.append((in_force[0][0] if in_force else line.capacity) - load)
    return Profile(times, levels)


def line_room(
    lines: Sequence[Line], jobs: Sequence[LineDemand], step: int, moment: Callable[[int], object]
) -> tuple[list[Profile], dict[int, Placement]]:
    """The room on each timeline, and the pinned jobs' places by their numbers. `moment` words a time for errors."""
    numbers = {line.id: number for number, line in enumerate(lines)}
    holds: list[list[Hold]] = [[] for _ in lines]
    pinned = {}
    for number, job in enumerate(jobs):
        if (pin := job.pinned) is None or pin.start is None:
            continue
        resource = _pinned_resource(job, pin.resource, numbers)
        index = job.window_at(pin.resource, pin.start, step, pin.window)
        if index is None:
            raise InputError(
                f"demand {quoted(job.id)}: it is pinned to {quoted(pin.resource)} at {moment(pin.start)}, but "
                + _why_not_allowed(job, pin.resource, pin.start, pin.window)
            )
        window = job.windows[index]
        pinned[number] = Placement(resource, job.profit_in(window), pin.start, index)
        holds[resource].append(Hold(pin.start, pin.start + lines[resource].held(job.length_in(window)), job))
    profiles = [capacity_profile(line, held) for line, held in zip(lines, holds, strict=True)]
    for line, held, profile in zip(lines, holds, profiles, strict=True):
        if held and min(profile.levels) < 0:
            time = next(time for time, level in zip(profile.times, profile.levels[1:], strict=True) if level < 0)
            present = [job for start, stop, job in held if start <= time < stop and job.height]
            place = f"on {quoted(line.id)} at {moment(time)}" + (", turnaround included" if line.turnaround else "")
            raise _clash(present, place, capacity_profile(line).at(time))
    return profiles, pinned


class Network:
    """A tree resource with its vertices and edges numbered. `room` is by edge, and None where all have `capacity`."""

    def __init__(self, tree: Tree, pinned: Sequence[TreeDemand]) -> None:
        self.index: dict[Vertex, int] = {vertex: number for number, vertex in enumerate(tree.graph)}
        self.rooted = RootedTree.from_neighbours([[self.index[v] for v in near] for _, near in tree.graph.adjacency()])
        self.room: list[Exact] | None = self._room(tree, pinned) if pinned or tree.edge_capacity else None

    def _room(self, tree: Tree, pinned: Sequence[TreeDemand]) -> list[Exact]:
        vertices, rooted = list(self.index), self.rooted
        edges = [(vertices[rooted.parent[child]], vertices[child]) for child in rooted.below_edge.tolist()]
        sources = np.array([self.index[demand.source] for demand in pinned], np.int64)
        targets = np.array([self.index[demand.target] for demand in pinned], np.int64)
        owners, starts, stops = map(np.concatenate, zip(*rooted.edge_ranges(sources, targets), strict=True))
        scale = math.lcm(*{demand.height.denominator for demand in pinned})
        heights = np.array([int(demand.height * scale) for demand in pinned], object)
        loads = range_totals(starts, stops, heights[owners], len(edges)).tolist()
        room = [
            tree.capacity_of(u, v) - (load if scale == 1 else Fraction(load, scale))
            for (u, v), load in zip(edges, loads, strict=True)
        ]
        for number, (u, v) in enumerate(edges):
            if room[number] < 0:
                present = [pinned[owner] for owner in np.sort(owners[(starts <= number) & (number < stops)])]
                place = f"on the edge {quoted(u)} – {quoted(v)} of {quoted(tree.id)}"
                raise _clash([each for each in present if each.height], place, tree.capacity_of(u, v))
        return room


def tree_room(trees: Sequence[Tree], demands: Sequence[TreeDemand]) -> tuple[list[Network], dict[int, Placement]]:
    """Each network with its room, and the pinned demands' places by their numbers."""
    numbers = {tree.id: number for number, tree in enumerate(trees)}
    held: list[list[TreeDemand]] = [[] for _ in trees]
    pinned = {}
    for number, demand in enumerate(demands):
        if demand.pinned is None:
            continue
        name = demand.pinned.resource
        resource = _pinned_resource(demand, name, numbers)
        complaint = f"demand {quoted(demand.id)}: it is pinned to {quoted(name)}"
        if demand.resources is not None and name not in demand.resources:
            raise InputError(f"{complaint}, but that resource is not open to it")
        for end in (demand.source, demand.target):
            if end not in trees[resource].graph:
                raise InputError(f"{complaint}, but that network has no vertex {quoted(end)}")
        pinned[number] = Placement(resource, demand.profit)
        held[resource].append(demand)
    return [Network(tree, pins) for tree, pins in zip(trees, held, strict=True)], pinned


def _pinned_resource(demand: Demand, name: Name, numbers: dict[Name, int]) -> int:
    if name not in numbers:
        hint = suggestion(name, numbers)
        raise InputError(f"demand {quoted(demand.id)}: it is pinned to the unknown resource {quoted(name)}{hint}")
    return numbers[name]


def _why_not_allowed(job: LineDemand, resource: Name, start: int, stated: int | None) -> str:
    windows = [window for number, window in enumerate(job.windows) if stated in (None, number)]
    if not windows:
        return "it has no window" if stated is None else f"it has no window {quoted(stated)}; they count from 0"
    if all((access := job.resources_in(window)) is not None and resource not in access for window in windows):
        return "that resource is not open to it"
    if job.window_at(resource, start, 1, stated) is None:
        return "no window of it holds the whole job from that start"
    return "that is not a whole number of steps after its release; set a finer step"


def _clash(present: Sequence[Demand], place: str, capacity: Exact) -> InputError:
    names = [quoted(demand.id) for demand in present[:_MOST_NAMED]]
    if len(present) > _MOST_NAMED:
        names.append(f"{len(present) - _MOST_NAMED:,} more")
    need = plain(sum(demand.height for demand in present))
    if len(present) == 1:
        who, needs = f"the pinned demand {names[0]} does not fit", "it needs"
    else:
        who, needs = f"the pinned demands {', '.join(names[:-1])} and {names[-1]} do not fit together", "they need"
    why = f"{needs} {need}, and the capacity there is {plain(capacity)}" if capacity else "it is closed there"
    return InputError(f"{who} {place}: {why}; move or remove a pin")
