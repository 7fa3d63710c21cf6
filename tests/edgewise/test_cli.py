"""The command line, and the files that it reads and writes."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import edgewise
from edgewise.files import disk
from tests import backends

STORED = Path(__file__).parent / "stored" / "format-1"


@pytest.fixture
def problem_file(cli):
    assert cli("generate", "tree", "--demands", 60, "--vertices", 20, "--seed", 3, "--output", "p.json").exit_code == 0
    return "p.json"


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_generate_solve_verify(kind, cli, tmp_path):
    (tmp_path / "p.json").write_text(cli("generate", kind, "--demands", 80, "--seed", 2).stdout)
    generated = getattr(edgewise, f"generate_{kind}")(80, seed=2)
    run = cli("solve", "p.json", "--output", "r.json")
    assert run.exit_code == 0
    assert all(word in run.stdout for word in ("Upper bound", "of 80 demands", "Peak load", "polish (central)"))
    assert edgewise.load("p.json") == generated
    assert edgewise.read_result("r.json") == edgewise.solve(generated)
    assert cli("solve", "p.json", "--json").stdout == (tmp_path / "r.json").read_text()
    assert cli("verify", "p.json", "r.json").stdout.startswith("ok")


def test_verify_exits_1_on_a_wrong_result_and_2_on_a_malformed_one(cli, problem_file, tmp_path):
    result = json.loads(cli("solve", problem_file, "--improve", "none", "--json").stdout)
    for change, code in [({"profit": 1}, 1), ({"schedule": [{"demand": "d0"}]}, 2), ({"profit": "much"}, 2)]:
        (tmp_path / "r.json").write_text(json.dumps(result | change))
        assert cli("verify", problem_file, "r.json").exit_code == code


def test_verify_names_the_reading_options_that_solve_had(cli, tmp_path):
    (tmp_path / "jobs.csv").write_text("id,start,end\na,0,4\nb,4,8\nc,20,24\n")
    (tmp_path / "closed.csv").write_text("start,end\n20,30\n")
    options = ["--periods", "closed.csv", "--turnaround", 1]
    assert cli("solve", "jobs.csv", *options, "--improve", "market", "--output", "r.json").exit_code == 0
    assert cli("verify", "jobs.csv", "r.json", *options).exit_code == 0
    run = cli("verify", "jobs.csv", "r.json", *options[:2])
    assert run.exit_code == 1
    assert "other settings of --turnaround;" in run.stderr


def test_one_seed_gives_the_same_bytes_under_any_hash_seed(spawn, problem_file, tmp_path):
    edgewise.write_faults(edgewise.Faults(drop=0.2, delay=2, crashes=[edgewise.Crash("d1", 4)]), tmp_path / "plan.json")
    runs = [
        spawn(
            "solve",
            problem_file,
            "--json",
            "--seed",
            seed,
            "--faults",
            "plan.json",
            "--trace",
            f"t{n}",
            PYTHONHASHSEED=str(n),
        )
        for n, seed in enumerate([5, 5, 6])
    ]
    results = [run.communicate()[0] for run in runs]
    traces = [(tmp_path / f"t{n}").read_bytes() for n in range(3)]
    assert results[0] == results[1] != results[2]
    assert traces[0] == traces[1] != traces[2]


@pytest.mark.parametrize(("how", "message", "code"), [(signal.SIGINT, "interrupted\n", 130), (signal.SIGKILL, "", -9)])
def test_an_interrupted_run_leaves_the_old_file_and_no_other(how, message, code, spawn, problem_file, tmp_path):
    (tmp_path / "r.json").write_text("old")
    run = spawn(
        "solve", problem_file, "--mis", f"{backends.__file__}:dawdles", "--output", "r.json", "--trace", "t.jsonl"
    )
    while not (tmp_path / "started").exists() and run.poll() is None:
        time.sleep(0.02)
    run.send_signal(how)
    assert (run.communicate(), run.returncode) == (("", message), code)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.json", "r.json", "started"]
    assert (tmp_path / "r.json").read_text() == "old"


def test_ctrl_c_does_not_wait_for_a_stuck_backend(spawn, problem_file, tmp_path):
    (tmp_path / "stuck.py").write_text("async def f(node):\n    open('started', 'w').close()\n    while True: pass\n")
    run = spawn("solve", problem_file, "--mis", "stuck.py:f", "--mis-patience", "inf")
    while not (tmp_path / "started").exists() and run.poll() is None:
        time.sleep(0.02)
    run.send_signal(signal.SIGINT)
    assert (run.communicate(), run.returncode) == (("", "interrupted\n"), 130)


def test_the_slow_imports_wait_until_the_command_can_catch_ctrl_c():
    probe = "import sys, edgewise.__main__; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "False\n"


@pytest.mark.parametrize("module", ["edgewise.cli", "edgewise.api"])
def test_starting_imports_no_library_that_few_runs_need(module):
    probe = f"import sys, {module}; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert {"pytest", "hypothesis", "numba", "scipy", "highspy", "jinja2", "mpi4py"}.isdisjoint(imported)


def test_a_table_of_jobs_is_solved_without_importing_networkx(tmp_path):
    (table := tmp_path / "jobs.csv").write_text("id,start,end\na,0,2\nb,1,3\n")
    command = [sys.executable, "-X", "importtime", "-m", "edgewise", "solve", table]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert ("numpy" in imported, "networkx" in imported) == (True, False)


def test_progress_is_drawn_on_a_terminal(problem_file):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "edgewise", "solve", problem_file, "--improve", "fill", "--json"]
    run = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    assert json.loads(run.communicate()[0])["profit"] > 0
    drawn = os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)
    assert b"reading" in drawn


def test_an_id_cannot_steer_the_terminal(cli):
    nasty = "\x1b[2J[bold]\n\u202e"
    edgewise.write_problem(
        edgewise.LineProblem([edgewise.Line(nasty)], [edgewise.LineDemand(nasty, 0, 1, height=2)]), "p.json"
    )
    shown = cli("solve", "p.json").stdout
    assert shown.count(r"\x1b[2J[bold]\n\u202e") == 2


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "empty"),
        (b'{"format": 1,\n "kind": }', "line 2, column 10"),
        (b"[]", "a problem file is a JSON object"),
        (b'{"kind": "line"}', "format is missing"),
        (b'{"format": 1, "format": 1}', "appears twice"),
        (b'{"format": 1, "kind": "caf\xe9"}', "save the file as UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (
            b'{"format": 1, "kind": "line", "resources": [{"id": "r", "capacity": 1e999999999}], "demands": []}',
            "out of range",
        ),
        (b'{"format": 1, "kind": "line", "resources": [], "demands": [7]}', "demand number 1: must be an object"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_file_is_named_with_its_fault(content, complaint, cli, tmp_path):
    (tmp_path / "p.json").write_bytes(content)
    run = cli("solve", "p.json")
    assert (run.exit_code, run.stderr.startswith("error: p.json: "), complaint in run.stderr) == (2, True, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_with_a_mark_or_in_utf_16(encoding, problem_file, tmp_path):
    (tmp_path / "other.json").write_text((tmp_path / problem_file).read_text(), encoding=encoding)
    assert edgewise.load("other.json") == edgewise.load(problem_file)


def test_a_file_past_the_limit_is_refused_unread(cli, tmp_path):
    with open(tmp_path / "p.json", "wb") as file:
        file.truncate(disk.MOST_BYTES + 1)
    assert "limit of 256 MB" in cli("solve", "p.json").stderr


def test_the_suggested_step_fits():
    def build(step):
        jobs = [edgewise.LineDemand(n, 0, 10**15 + n, duration=5) for n in range(3)]
        return edgewise.LineProblem([edgewise.Line("r"), edgewise.Line("s")], jobs, step)

    with pytest.raises(edgewise.InputError, match="set step to 2000000000,"):
        build(1)
    assert build(2_000_000_000).step == 2_000_000_000
    with pytest.raises(edgewise.InputError):
        build(1_000_000_000)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--output", "nowhere/r.json"], "does not exist"),
        (["--output", "p.json"], "both an input and --output"),
        (["--output", "r.json", "--trace", "r.json"], "both --output and --trace"),
        (["--network", "net.csv", "--output", "net.csv"], "both an input and --output"),
        (["--mis", "mine.py:f", "--trace", "mine.py"], "both an input and --trace"),
        (["--output", "r.xlsx"], ".json or .csv"),
        (["--report", "."], "it is a folder"),
        (["--faults", "missing.json"], "missing.json: cannot be read"),
    ],
)
def test_a_bad_path_is_refused_before_the_run(words, complaint, cli, problem_file):
    run = cli("solve", problem_file, "--mis", "tests.backends:spins", *words)
    assert (run.exit_code, complaint in run.stderr) == (2, True)


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_files_of_format_1_still_open_whole(kind, tmp_path):
    problem, result = (
        edgewise.load(STORED / f"{kind}-problem.json"),
        edgewise.read_result(STORED / f"{kind}-result.json"),
    )
    edgewise.verify(problem, result)
    edgewise.write_problem(problem, tmp_path / f"{kind}-problem.json")
    edgewise.write_result(result, tmp_path / f"{kind}-result.json")
    edgewise.write_faults(edgewise.read_faults(STORED / "plan.json"), tmp_path / "plan.json")
    for written in tmp_path.iterdir():
        assert json.loads(written.read_text()) == json.loads((STORED / written.name).read_text())
    trace = STORED / f"{kind}-trace.jsonl"
    assert len(list(edgewise.read_trace(trace))) == len(trace.read_text().splitlines()) - 1
