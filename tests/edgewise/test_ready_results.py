"""A result that is ready is never lost: not to a signal, and not to a full disk."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import edgewise
from edgewise.framework import interrupts
from edgewise.solver.pipeline import Pipeline
from transport.mpi.launcher import find_mpiexec

# The command, but that its first rank holds before polish, for as long as the file `finish` is there.
HELD = """
import os, pathlib, time

from edgewise.__main__ import main
from edgewise.solver.pipeline import Pipeline

def hold(owner, name):
    def held(*arguments):
        if os.environ.get("PMI_RANK", "0") == "0":
            pathlib.Path(name).touch()
            while pathlib.Path(name).exists():
                time.sleep(0.01)
        return original(*arguments)
    original = getattr(owner, name)
    setattr(owner, name, held)

hold(Pipeline, "finish")
pathlib.Path(f"pid{os.environ.get('PMI_RANK', 0)}").write_text(str(os.getpid()))
main()
"""
full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture
def problem(tmp_path):
    edgewise.write_problem(problem := edgewise.generate_line(60), tmp_path / "p.json")
    return problem


@pytest.fixture
def held(problem, tmp_path):
    started = []

    def start(*prefix):
        command = [*prefix, sys.executable, "-c", HELD, "solve", "p.json", "--output", "r.json"]
        options = {"cwd": tmp_path, "env": os.environ | {"UCX_TLS": "self,sm"}, "start_new_session": True}
        started.append(run := subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, **options))
        while not (tmp_path / "finish").exists():
            assert run.poll() is None
            time.sleep(0.02)
        return run

    yield start
    for run in started:
        if run.poll() is None:
            os.killpg(run.pid, signal.SIGKILL)
        run.communicate()


def assert_kept(run, problem, folder):
    time.sleep(0.2)
    (folder / "finish").unlink()
    assert (run.communicate(timeout=60)[1], run.returncode) == (b"", 0)
    edgewise.verify(problem, result := edgewise.read_result(folder / "r.json"))
    assert (result.interrupted, result.profit > 0) == (True, True)


def test_sigterm_keeps_the_schedule(held, problem, tmp_path):
    (run := held()).terminate()
    assert_kept(run, problem, tmp_path)


def cpu_seconds(pid):
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13])) / 100


@pytest.mark.usefixtures("mpi")
@pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
def test_under_mpiexec_idle_ranks_sleep_and_a_ctrl_c_that_comes_twice_keeps_the_schedule(held, problem, tmp_path):
    run = held(*find_mpiexec(), "-n", "2")
    first, idle = (int((tmp_path / f"pid{rank}").read_text()) for rank in (0, 1))
    shares = [1.0]
    while shares[-1] > 0.05 and len(shares) < 20:
        before = cpu_seconds(idle)
        time.sleep(0.5)
        shares.append((cpu_seconds(idle) - before) / 0.5)
    assert shares[-1] <= 0.05
    # Once from the terminal, and once more from the launcher.
    os.kill(first, signal.SIGINT)
    time.sleep(0.05)
    os.killpg(run.pid, signal.SIGINT)
    assert_kept(run, problem, tmp_path)


def interrupting(function, times=1):
    def interrupted(*arguments):
        for _ in range(times):
            signal.raise_signal(signal.SIGINT)
        return function(*arguments)

    return interrupted


@pytest.mark.parametrize("step", ["after_agents", "finish"])
def test_ctrl_c_between_the_steps_of_solve_keeps_the_schedule(step, problem, monkeypatch):
    monkeypatch.setattr(Pipeline, step, interrupting(getattr(Pipeline, step), times=2))
    edgewise.verify(problem, result := edgewise.solve(problem))
    assert (result.interrupted, signal.getsignal(signal.SIGINT)) == (True, signal.default_int_handler)
    monkeypatch.setattr(interrupts, "_ECHO_SECONDS", -1)
    with pytest.raises(KeyboardInterrupt):
        edgewise.solve(problem)


def test_ctrl_c_ends_a_loop_of_runs_that_do_not_search(problem, monkeypatch):
    monkeypatch.setattr(Pipeline, "finish", interrupting(Pipeline.finish))
    with pytest.raises(KeyboardInterrupt):
        edgewise.solve(problem, improve="none")


def test_a_programs_own_handler_is_left_alone(problem, monkeypatch):
    monkeypatch.setattr(Pipeline, "finish", interrupting(Pipeline.finish))
    heard = []
    before = signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
    try:
        assert (edgewise.solve(problem, time_limit=0).interrupted, heard) == (False, [signal.SIGINT])
    finally:
        signal.signal(signal.SIGINT, before)


def test_ctrl_c_while_the_result_is_written_lets_it_be_written(cli, problem, monkeypatch):
    monkeypatch.setattr(sys.modules["edgewise.cli.solve"], "write_result", interrupting(edgewise.write_result))
    assert cli("solve", "p.json", "--improve", "none", "--output", "r.json").exit_code == 0
    edgewise.verify(problem, edgewise.read_result("r.json"))


@full_device
def test_an_output_that_fails_does_not_cost_the_others(cli, problem):
    run = cli("solve", "p.json", "--improve", "none", "--output", "/dev/full", "--report", "r.html", "--json")
    assert (run.exit_code, "/dev/full: cannot be written" in run.stderr) == (2, True)
    assert (json.loads(run.stdout)["profit"] > 0, Path("r.html").exists()) == (True, True)


@full_device
@pytest.mark.parametrize("words", ["--version", "solve p.json --improve none --output r.json --json"])
def test_a_full_standard_output_is_a_plain_error(words, problem, spawn, tmp_path):
    run = spawn(*words.split(), prefix=["sh", "-c", '"$@" >/dev/full', "sh"])
    assert run.communicate()[1] == "error: standard output cannot be written: No space left on device\n"
    assert (run.returncode, (tmp_path / "r.json").exists()) == (2, "solve" in words)


@full_device
def test_a_full_standard_error_does_not_end_the_run(problem, spawn):
    words = [
        "solve",
        "p.json",
        "--improve",
        "none",
        "--json",
        "--mis",
        f"{Path(__file__).parents[1]}/backends.py:prints",
    ]
    run = spawn(*words, prefix=["sh", "-c", '"$@" 2>/dev/full', "sh"])
    assert (json.loads(run.communicate()[0])["profit"] > 0, run.returncode) == (True, 0)
