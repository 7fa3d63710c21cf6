"""One suite for both transports, and what happens when a real rank fails."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import pytest

import edgewise
from edgewise import Crash, Fate, Faults, Partition
from tests import backends
from tests.problems import random_problem
from transport.mpi.launcher import find_mpiexec

STORM = Faults(
    drop=0.3,
    duplicate=0.2,
    delay=4,
    reorder=True,
    partitions=[Partition(["d1", "d2"], 5, 40)],
    crashes=[Crash("d3", 9, 20), Crash("d4", 30)],
)
RUNS = {
    "trees": ("tree", {}),
    "lines": ("line", {"algorithm": "paper", "seed": 5}),
    "every kind of call": ("line", {"mis": backends.talkative}),
    "a backend in a file": ("tree", {"mis": f"{backends.__file__}:richest_first", "decomposition": "root-fixing"}),
    "a deterministic backend": ("line", {"mis": "decomposition"}),
    "a storm and a loss": ("line", {"faults": STORM}),
    "a fate function": ("tree", {"faults": lambda transmission: Fate(drop=transmission.tick % 3 == 0)}),
}


def alive(pid):
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def pids_in(path, count):
    return eventually(
        lambda: path.exists() and len(pids := set(path.read_text().split())) == count and list(map(int, pids))
    )


@pytest.fixture
def problem_file(tmp_path):
    edgewise.write_problem(edgewise.generate_line(300), tmp_path / "p.json")
    return "p.json"


@pytest.mark.parametrize(("kind", "options"), RUNS.values(), ids=RUNS)
def test_the_result_and_the_trace_do_not_depend_on_the_transport(kind, options, workers, tmp_path):
    problem = random_problem(kind, 1, demands=80, size=40, capacities=(10, 14))
    alone = edgewise.solve(problem, improve="fill", trace=tmp_path / "alone", **options)
    shared = edgewise.solve(problem, improve="fill", trace=tmp_path / "shared", workers=workers, **options)
    edgewise.verify(problem, shared)
    assert shared == alone
    assert (tmp_path / "shared").read_bytes() == (tmp_path / "alone").read_bytes()


def test_a_bare_election(workers):
    graph, faults = nx.random_regular_graph(4, 100, seed=1), Faults(drop=0.2, crashes=[Crash(3, 1)])
    assert edgewise.run_mis(graph, faults=faults, workers=workers) == edgewise.run_mis(graph, faults=faults)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"mis": f"{backends.__file__}:divides_by_zero"}, edgewise.BackendError),
        ({"faults": Faults(drop=0.1, recover=False)}, edgewise.InvariantError),
    ],
)
def test_a_failure_reads_the_same(options, error, workers):
    messages = set()
    for count in (1, workers):
        with pytest.raises(error) as caught:
            edgewise.solve(random_problem("line", 1, demands=40), workers=count, **options)
        messages.add(str(caught.value))
    assert len(messages) == 1


@pytest.mark.usefixtures("mpi")
def test_more_ranks_than_processors():
    problem = random_problem("tree", 0, demands=2)
    assert edgewise.solve(problem, improve="fill", workers=3) == edgewise.solve(problem, improve="fill")


@pytest.mark.usefixtures("mpi")
@pytest.mark.parametrize(
    ("backend", "complaint"),
    [
        ("kills_rank_one", "died, so the run was stopped"),
        ("sends_the_unpicklable", "rank 1 raised TypeError: it stays here"),
        ("spins", "never ends"),
    ],
)
def test_a_failing_rank_ends_the_run_and_leaves_no_file(backend, complaint, cli, problem_file, tmp_path):
    files = ["--output", "r.json", "--trace", "t.jsonl"] if backend != "spins" else ["--mis-patience", 0.05]
    run = cli("solve", problem_file, "--workers", 2, "--mis", f"tests.backends:{backend}", *files)
    assert (run.exit_code, complaint in run.stderr) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["p.json"]


@pytest.mark.usefixtures("mpi")
@pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
@pytest.mark.parametrize(
    ("victim", "how", "code"),
    [("rank", signal.SIGKILL, 1), ("caller", signal.SIGKILL, -9), ("caller", signal.SIGINT, 130)],
)
def test_no_rank_is_left_behind(victim, how, code, spawn, problem_file, tmp_path):
    caller = spawn("solve", problem_file, "--workers", 2, "--mis", f"{backends.__file__}:dawdles", "--output", "r.json")
    ranks = pids_in(tmp_path / "started", 2)
    os.kill(ranks[0] if victim == "rank" else caller.pid, how)
    _, errors = caller.communicate(timeout=30)
    assert (caller.returncode, "Traceback" in errors) == (code, False)
    assert eventually(lambda: not any(map(alive, ranks)))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.json", "started"]


@pytest.mark.usefixtures("mpi")
def test_under_mpiexec_the_first_rank_speaks_for_all(spawn, cli, problem_file):
    launch = {"prefix": [*find_mpiexec(), "-n", "2"], "UCX_TLS": "self,sm"}
    words = ("solve", problem_file, "--improve", "fill", "--json", "--mis", f"{backends.__file__}:prints")
    assert spawn(*words, **launch).communicate(timeout=60)[0] == cli(*words).stdout
    failing = spawn("solve", problem_file, "--output", "nowhere/r.json", **launch)
    assert failing.communicate(timeout=60)[1].count("does not exist") == 1
    assert failing.returncode == 2


@pytest.mark.usefixtures("mpi")
def test_under_mpiexec_every_rank_takes_the_same_shortlist(spawn, cli):
    edgewise.write_problem(edgewise.generate_line(40, resources=1, horizon=50, leeway=9000), "p.json")
    alone = cli("solve", "p.json", "--json").stdout
    assert '"shortlisted"' in alone
    ranks = spawn("solve", "p.json", "--json", prefix=[*find_mpiexec(), "-n", "2"], UCX_TLS="self,sm")
    assert ranks.communicate(timeout=60)[0] == alone


def test_without_the_extra_the_error_says_what_to_install(cli, problem_file, monkeypatch):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    run = cli("solve", problem_file, "--workers", 2)
    assert (run.exit_code, "pip install '.[mpi]'" in run.stderr) == (2, True)


@pytest.fixture
def two_hosts():
    """Two network namespaces joined by a cable and by nothing else, as {address: namespace}."""
    hosts = {f"10.77.0.{number}": f"edgewise-{os.getpid()}-{number}" for number in (1, 2)}

    def ip(*words):
        subprocess.run(["ip", *words], check=True)

    try:
        for namespace in hosts.values():
            ip("netns", "add", namespace)
        first, second = hosts.values()
        ip("link", "add", "cable", "netns", first, "type", "veth", "peer", "name", "cable", "netns", second)
        for address, namespace in hosts.items():
            ip("-n", namespace, "address", "add", f"{address}/24", "dev", "cable")
            for device in ("cable", "lo"):
                ip("-n", namespace, "link", "set", device, "up")
        for namespace in hosts.values():
            show = ["ip", "-n", namespace, "link", "show", "cable"]
            eventually(lambda show=show: b"state UP" in subprocess.check_output(show))
        yield hosts
    finally:
        for namespace in hosts.values():
            subprocess.run(["ip", "netns", "delete", namespace], check=False)


@pytest.mark.usefixtures("mpi")
@pytest.mark.skipif(
    not os.environ.get("EDGEWISE_TEST_NAMESPACES"), reason="opt in with EDGEWISE_TEST_NAMESPACES=1, as root"
)
def test_two_hosts_give_the_same_schedule(two_hosts, spawn, cli, problem_file, tmp_path):
    # Stands in for ssh: runs the command on the named host, which also gets a host name of its own.
    cases = "".join(f"{address}) place={namespace};; " for address, namespace in two_hosts.items())
    remote_shell = tmp_path / "enter"
    enter = 'exec ip netns exec $place unshare --uts sh -c "hostname $place; $*"'
    remote_shell.write_text(f"#!/bin/sh\ncase $1 in {cases}esac\nshift\n{enter}\n")
    remote_shell.chmod(0o755)
    (first_address, first), (_, second) = two_hosts.items()
    hydra = shutil.which("mpiexec.hydra", path=Path(sys.executable).parent)
    prefix = ["ip", "netns", "exec", first, hydra, "-launcher", "rsh", "-launcher-exec", remote_shell]
    prefix += ["-localhost", first_address, "-hosts", ",".join(two_hosts), "-n", "2"]
    only_tcp = {"UCX_TLS": "tcp,self", "UCX_NET_DEVICES": "cable", "FI_PROVIDER": "tcp", "FI_TCP_IFACE": "cable"}
    run = spawn("solve", problem_file, "--improve", "fill", "--json", prefix=prefix, **only_tcp)
    output, errors = run.communicate(timeout=120)
    assert run.returncode == 0, errors
    result = json.loads(output)
    assert result == json.loads(cli("solve", problem_file, "--improve", "fill", "--json").stdout)
    (cable,) = json.loads(subprocess.check_output(["ip", "-n", second, "-json", "-stats", "link", "show", "cable"]))
    assert cable["stats64"]["rx"]["packets"] > result["stats"]["rounds"]
