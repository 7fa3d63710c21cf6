"""The command line's reading options, and the examples through it."""

import csv
import json
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from edgewise.cli.reading import ReadingCommand, problem_options

EXAMPLES = Path(__file__).parents[4] / "examples"


@click.command(cls=ReadingCommand)
@click.argument("problem")
@click.option("--seed")
@problem_options
def echo(problem, seed, reading):
    click.echo(json.dumps([problem, reading]))


def parsed(line):
    return json.loads(CliRunner().invoke(echo, line.split(), catch_exceptions=False).output)


def test_only_what_was_given_is_passed_on():
    assert parsed("jobs.csv") == ["jobs.csv", {}]
    assert parsed("jobs.csv --month-first --resource a=2 --column release=a=b --step 15min")[1] == {
        "day_first": False,
        "resources": ["a=2"],
        "columns": {"release": "a=b"},
        "step": "15min",
    }


@pytest.mark.parametrize(
    "line",
    [
        "d.csv --network a.gml --network b.txt",
        "d.csv --network a.gml b.txt --seed 1",
        "d.csv --network=a.gml b.txt",
        "--seed 1 --network a.gml b.txt d.csv",
        "--network a.gml b.txt --seed 1 d.csv",
    ],
)
def test_several_networks(line):
    assert parsed(line) == ["d.csv", {"networks": ["a.gml", "b.txt"]}]


def test_a_column_needs_its_field():
    outcome = CliRunner().invoke(echo, ["jobs.csv", "--column", "arrival"])
    assert (outcome.exit_code, "FIELD=HEADER" in outcome.output) == (2, True)


@pytest.mark.parametrize(
    ("problem", "demands"),
    [
        ([EXAMPLES / "jobs.csv", "--timezone", "Europe/Berlin"], 11),
        ([EXAMPLES / "jobs.csv", "--periods", EXAMPLES / "downtime.csv", "--turnaround", "15min"], 11),
        ([EXAMPLES / "demands.csv", "--network", EXAMPLES / "campus.gml", "--spanning-trees", 2, "--capacity", 10], 9),
    ],
)
def test_the_examples_are_solved_and_verified(cli, problem, demands):
    for output in ("result.json", "schedule.csv"):
        assert cli("solve", *problem, "--improve", "fill", "--output", output).exit_code == 0
    assert cli("verify", *problem, "result.json").output.startswith("ok")
    with open("schedule.csv", encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == demands
