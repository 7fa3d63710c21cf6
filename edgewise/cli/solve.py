"""`edgewise solve`."""

import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import click

from algorithms.errors import InputError
from algorithms.mis import BACKENDS
from algorithms.model.problem import Problem
from algorithms.primal_dual.decompositions import DECOMPOSITIONS
from edgewise.cli.help_page import options_under
from edgewise.cli.ranks import as_rank, find_world
from edgewise.cli.reading import ReadingCommand, load_problem, problem_options
from edgewise.files.disk import check_writable, naming
from edgewise.files.documents import to_json
from edgewise.files.result_file import result_to_document, write_result
from edgewise.framework.faults import Faults, read_faults
from edgewise.framework.interrupts import handling
from edgewise.framework.workers import open_workers
from edgewise.results.records import Result
from edgewise.results.summaries import summary
from edgewise.solver import solving
from edgewise.solver.options import ALGORITHMS, IMPROVEMENTS
from edgewise.terminal import progress_bar
from transport.errors import RunError

_FILE = click.Path(path_type=Path)


@attrs.frozen
class _Files:
    problem: Path
    faults: Path | None
    output: Path | None
    trace: Path | None
    report: Path | None

    def check_outputs(self, reading: dict[str, Any], backend: str) -> None:
        if self.output and self.output.suffix.lower() not in (".json", ".csv", ""):
            raise InputError(f"{self.output}: --output writes .json or .csv; name one of those")
        inputs = [self.problem, self.faults, *reading.get("networks", ()), *reading.get("periods", ())]
        inputs.append(backend.rpartition(":")[0])
        # A result may replace the one that it keeps, since it holds all of its bookings.
        if "keep" in reading and not (self.output and self.output.resolve() == Path(reading["keep"]).resolve()):
            inputs.append(reading["keep"])
        taken = {Path(path).resolve(): "an input" for path in inputs if path}
        for option, path in (("--output", self.output), ("--trace", self.trace), ("--report", self.report)):
            if path:
                check_writable(path)
                if (first := taken.setdefault(path.resolve(), option)) != option and not path.is_char_device():
                    raise InputError(f"{path}: it is both {first} and {option}; give {option} another name")

    def read(self, reading: dict[str, Any], quietly: bool = False) -> tuple[Problem, Faults | None]:
        faults = read_faults(self.faults) if self.faults else None
        problem = load_problem(self.problem, reading, quietly)
        if self.faults and faults:
            with naming(self.faults):
                faults.addressed(dict(enumerate(demand.id for demand in problem.demands)))
        return problem, faults


_EXAMPLES = """
edgewise solve jobs.csv --output schedule.csv
edgewise solve jobs.csv --improve market --report run.html
edgewise solve jobs.csv --periods downtime.csv --turnaround 15min
edgewise solve demands.csv --network campus.gml --spanning-trees 2
edgewise solve jobs.csv --mis coloring --faults plan.json --stats
"""

_output = options_under("What to write")
_method = options_under("How to solve")
_agents = options_under("How the agents run")


@click.command(cls=ReadingCommand, epilog=_EXAMPLES, context_settings={"show_default": True})
@click.argument("problem_path", metavar="PROBLEM", type=_FILE)
@_output("--output", type=_FILE, metavar="FILE", help="The result as .json, or the schedule as .csv.")
@_output("--report", type=_FILE, metavar="FILE.html", help="A page that shows the schedule and replays the run.")
@_output("--trace", type=_FILE, metavar="FILE.jsonl", help="The run's events, as they happen.")
@_output("--json", "as_json", is_flag=True, help="Print the result as JSON instead of the summary.")
@_output("--stats", is_flag=True, help="Add rounds, messages and wake-ups to the summary.")
@_method(
    "--improve",
    type=click.Choice(IMPROVEMENTS),
    help="What follows the algorithm. With fill the agents add what still fits; with market they trade their way "
    "near the best; polish is a central search.  [default: polish, but none for greedy and exact]",
)
@_method(
    "--algorithm",
    type=click.Choice(ALGORITHMS),
    default="primal-dual",
    metavar="NAME",
    help="By agents: primal-dual, paper or panconesi-sozio. Central: sequential, greedy or exact.",
)
@_method("--time-limit", type=float, metavar="SECONDS", help="For the market, polish and exact.")
@_method("--seed", type=int, default=0, help="One seed gives one schedule.")
@_method("--epsilon", type=float, default=0.5, help="What the guarantee adds to the algorithm's ratio.")
@_agents(
    "--mis",
    default="luby",
    metavar="BACKEND",
    help=f"How they elect independent sets: {', '.join(BACKENDS)}, an entry point, MODULE:NAME or FILE.py:NAME.",
)
@_agents("--mis-patience", type=float, default=1.0, help="Scales the limits past which a backend never ends.")
@_agents(
    "--decomposition", type=click.Choice(list(DECOMPOSITIONS)), default="ideal", help="How a tree is cut into epochs."
)
@_agents("--faults", type=_FILE, metavar="PLAN.json", help="Run under this fault plan.")
@_agents("--workers", type=int, default=1, help="Share the agents among this many local MPI ranks.")
@_agents("--mpi/--no-mpi", default=None, help="Whether a launcher has started this as a rank.  [default: detected]")
@problem_options
def solve(problem_path: Path, reading: dict[str, Any], as_json: bool, stats: bool, **options: Any) -> None:
    """Schedule the demands in a table or a problem file.

    PROBLEM is a table with one demand a row (CSV, TSV or XLSX), or a problem file (JSON).
    """
    files = _Files(problem_path, *(options.pop(name) for name in ("faults", "output", "trace", "report")))
    workers = options.pop("workers")
    world = find_world(options.pop("mpi"), workers)
    with as_rank(world) if world else _alone():
        if world and world.Get_rank() > 0:
            _assist(files, reading, world, options)
        else:
            _lead(files, reading, world or workers, options, partial(_print, as_json=as_json, stats=stats))


@contextmanager
def _alone() -> Iterator[None]:
    """Handle signals as the only process. If SIGTERM leaves it with no result, it tidies up and ends by that."""
    try:
        with handling(signal.SIGINT, signal.SIGTERM) as interrupts:
            yield
    except KeyboardInterrupt:
        if interrupts.received == signal.SIGTERM:
            signal.raise_signal(signal.SIGTERM)
        raise


def _lead(
    files: _Files,
    reading: dict[str, Any],
    workers: Any,
    options: dict[str, Any],
    show: Callable[[Problem, Result], None],
) -> None:
    """Read, solve, write and show."""
    recording = None
    if files.report:
        from edgewise.report import Recording, write_report

        recording = Recording()
    # Whatever a backend prints must not end up among the JSON.
    with progress_bar() as progress, redirect_stdout(sys.stderr), open_workers(workers, first_only=True) as group:
        files.check_outputs(reading, options["mis"])
        problem, faults = files.read(reading)
        options |= {"faults": faults, "trace": files.trace, "observer": recording, "progress": progress}
        result = solving.solve(problem, workers=group, **options)
    if reading:
        result = attrs.evolve(result, options={**result.options, "reading": reading})
    outputs = [partial(_write, problem, result, files.output)] if files.output else []
    if files.report:
        outputs.append(partial(write_report, problem, result, files.report, recording, title=files.problem.name))
    _attempt_all([*outputs, partial(show, problem, result)])


def _attempt_all(outputs: Iterable[Callable[[], None]]) -> None:
    """One output that cannot be written does not cost the others."""
    failures = []
    for write in outputs:
        try:
            write()
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))


def _print(problem: Problem, result: Result, as_json: bool, stats: bool) -> None:
    click.echo(
        to_json(result_to_document(result)) if as_json else summary(problem, result, stats=stats), nl=not as_json
    )


def _write(problem: Problem, result: Result, path: Path) -> None:
    if path.suffix.lower() == ".csv":
        from edgewise.files.tables.writing import write_schedule

        write_schedule(problem, result, path)
    else:
        write_result(result, path)


def _assist(files: _Files, reading: dict[str, Any], world: Any, options: dict[str, Any]) -> None:
    """The part of a rank other than the first: host agents, and leave polish, files and errors to that one."""
    with (
        suppress(InputError, RunError, KeyboardInterrupt),
        redirect_stdout(sys.stderr),
        open_workers(world, first_only=True) as group,
    ):
        problem, faults = files.read(reading, quietly=True)
        solving.assist(problem, group, faults=faults, **options)
