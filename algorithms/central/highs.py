"""The one place that speaks to the HiGHS solver."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints, offsets
from algorithms.central.program import Program

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "threads": 1,
    # On large problems these two can take longer than the search, and they overrun the time limit.
    "presolve": "off",
    "mip_detect_symmetry": False,
}
# The objective is whole, so a bound this near to the next integer is that integer, blurred by the solver's tolerances.
_BLUR = 0.25
_GLANCE_SECONDS = 0.05
_GRACE_SECONDS = 1.0


class Answer(NamedTuple):
    """The best rows found, unchecked. The bound is infinite if there is none yet, and -1 if nothing is feasible."""

    rows: list[int]
    bound: float
    finished: bool


def linear_optimum(
    profits: Floats, entries: tuple[Ints, Ints, Floats], upper: Floats, most_iterations: int, seconds: float
) -> tuple[Floats, Floats] | None:
    """The x in [0, 1] of most profit with Ax ≤ upper, and its duals; or None if that takes more than the limits.

    `entries` holds the (constraint, column, coefficient) of A.
    """
    import highspy

    highs = _new_highs({"simplex_iteration_limit": most_iterations, "time_limit": seconds})
    constraints, columns, values = entries
    order = np.argsort(columns, kind="stable")
    model: Any = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(profits), len(upper)
    model.col_cost_, model.col_lower_, model.col_upper_ = -profits, np.zeros(len(profits)), np.ones(len(profits))
    model.row_lower_, model.row_upper_ = np.full(len(upper), -np.inf), upper
    model.a_matrix_.start_ = offsets(np.bincount(columns, minlength=len(profits)))
    model.a_matrix_.index_, model.a_matrix_.value_ = constraints[order], values[order]
    highs.passModel(model)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = highs.getSolution()
    return np.array(solution.col_value), np.maximum(-np.array(solution.row_dual), 0)


def _new_highs(options: dict[str, Any]) -> Any:
    import highspy

    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for name, value in (_OPTIONS | options).items():
        highs.setOptionValue(name, value)
    return highs


class Solver:
    """Maximises whole profits, one for each of the programme's 0/1 columns. An unfinished answer is its last."""

    def __init__(self, program: Program, profits: Floats, most_nodes: int | None = None) -> None:
        import highspy

        self._program, self._choices = program, len(profits)
        self._highs = _new_highs({} if most_nodes is None else {"mip_max_nodes": most_nodes})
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

    def require(self, rows: Ints, *, least: float = -math.inf, most: float = math.inf) -> None:
        """Limit how many of these rows may be taken."""
        self._highs.addRow(least, most, len(rows), rows.astype(np.int32), np.ones(len(rows)))

    def solve(self, start: list[int] | None, seconds_left: Callable[[], float]) -> Answer:
        """Search until the optimum or the end of the time. `start`, if given, must meet every requirement so far."""
        import highspy

        highs, statuses = self._highs, highspy.HighsModelStatus
        highs.setOptionValue("time_limit", max(seconds_left(), 0.0))
        if start is not None:
            point: Any = highspy.HighsSolution()
            point.col_value = self._program.point(start)
            highs.setSolution(point)
        search = _Search(highs, self._choices)
        if not search.run(seconds_left):
            return Answer(search.rows, search.bound, False)
        status, solution, info = highs.getModelStatus(), highs.getSolution(), highs.getInfo()
        if status == statuses.kInfeasible and start is None:
            return Answer([], -1, True)
        if (
            status not in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt, statuses.kSolutionLimit)
            or not info.valid
        ):
            return Answer(search.rows, math.inf, False)
        rows = _taken(solution.col_value, self._choices) if solution.value_valid else []
        return Answer(rows, _whole_bound(info.mip_dual_bound), status == statuses.kOptimal)


class _Search:
    """One run of HiGHS, in a thread of its own, with the latest rows and bound that it has reported.

    HiGHS hears no interruption while it solves a linear programme, which can take minutes. It is then left behind, to
    end at its next poll. The thread is no daemon: one that returned to Python during shutdown would abort the process.
    """

    def __init__(self, highs: Any, choices: int) -> None:
        self.rows: list[int] = []
        self.bound: float = math.inf
        self._highs, self._choices = highs, choices
        self._give_up_at = math.inf
        self._returned = threading.Event()

    def run(self, seconds_left: Callable[[], float]) -> bool:
        """Whether HiGHS has returned."""
        threading.Thread(target=self._work, name="edgewise-highs", daemon=False).start()
        try:
            while not self._returned.wait(_GLANCE_SECONDS) and time.monotonic() < self._give_up_at:
                if seconds_left() <= 0:
                    self._give_up_at = min(self._give_up_at, time.monotonic() + _GRACE_SECONDS)
        finally:
            self._give_up_at = 0.0
        return self._returned.is_set()

    def _work(self) -> None:
        try:
            self._highs.cbMipInterrupt.subscribe(self._poll)
            self._highs.cbMipImprovingSolution.subscribe(self._note_rows)
            self._highs.run()
            self._highs.clearCallbacks()
        finally:
            self._returned.set()

    def _poll(self, event: Any) -> None:
        self.bound = _whole_bound(event.data_out.mip_dual_bound)
        event.interrupt(self._give_up_at < math.inf)

    def _note_rows(self, event: Any) -> None:
        self.rows = _taken(event.data_out.mip_solution, self._choices)


def _taken(values: Any, choices: int) -> list[int]:
    rows: list[int] = np.flatnonzero(np.asarray(values)[:choices] > 0.5).tolist()
    return rows


def _whole_bound(least_cost: float) -> float:
    return math.floor(_BLUR - least_cost) if math.isfinite(least_cost) else math.inf
