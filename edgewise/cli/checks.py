"""`edgewise check-mis`, `edgewise sweep` and `edgewise replay`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from edgewise.cli.reading import load_problem
from edgewise.framework.backends import find_backend
from edgewise.solver.options import IMPROVEMENTS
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
    """Check an MIS backend on many graphs.

    BACKEND is a built-in name, an entry point's name, MODULE:NAME or FILE.py:NAME. Its cost is shown beside Luby's.
    """
    from edgewise import testing

    report = testing.check_mis(backend, seeds=seeds, families=families or None)
    click.echo("\n".join(map(printable, str(report).split("\n"))))


@click.command(context_settings={"show_default": True})
@click.argument("problem_path", metavar="[PROBLEM]", type=click.Path(path_type=Path), required=False)
@click.option("--plans", type=click.IntRange(min=1), default=300, help="How many plans to try.")
@click.option("--seed", type=int, default=0, help="The first plan's seed.")
@click.option("--mis", metavar="BACKEND", help="The MIS backend.  [default: luby]")
@click.option("--improve", type=click.Choice(IMPROVEMENTS), help="By default fill, and for one seed in eight market.")
@click.option("--graphs", is_flag=True, help="Run the MIS backend alone, on small random graphs.")
@click.option("--protocol", metavar="FILE.py:NAME", help="Run this protocol, on small random graphs.")
@click.option("--size", type=click.IntRange(3, 10_000), help="The most demands or vertices drawn.  [default: 12]")
@click.option("--check", metavar="FILE.py:NAME", help="Your own test of each result.")
@click.option("--recover/--no-recover", default=True, help="Without recovery, the sweep looks for a break.")
@click.option("--processes", type=click.IntRange(min=1), default=1, help="How many processes share the plans.")
@click.option("--folder", type=click.Path(path_type=Path, file_okay=False), help="Where a failure is saved for replay.")
def sweep(problem_path: Path | None, plans: int, seed: int, graphs: bool, size: int | None, **given: Any) -> None:
    """Look for a failure under random fault plans.

    Each plan runs on PROBLEM, or on a small random problem or graph, and the result is held to the promises.
    """
    from edgewise import testing

    options = {name: value for name, value in given.items() if value is not None}
    graphs = graphs or "protocol" in options
    if problem_path and (graphs or size):
        raise click.UsageError("--graphs, --protocol and --size are for random cases, so they take no PROBLEM")
    if graphs and "improve" in options:
        raise click.UsageError("--improve is for problems, and not for graphs")
    if "check" in options:
        options["check"] = find_backend(options["check"], "check")
    draw: Any = partial(testing.random_graph if graphs else testing.random_problem, **{"size": size} if size else {})
    problem = load_problem(problem_path, {}) if problem_path else draw
    with progress_bar() as progress:

        def seeds() -> Iterator[int]:
            for done in range(plans):
                progress("sweeping", done / plans)
                yield seed + done

        try:
            passed = testing.sweep(problem, seeds(), **options)
        except testing.SweepInterrupted as stop:
            onward = f"--seed {stop.seed} --plans {seed + plans - stop.seed}"
            click.echo(f"{str(stop).capitalize()}. Go on with {onward}", err=True)
            raise
    click.echo(f"{passed:,} plans passed, with no violation.")


@click.command()
@click.argument("case_path", metavar="CASE", type=click.Path(path_type=Path))
@click.option("--trace", type=click.Path(path_type=Path), help="Write the run's events to this file.")
def replay(case_path: Path, trace: Path | None) -> None:
    """Bring back a failure that a sweep saved.

    CASE holds code, such as the sweep's check, so replay only your own.
    """
    from edgewise.testing import replays

    replays.replay(case_path, trace)
    click.echo("The case passes now.")
