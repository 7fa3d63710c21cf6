"""A test kit for MIS backends, protocols and runs under faults. All of it works inside pytest-trio tests too."""

from edgewise.testing.cases import shrink
from edgewise.testing.conformance import MisCheckError, MisReport, check_mis
from edgewise.testing.plans import random_faults
from edgewise.testing.promises import (
    UnfiredWarning,
    assert_losses_accounted,
    assert_promises,
    assert_safe,
    assert_unchanged,
)
from edgewise.testing.strategies import fault_plans, problems
from edgewise.testing.subjects import random_graph, random_problem
from edgewise.testing.sweeps import SweepError, SweepInterrupted, sweep

__all__ = [
    "MisCheckError",
    "MisReport",
    "SweepError",
    "SweepInterrupted",
    "UnfiredWarning",
    "assert_losses_accounted",
    "assert_promises",
    "assert_safe",
    "assert_unchanged",
    "check_mis",
    "fault_plans",
    "problems",
    "random_faults",
    "random_graph",
    "random_problem",
    "shrink",
    "sweep",
]
