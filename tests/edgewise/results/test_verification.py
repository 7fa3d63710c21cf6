"""`verify` accepts what is true and nothing else."""

import math
from functools import cache

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import edgewise
from edgewise import Booking, Line, LineDemand, LineProblem, Price, Rejection, Result, VerificationError
from tests.problems import brute_force, fitting_places, pinned_places, random_rich_problem, rooms, wishes


def three_jobs(profit):
    """Only two fit at once."""
    return LineProblem([Line("a", 2)], [LineDemand(name, 0, 1, profit=profit) for name in "xyz"])


def two_served(profit, bound, prices=(), **claims):
    schedule = (Booking("x", "a", 0), Booking("y", "a", 0))
    return Result(profit=profit, upper_bound=bound, guarantee=None, schedule=schedule, prices=prices, **claims)


@pytest.mark.parametrize("each", [1, 10**9, 2**53 + 1, 10**30 + 1])
def test_whole_numbers_are_compared_exactly(each):
    edgewise.verify(three_jobs(each), two_served(2 * each, 3 * each))
    for profit, bound, complaint in (
        (2 * each, 3 * each - 1, "the prices prove"),
        (2 * each, 2 * each - 1, "below the profit"),
        (2 * each + 1, 3 * each, "the schedule earns"),
    ):
        with pytest.raises(VerificationError, match=complaint):
            edgewise.verify(three_jobs(each), two_served(profit, bound))


@pytest.mark.parametrize("price", [2**20, 2**40, 2**60, 2**100])
def test_floats_neither_lower_nor_raise_what_prices_prove(price):
    # Each job has a surplus of 1, which a float of this size may not even hold.
    each, prices = price // 2 + 1, (Price("a", float(price), slot=0),)
    edgewise.verify(three_jobs(each), two_served(2 * each, price + 3, prices))
    with pytest.raises(VerificationError, match="the prices prove"):
        edgewise.verify(three_jobs(each), two_served(2 * each, price + 2, prices))


def test_demands_are_lost_only_under_faults():
    edgewise.verify(three_jobs(5), two_served(10, 10, lost=("z",), options={"faults": {"format": 1, "drop": 0.5}}))
    with pytest.raises(VerificationError, match="'z' is listed as lost, but the run had no faults"):
        edgewise.verify(three_jobs(5), two_served(10, 10, lost=("z",)))


def test_a_gap_of_one_is_not_called_optimal():
    problem = three_jobs(10**15)
    assert "optimal" not in edgewise.summary(problem, two_served(2 * 10**15, 2 * 10**15 + 1))


def is_true(problem, result):
    """Whether the schedule, the profit, the bound and the guarantee are so, judged by plain loops and brute force."""
    demands, room, load, places = {each.id: each for each in problem.demands}, rooms(problem), {}, {}
    listed = [*(each.demand for each in (*result.schedule, *result.rejected)), *result.lost]
    if result.lost or len(set(listed)) < len(listed) or not set(listed) <= set(demands):
        return False
    for booking in result.schedule:
        demand = demands[booking.demand]
        matches = [
            place
            for place in wishes(problem, demand)
            if (place.resource.id, place.start) == (booking.resource, booking.start)
            if booking.window in (None, place.window)
        ]
        if not matches:
            return False
        place = places[demand.id] = min(matches, key=lambda place: (len(place.cells), -place.profit))
        if booking.path is not None and len(booking.path) != len(place.cells) + 1:
            return False
        if not demand.pinned:
            if place not in fitting_places(problem, demand):
                return False
            for cell in place.cells:
                load[place.resource, cell] = load.get((place.resource, cell), 0) + demand.height
    profit = sum(place.profit for place in places.values())
    return (
        all(places.get(demand.id, [])[:4] == place[:4] for demand, place in pinned_places(problem))
        and all(carried <= room(*where) for where, carried in load.items())
        and result.profit == profit
        and result.upper_bound >= brute_force(problem)
        and (not result.closed_by_solver or profit == brute_force(problem))
        and (not result.options or result.stats.protocol_profit <= result.upper_bound)
        and (result.guarantee is None or result.upper_bound <= result.guarantee * profit * (1 + 1e-8))
    )


def tampering(result):
    """For each field of a result that makes a claim, other values for it."""
    odd = st.sampled_from([0, -1, math.nan, math.inf])
    name = st.sampled_from(["d0", "d1", "d2", "d3", "r0", "r1", "nobody"])
    small = st.none() | st.integers(-1, 12)

    def near(value):
        return odd | st.sampled_from([value - 1, value + 1, value - 0.5, value / 2, value * (1 - 1e-9)])

    def entries(listed, **fields):
        if not listed:
            return st.just(listed)
        one = st.integers(0, len(listed) - 1)
        change = st.one_of(st.fixed_dictionaries({field: values}) for field, values in fields.items())
        return st.one_of(
            one.map(lambda at: listed[:at] + listed[at + 1 :]),
            one.map(lambda at: (*listed, listed[at])),
            st.builds(lambda at, new: (*listed[:at], attrs.evolve(listed[at], **new), *listed[at + 1 :]), one, change),
        )

    path = st.lists(st.integers(0, 11), max_size=3).map(tuple)
    return {
        "profit": near(result.profit),
        "upper_bound": near(result.upper_bound) | st.just(result.profit),
        "guarantee": odd | st.sampled_from([0.5, 1, 1.01]),
        "schedule": entries(result.schedule, demand=name, resource=name, start=small, path=path, window=small),
        "rejected": entries(result.rejected, demand=name) | name.map(lambda each: (Rejection(each, ""),)),
        "lost": name.map(lambda each: (each,)),
        "prices": st.sampled_from([None, ()])
        | entries(result.prices, resource=name, shared=near(9), exclusive=near(9), slot=small),
        "options": st.sampled_from([{}, {"algorithm": "exact"}]),
        "closed_by_solver": st.just(True),
        "stats": near(result.upper_bound).map(lambda each: attrs.evolve(result.stats, protocol_profit=each)),
    }


def test_the_tampering_reaches_every_field_that_makes_a_claim():
    untouched = attrs.fields_dict(Result).keys() - tampering(solved("line", 0, "greedy")[1]).keys()
    assert untouched == {"version", "interrupted", "calendar", "unfired"}


@cache
def solved(kind, seed, algorithm):
    problem = random_rich_problem(kind, seed, demands=5)
    result = edgewise.solve(problem, algorithm=algorithm, improve="none")
    edgewise.verify(problem, result)
    return problem, result


@settings(max_examples=300)
@given(
    kind=st.sampled_from(["tree", "line"]),
    seed=st.integers(0, 20),
    algorithm=st.sampled_from(["sequential", "greedy", "exact"]),
    data=st.data(),
)
def test_a_tampered_result_passes_only_if_it_is_still_true(kind, seed, algorithm, data):
    problem, result = solved(kind, seed, algorithm)
    changes = tampering(result)
    fields = data.draw(st.lists(st.sampled_from(sorted(changes)), min_size=1, max_size=2, unique=True))
    forged = attrs.evolve(result, **{field: data.draw(changes[field], field) for field in fields})
    try:
        edgewise.verify(problem, forged)
    except VerificationError:
        return
    assert is_true(problem, forged)


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_a_worse_schedule_cannot_pass_for_optimal(kind):
    for seed in range(25):
        problem = random_rich_problem(kind, seed, demands=9)
        best, worse = (edgewise.solve(problem, algorithm=name, improve="none") for name in ("exact", "greedy"))
        if worse.profit < best.profit:
            for options in (best.options, worse.options, {}):
                forged = attrs.evolve(worse, upper_bound=worse.profit, prices=None, options=options)
                with pytest.raises(VerificationError):
                    edgewise.verify(problem, forged)
            with pytest.raises(VerificationError, match="is called optimal"):
                edgewise.verify(problem, attrs.evolve(worse, closed_by_solver=True))
