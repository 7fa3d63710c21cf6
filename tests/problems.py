"""Small random problems, and answers to them that share no code with the solvers."""

import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import attrs
import networkx as nx

from algorithms.model.problem import Line, LineDemand, LineProblem, Period, Pin, Tree, TreeDemand, TreeProblem, Window

HEIGHTS = {"unit": [10], "wide": [6, 8, 10], "narrow": [1, 2, 3, 5], "mixed": [1, 3, 4, 5, 6, 8, 10]}


def random_problem(kind, seed, *, demands=7, resources=2, size=12, heights="mixed", capacities=(10,)):
    """`size` is the number of vertices or of time slots."""
    rng = random.Random(seed)
    names = [f"r{number}" for number in range(resources)]

    def common():
        access = rng.sample(names, rng.randint(1, resources)) if rng.random() < 0.4 else None
        return {"profit": rng.randint(1, 40), "height": rng.choice(HEIGHTS[heights]), "resources": access}

    if kind == "tree":
        trees = [
            Tree(name, nx.random_labeled_tree(size, seed=rng.randrange(2**32)), rng.choice(capacities))
            for name in names
        ]
        wishes = [TreeDemand(f"d{n}", *rng.sample(range(size), 2), **common()) for n in range(demands)]
        return TreeProblem(trees, wishes)

    def job(number):
        duration = rng.randint(1, size // 2)
        releases = [rng.randrange(size - duration) for _ in range(rng.choice([1, 1, 2]))]
        windows = [Window(release, release + duration + rng.choice([0, 0, 1, 2])) for release in releases]
        return LineDemand(f"d{number}", windows=windows, duration=duration, **common())

    return LineProblem([Line(name, rng.choice(capacities)) for name in names], [job(n) for n in range(demands)])


def random_rich_problem(kind, seed, *, demands=7, resources=2, size=12):
    """A problem with the features of format 2, each present or not by chance, and with odd cases among them."""
    rng = random.Random(seed)
    base = random_problem(kind, seed, demands=demands, resources=resources, size=size, capacities=(6, 10, 10))
    has = {feature: rng.random() < 0.55 for feature in ("closures", "capacities", "turnaround", "terms", "pins")}
    levels = [0] * 2 * has["closures"] + [3, 5, Fraction(15, 2), 14] * has["capacities"]

    def resource(old):
        if kind == "tree":
            own = {edge: rng.choice(levels) for edge in old.graph.edges if levels and rng.random() < 0.25}
            return attrs.evolve(old, edge_capacity=own)
        starts = [rng.randrange(-2, size + 2) for _ in range(rng.randint(0, size // 4) if levels else 0)]
        periods = [Period(start, start + rng.randint(0, 4), rng.choice(levels)) for start in starts]
        return attrs.evolve(old, periods=periods, turnaround=rng.randint(0, 2) * has["turnaround"])

    def window(old):
        duration, profit = rng.choice([None, None, 0, 1, 2, 3, 4]), rng.choice([None, -1, 2, 9, 25, 60])
        access = rng.choice([None, [rng.choice(base.resources).id]])
        return Window(old.release, old.deadline, access, duration, profit)

    def demand(old):
        odd = rng.choice([{"height": 0}, {"profit": -3}, {"profit": Fraction(5, 2)}] + [{}] * 40)
        if kind == "line" and has["terms"]:
            odd = odd | {"windows": [window(each) for each in old.windows * rng.randint(1, 2)]}
        return attrs.evolve(old, **odd)

    problem = attrs.evolve(
        base,
        resources=[resource(each) for each in base.resources],
        demands=[demand(each) for each in base.demands],
        **({"step": rng.choice([1, 1, 2])} if kind == "line" else {}),
    )
    for number in rng.sample(range(demands), demands // 3) if has["pins"] else ():
        if places := list(fitting_places(problem, wish := problem.demands[number])):
            place = rng.choice(places)
            wishes = list(problem.demands)
            wishes[number] = attrs.evolve(wish, pinned=Pin(place.resource.id, place.start, place.window))
            problem = attrs.evolve(problem, demands=wishes)
    return problem


class Place(NamedTuple):
    """One way to serve a demand. `cells` are the edges or slots that it takes."""

    resource: Line | Tree
    start: int | None
    cells: list
    profit: int | Fraction
    window: int | None = None


def wishes(problem, demand):
    """Each place that the demand allows, whether or not it fits."""
    by_id = {resource.id: resource for resource in problem.resources}
    if isinstance(problem, TreeProblem):
        for tree in map(by_id.get, _first_given(demand.resources, by_id)):
            if demand.source in tree.graph and demand.target in tree.graph:
                path = nx.shortest_path(tree.graph, demand.source, demand.target)
                yield Place(tree, None, [frozenset(edge) for edge in pairwise(path)], demand.profit)
        return
    for number, window in enumerate(demand.windows):
        length = _first_given(window.duration, demand.duration, window.deadline - window.release)
        for line in map(by_id.get, _first_given(window.resources, demand.resources, by_id)):
            for start in range(window.release, window.deadline - length + 1, problem.step):
                slots = list(range(start, start + length + line.turnaround)) if length else []
                yield Place(line, start, slots, _first_given(window.profit, demand.profit), number)


def pinned_places(problem):
    """Each pinned demand with its place."""
    return [
        (demand, min(matches, key=lambda place: (len(place.cells), -place.profit)))
        for demand in problem.demands
        if (pin := demand.pinned)
        and (
            matches := [
                place
                for place in wishes(problem, demand)
                if (place.resource.id, place.start) == (pin.resource, pin.start) and pin.window in (None, place.window)
            ]
        )
    ]


def rooms(problem):
    """A function that gives the capacity of an edge or slot of a resource, less what pins take there."""
    taken = Counter()
    for demand, place in pinned_places(problem):
        taken.update({(place.resource.id, cell): demand.height for cell in place.cells})

    def room(resource, cell):
        if isinstance(resource, Tree):
            stated = [capacity for edge, capacity in resource.edge_capacity.items() if frozenset(edge) == cell]
        else:
            stated = [period.capacity for period in resource.periods if period.start <= cell < period.end]
        return min(stated, default=resource.capacity) - taken[resource.id, cell]

    return room


def fitting_places(problem, demand):
    """Each place where the demand fits beside the pinned ones alone."""
    room = rooms(problem)
    for place in wishes(problem, demand):
        line, start = place.resource, place.start
        least = min((room(line, cell) for cell in place.cells), default=line.capacity)
        if not place.cells and isinstance(line, Line):
            # An instant meets the room of the stretch around it, unless a period or a pin begins or ends just then.
            ends = [time for period in line.periods for time in (period.start, period.end)]
            for _, pin in pinned_places(problem):
                ends += [pin.start, pin.start + len(pin.cells)] if pin.resource is line else []
            least = least if start in ends else room(line, start)
        if demand.height <= least:
            yield place


def placements(problem, demand):
    """Each way to serve the demand, as (resource, start or None, the edges or slots that it takes)."""
    return [place[:3] for place in fitting_places(problem, demand)]


def brute_force(problem):
    """The best profit, by trying every schedule that could still beat the best so far."""
    choices = [
        (max(place.profit for place in places), demand.height, places)
        for demand in problem.demands
        if not demand.pinned and (places := [place for place in fitting_places(problem, demand) if place.profit > 0])
    ]
    choices.sort(key=lambda choice: -choice[0])
    room = rooms(problem)
    spare = {
        (at.resource.id, cell): room(at.resource, cell) for *_, places in choices for at in places for cell in at.cells
    }
    best = 0

    def extend(index, profit):
        nonlocal best
        best = max(best, profit)
        if profit + sum(most for most, *_ in choices[index:]) <= best:
            return
        _, height, places = choices[index]
        for place in places:
            cells = [(place.resource.id, cell) for cell in place.cells]
            if all(spare[cell] >= height for cell in cells):
                spare.update({cell: spare[cell] - height for cell in cells})
                extend(index + 1, profit + place.profit)
                spare.update({cell: spare[cell] + height for cell in cells})
        extend(index + 1, profit)

    extend(0, Fraction(0))
    return best + sum(place.profit for _, place in pinned_places(problem))


def _first_given(*values):
    return next(value for value in values if value is not None)
