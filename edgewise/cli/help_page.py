"""The layout of `--help`: a command's options under headings, and its examples as they are typed."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import click


class HeadedOption(click.Option):
    """An option that `--help` lists under a `heading`."""

    def __init__(self, *arguments: Any, heading: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.heading = heading


def options_under(heading: str) -> Callable[..., Callable[[Callable[..., None]], Callable[..., None]]]:
    """`click.option`, for the options of one heading."""
    return partial(click.option, cls=HeadedOption, heading=heading)


class HeadedCommand(click.Command):
    """A command whose `--help` groups its options, and whose epilog is a list of examples."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """One section for each heading, in the order of their first options."""
        sections = defaultdict(list)
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections[getattr(parameter, "heading", "Other options")].append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=24)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """The examples, never wrapped, so that they can be copied."""
        if self.epilog:
            with formatter.section("Examples"):
                formatter.write("".join(f"  {line}\n" for line in self.epilog.strip().splitlines()))
