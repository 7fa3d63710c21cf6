"""Plugging in a backend, and catching a broken one."""

import json
import re
import sys
import threading

import networkx as nx
import pytest

import edgewise
from edgewise.testing import MisCheckError, check_mis
from tests import backends
from tests.problems import random_problem

BROKEN = {
    "always_joins": r"not independent: .* and .* conflict",
    "never_joins": r"not maximal: .* stayed out",
    "talks_for_ever": r"never ends: .* turns",
    "sleeps_for_ever": r"never ends: .* turns",
    "spins": r"never ends: .* no await \(.*backends.py, line \d+: (pass|while True:)\)",
    "blocks": r"never ends: .* no await \(.*backends.py, line \d+: time.sleep\(3\)\)",
    "divides_by_zero": r"raised ZeroDivisionError: division by zero \(.*backends.py, line \d+: return node.id / 0\)",
    "exits": r"raised SystemExit",
    "mixes_calls": r"mixed kinds of call in one round: .* called minimum while .* called any",
    "compares_apples_and_oranges": r"cannot be compared",
    "writes_to_strangers": r"sent to .*, which is not its neighbour",
    "writes_to_nobody": r"sent to id 1000000000, which is not its neighbour",
    "forgets_to_return": r"returned None, not True or False",
    "awaits_trio": r"may await only the methods of its node",
    "is_not_async": r"must be an async function",
}


@pytest.fixture
def problem_file(tmp_path):
    edgewise.write_problem(random_problem("line", 0, demands=30, heights="unit"), tmp_path / "p.json")
    return "p.json"


@pytest.mark.parametrize(("name", "complaint"), BROKEN.items(), ids=BROKEN)
def test_a_broken_backend_stops_the_run(name, complaint, cli, problem_file, tmp_path):
    run = cli("solve", problem_file, "--mis", f"tests.backends:{name}", "--mis-patience", 0.03, "--output", "r.json")
    assert run.exit_code == 1
    assert re.match(rf"failed: the MIS backend {name} failed in round \d+: ", run.stderr)
    assert re.search(complaint, run.stderr)
    assert re.search(r"instance \d+ \(demand 'd\d+' on 'r\d' at \d+\)", run.stderr)
    assert not (tmp_path / "r.json").exists()


def test_a_backend_that_spins_is_not_left_spinning():
    before = set(threading.enumerate())
    with pytest.raises(edgewise.BackendError):
        edgewise.run_mis(nx.path_graph(5), backends.spins, mis_patience=0.02)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_endless_chatter_on_a_clique_is_stopped_within_few_rounds():
    with pytest.raises(edgewise.BackendError, match="in round 12: it never ends"):
        edgewise.run_mis(nx.complete_graph(200), backends.chats_for_ever, mis_patience=0.05)


def test_the_backends_own_exception_is_the_cause():
    with pytest.raises(edgewise.BackendError, match="vertex 'a'") as caught:
        edgewise.run_mis(nx.Graph(["ab"]), backends.divides_by_zero)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_every_way_of_naming_a_backend(cli, problem_file, tmp_path, monkeypatch):
    package = tmp_path / "site" / "plugin-1.0.dist-info"
    package.mkdir(parents=True)
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: plugin\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text("[edgewise.mis]\nrichest = tests.backends:richest_first\n")
    monkeypatch.setattr(sys, "path", [*sys.path, str(package.parent)])
    expected = edgewise.solve(edgewise.load(problem_file), mis=backends.richest_first, improve="none")
    assert expected.options["mis"] == "richest_first"
    for name in ("richest", "tests.backends:richest_first", f"{backends.__file__}:prints"):
        run = cli("solve", problem_file, "--mis", name, "--improve", "none", "--json")
        assert [each["demand"] for each in json.loads(run.stdout)["schedule"]] == [
            each.demand for each in expected.schedule
        ]


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("lubby", "did you mean 'luby'"),
        ("missing.py:f", "there is no file missing.py"),
        ("no_such_module:f", "No module named 'no_such_module'"),
        ("tests.backends:richest", "did you mean 'richest_first'"),
        ("tests.backends:time", "is not a function"),
        ("bad.py:f", r"NameError: .*bad.py, line 2"),
    ],
)
def test_a_backend_that_cannot_be_found_is_a_usage_error(name, complaint, cli, problem_file, tmp_path):
    (tmp_path / "bad.py").write_text("\nmistake\n")
    run = cli("solve", problem_file, "--mis", name)
    assert run.exit_code == 2
    assert re.search(complaint, run.stderr)


def test_a_result_file_never_loads_the_backend_that_it_names(cli, problem_file, tmp_path):
    (tmp_path / "mine.py").write_text("open('loaded', 'a').write('x')\nfrom tests.backends import richest_first\n")
    assert (
        cli(
            "solve", problem_file, "--mis", "mine.py:richest_first", "--improve", "none", "--output", "r.json"
        ).exit_code
        == 0
    )
    assert cli("verify", problem_file, "r.json").exit_code == 0
    assert (tmp_path / "loaded").read_text() == "x"


@pytest.mark.parametrize("backend", ["luby", "coloring", "decomposition", "ghaffari"])
def test_the_built_in_backends_pass_the_check(backend, cli):
    run = cli("check-mis", backend, "--seeds", 1)
    assert run.exit_code == 0
    assert all(
        family in run.stdout for family in ("empty", "path", "ring", "star", "clique", "grid", "random", "interval")
    )


@pytest.mark.parametrize("backend", ["coloring", "decomposition"])
def test_a_deterministic_backend_gives_one_schedule_for_any_seed(backend):
    problem = random_problem("tree", 5, demands=60, size=25)
    assert len({edgewise.solve(problem, mis=backend, seed=seed).schedule for seed in range(3)}) == 1


def test_the_check_shows_the_cost_beside_lubys():
    path = next(cost for cost in check_mis(backends.richest_first, seeds=1).costs if cost.family == "path")
    assert path.rounds > 2 * path.luby_rounds


@pytest.mark.parametrize(
    ("backend", "smallest"),
    [
        (backends.never_joins, nx.empty_graph(1)),
        (backends.ignores_ties, nx.path_graph(2)),
        (backends.gives_up_early, nx.path_graph(3)),
        (backends.wrong_on_large_stars, nx.star_graph(6)),
    ],
)
def test_the_check_finds_a_smallest_failing_graph(backend, smallest):
    with pytest.raises(MisCheckError) as caught:
        check_mis(backend, seeds=2)
    assert nx.is_isomorphic(caught.value.graph, smallest)
    replay = "\n".join(line.strip() for line in str(caught.value).splitlines() if line.startswith("    "))
    with pytest.raises(edgewise.BackendError):
        exec(replay, {"networkx": nx, "edgewise": edgewise, "backend": backend})


def test_a_failed_check_exits_1(cli):
    run = cli("check-mis", "tests.backends:ignores_ties")
    assert (run.exit_code, "seed 0" in run.stderr) == (1, True)
