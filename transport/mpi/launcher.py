"""Starts MPI ranks on this machine, gives them one job, and sees to it that none outlives the caller.

Each rank connects to a Unix socket in a private folder, and exits early if told to, or if that connection closes.
So the ranks end even if the caller is killed, and the caller learns at once when a rank dies.
"""

import os
import pickle
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from transport.cluster import Cluster
from transport.errors import RunError
from transport.mpi.detection import without_launcher
from transport.mpi.pickling import dump_with_code

_Value = TypeVar("_Value")

Job: TypeAlias = Callable[[Cluster, Callable[[Any], None], threading.Event], _Value]
"""Runs on every rank, with the cluster, a function that sends news to the caller, and an event that asks it to stop.

Only rank 0's news and value count.
"""

STOP, EXIT = b"stop", b"exit"

_POLL_SECONDS = 0.1
_START_SECONDS = 120
_EXIT_SECONDS = 5
# Ranks of one machine talk through shared memory, and through loopback where they need a socket.
LOCAL_ONLY = {"UCX_TLS": "self,sm", "FI_PROVIDER": "tcp", "FI_TCP_IFACE": "lo", "OPENBLAS_NUM_THREADS": "1"}


def find_mpiexec() -> list[str] | None:
    """The command that starts local ranks: the one beside this Python, as from the package mpich, or the system's.

    MPICH's gforker comes first as it opens no port. Its usual launcher, Hydra, listens on every interface.
    """
    for folder in (sysconfig.get_path("scripts"), None):
        if found := shutil.which("mpiexec.gforker", path=folder):
            return [found]
        if found := shutil.which("mpiexec.hydra", path=folder):
            return [found, "-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]
        if found := shutil.which("mpiexec", path=folder):
            return [found]
    return None


class Ranks:
    """The caller's end of the ranks that `local_ranks` started."""

    def __init__(self, count: int, process: "subprocess.Popen[bytes]", listener: socket.socket, folder: Path) -> None:
        self._count, self._process, self._listener, self._folder = count, process, listener, folder
        self._ranks: dict[Connection, int] = {}
        self._pids: list[int] = []
        self._ended = False

    def run(self, job: Job[_Value], on_news: Callable[[Any], None], stop: threading.Event) -> _Value:
        """Run the job to its end. Setting `stop` here sets it on every rank."""
        try:
            # All ranks can read a file at once, where a socket would feed them in turn.
            with open(self._folder / "job", "wb") as file:
                dump_with_code(job, file)
        except Exception as error:
            raise RunError(f"the job cannot be sent to the workers: {type(error).__name__}: {error}") from error
        self._accept()
        self._tell_all(pickle.dumps(sys.path))
        endings: dict[int, tuple[str, Any]] = {}
        stopping = False
        while working := [connection for connection, rank in self._ranks.items() if rank not in endings]:
            if stop.is_set() and not stopping:
                stopping = True
                self._tell_all(STOP)
            for ready in wait(working, _POLL_SECONDS):
                assert isinstance(ready, Connection)
                kind, content = self._receive(ready)
                if kind != "news":
                    endings[self._ranks[ready]] = kind, content
                for news in content if kind == "news" else ():
                    on_news(news)
        self._ended = True
        kind, content = endings[0]
        if kind == "failed":
            raise content
        return content  # type: ignore[no-any-return]

    def close(self) -> None:
        """Ranks whose job has ended exit by themselves, and the others are told to. The launcher may dawdle after."""
        deadline = time.monotonic() + _EXIT_SECONDS
        if not self._ended:
            self._tell_all(EXIT)
        for connection in self._ranks:
            with connection, suppress(EOFError, OSError):
                while connection.poll(max(0.0, deadline - time.monotonic())):
                    connection.recv_bytes()
        # Killing the launcher before it has reaped the ranks would leave zombies.
        while any(map(_exists, self._pids)) and self._process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.005)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    def _tell_all(self, message: bytes) -> None:
        for connection in self._ranks:
            with suppress(OSError):
                connection.send_bytes(message)

    def _accept(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while len(self._ranks) < self._count:
            if wait([self._listener], _POLL_SECONDS):
                connection = Connection(self._listener.accept()[0].detach())
                self._ranks[connection] = len(self._ranks)
                self._ranks[connection], pid = self._receive(connection)
                self._pids.append(pid)
            elif self._process.poll() is not None or time.monotonic() > deadline:
                raise RunError(f"mpiexec could not start {self._count} workers{self._last_words()}")

    def _receive(self, connection: Connection) -> Any:
        try:
            return pickle.loads(connection.recv_bytes())
        except (EOFError, OSError):
            raise RunError(
                f"worker {self._ranks[connection]} of {self._count} died, so the run was stopped; "
                f"it may have been killed, or run out of memory{self._last_words()}"
            ) from None

    def _last_words(self) -> str:
        text = (self._folder / "log").read_text(errors="replace").strip()
        return f". The workers' last output:\n{text[-1000:]}" if text else ""


def _exists(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True


@contextmanager
def _private_folder() -> Iterator[Path]:
    """A temporary folder that goes even if this process is killed: a shell removes it once our pipe to it closes."""
    # The path of a Unix socket has room for about a hundred letters.
    parent = tempfile.gettempdir() if len(os.fsencode(tempfile.gettempdir())) < 60 else "/tmp"
    folder = Path(parent, f"edgewise-{secrets.token_hex(10)}")
    remove = ["/bin/sh", "-c", 'read line; command -p rm -rf -- "$0"', str(folder)]
    silent = subprocess.DEVNULL
    with subprocess.Popen(remove, stdin=subprocess.PIPE, stdout=silent, stderr=silent, start_new_session=True) as shell:
        try:
            folder.mkdir(0o700)
            yield folder
        finally:
            # A line, since a fork of this process would hold the pipe open.
            shell.communicate(b"\n")


@contextmanager
def local_ranks(count: int, mpiexec: list[str], modules: Sequence[str] = ()) -> Iterator[Ranks]:
    """The ranks start up and import the `modules` in the background, while the caller prepares their job."""
    with ExitStack() as stack:
        folder = stack.enter_context(_private_folder())
        listener = stack.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(str(folder / "socket"))
        listener.listen(count)
        log = stack.enter_context(open(folder / "log", "wb"))
        # -P keeps a folder named `agents` or `transport` in the working directory from standing in for ours.
        program = [sys.executable, "-P", "-m", "transport.mpi.rank", str(folder), *modules]
        command = [*mpiexec, "-n", str(count), *program]
        environment = LOCAL_ONLY | dict(
            without_launcher(os.environ), PYTHONPATH=os.pathsep.join(filter(None, sys.path))
        )
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment, start_new_session=True
        )
        ranks = Ranks(count, process, listener, folder)
        stack.callback(ranks.close)
        yield ranks
