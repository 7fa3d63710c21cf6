"""A test kit for MIS backends and for runs under faults. All of it works inside pytest-trio tests too."""

from edgewise.testing.conformance import MisCheckError, MisReport, check_mis
from edgewise.testing.promises import (
    assert_losses_accounted,
    assert_promises,
    assert_safe,
    assert_unchanged,
)
from edgewise.testing.strategies import fault_plans, problems
from edgewise.testing.sweeps import SweepError, random_faults, sweep

__all__ = [
    "MisCheckError",
    "MisReport",
    "SweepError",
    "assert_losses_accounted",
    "assert_promises",
    "assert_safe",
    "assert_unchanged",
    "check_mis",
    "fault_plans",
    "problems",
    "random_faults",
    "sweep",
]
