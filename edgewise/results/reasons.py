"""Why each rejected demand was left out, in words that a person can act on."""

from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from algorithms.arrays import Ints, distinct, rows_by_resource
from algorithms.errors import quoted
from algorithms.model.fields import Exact, Name, plain
from algorithms.model.problem import Demand, LineDemand, LineProblem, TreeDemand, TreeProblem, Window
from edgewise.results.naming import Names
from edgewise.results.obstacles import Network, Timeline
from edgewise.results.records import Rejection

_OTHERS = "; its other options are no better"


def rejections(names: Names, rows: Sequence[int], lost: Collection[int]) -> tuple[Rejection, ...]:
    """Each demand that is neither served by these rows, free, pinned nor lost, with its reason."""
    instances, explainer = names.instances, _Explainer(names, rows)
    left_out = np.ones(instances.demand_count, np.bool_)
    left_out[[*instances.demand[list(rows)].tolist(), *instances.free, *instances.pinned, *lost]] = False
    reasons = explainer.crowded_out(np.flatnonzero(left_out[instances.demand]))
    return tuple(
        Rejection(names.demands[number], reasons.get(number) or explainer.nowhere_to_go(names.problem.demands[number]))
        for number in np.flatnonzero(left_out).tolist()
    )


class _Explainer:
    """Finds the place that best explains each rejection. What it learns of a resource serves all of them."""

    def __init__(self, names: Names, booked: Sequence[int]) -> None:
        self._names, self._booked = names, np.array(booked, np.int64)
        instances, resources = names.instances, names.problem.resources
        rows = rows_by_resource(instances.resource[self._booked], len(resources))
        pins: list[list[int]] = [[] for _ in resources]
        for number, place in instances.pinned.items():
            pins[place.resource].append(number)
        self._timeline = cache(lambda line: Timeline(names, line, self._booked[rows[line]], pins[line]))
        self._pins_alone = cache(lambda line: Timeline(names, line, self._booked[:0], pins[line]))
        self._network = cache(lambda tree: Network(names, tree, self._booked[rows[tree]], pins[tree]))
        self._numbers = {name: number for number, name in enumerate(names.resources)}
        self._capacities = [resource.largest_capacity for resource in resources]
        self._largest_of = cache(self._largest)

    def crowded_out(self, options: Ints) -> dict[int, str]:
        """For each owner of these rows: what fills the fullest place on the option that comes closest to fitting."""
        names, instances = self._names, self._names.instances
        if not len(options):
            return {}
        spare = instances.room - instances.loads(self._booked)
        # Among equally full positions the earliest ranks highest.
        by_fullness = np.argsort(spare, kind="stable")[::-1]
        ranks = np.empty_like(by_fullness)
        ranks[by_fullness] = np.arange(len(ranks))
        fullest = by_fullness[instances.peaks(ranks, options)]
        owners = instances.demand[options]
        excess = instances.height[owners] - spare[fullest]
        firsts = np.flatnonzero(np.diff(owners, prepend=-1))
        counts = np.diff(firsts, append=len(owners))
        candidates = np.flatnonzero(excess == np.minimum.reduceat(excess, firsts).repeat(counts))
        best = candidates[np.searchsorted(candidates, firsts)]

        is_tree, positions = isinstance(names.problem, TreeProblem), distinct(fullest[best])
        slots = {} if is_tree else dict(zip(positions.tolist(), names.first_slots(positions), strict=True))

        @cache
        def no_room(position: int, height: Exact, has_others: bool) -> str:
            resource = names.resource_at(position)
            if is_tree:
                obstacle = self._network(resource).describe(position, height)
            else:
                obstacle = self._timeline(resource).describe(slots[position], height)
            return f"no room: {obstacle}{_OTHERS * has_others}"

        reasons, demands = {}, names.problem.demands
        columns = (options[best], owners[best], fullest[best], excess[best] > 0, counts > 1)
        for row, owner, position, overloads, has_others in zip(*(column.tolist() for column in columns), strict=True):
            if overloads:
                reasons[owner] = no_room(position, demands[owner].height, has_others)
            else:
                reasons[owner] = (
                    f"not chosen, though it fits on {names.resource_of(row)}; --improve fill adds such demands"
                )
        return reasons

    def nowhere_to_go(self, demand: Demand) -> str:
        """Why a demand has no instance at all."""
        if isinstance(demand, TreeDemand):
            return _worthless(demand.profit) if demand.profit <= 0 else self._no_path(demand)
        richest = max(map(demand.profit_in, demand.windows), default=demand.profit)
        return _worthless(richest) if richest <= 0 else self._no_start(demand)

    def _no_path(self, demand: TreeDemand) -> str:
        problem = self._names.problem
        assert isinstance(problem, TreeProblem)
        if not (open_to_it := self._open(demand.resources)):
            return "no resource is open to it"
        ends = demand.source, demand.target
        trees = [tree for tree in open_to_it if all(end in problem.resources[tree].graph for end in ends)]
        if not trees:
            return f"no network open to it holds both {demand.source} and {demand.target}"
        if demand.source == demand.target:
            return _too_tall(demand, max(problem.resources[tree].capacity for tree in trees))
        largest = max(trees, key=self._capacities.__getitem__)
        if demand.height > self._capacities[largest]:
            return _too_tall(demand, self._capacities[largest])
        network = self._network(largest)
        return network.describe(network.narrowest(demand), demand.height) + _OTHERS * (len(trees) > 1)

    def _no_start(self, job: LineDemand) -> str:
        problem = self._names.problem
        assert isinstance(problem, LineProblem)
        windows = [window for window in job.windows if job.profit_in(window) > 0]
        if not windows:
            return "it has no window"
        usable = [window for window in windows if _leeway(job, window) >= 0]
        if not usable:
            nearest = max(windows, key=lambda window: _leeway(job, window))
            lasts, lengths = problem.span(job.length_in(nearest)), problem.span(nearest.deadline - nearest.release)
            return f"it lasts {lasts}, but {'that' if job.terms_differ else 'its longest'} window is {lengths}"
        places = [
            (line, window) for window in usable if (line := self._largest_of(job.resources_in(window))) is not None
        ]
        if not places:
            return "no resource is open to it"
        line, window = max(places, key=lambda place: self._capacities[place[0]])
        if job.height > self._capacities[line]:
            return _too_tall(job, self._capacities[line])
        timeline = self._pins_alone(line)
        time = timeline.first_obstacle(job, window.release, job.length_in(window))
        if time is None:
            return f"it is taller than {quoted(problem.resources[line].id)} at every start"
        has_others = len(places) > 1 or len(self._open(job.resources_in(window))) > 1
        return timeline.describe(time, job.height) + _OTHERS * (has_others or _leeway(job, window) >= problem.step)

    def _open(self, access: Sequence[Name] | None) -> Sequence[int]:
        return range(len(self._numbers)) if access is None else [self._numbers[name] for name in access]

    def _largest(self, access: Sequence[Name] | None) -> int | None:
        return max(self._open(access), key=self._capacities.__getitem__, default=None)


def _leeway(job: LineDemand, window: Window) -> int:
    return window.deadline - window.release - job.length_in(window)


def _worthless(profit: Exact) -> str:
    return f"its profit is {plain(profit)}, so it adds nothing"


def _too_tall(demand: Demand, capacity: Exact) -> str:
    return f"its height is {plain(demand.height)}, but the largest capacity open to it is {plain(capacity)}"
