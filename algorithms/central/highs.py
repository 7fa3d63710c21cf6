"""The one place that speaks to the HiGHS solver."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.central.program import Program

_OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "random_seed": 0}
# The objective is whole, so a bound this near to the next integer is that integer, blurred by the solver's tolerances.
_BLUR = 0.25


class Answer(NamedTuple):
    """The best rows found, unchecked. The bound is infinite if there is none yet, and -1 if nothing is feasible."""

    rows: list[int]
    bound: float
    finished: bool


class Solver:
    """Maximises whole profits, one for each of the programme's 0/1 columns."""

    def __init__(self, program: Program, profits: Floats, stop: Callable[[], bool]) -> None:
        import highspy

        self._program, self._choices = program, len(profits)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        loads = len(program.column_upper) - len(profits)
        model: Any = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(program.column_upper), len(program.upper)
        model.col_cost_ = np.concatenate((-profits, np.zeros(loads)))
        model.col_lower_, model.col_upper_ = np.zeros_like(program.column_upper), program.column_upper
        model.row_lower_, model.row_upper_ = program.lower, program.upper
        model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = program.matrix()
        kinds = highspy.HighsVarType
        model.integrality_ = [kinds.kInteger] * len(profits) + [kinds.kContinuous] * loads
        self._highs.passModel(model)
        for poll in (self._highs.cbMipInterrupt, self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt):
            poll.subscribe(lambda event: event.interrupt(stop()))

    def require(self, rows: Ints, *, least: float = -math.inf, most: float = math.inf) -> None:
        """Limit how many of these rows may be taken."""
        self._highs.addRow(least, most, len(rows), rows.astype(np.int32), np.ones(len(rows)))

    def solve(self, start: list[int] | None, seconds: float) -> Answer:
        import highspy

        highs, statuses = self._highs, highspy.HighsModelStatus
        highs.setOptionValue("time_limit", max(seconds, 0.0))
        if start is not None:
            point: Any = highspy.HighsSolution()
            point.col_value = self._program.point(start)
            highs.setSolution(point)
        highs.run()
        status, solution = highs.getModelStatus(), highs.getSolution()
        if status == statuses.kInfeasible and start is None:
            return Answer([], -1, True)
        if status not in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
            return Answer([], math.inf, False)
        values = np.array(solution.col_value[: self._choices] if solution.value_valid else [])
        info = highs.getInfo()
        bound = -info.mip_dual_bound if info.valid else math.inf
        bound = math.floor(bound + _BLUR) if math.isfinite(bound) else math.inf
        return Answer(np.flatnonzero(values > 0.5).tolist(), bound, status == statuses.kOptimal)
