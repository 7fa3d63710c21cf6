"""What the command says to a person."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import edgewise
from edgewise.cli import commands

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("width", [50, 80])
@pytest.mark.parametrize("words", [[], ["generate"]], ids=["edgewise", "generate"])
def test_the_list_of_commands_is_not_cut_short(words, width):
    page = CliRunner().invoke(commands, [*words, "--help"], terminal_width=width).stdout
    assert "..." not in page.partition("Commands:")[2]
    assert "Commands:" in page


def test_the_options_of_solve_come_in_small_groups(cli):
    sections = [len(re.findall(r"^  -", each, re.MULTILINE)) for each in cli("solve", "--help").stdout.split("\n\n")]
    assert sum(sections) == len(commands.commands["solve"].params)  # --help, in place of PROBLEM
    assert max(sections) <= 7


@pytest.mark.parametrize("words", [[], ["solve"]], ids=["edgewise", "solve"])
def test_the_examples_run(words, cli, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    edgewise.write_faults(edgewise.Faults(drop=0.1), "plan.json")
    examples = re.findall(r"^  edgewise (.*)", cli(*words, "--help").stdout, re.MULTILINE)
    assert {cli(*shlex.split(example)).exit_code for example in examples} == {0}


def test_the_summary_leads_with_the_outcome_and_gives_costs_on_request(cli):
    problem = edgewise.load(EXAMPLES / "jobs.csv")
    result = edgewise.solve(problem, improve="fill")
    plain, full = (cli("solve", EXAMPLES / "jobs.csv", "--improve", "fill", *flag).stdout for flag in ([], ["--stats"]))
    assert plain == edgewise.summary(problem, result) + "\n"
    assert full == edgewise.summary(problem, result, stats=True) + "\n"
    assert [line.split()[0] for line in plain.splitlines()[:3]] == ["Served", "Profit", "Gap"]
    for expected in ("after the agents' two phases", "after the agents' fill", problem.notes[0]):
        assert expected in plain
    assert [line.split()[0] for line in full.splitlines() if line not in plain.splitlines()] == ["Agents", "Rounds"]
