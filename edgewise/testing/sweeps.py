"""A sweep of random fault plans, which shrinks the first failure and says how to replay it."""

import inspect
import random
import shlex
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from algorithms.errors import InputError
from algorithms.mis import BACKENDS
from algorithms.model.problem import Problem
from edgewise.files.disk import PathLike
from edgewise.files.problem_file import write_problem
from edgewise.framework.faults import Faults, write_faults
from edgewise.generators import HEIGHTS, generate_line, generate_tree
from edgewise.outages import Crash, Partition
from edgewise.results.records import Result
from edgewise.results.verification import VerificationError
from edgewise.solver.solving import solve
from edgewise.testing.promises import assert_promises
from edgewise.testing.shrinking import shrink
from transport.errors import RunError

_REPLAYED_OPTIONS = ("algorithm", "decomposition", "mis", "epsilon", "improve", "mis_patience")


class SweepError(VerificationError):
    """A promise broke on `problem` under `faults` with `seed`. `command` replays that run."""

    def __init__(self, problem: Problem, faults: Faults, seed: int, cause: Exception, command: str) -> None:
        self.problem, self.faults, self.seed, self.command = problem, faults, seed, command
        defaults = Faults().to_document()
        plan = {key: value for key, value in faults.to_document().items() if value != defaults.get(key)}
        super().__init__(f"seed {seed}: {cause}\nThe smallest failing plan: {plan}\nReplay it with:\n    {command}")


def sweep(
    problem: Problem | None = None,
    seeds: int | Iterable[int] = 100,
    *,
    recover: bool = True,
    check: Callable[[Result], None] | None = None,
    folder: PathLike | None = None,
    **options: Any,
) -> int:
    """For each seed, draw a plan and assert the promises. Returns the number of plans that passed, which is all.

    Args:
        problem: With none, each seed draws a small one too.
        seeds: The seeds, or how many, from 0.
        check: An assertion of your own about each result.
        folder: Where a failure's problem and plan are written. By default, a new temporary folder.
        options: As for `solve`.

    Raises:
        SweepError: With a smallest failing plan, and the command that replays it.
    """
    options, passed = {"improve": "fill"} | options, 0
    for seed in range(seeds) if isinstance(seeds, int) else seeds:
        subject = problem or _random_problem(seed)

        def attempt(plan: Faults, subject: Problem = subject, seed: int = seed) -> Exception | None:
            try:
                result = assert_promises(subject, plan, seed=seed, **options)
                if check:
                    check(result)
            except (AssertionError, RunError) as error:
                return error
            return None

        plan = random_faults(subject, seed, _rounds(subject, seed, options), recover=recover)
        if failure := attempt(plan):
            plan, failure = shrink(plan, failure, _simpler_plans, attempt)
            raise SweepError(subject, plan, seed, failure, _replay(subject, plan, seed, options, folder)) from failure
        passed += 1
    return passed


def random_faults(problem: Problem, seed: int, rounds: int = 60, *, recover: bool = True) -> Faults:
    """A plan with a random subset of the kinds of fault, whose outages begin within so many rounds."""
    rng, ids = random.Random(f"plan/{seed}"), [demand.id for demand in problem.demands]
    mortal = rng.random() < 0.4

    def when() -> tuple[int, int | None]:
        ticks = None if mortal and rng.random() < 0.5 else rng.choice([0, 1, rng.randint(2, 60), 10**6])
        return rng.randrange(rounds), ticks

    def several() -> range:
        return range(rng.choice([0, 1, 1, 2, 5]) if ids else 0)

    return Faults(
        drop=rng.choice([0, 0, 0.05, 0.3, 0.7]) if rng.random() < 0.99 else 1,
        duplicate=rng.choice([0, 0.2, 1]),
        delay=rng.choice([0, 1, 4, 20]),
        reorder=rng.random() < 0.5,
        recover=recover,
        partitions=[
            Partition(rng.sample(ids, rng.randint(1, (len(ids) + 1) // 2)), *when(), rng.random() < 0.5)
            for _ in several()
        ],
        crashes=[Crash(rng.choice(ids), *when()) for _ in several()],
    )


def _random_problem(seed: int) -> Problem:
    rng = random.Random(f"problem/{seed}")
    demands, resources, heights = rng.randint(2, 12), rng.randint(1, 3), rng.choice([*HEIGHTS, "mixed"])
    if rng.random() < 0.5:
        return generate_tree(demands, seed=seed, networks=resources, heights=heights)
    return generate_line(demands, seed=seed, resources=resources, longest=8, leeway=2, heights=heights)


def _rounds(problem: Problem, seed: int, options: dict[str, Any]) -> int:
    try:
        return solve(problem, seed=seed, **options).stats.rounds
    except RunError:
        # It fails with no faults at all, as shrinking will show.
        return 1


def _simpler_plans(plan: Faults) -> Iterator[Faults]:
    for field in ("partitions", "crashes"):
        outages = getattr(plan, field)
        for index, outage in enumerate(outages):
            for replacement in [(), *((each,) for each in _simpler_outages(outage))]:
                yield attrs.evolve(plan, **{field: outages[:index] + replacement + outages[index + 1 :]})
    for chance in ("drop", "duplicate"):
        if value := getattr(plan, chance):
            yield from (attrs.evolve(plan, **{chance: less}) for less in (0, round(value / 2, 2)) if less < value)  # type: ignore[arg-type]
    yield from (attrs.evolve(plan, delay=less) for less in _smaller(plan.delay))
    if plan.reorder:
        yield attrs.evolve(plan, reorder=False)


def _simpler_outages(outage: Crash | Partition) -> Iterator[Crash | Partition]:
    if isinstance(outage, Partition) and len(outage.demands) > 1:
        for name in outage.demands:
            yield attrs.evolve(outage, demands=[other for other in outage.demands if other != name])
    yield from (attrs.evolve(outage, round=less) for less in _smaller(outage.round or 0))
    yield from (attrs.evolve(outage, ticks=less) for less in _smaller(outage.ticks or 0))


def _smaller(count: int) -> list[int]:
    return sorted({0, count // 2, count - 1} - {count, -1})


def _replay(problem: Problem, plan: Faults, seed: int, options: dict[str, Any], folder: PathLike | None) -> str:
    try:
        place = Path(tempfile.mkdtemp(prefix="edgewise-sweep-") if folder is None else folder)
        place.mkdir(parents=True, exist_ok=True)
        write_problem(problem, problem_path := place / f"problem-{seed}.json")
        write_faults(plan, plan_path := place / f"plan-{seed}.json")
    except (InputError, OSError) as error:
        return f"edgewise.solve(problem, faults={plan!r}, seed={seed}, **options)  # no files: {error}"
    words = ["edgewise", "solve", str(problem_path), "--faults", str(plan_path), "--seed", str(seed)]
    for name in _REPLAYED_OPTIONS:
        if (value := options.get(name)) is not None:
            words += [f"--{name.replace('_', '-')}", _command_line_name(value) if callable(value) else str(value)]
    return shlex.join(words)


def _command_line_name(backend: Callable[..., Any]) -> str:
    for name, known in BACKENDS.items():
        if backend is known:
            return name
    # Only a function at the top level of a file can be named from outside.
    if inspect.isfunction(backend) and "<" not in backend.__qualname__:
        return f"{inspect.getfile(backend)}:{backend.__qualname__}"
    return "FILE.py:NAME"
