"""The public names. The package itself hands them out, so users write `edgewise.solve`."""

from agents.errors import BackendError, InvariantError
from algorithms.errors import InputError
from algorithms.mis.node import Backend, Node
from algorithms.model.problem import (
    Line,
    LineDemand,
    LineProblem,
    Period,
    Pin,
    Problem,
    Tree,
    TreeDemand,
    TreeProblem,
    Window,
)
from edgewise import events
from edgewise.files.loading import load
from edgewise.files.notes import InputWarning
from edgewise.files.problem_file import write_problem
from edgewise.files.result_file import read_result, write_result
from edgewise.files.tables.writing import write_schedule
from edgewise.files.trace_file import read_trace
from edgewise.framework.faults import Faults, read_faults, write_faults
from edgewise.framework.simulation import MisResult, NodeState, SimulationResult, open_simulation, run_mis, simulate
from edgewise.framework.stepping import SteppedRun
from edgewise.generators import generate_line, generate_tree
from edgewise.outages import CONTROLLER, Crash, Cut, Partition
from edgewise.report import Recording, write_report
from edgewise.results.records import Booking, Price, Rejection, Result, Stats
from edgewise.results.summaries import summary
from edgewise.results.verification import VerificationError, verify
from edgewise.solver.solving import solve, solve_async
from edgewise.solver.stepping import AgentState, StackEntry, open_run
from edgewise.terminal import progress_bar
from edgewise.version import __version__
from transport.errors import RunError
from transport.faults.plan import Fate, Transmission

__all__ = [
    "CONTROLLER",
    "AgentState",
    "Backend",
    "BackendError",
    "Booking",
    "Crash",
    "Cut",
    "Fate",
    "Faults",
    "InputError",
    "InputWarning",
    "InvariantError",
    "Line",
    "LineDemand",
    "LineProblem",
    "MisResult",
    "Node",
    "NodeState",
    "Partition",
    "Period",
    "Pin",
    "Price",
    "Problem",
    "Recording",
    "Rejection",
    "Result",
    "RunError",
    "SimulationResult",
    "StackEntry",
    "Stats",
    "SteppedRun",
    "Transmission",
    "Tree",
    "TreeDemand",
    "TreeProblem",
    "VerificationError",
    "Window",
    "__version__",
    "events",
    "generate_line",
    "generate_tree",
    "load",
    "open_run",
    "open_simulation",
    "progress_bar",
    "read_faults",
    "read_result",
    "read_trace",
    "run_mis",
    "simulate",
    "solve",
    "solve_async",
    "summary",
    "verify",
    "write_faults",
    "write_problem",
    "write_report",
    "write_result",
    "write_schedule",
]
