"""Berths: many thin instances are raised in one step, and the ratio still holds."""

import math
import os
import random
from collections import Counter, defaultdict
from fractions import Fraction

import attrs
import numpy as np
import pytest

import edgewise
from algorithms.mis import BACKENDS
from algorithms.primal_dual.berths import berth_count, size_class, size_classes
from edgewise import Line, LineDemand, LineProblem
from tests.problems import brute_force, placements, random_problem

PROBLEMS = int(os.environ.get("EDGEWISE_PROBLEMS", 200))


def thin(kind, seed, demands):
    """Shares from 1/2 down to 1/40, on resources that cannot take them all."""
    problem, rng = random_problem(kind, seed, demands=demands, size=5, resources=1 + seed % 2), random.Random(seed)
    heights = rng.choice([[0.25, 0.5, 1.25, 2.5], [1, 1.25, 2, 2.5], [2, 2.5, 4, 5], [0.625, 2.5, 5]])
    return attrs.evolve(problem, demands=[attrs.evolve(each, height=rng.choice(heights)) for each in problem.demands])


def test_a_full_set_of_berths_takes_at_most_half():
    shares = [share for j in range(1, 30) for share in (2.0**-j, math.nextafter(2.0**-j, 0), 1.01 * 2.0 ** -(j + 1))]
    assert [size_class(share) for share in shares] == size_classes(np.array(shares)).tolist()
    assert all(berth_count(size_class(share)) * share <= 0.5 for share in shares)
    assert [berth_count(size_class(share)) for share in (1, 0.5, 0.26, 0.25, 0.002)] == [1, 1, 1, 2, 128]


@pytest.mark.parametrize("mis", BACKENDS)
@pytest.mark.parametrize("kind", ["tree", "line"])
def test_a_step_raises_at_most_half_of_any_edge(kind, mis):
    problem, events, steps = thin(kind, 2, 60), [], defaultdict(Counter)
    edgewise.solve(problem, mis=mis, improve="none", observer=events.append)
    demands, crowds = {demand.id: demand for demand in problem.demands}, Counter()
    for event in (event for event in events if event.event == "raise"):
        places = placements(problem, demand := demands[event.demand])
        resource, _, cells = next(at for at in places if (at[0].id, at[1]) == (event.resource, event.start))
        for cell in cells:
            steps[event.step][resource.id, cell] += Fraction(demand.height) / resource.capacity
            crowds[event.step, resource.id, cell] += 1
    assert max(load for step in steps.values() for load in step.values()) <= Fraction(1, 2)
    assert max(crowds.values()) > 1


def test_the_ratio_holds_against_brute_force():
    for seed in range(PROBLEMS):
        kind, ratio = [("tree", 11), ("line", 7)][seed // 2 % 2]
        problem, events = thin(kind, seed, 9), []
        result = edgewise.solve(problem, improve="none", seed=seed, epsilon=0.1, observer=events.append)
        assert result.profit <= brute_force(problem) <= result.upper_bound <= (ratio + 0.1) * result.profit, seed
        # The heart of the proof: what phase two books pays for every raise.
        assert sum(event.delta for event in events if event.event == "raise") <= result.profit * (1 + 1e-9), seed


def test_the_steps_do_not_grow_with_the_capacity():
    def cost(jobs):
        rng = random.Random(jobs)
        demands = [LineDemand(n, 0, 10, 10, rng.randint(100, 110), 1) for n in range(jobs)]
        return edgewise.solve(LineProblem([Line("r", jobs // 3)], demands), improve="none").stats

    few, many = cost(180), cost(1800)
    assert many.steps <= 2 * few.steps
    assert many.wakeups <= 40 * 1800
