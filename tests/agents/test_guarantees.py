"""Every distributed algorithm against brute force."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import edgewise
from edgewise.testing import problems
from tests.problems import brute_force, placements, random_problem


def assert_sandwich(problem, **options):
    result = edgewise.solve(problem, **options)
    edgewise.verify(problem, result)
    assert result.profit <= brute_force(problem) <= result.upper_bound <= result.guarantee * result.profit


@pytest.mark.parametrize("algorithm", ["primal-dual", "paper"])
@pytest.mark.parametrize("decomposition", ["ideal", "balanced", "root-fixing"])
@settings(max_examples=30)
@given(problem=problems("tree"), seed=st.integers(), epsilon=st.sampled_from([0.01, 0.5, 30]))
def test_on_trees(problem, algorithm, decomposition, seed, epsilon):
    assert_sandwich(
        problem, algorithm=algorithm, decomposition=decomposition, seed=seed, epsilon=epsilon, improve="none"
    )


@pytest.mark.parametrize("algorithm", ["primal-dual", "paper", "panconesi-sozio"])
@settings(max_examples=50)
@given(problem=problems("line", max_demands=7), seed=st.integers(), epsilon=st.sampled_from([0.01, 0.5, 30]))
def test_on_lines(problem, algorithm, seed, epsilon):
    assert_sandwich(problem, algorithm=algorithm, seed=seed, epsilon=epsilon, improve="none")


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_on_crowded_resources(kind):
    for seed in range(25):
        assert_sandwich(random_problem(kind, seed, demands=9, size=6, capacities=(10, 13)), seed=seed, improve="fill")


@pytest.mark.parametrize("kind", ["tree", "line"])
@pytest.mark.parametrize("algorithm", ["primal-dual", "sequential"])
def test_after_fill_nothing_more_fits(kind, algorithm):
    for seed in range(5):
        problem = random_problem(kind, seed, demands=60, size=30, capacities=(10, 25))
        before, after = (edgewise.solve(problem, algorithm=algorithm, improve=improve) for improve in ("none", "fill"))
        assert set(before.schedule) <= set(after.schedule)
        assert (after.stats.protocol_profit, after.stats.fill_profit) == (before.profit, after.profit)
        booked, load = {booking.demand: booking for booking in after.schedule}, {}
        for demand in (each for each in problem.demands if each.id in booked):
            where = booked[demand.id].resource, booked[demand.id].start
            cells = next(held for resource, start, held in placements(problem, demand) if (resource.id, start) == where)
            load |= {(where[0], cell): load.get((where[0], cell), 0) + demand.height for cell in cells}
        for demand in (each for each in problem.demands if each.id not in booked):
            for resource, _, cells in placements(problem, demand):
                assert max(load.get((resource.id, cell), 0) for cell in cells) + demand.height > resource.capacity
