"""`edgewise verify`."""

from pathlib import Path
from typing import Any

import click

from algorithms.errors import InputError
from algorithms.model.problem import LineProblem
from edgewise.cli.reading import ReadingCommand, load_problem, problem_options
from edgewise.files.flags import option_flag
from edgewise.files.result_file import read_result
from edgewise.results import verification
from edgewise.results.errors import VerificationError
from edgewise.results.wording import number


@click.command(cls=ReadingCommand)
@click.argument("problem_path", metavar="PROBLEM", type=click.Path(path_type=Path))
@click.argument("result_path", metavar="RESULT", type=click.Path(path_type=Path))
@problem_options
def verify(problem_path: Path, result_path: Path, reading: dict[str, Any]) -> None:
    """Check a result against its problem.

    RESULT, a JSON result file, must be feasible for PROBLEM, and its prices must prove its bound. Give the options
    with which `solve` read PROBLEM.
    """
    if result_path.suffix.lower() == ".csv":
        raise InputError(f"{result_path}: a schedule table holds no proof; verify the result of --output RESULT.json")
    problem = load_problem(problem_path, reading)
    result = read_result(result_path, problem.calendar if isinstance(problem, LineProblem) else None)
    try:
        verification.verify(problem, result)
    except VerificationError as error:
        if flags := _differing_flags(reading, result.options.get("reading")):
            advice = f"solve read the problem with other settings of {', '.join(flags)}; give verify the same"
            raise VerificationError(f"{error}\n{advice}") from None
        raise
    proof = "is not checked: the result has no prices" if result.prices is None else "is proved by the prices"
    click.echo(f"ok: feasible, with profit {number(result.profit)}; the bound {number(result.upper_bound)} {proof}")
    if result.closed_by_solver:
        click.echo("note: that the schedule is optimal rests on a solver; no better one was found, which is no proof")
    if untold := len(problem.demands) - len(result.schedule) - len(result.rejected) - len(result.lost):
        click.echo(f"note: {untold:,} unscheduled demands are listed as neither rejected nor lost")


def _differing_flags(given: dict[str, Any], recorded: object) -> list[str]:
    """The reading options in which this command differs from those that the result records, if it records any."""
    if not isinstance(recorded, dict):
        return []
    return [option_flag(name) for name in sorted({*given, *recorded}) if given.get(name) != recorded.get(name)]
