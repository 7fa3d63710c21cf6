"""A sweep of random fault plans, which shrinks the first failure and says how to replay it."""

import random
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, suppress
from itertools import tee
from numbers import Integral
from typing import Any, TypeAlias

import attrs
import networkx as nx

from algorithms.errors import InputError, quoted
from edgewise.arguments import checked_integer
from edgewise.files.disk import PathLike
from edgewise.framework.faults import Faults
from edgewise.results.verification import VerificationError
from edgewise.testing.cases import Case, Check
from edgewise.testing.plans import random_faults
from edgewise.testing.processes import passing
from edgewise.testing.replays import described, save_failure
from edgewise.testing.subjects import Subject, names, random_graph, random_problem
from transport.errors import RunError

Subjects: TypeAlias = "Subject | Callable[[int], Subject]"

_MARKET_SHARE = 0.125
_MOST_PROCESSES = 256


class SweepError(VerificationError):
    """A promise or the check broke on `problem` under `faults` with `seed`. `command` brings that failure back.

    The command is `edgewise solve` if the run itself fails and flags can say it all, and otherwise `edgewise replay`. A
    saved case is a pickle, for the version that wrote it. A check or protocol that can be imported is saved by name, so
    a replay sees your fix; a lambda, a nested function or one in the main script is saved as it was.
    """

    def __init__(self, problem: Subject, faults: Faults, seed: int, cause: BaseException, command: str) -> None:
        self.problem, self.faults, self.seed, self.command = problem, faults, seed, command
        lines = f"seed {seed}: {described(cause)}", f"The smallest failing plan: {faults}", "Replay it with:"
        super().__init__("\n".join([*lines, f"    {command}"]))


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C came at `seed`, after so many plans had `passed`."""

    def __init__(self, seed: int, passed: int) -> None:
        self.seed, self.passed = seed, passed
        super().__init__(f"the sweep had reached seed {seed}, and the {passed:,} plans before it passed")


def sweep(
    problem: "Subjects | None" = None,
    seeds: int | Iterable[int] = 100,
    *,
    recover: bool = True,
    for_good: bool = True,
    check: Check | None = None,
    folder: PathLike | None = None,
    processes: int = 1,
    **options: Any,
) -> int:
    """For each seed, draw a plan and assert the promises. Returns the number of plans that passed, which is all.

    Args:
        problem: A problem, a networkx graph, or a function from the seed to either. With none, each seed draws a
            small problem, or for a `protocol` a small graph.
        seeds: The seeds, or how many, from 0.
        for_good: Without it, every fault passes, so nothing is ever lost.
        check: Your own test of each result. It fails by raising, or by returning False.
        folder: Where a failure is saved. By default, a new temporary folder.
        processes: How many processes share the seeds. The failure that is reported is still the first. Each has
            its own copy of `check`, and a script needs the usual `if __name__ == "__main__":`.
        options: As for `assert_promises`. With no `improve`, `time_limit` or `check`, one seed in eight runs
            the market.

    Raises:
        SweepError: With a smallest failing plan, and the command that replays it.
        SweepInterrupted: A KeyboardInterrupt that says which seed the sweep had reached.
    """
    if taken := options.keys() & {"seed", "faults"}:
        raise InputError(f"a sweep draws the {min(taken)} of each run itself; choose with seeds=")
    if checked_integer("processes", processes, least=1) > _MOST_PROCESSES:
        raise InputError(f"processes is {processes}, above the limit of {_MOST_PROCESSES}")
    if isinstance(seeds, Integral):
        seeds = range(int(seeds))
    if not isinstance(seeds, Iterable):
        raise InputError(f"seeds must be a number or the seeds themselves, not {quoted(seeds)}")
    if problem is None:
        problem = random_graph if "protocol" in options else random_problem
    trials, passed, seed = _Trials(problem, options, check, recover, for_good), 0, None
    seeds, ahead = tee(seeds)
    try:
        with closing(passing(trials.passes, ahead, processes)) as verdicts:
            for seed in seeds:
                if processes == 1:
                    trials.require(seed, folder)
                elif not next(verdicts):
                    trials.require(seed, folder)
                    raise RunError(f"seed {seed} failed in another process, but passes in this one")
                passed += 1
    except KeyboardInterrupt:
        if seed is None:
            raise
        raise SweepInterrupted(seed, passed) from None
    return passed


@attrs.frozen(eq=False)
class _Trials:
    """What a sweep tries for each seed."""

    subjects: Subjects
    options: Mapping[str, Any]
    check: Check | None
    recover: bool
    for_good: bool

    def passes(self, seed: int) -> bool:
        case, plan = self._draw(seed)
        return case.failure(plan) is None

    def require(self, seed: int, folder: PathLike | None) -> None:
        case, plan = self._draw(seed)
        if failure := case.failure(plan):
            plan, failure = case.shrunk(plan, failure)
            command = save_failure(case, plan, failure, folder)
            raise SweepError(case.subject, plan, seed, failure.error, command) from failure.error

    def _draw(self, seed: int) -> tuple[Case, Faults]:
        subject = self.subjects(seed) if callable(self.subjects) else self.subjects
        names(subject)
        options = dict(self.options, seed=seed)
        # A check may know what the schedule should be, and under a time limit no two markets need be alike.
        open_choice = self.check is None and options.get("time_limit") is None and not isinstance(subject, nx.Graph)
        if open_choice and random.Random(f"improve/{seed}").random() < _MARKET_SHARE:
            options.setdefault("improve", "market")
        case, rounds = Case(subject, options, self.check), 1
        # If it fails with no faults at all, shrinking will show that.
        with suppress(Exception):
            rounds = max(case.calm.stats.rounds, 1)
        return case, random_faults(subject, seed, rounds, recover=self.recover, for_good=self.for_good, aimed=True)
