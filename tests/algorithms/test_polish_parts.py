"""The parts of polish, each against a plain restatement."""

import itertools
import random
from functools import partial

import numpy as np
import pytest

from algorithms.model.expansion import expand
from algorithms.model.problem import Line, LineDemand, LineProblem
from algorithms.polish import ignore, never
from algorithms.polish.annealing.merging import merge
from algorithms.polish.annealing.moves import anneal, settle
from algorithms.polish.annealing.state import Guide, new_state
from algorithms.polish.effort import Effort
from algorithms.polish.filling import exact_first_fit, first_fit
from algorithms.polish.packing import NONE, contested_positions, loads, pack, profit_of, served
from tests.problems import random_problem, random_rich_problem

EFFORT = Effort(1.0, None, never, ignore)


def packed(problem):
    instances = expand(problem)
    return instances, pack(instances, contested_positions(instances))


def shuffled(instances, seed):
    return np.array(random.Random(seed).sample(range(len(instances)), len(instances)))


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_the_contested_positions_decide_what_fits(kind):
    for seed in range(60):
        make = random_rich_problem if seed % 2 else partial(random_problem, capacities=(10, 17))
        instances, packing = packed(make(kind, seed, demands=20, size=25))
        order, plain = shuffled(instances, seed), []
        for row in order.tolist():
            if instances.is_feasible([*plain, row]):
                plain.append(row)
        assert served(first_fit(packing, order, EFFORT)).tolist() == sorted(plain)
        assert exact_first_fit(instances, order, EFFORT) == plain


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_a_merge_is_feasible_and_no_worse_than_either_parent(kind):
    gains = 0
    for seed in range(60):
        instances, packing = packed(random_problem(kind, seed, demands=10, resources=3, size=20))
        parents = [first_fit(packing, shuffled(instances, seed + 100 * n), EFFORT) for n in range(2)]
        child = merge(packing, *parents, packing.capacity - loads(packing, parents[1]))
        assert instances.is_feasible(served(child).tolist())
        gain = profit_of(packing, child) - max(profit_of(packing, parent) for parent in parents)
        assert gain > -1e-12
        gains += gain > 1e-12
    assert gains


def test_a_merge_takes_the_better_half_of_each_parent():
    jobs = [LineDemand(n, 5 * (n // 2), 5 * (n // 2) + 3, profit=profit) for n, profit in enumerate([9, 1, 2, 7])]
    _, packing = packed(LineProblem([Line("a")], jobs))
    for first, second in itertools.permutations([np.array([0, NONE, 2, NONE]), np.array([NONE, 1, NONE, 3])]):
        assert served(merge(packing, first, second, packing.capacity - loads(packing, second))).tolist() == [0, 3]


@pytest.mark.parametrize(("kind", "size"), [("tree", 30), ("line", 12), ("line", 300)])
def test_moves_keep_the_schedule_feasible_and_full(kind, size):
    instances, packing = packed(random_problem(kind, 5, demands=90, size=size))
    state = new_state(packing, first_fit(packing, shuffled(instances, 0), EFFORT), 1)
    assert settle(packing, state, 0) == instances.demand_count
    zeros, seen = np.zeros(len(instances)), set()
    guide = Guide(zeros, zeros, zeros, zeros + 1, np.arange(len(instances)), 0.1, 1.0)
    for _ in range(15):
        anneal(packing, state, guide, 0.5, 1.0, 50_000)
        rows = served(state.chosen).tolist()
        seen.add(tuple(rows))
        assert instances.is_feasible(rows)
        assert np.array_equal(state.room, packing.capacity - loads(packing, state.chosen))
        left_out = np.flatnonzero(state.chosen[packing.demand] == NONE).tolist()
        assert not any(instances.is_feasible([*rows, row]) for row in left_out)
    assert len(seen) > 10


def test_the_index_stays_linear_for_long_intervals():
    rng = random.Random(0)
    jobs = [LineDemand(n, *sorted(rng.sample(range(10**6), 2))) for n in range(4000)]
    _, packing = packed(LineProblem([Line("a", 50)], jobs))
    assert (packing.stop - packing.start).mean() > 300
    assert len(new_state(packing, np.full(len(jobs), NONE), 0).tenants) <= 8 * len(jobs)
