"""One seeded run as a test that can be tried under any plan, and `shrink`, which finds a smallest failing plan."""

import inspect
import sys
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np

from algorithms.errors import InputError, quoted
from edgewise.framework.faults import Faults, as_faults
from edgewise.results.verification import require
from edgewise.testing.plans import simpler_plans
from edgewise.testing.promises import calm_run, check_promises
from edgewise.testing.shrinking import smallest_failing
from edgewise.testing.subjects import AnyResult, Subject, run
from transport.faults.plan import FateFunction

Check: TypeAlias = Callable[[Any], object]
"""A user's test of a result. It fails by raising, or by returning False."""


class Failure(NamedTuple):
    """The error, and the `step` that raised it: "run", "promises" or "check"."""

    step: str
    error: BaseException


@attrs.frozen(eq=False, slots=False)
class Case:
    """A subject, the options of its run, and what is asked of the result: the `promises`, a `check`, or both."""

    subject: Subject
    options: Mapping[str, Any]
    check: Check | None = None
    promises: bool = True

    def __attrs_post_init__(self) -> None:
        if self.check is not None and not callable(self.check):
            raise InputError(f"check must be a function of a result, not {quoted(self.check)}")
        if inspect.iscoroutinefunction(self.check):
            raise InputError("check must be a plain function; nothing would await an async one, so it could not fail")

    @cached_property
    def calm(self) -> AnyResult:
        """The result with no faults."""
        return calm_run(self.subject, self.options)

    def failure(self, plan: Faults) -> Failure | None:
        """How the test fails under this plan, if it does. Wrong options are raised, as they are no failure."""
        step = "run"
        try:
            result = run(self.subject, plan, self.options)
            step = "promises"
            if self.promises:
                check_promises(self.subject, plan, result, lambda: self.calm)
            step = "check"
            verdict = self.check(result) if self.check else None
            require(verdict is not False and verdict is not np.False_, "the check returned False")
        except _failures() as error:
            if step == "run" and isinstance(error, InputError):
                raise
            return Failure(step, error)
        return None

    def shrunk(self, plan: Faults, failure: Failure) -> tuple[Faults, Failure]:
        """A smallest plan that fails in the same step, so that one fault is not traded for another."""

        def attempt(simpler: Faults) -> Failure | None:
            found = self.failure(simpler)
            return found if found and found.step == failure.step else None

        return smallest_failing(plan, failure, simpler_plans, attempt)


def _failures() -> tuple[type[BaseException], ...]:
    """What `pytest.fail` and `pytest.raises` raise is no Exception."""
    return (Exception, sys.modules["pytest"].fail.Exception) if "pytest" in sys.modules else (Exception,)


def shrink(problem: Subject, plan: Faults | FateFunction, check: Check | None = None, **options: Any) -> Faults:
    """A smallest plan under which `check(result)` still fails, by raising or by returning False.

    No fault can be left out of it, or be made one step milder or earlier. With no `check`, it is the promises that
    must fail. If the run itself fails under the plan, so it does under the one returned. The options are as for
    `assert_promises`.

    It makes many runs, so a fate function must keep no state.

    Raises:
        InputError: Nothing fails under the plan.
    """
    case, faults = Case(problem, options, check, promises=check is None), as_faults(plan) or Faults()
    if not (failure := case.failure(faults)):
        passes = "the check passes" if check else "the promises hold"
        raise InputError(f"{passes} under this plan, so there is nothing to shrink; is the seed the same?")
    return case.shrunk(faults, failure)[0]
