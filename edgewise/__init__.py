"""Scheduling on line and tree networks by message-passing agents, with a proof of how near the best the answer is.

>>> import edgewise
>>> jobs = [edgewise.LineDemand("a", 0, 4, profit=3), edgewise.LineDemand("b", 2, 6, profit=5)]
>>> edgewise.solve(edgewise.LineProblem([edgewise.Line("dish")], jobs), improve="fill").profit
5
"""

from agents.errors import BackendError, RunError
from algorithms.errors import InputError
from algorithms.mis.node import Backend, Node
from algorithms.problem import Line, LineDemand, LineProblem, Problem, Tree, TreeDemand, TreeProblem, Window
from edgewise.files.problem_file import read_problem as load
from edgewise.files.problem_file import write_problem
from edgewise.files.result_file import read_result, write_result
from edgewise.generators import generate_line, generate_tree
from edgewise.mis import MisResult, run_mis
from edgewise.result import Booking, Price, Rejection, Result, Stats
from edgewise.solving import solve, solve_async
from edgewise.verification import VerificationError, verify
from edgewise.version import __version__

__all__ = [
    "Backend",
    "BackendError",
    "Booking",
    "InputError",
    "Line",
    "LineDemand",
    "LineProblem",
    "MisResult",
    "Node",
    "Price",
    "Problem",
    "Rejection",
    "Result",
    "RunError",
    "Stats",
    "Tree",
    "TreeDemand",
    "TreeProblem",
    "VerificationError",
    "Window",
    "__version__",
    "generate_line",
    "generate_tree",
    "load",
    "read_result",
    "run_mis",
    "solve",
    "solve_async",
    "verify",
    "write_problem",
    "write_result",
]
