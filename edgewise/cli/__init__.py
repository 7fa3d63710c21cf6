"""The `edgewise` command. Exit codes: 0 done, 1 a failed run or check, 2 bad input or usage, 130 interrupted."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from algorithms.errors import InputError
from edgewise.cli.checks import check_mis, replay, sweep
from edgewise.cli.generate import generate
from edgewise.cli.solve import solve
from edgewise.cli.verify import verify
from edgewise.results.verification import VerificationError
from edgewise.terminal import printable
from edgewise.version import __version__
from transport.errors import RunError


@contextmanager
def _reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message, code = f"error: {error}", 2
    except RunError as error:
        message, code = f"failed: {error}", 1
    except VerificationError as error:
        message, code = f"wrong: {error}", 1
    except MemoryError:
        message, code = "failed: out of memory", 1
    except KeyboardInterrupt:
        message, code = "interrupted", 130
    else:
        return
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)
    raise click.exceptions.Exit(code)


class _Commands(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        # On a narrow terminal click would cut these short, where they can wrap.
        with formatter.section("Commands"):
            formatter.write_dl([(name, each.get_short_help_str(200)) for name, each in self.commands.items()])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # --help and --version print from here.
        with _reporting_errors():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _reporting_errors():
            return super().invoke(ctx)


@click.group(
    cls=_Commands,
    commands=[solve, verify, generate, check_mis, sweep, replay],
    epilog="Each command has its own --help. To begin:\n\n"
    "\b\nedgewise generate line --demands 40 --output jobs.json\nedgewise solve jobs.json --improve market",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="edgewise")
def commands() -> None:
    """Schedule demands on tree networks and timelines, with a proof of how near the best the schedule is."""
