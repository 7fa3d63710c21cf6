"""The actors against the plain central pseudocode, given the same independent sets."""

from itertools import combinations

import pytest

import edgewise
from edgewise.events import RaiseEvent, StepEvent
from tests import naive
from tests.problems import random_problem


def key(instance):
    return instance.demand.id, instance.resource.id, instance.start


def assert_same_run(problem, algorithm, seed, workers=1):
    events = []
    result = edgewise.solve(
        problem, algorithm=algorithm, seed=seed, improve="none", observer=events.append, workers=workers
    )
    raised = [event for event in events if isinstance(event, RaiseEvent)]
    steps = iter([event for event in events if isinstance(event, StepEvent)])

    def choose(unsatisfied):
        step = next(steps)
        assert (step.instances, set(step.contenders)) == (len(unsatisfied), {d.demand.id for d in unsatisfied})
        by_key = {key(d): d for d in unsatisfied}
        chosen = [by_key[each.demand, each.resource, each.start] for each in raised if each.step == step.step]
        if algorithm == "paper" or naive.is_wide(chosen[0]):
            assert not any(naive.conflict(a, b) for a, b in combinations(chosen, 2))
        else:
            assert len({d.demand.id for d in chosen}) == len(chosen)
            assert all(2 * naive.most_load(d, chosen[:rank]) <= 1 for rank, d in enumerate(chosen))
        assert all(any(naive.conflict(d, member) for member in chosen) for d in unsatisfied)
        return chosen

    raises, schedule = naive.run(problem, choose, published=algorithm == "paper")
    assert next(steps, None) is None
    assert [event.delta for event in raised] == pytest.approx([delta for _, delta in raises], rel=1e-9)
    for event, (instance, _) in zip(raised, raises, strict=True):
        assert {frozenset(e) if isinstance(e, tuple) else e for e in event.critical} == instance.critical
    assert {(each.demand, each.resource, each.start) for each in result.schedule} == set(map(key, schedule))


@pytest.mark.parametrize("kind", ["tree", "line"])
@pytest.mark.parametrize("algorithm", ["primal-dual", "paper"])
@pytest.mark.parametrize("heights", ["unit", "narrow", "mixed"])
def test_the_actors_make_the_same_raises_and_schedule(kind, algorithm, heights):
    for seed in range(3):
        problem = random_problem(kind, seed, demands=12, size=24, heights=heights, capacities=(10, 10, 14))
        assert_same_run(problem, algorithm, seed)


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_with_crowded_elections(kind, workers):
    assert_same_run(random_problem(kind, 7, demands=90, size=70, heights="wide"), "primal-dual", 1, workers)
