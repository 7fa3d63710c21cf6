"""Tells from the environment whether a launcher has started this process as a rank, as starting MPI is slow.

A stated size above 1 makes the command a rank, and it warns if MPI then sees only one. With no size but another sign of
a launcher, it starts MPI if mpi4py is installed, and is a rank if MPI sees several. Otherwise it does not start MPI.
"""

import os
from collections.abc import Mapping

_SIZES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE")
# These give a rank the way to its launcher. PMIX_RANK does not, and lingers in shells that a launcher once started.
_CONTACTS = ("PMI_FD", "PMI_PORT", "PMIX_SERVER_URI", "PALS_RANKID", "ALPS_APP_PE")
_PREFIXES = ("PMI_", "PMIX_", "OMPI_COMM_WORLD_", "MV2_COMM_WORLD_", "PALS_", "ALPS_")


def stated_size() -> int | None:
    """How many ranks an MPI launcher says that it has started, if one does."""
    return next((int(size) for name in _SIZES if (size := os.environ.get(name, "")).isdecimal()), None)


def may_be_a_rank() -> bool:
    """Whether this may be one rank of several. Only MPI itself can tell for certain."""
    if (size := stated_size()) is not None:
        return size > 1
    tasks = os.environ.get("SLURM_STEP_NUM_TASKS")
    return tasks != "1" and (tasks is not None or any(name.startswith(_CONTACTS) for name in os.environ))


def without_launcher(environment: Mapping[str, str]) -> dict[str, str]:
    """The environment for ranks of our own, which must not take an outer launcher for theirs."""
    return {name: value for name, value in environment.items() if not name.startswith(_PREFIXES)}
