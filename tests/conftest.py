import os
import signal
import subprocess
import sys
from importlib.util import find_spec

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from edgewise.cli import commands

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# A shell's background jobs ignore Ctrl-C, and would pass that on to the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def mpi():
    if not find_spec("mpi4py"):
        if os.environ.get("CI"):
            pytest.fail("CI must run real MPI ranks")
        pytest.skip("needs the extra 'mpi'")


@pytest.fixture(params=[1, 2], ids=["one process", "MPI"])
def workers(request):
    if request.param > 1:
        request.getfixturevalue("mpi")
    return request.param


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs `edgewise ...` in this process, from an empty folder. An unhandled exception fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(commands, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture
def spawn(tmp_path):
    """Starts `edgewise ...` as a process of its own."""
    started = []

    def start(*words, prefix=(), **environment):
        command = [*prefix, sys.executable, "-m", "edgewise", *map(str, words)]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(subprocess.Popen(command, cwd=tmp_path, env=os.environ | environment, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()
