"""Assertions for what edgewise promises under faults, with recovery on."""

from collections.abc import Hashable
from typing import Any

from algorithms.model.problem import Problem
from edgewise.framework.faults import Faults, as_faults
from edgewise.results.records import Result
from edgewise.results.verification import VerificationError, require, verify
from edgewise.solver.solving import solve
from transport.faults.plan import HEAVIEST_PASSING_LOSS, FateFunction


def assert_promises(problem: Problem, faults: Faults | FateFunction, **options: Any) -> Result:
    """Solve the problem under the faults, hold the result to every promise, and return it.

    The options are `solve`'s; `improve` defaults to "fill", since polish is central and no fault can reach it.
    """
    plan, options = as_faults(faults) or Faults(), {"improve": "fill"} | options
    result = solve(problem, faults=plan, **options)
    assert_safe(problem, result)
    if plan.recover:
        assert_losses_accounted(result, plan)
        if not result.lost:
            quiet = {name: value for name, value in options.items() if name not in ("observer", "trace")}
            assert_unchanged(result, solve(problem, **quiet))
    return result


def assert_safe(problem: Problem, result: Result) -> None:
    """The schedule is feasible, prices prove the bound, the guarantee holds, and every demand's fate is told."""
    verify(problem, result)
    require(result.prices is not None and result.guarantee is not None, "the result carries no proof")
    told = len(result.schedule) + len(result.rejected) + len(result.lost)
    require(told == len(problem.demands), f"the result accounts for {told} of {len(problem.demands)} demands")


def assert_unchanged(result: Result, calm: Result) -> None:
    """The schedule and the bound are those of the fault-free run."""
    if differing := set(result.schedule) ^ set(calm.schedule):
        demands = sorted({repr(booking.demand) for booking in differing})
        raise VerificationError(f"the faults changed the bookings of {', '.join(demands[:8])}")
    require(
        result.upper_bound == calm.upper_bound,
        f"the faults changed the bound from {calm.upper_bound} to {result.upper_bound}",
    )


def assert_losses_accounted(result: Result, faults: Faults) -> None:
    """Whoever went for good during the run is lost and holds no booking; and nobody is lost to passing faults."""
    lost: set[Hashable] = set(result.lost)
    for_good = [((crash.demand,), crash.round) for crash in faults.crashes if crash.ticks is None]
    cut_off = [(tuple(each.demands), each.round) for each in faults.partitions if each.ticks is None]
    gone = {name for names, round_ in (*for_good, *cut_off) if (round_ or 0) < result.stats.rounds for name in names}
    require(gone <= lost, f"{sorted(gone - lost, key=repr)} went for good, but are not listed as lost")
    require(lost.isdisjoint(booking.demand for booking in result.schedule), "a lost demand holds a booking")
    if faults.drop <= HEAVIEST_PASSING_LOSS and faults.fate is None and faults.patience is None:
        require(lost <= gone, f"{sorted(lost - gone, key=repr)} are listed as lost, though their faults would pass")
