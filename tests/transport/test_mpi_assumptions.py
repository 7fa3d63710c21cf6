"""What edgewise may not take for granted of MPI and its launchers."""

import os
import subprocess
import sys

import pytest

import edgewise
from tests import backends
from tests.transport.test_ranks import eventually
from transport.mpi.detection import may_be_a_rank
from transport.mpi.launcher import find_mpiexec

ON_EACH_RANK = """
import concurrent.futures, threading
import mpi4py
mpi4py.rc.thread_level = "funneled"
from mpi4py import MPI
import edgewise
from transport.mpi import cluster

class Watched(MPI.Intracomm):
    def Ialltoallv(self, out, into):
        assert threading.current_thread() is threading.main_thread()
        assert max(len(out[0]), len(into[0])) <= cluster._BYTES_PER_CALL
        return super().Ialltoallv(out, into)

assert MPI.Query_thread() == MPI.THREAD_FUNNELED
cluster._BYTES_PER_CALL = 300
world, problem = Watched(MPI.COMM_WORLD), edgewise.generate_line(40)
ranks = cluster.MpiCluster(world)
assert ranks.gather("x" * 5000 * ranks.rank) == ["", "x" * 5000]
items, totals = ranks.exchange([[ranks.rank] * 999 * to for to in (0, 1)], [ranks.rank, 2**40])
assert (items, totals) == ([[at] * 999 * ranks.rank for at in (0, 1)], [1, 2**41])
assert edgewise.solve(problem, improve="fill", workers=world) == edgewise.solve(problem, improve="fill")
refused = concurrent.futures.ThreadPoolExecutor().submit(edgewise.solve, problem, workers=world).exception()
assert isinstance(refused, edgewise.RunError) and "thread_level" in str(refused)
print("passed", flush=True)
"""


@pytest.mark.usefixtures("mpi")
def test_mpi_is_called_only_from_threads_that_it_allows_and_with_bounded_messages():
    command = [*find_mpiexec(), "-n", "2", sys.executable, "-m", "mpi4py", "-c", ON_EACH_RANK]
    output = subprocess.check_output(command, env=os.environ | {"UCX_TLS": "self,sm"}, text=True, timeout=120)
    assert output.count("passed") == 2


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ("", False),
        ("PMIX_RANK=0", False),
        ("PMI_SIZE=1 PMI_FD=5", False),
        ("PMI_SIZE=", False),
        ("OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0 PMIX_SERVER_URI4=x", False),
        ("SLURM_NTASKS=8", False),
        ("SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0 PMIX_SERVER_URI4=x", False),
        ("PMI_SIZE=2", True),
        ("MV2_COMM_WORLD_SIZE=2", True),
        ("PMIX_RANK=0 PMIX_SERVER_URI41=x", True),
        ("PMI_PORT=x PMI_ID=0", True),
        ("SLURM_STEP_NUM_TASKS=8", True),
        ("PALS_RANKID=0", True),
    ],
)
def test_which_environments_may_be_a_launchers(variables, expected, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(each.split("=") for each in variables.split()))
    assert may_be_a_rank() == expected


@pytest.fixture
def words(tmp_path):
    edgewise.write_problem(edgewise.generate_line(20), tmp_path / "p.json")
    return "solve", "p.json", "--improve", "none", "--json"


@pytest.mark.usefixtures("mpi")
def test_a_lone_process_with_a_stale_variable_may_start_workers(words, cli, monkeypatch):
    expected = cli(*words).stdout
    monkeypatch.setenv("PMIX_RANK", "0")
    assert cli(*words, "--workers", 2).stdout == expected
    monkeypatch.setenv("PMI_SIZE", "4")
    assert cli(*words, "--no-mpi").stdout == expected


@pytest.mark.usefixtures("mpi")
def test_ranks_that_mpi_does_not_join_are_warned_of(words, cli, spawn):
    output, errors = spawn(*words, MV2_COMM_WORLD_SIZE="2", UCX_TLS="self,sm").communicate(timeout=60)
    assert (output, "started 2 ranks, but MPI sees one" in errors) == (cli(*words).stdout, True)


@pytest.mark.usefixtures("mpi")
def test_ranks_of_a_launcher_that_states_no_size_work_together(words, cli, spawn, tmp_path):
    # MPI itself needs the variable, so it is hidden from Python alone.
    (tmp_path / "hide.py").write_text(
        "import os, runpy, sys\n"
        "os.environ = {name: value for name, value in os.environ.items() if name != 'PMI_SIZE'}\n"
        "del sys.argv[1:4]\n"
        "runpy.run_module('edgewise', run_name='__main__')\n"
    )
    prefix = [*find_mpiexec(), "-n", "2", sys.executable, "hide.py"]
    assert spawn(*words, prefix=prefix, UCX_TLS="self,sm").communicate(timeout=60)[0] == cli(*words).stdout


@pytest.mark.usefixtures("mpi")
@pytest.mark.parametrize("moment", ["starting", "running"])
def test_a_killed_caller_leaves_no_temporary_folder(moment, words, spawn, tmp_path, tmp_path_factory):
    temporary = tmp_path_factory.mktemp("t")
    caller = spawn(*words, "--workers", 2, "--mis", f"{backends.__file__}:dawdles", TMPDIR=str(temporary))
    eventually(lambda: list(temporary.glob("edgewise-*")) and (moment == "starting" or (tmp_path / "started").exists()))
    caller.kill()
    assert eventually(lambda: not list(temporary.glob("edgewise-*")))
