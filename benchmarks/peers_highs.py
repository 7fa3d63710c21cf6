"""The model for HiGHS: a 0/1 variable for each instance. It runs with presolve and without.

Capacity constraints stand only at maximal cliques that can overflow, with clique constraints on the wide instances.
Past about a million entries, running loads replace the plain matrix.
"""

import highspy
import numpy as np

from algorithms.central.program import Program
from algorithms.model.instances import Instances


def with_highs(instances: Instances, seconds: float, *, presolve: bool) -> list[int]:
    program, model, highs = Program(instances), highspy.HighsLp(), highspy.Highs()
    loads = len(program.column_upper) - len(instances)
    model.num_col_, model.num_row_ = len(program.column_upper), len(program.upper)
    model.col_cost_ = np.concatenate((-instances.row_profit, np.zeros(loads)))
    model.col_lower_, model.col_upper_ = np.zeros_like(program.column_upper), program.column_upper
    model.row_lower_, model.row_upper_ = program.lower, program.upper
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = program.matrix()
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(instances) + [highspy.HighsVarType.kContinuous] * loads
    highs.silent()
    for name, value in {"time_limit": seconds, "mip_rel_gap": 0.0, "presolve": "on" if presolve else "off"}.items():
        highs.setOptionValue(name, value)
    highs.passModel(model)
    highs.run()
    solution = highs.getSolution()
    values = np.array(solution.col_value[: len(instances)] if solution.value_valid else [])
    return np.flatnonzero(values > 0.5).tolist()
