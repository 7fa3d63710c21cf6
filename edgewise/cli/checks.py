"""`edgewise check-mis` and `edgewise sweep`."""

from collections.abc import Iterator
from pathlib import Path

import click

from edgewise.cli.reading import load_problem
from edgewise.terminal import printable, progress_bar


@click.command("check-mis")
@click.argument("backend")
@click.option("--seeds", type=click.IntRange(min=1), default=8, show_default=True, help="Seeds for each small graph.")
@click.option(
    "--family",
    "families",
    multiple=True,
    metavar="NAME",
    help="Try only such graphs: empty, path, ring, star, tree, clique, grid, random or interval. May be repeated.",
)
def check_mis(backend: str, seeds: int, families: tuple[str, ...]) -> None:
    """Check an MIS backend on many graphs, and show its cost beside Luby's.

    BACKEND is a built-in name, an entry point's name, MODULE:NAME or FILE.py:NAME.
    """
    from edgewise import testing

    report = testing.check_mis(backend, seeds=seeds, families=families or None)
    click.echo("\n".join(map(printable, str(report).split("\n"))))


@click.command(context_settings={"show_default": True})
@click.argument("problem_path", metavar="[PROBLEM]", type=click.Path(path_type=Path), required=False)
@click.option("--plans", type=click.IntRange(min=1), default=300, help="How many plans to try.")
@click.option("--seed", type=int, default=0, help="The first plan's seed.")
@click.option("--mis", default="luby", metavar="BACKEND")
@click.option("--recover/--no-recover", default=True, help="Without recovery, the sweep looks for a break.")
@click.option("--folder", type=click.Path(path_type=Path, file_okay=False), help="Where a failure is saved for replay.")
def sweep(problem_path: Path | None, plans: int, seed: int, mis: str, recover: bool, folder: Path | None) -> None:
    """Check the promises under random fault plans, on PROBLEM or on small random problems."""
    from edgewise import testing

    problem = load_problem(problem_path, {}) if problem_path else None
    with progress_bar() as progress:

        def seeds() -> Iterator[int]:
            for done in range(plans):
                progress("sweeping", done / plans)
                yield seed + done

        passed = testing.sweep(problem, seeds(), recover=recover, folder=folder, mis=mis)
    click.echo(f"{passed:,} plans passed, with no violation.")
