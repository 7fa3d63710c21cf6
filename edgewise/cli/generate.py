"""`edgewise generate`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from algorithms.model.problem import Problem
from edgewise.files.documents import to_json
from edgewise.files.problem_file import problem_to_document, write_problem
from edgewise.generators import FEATURES, HEIGHTS, SHAPES, generate_line, generate_tree


@click.group(context_settings={"show_default": True})
def generate() -> None:
    """Write a random problem file."""


def _common_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option(
            "--output", type=click.Path(path_type=Path), help="The file to write, instead of standard output."
        ),
        click.option(
            "--heights",
            type=click.Choice(list(HEIGHTS)),
            default="mixed",
            help="Of a capacity of 10: 1 to 10, 1 to 5, or all of it.",
        ),
        click.option(
            "--with",
            "features",
            type=click.Choice([*FEATURES, "all"]),
            multiple=True,
            help="Add a feature of format 2; repeatable. Only lines take turnaround and terms.",
        ),
        click.option("--seed", type=int, default=0),
        click.option("--demands", type=int, required=True),
    ):
        command = option(command)
    return command


@generate.command()
@_common_options
@click.option("--vertices", type=int, help="[default: as many as demands, within 10 to 10,000]")
@click.option("--networks", "--resources", type=int, default=4)
@click.option("--shape", type=click.Choice(SHAPES), default="random")
def tree(output: Path | None, **options: Any) -> None:
    """Paths on several random trees."""
    _write(generate_tree(**options), output)


@generate.command()
@_common_options
@click.option("--resources", type=int, default=4)
@click.option("--horizon", type=int, help="The latest release. [default: such that jobs ask for twice the room]")
@click.option("--longest", type=int, default=30, help="The longest duration.")
@click.option("--leeway", type=int, default=6, help="The most that a job can slide in its window.")
def line(output: Path | None, **options: Any) -> None:
    """Jobs with windows on timelines."""
    _write(generate_line(**options), output)


def _write(problem: Problem, output: Path | None) -> None:
    if output:
        write_problem(problem, output)
    else:
        click.echo(to_json(problem_to_document(problem)), nl=False)
