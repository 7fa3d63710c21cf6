"""Checks a result against its problem: the schedule in exact arithmetic, and the bound from its prices."""

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cache

import numpy as np

from algorithms.errors import quoted
from algorithms.model.certificate import Prices, dual_value, exact_dual_value
from algorithms.model.expansion import expand
from algorithms.model.fields import Exact, Name, plain
from algorithms.model.instances import Instances, Intervals
from algorithms.model.problem import Demand, Line, LineDemand, LineProblem, Problem, Tree, TreeDemand, TreeProblem
from algorithms.model.room import capacity_profile
from edgewise.results.errors import VerificationError, require
from edgewise.results.loads import earned, loads, occupied, window_of
from edgewise.results.naming import Names
from edgewise.results.records import Booking, Price, Result
from edgewise.results.wording import steps_taken

__all__ = ["VerificationError", "require", "verify"]

# A file holds a fractional profit or bound as a float, and so only to about this part of its size.
_FLOAT_ERROR = Fraction(1, 10**12)
# Prices are floats too. A sum that falls this little short of a whole number is not rounded down past it.
_NEARLY_WHOLE = Fraction(1, 10**11)
_RATIO_ERROR = Fraction(1, 10**8)
# Above this, a sum of floats may be too coarse to tell one whole bound from the next.
_COARSE = 10**10
_MOST_ROWS_TO_SOLVE_AGAIN, _RIVAL_SECONDS = 5000, 2.0
_ALGORITHMS_WITHOUT_PRICES = (None, "exact", "sequential")


def verify(problem: Problem, result: Result) -> None:
    """Raise VerificationError, with the first thing wrong, unless the result is all that it claims.

    It checks the schedule, the pins, the profit, the bound and the guarantee. Whole numbers are compared exactly, and
    others to 12 digits. Rounding errors in the prices count against the claim.

    A bound with no prices cannot be proved, and nor can `closed_by_solver`. They are only tried against `greedy` and,
    up to 5,000 instances, two seconds of `exact`.
    """
    demands = {demand.id: demand for demand in problem.demands}
    _check_lists(demands, result)
    _check_bookings(problem, demands, result.schedule)
    _check_loads(problem, result.schedule)
    profit: Exact = sum(earned(problem, demands[booking.demand], booking) for booking in result.schedule)
    claimed, bound = _exactly(result.profit, "profit"), _exactly(result.upper_bound, "upper bound")
    lost = set(result.lost)
    instances = expand(problem).without(number for number, name in enumerate(demands) if name in lost)
    error = 0 if instances.whole_profits else _FLOAT_ERROR
    require(
        abs(claimed - profit) <= error * abs(Fraction(profit)),
        f"the schedule earns {plain(profit)}, not {result.profit}",
    )

    def require_bound(least: Exact, complaint: str) -> None:
        require(bound >= least - error * abs(Fraction(least)), complaint)

    require_bound(profit, f"the upper bound {result.upper_bound} is below the profit {plain(profit)}")
    if result.prices is not None:
        proven = _proven_bound(Names(problem, instances), result.prices, bound)
        require_bound(proven, f"the prices prove a bound of {plain(proven)}, not {result.upper_bound}")
    else:
        algorithm = result.options.get("algorithm")
        require(algorithm in _ALGORITHMS_WITHOUT_PRICES, f"the prices are missing, and {quoted(algorithm)} gives them")
        rival = _rival_profit(instances)
        require_bound(rival, f"the upper bound {result.upper_bound} is false: a schedule earns {plain(rival)}")
    if result.closed_by_solver:
        rival = _rival_profit(instances)
        require(rival <= profit, f"the schedule is called optimal, but another earns {plain(rival)}")
    # With recovery off, an earlier step's profit may count a demand that was lost after it.
    for _, step, reached in steps_taken(result) if result.options and not lost else ():
        require_bound(_exactly(reached, "profit of a step"), f"the profit after {step} is above the upper bound")
    if result.guarantee is not None:
        ratio = _exactly(result.guarantee, "guarantee")
        require(ratio >= 1, f"the guarantee is {result.guarantee}, and no ratio is below 1")
        most = ratio * profit + abs(ratio * profit) * (error if ratio == 1 else _RATIO_ERROR)
        require(
            bound <= most, f"the bound {result.upper_bound} is above {result.guarantee} × the profit {plain(profit)}"
        )


def _exactly(value: float, what: str) -> Fraction:
    require(isinstance(value, int) or math.isfinite(value), f"the {what} is {value}, which is no finite number")
    return Fraction(value)


def _check_lists(demands: dict[Name, Demand], result: Result) -> None:
    booked = [booking.demand for booking in result.schedule]
    for name, count in Counter([*booked, *(each.demand for each in result.rejected), *result.lost]).items():
        if name not in demands or count > 1:
            require(name in demands, f"the problem has no demand {quoted(name)}")
            raise VerificationError(f"demand {quoted(name)} is listed {count} times among schedule, rejected and lost")
    if result.lost and not result.options.get("faults"):
        raise VerificationError(f"demand {quoted(result.lost[0])} is listed as lost, but the run had no faults")
    served = set(booked)
    for demand in demands.values():
        if demand.pinned and demand.id not in served:
            raise VerificationError(f"the pinned demand {quoted(demand.id)} is left out")


def _check_bookings(problem: Problem, demands: dict[Name, Demand], schedule: Iterable[Booking]) -> None:
    resources: dict[Name, Line | Tree] = {resource.id: resource for resource in problem.resources}
    profile = cache(lambda name: capacity_profile(resources[name]))  # type: ignore[arg-type]
    for booking in schedule:
        if booking.resource not in resources:
            raise VerificationError(f"the problem has no resource {quoted(booking.resource)}")
        demand, resource = demands[booking.demand], resources[booking.resource]
        pin = demand.pinned
        is_in_place = pin is None or (pin.resource, pin.start) == (booking.resource, booking.start)
        # A booking that takes no room adds no load, but must still be no taller than its resource.
        room: Exact | None = None
        if isinstance(demand, TreeDemand) and isinstance(resource, Tree):
            _check_path(demand, resource, booking)
            room = resource.capacity if demand.source == demand.target else None
        elif isinstance(demand, LineDemand) and isinstance(problem, LineProblem):
            if booking.path is not None:
                raise VerificationError(f"demand {quoted(demand.id)} is a job, and has no path")
            start, end = occupied(demand, problem.step, booking)
            room = profile(resource.id).least(start, end) if start == end else None
            if pin and is_in_place:
                meant = Booking(demand.id, pin.resource, pin.start, window=pin.window)
                is_in_place = window_of(demand, problem.step, meant) == window_of(demand, problem.step, booking)
        if not is_in_place:
            raise VerificationError(f"the pinned demand {quoted(demand.id)} is moved")
        if room is not None and not pin and demand.height > room:
            raise VerificationError(f"demand {quoted(demand.id)} is too tall for {quoted(resource.id)}")


def _check_path(demand: TreeDemand, tree: Tree, booking: Booking) -> None:
    import networkx as nx

    ends, path, who = (demand.source, demand.target), booking.path, f"demand {quoted(demand.id)}"
    is_open = (demand.resources is None or tree.id in demand.resources) and all(end in tree.graph for end in ends)
    require(is_open, f"resource {quoted(tree.id)} is not open to {who}")
    require((booking.start, booking.window) == (None, None), f"{who} is on a tree, and has no start or window")
    is_right = path is None or (nx.is_simple_path(tree.graph, list(path)) and (path[0], path[-1]) in (ends, ends[::-1]))
    require(is_right, f"the path of {who} is not the one between its ends on {quoted(tree.id)}")


def _check_loads(problem: Problem, schedule: Iterable[Booking]) -> None:
    for name, place, load, capacity in loads(problem, schedule):
        if load > capacity:
            if isinstance(problem, LineProblem):
                where = f"at {problem.moment(place)}"
            else:
                where = f"on the edge {quoted(place[0])} – {quoted(place[1])}"
            raise VerificationError(
                f"resource {quoted(name)} carries {plain(load)} {where}, above its capacity {plain(capacity)}"
            )


def _proven_bound(names: Names, listed: Iterable[Price], claimed: Exact) -> Exact:
    """The least bound that may be claimed. It errs upwards if at all, and is exact where `claimed` is that close."""
    instances = names.instances
    prices, unused = _on_positions(names, listed)
    assured = instances.total_profit(()) + unused

    def least(value: Exact) -> Exact:
        if not instances.whole_profits:
            return value
        return min(math.floor(value + abs(Fraction(value)) * _NEARLY_WHOLE), math.ceil(value))

    if prices.shared.any() or prices.exclusive.any():
        with np.errstate(over="ignore", invalid="ignore"):
            estimate = _exactly(dual_value(instances, prices), "sum of the prices")
        proven = least(assured + estimate)
        if claimed >= proven or estimate < _COARSE or proven - claimed > estimate * _RATIO_ERROR + 1:
            return proven
    return least(assured + exact_dual_value(instances, prices))


def _on_positions(names: Names, listed: Iterable[Price]) -> tuple[Prices, Exact]:
    """The prices by position, and the sum of those on slots that no instance holds."""
    instances = names.instances
    prices = Prices.zero(instances)
    unused: Exact = 0
    numbers = {name: number for number, name in enumerate(names.resources)}
    shown = list(map(quoted, names.resources))
    edges = range(instances.position_count if isinstance(names.problem, TreeProblem) else 0)
    positions = {(names.resource_at(at), frozenset(names.edge_at(at))): at for at in edges}
    for price in listed:
        if price.resource not in numbers:
            raise VerificationError(f"a price is on the unknown resource {quoted(price.resource)}")
        resource = numbers[price.resource]
        name = shown[resource]
        require(price.shared >= 0 and price.exclusive >= 0, f"a price on {name} is negative, or no number")
        require(price.shared + price.exclusive < 1e300, f"a price on {name} is not finite")
        if isinstance(instances.geometry, Intervals):
            if price.slot is None or price.edge is not None:
                raise VerificationError(f"a price on the timeline {name} must have a slot, and no edge")
            cuts = instances.geometry.cuts[resource]
            if not (len(cuts) and int(cuts[0]) <= price.slot < int(cuts[-1])):
                unused += Fraction(price.shared) + Fraction(price.exclusive)
                continue
            at = instances.first_position[resource] + cuts.searchsorted(price.slot, "right") - 1
        else:
            at = positions.get((resource, frozenset(price.edge or ())))
            if at is None:
                raise VerificationError(f"a price is on {quoted(price.edge)}, which is no edge of {name}")
        prices.shared[at] += price.shared
        prices.exclusive[at] += price.exclusive
    return prices, unused


def _rival_profit(instances: Instances) -> Exact:
    """What a schedule earns that is quick to find: for a small problem mostly the best, and otherwise greedy's."""
    from algorithms.central.exact import exact

    seconds = _RIVAL_SECONDS if len(instances) <= _MOST_ROWS_TO_SOLVE_AGAIN else 0.0
    return instances.total_profit(exact(instances, time_limit=seconds).rows)
