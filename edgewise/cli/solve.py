"""`edgewise solve`."""

from pathlib import Path
from typing import Any

import click

from algorithms.decompositions import DECOMPOSITIONS
from edgewise import solving
from edgewise.cli.summary import summary
from edgewise.cli.terminal import progress_bar
from edgewise.files.disk import check_writable
from edgewise.files.documents import to_json
from edgewise.files.problem_file import read_problem
from edgewise.files.result_file import result_to_document, write_result
from edgewise.options import ALGORITHMS, IMPROVEMENTS

FILE = click.Path(path_type=Path)


@click.command()
@click.argument("problem_path", metavar="PROBLEM", type=FILE)
@click.option("--output", type=FILE)
@click.option("--json", "as_json", is_flag=True)
@click.option("--seed", type=int, default=0)
@click.option("--epsilon", type=float, default=0.5)
@click.option("--algorithm", type=click.Choice(ALGORITHMS), default="primal-dual")
@click.option("--decomposition", type=click.Choice(list(DECOMPOSITIONS)), default="ideal")
@click.option("--mis", default="luby")
@click.option("--improve", type=click.Choice(IMPROVEMENTS))
@click.option("--time-limit", type=float)
def solve(problem_path: Path, output: Path | None, as_json: bool, **options: Any) -> None:
    """Schedule the demands in PROBLEM."""
    if output:
        check_writable(output)
    with progress_bar() as progress:
        problem = read_problem(problem_path)
        result = solving.solve(problem, progress=progress, **options)
    if output:
        write_result(result, output)
    click.echo(to_json(result_to_document(result)) if as_json else summary(problem, result), nl=not as_json)
