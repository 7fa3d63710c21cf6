"""The options that say how to read PROBLEM, shared by `solve` and `verify`."""

import functools
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from algorithms.model.problem import Problem
from edgewise.cli.help_page import HeadedCommand, options_under
from edgewise.files.loading import load
from edgewise.files.notes import InputWarning
from edgewise.terminal import printable

_NETWORK_SUFFIXES = {".gml", ".graphml", ".xml", ".edgelist", ".edges", ".el"}

# `load`'s name for each option, then its flag, and what click needs to know.
_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "resources": (
        "--resource",
        {
            "metavar": "NAME[=CAPACITY]",
            "multiple": True,
            "help": "A timeline for a table's jobs; repeat for each. [default: those that the table names, or one]",
        },
    ),
    "columns": (
        "--column",
        {
            "metavar": "FIELD=HEADER",
            "multiple": True,
            "help": "The column that holds id, release, deadline, duration, source, target, profit, height, "
            "resources or pinned; repeat for each. A+B adds two columns, FIELD= reads none, and profit=duration or "
            "profit=RATE*duration earns by time booked.",
        },
    ),
    "skip": (
        "--skip",
        {"metavar": "HEADER=VALUE", "multiple": True, "help": "Leave out the rows with this value; repeat for each."},
    ),
    "periods": (
        "--periods",
        {
            "metavar": "FILE",
            "multiple": True,
            "help": "A table of resource, start, end and capacity: when timelines are closed or have another capacity.",
        },
    ),
    "turnaround": (
        "--turnaround",
        {"metavar": "LENGTH", "help": "How long each job holds its timeline after its end, as 15min."},
    ),
    "keep": (
        "--keep",
        {"metavar": "RESULT.json", "help": "Pin what this result booked, and schedule the rest around it."},
    ),
    "step": (
        "--step",
        {
            "metavar": "LENGTH",
            "help": "The time between a job's possible starts, as 15min. [default: the longest that loses nothing]",
        },
    ),
    "day_first": ("--day-first/--month-first", {"default": None, "help": "Whether 03/04/2026 is 3 April or March 4."}),
    "networks": (
        "--network",
        {
            "metavar": "FILE...",
            "multiple": True,
            "help": "The networks for a table's demands: GraphML, GML, node-link JSON or edge lists.",
        },
    ),
    "spanning_trees": (
        "--spanning-trees",
        {"metavar": "K", "type": int, "help": "Take K shortest-path trees from each network that has a cycle."},
    ),
    "capacity": ("--capacity", {"metavar": "C", "help": "The capacity of each network or timeline. [default: 1]"}),
    "edge_capacity": (
        "--edge-capacity",
        {"metavar": "NAME", "help": "The edge attribute, or the edge list's column, that holds each link's capacity."},
    ),
    "vertex_names": (
        "--vertex-names",
        {"type": click.Choice(["label", "id"]), "help": "How the table names a network's vertices."},
    ),
    "decimal": ("--decimal", {"metavar": "[point|comma]", "help": "The decimal mark, which settles 1,234."}),
    "duration_unit": (
        "--duration-unit",
        {"metavar": "UNIT", "help": "The unit of a duration that is a bare number: s, min, h, d or w."},
    ),
    "time_format": (
        "--time-format",
        {
            "metavar": "[number|hhmm|hours|unix|serial]",
            "help": "What numbers in the time columns are: plain, 0930, 9.5, Unix time or a spreadsheet's days.",
        },
    ),
    "timezone": (
        "--timezone",
        {"metavar": "ZONE", "help": "The zone of timestamps that name none, and of the result, as Europe/Berlin."},
    ),
    "encoding": ("--encoding", {"metavar": "NAME", "help": "The text's encoding, as cp1250. [default: detected]"}),
    "sheet": ("--sheet", {"metavar": "NAME", "help": "The sheet to read, where a workbook has several tables."}),
}

_HEADINGS = {
    "A table's rows and columns": ("columns", "skip", "keep", "sheet", "encoding", "decimal"),
    "A table's times": ("step", "duration_unit", "time_format", "day_first", "timezone"),
    "Timelines": ("resources", "capacity", "periods", "turnaround"),
    "Networks": ("networks", "spanning_trees", "edge_capacity", "vertex_names"),
}


def load_problem(path: Path, reading: dict[str, Any], quietly: bool = False) -> Problem:
    """`load`, with its warnings on standard error unless it is to be done `quietly`."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            return load(path, **reading)
        finally:
            for each in () if quietly else caught:
                click.echo(f"warning: {printable(each.message)}", err=True)


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options. The command gets those that were given as `reading`, the keyword arguments for `load`."""

    @functools.wraps(command)
    def gathering(*arguments: Any, **options: Any) -> None:
        values = {name: options.pop(name) for name in _OPTIONS}
        reading = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in values.items()
            if value is not None and value != ()
        }
        if "columns" in reading:
            reading["columns"] = _columns(reading["columns"])
        command(*arguments, reading=reading, **options)

    decorated: Callable[..., None] = gathering
    for heading, names in reversed(_HEADINGS.items()):
        for name in reversed(names):
            flag, settings = _OPTIONS[name]
            decorated = options_under(heading)(flag, name, **settings)(decorated)
    return decorated


class ReadingCommand(HeadedCommand):
    """A command whose --network takes several files. Words that the command's own arguments need are left to them."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Give each file after --network a flag of its own, and then parse as usual."""
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        with_value = {flag for option in options if not option.is_flag for flag in option.opts}
        loose, trailing = 0, []
        after_network = is_value = False
        for index, word in enumerate(args):
            if is_value:
                is_value = False
            elif word == "--":
                loose += len(args) - index - 1
                break
            elif word.startswith("-") and word != "-":
                after_network, is_value = word.partition("=")[0] == "--network", word in with_value
            elif after_network:
                trailing.append(index)
            else:
                loose += 1
        needed = max(0, sum(isinstance(each, click.Argument) for each in self.params) - loose)
        trailing.sort(key=lambda index: Path(args[index]).suffix.lower() not in _NETWORK_SUFFIXES)
        networks = set(trailing[: max(0, len(trailing) - needed)])
        spelled = [f"--network={word}" if index in networks else word for index, word in enumerate(args)]
        return super().parse_args(ctx, spelled)


def _columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        field, equals, header = pair.partition("=")
        if not equals:
            raise click.BadParameter(f"{pair!r} is not FIELD=HEADER, as in release=arrival", param_hint="--column")
        if columns.setdefault(field, header) != header:
            raise click.BadParameter(f"{field} is given twice; to add columns, write A+B", param_hint="--column")
    return columns
