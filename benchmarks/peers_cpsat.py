"""Two models for CP-SAT, which runs on all cores.

One is HiGHS's model. The other, for lines, has optional intervals under no-overlap and cumulative.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from algorithms.arrays import rows_by_resource
from algorithms.central.program import Program
from algorithms.model.instances import Instances, Intervals


def with_binaries(instances: Instances, seconds: float) -> list[int]:
    """A 0/1 variable for each instance, under the constraints that HiGHS gets."""
    program, model = Program(instances), cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in range(len(instances))]
    variables = taken + [model.new_int_var(0, int(most), "") for most in program.column_upper[len(taken) :]]
    first, constraints, values = program.matrix()
    columns = np.arange(len(variables)).repeat(np.diff(first))
    members = rows_by_resource(constraints, len(program.upper))
    for entries, least, most in zip(members, program.lower, program.upper, strict=True):
        terms = [variables[column] for column in columns[entries]]
        total = cp_model.LinearExpr.weighted_sum(terms, values[entries].astype(np.int64).tolist())
        model.add(total == int(most) if least == most else total <= int(most))
    solver = _maximise(model, instances, taken, list(range(len(instances))), seconds)
    return [row for row, variable in enumerate(taken) if solver.value(variable)] if solver else []


def with_intervals(instances: Instances, seconds: float) -> list[int]:
    """On lines: an optional interval for each window, resource and duration, under no-overlap or cumulative."""
    place, model = instances.geometry, cp_model.CpModel()
    assert isinstance(place, Intervals)
    options: dict[tuple[int, int, int], dict[int, int]] = defaultdict(dict)
    columns = (instances.offer, instances.resource, place.duration, place.start - place.start.min())
    for row, (offer, resource, duration, time) in enumerate(zip(*(each.tolist() for each in columns), strict=True)):
        options[offer, resource, duration][time] = row

    taken, starts, by_demand, by_resource = [], [], defaultdict(list), defaultdict(list)
    examples = [next(iter(rows.values())) for rows in options.values()]
    for ((_, resource, duration), rows), demand in zip(
        options.items(), instances.demand[examples].tolist(), strict=True
    ):
        taken.append(model.new_bool_var(""))
        starts.append(model.new_int_var_from_domain(cp_model.Domain.from_values(list(rows)), ""))
        interval = model.new_optional_fixed_size_interval_var(starts[-1], duration, taken[-1], "")
        by_demand[demand].append(taken[-1])
        by_resource[resource].append((interval, int(instances.height[demand])))
    for alternatives in by_demand.values():
        model.add_at_most_one(alternatives)
    for resource, jobs in by_resource.items():
        capacity = int(instances.capacity[resource])
        # Where there is less room than the capacity, a fixed interval takes the difference.
        room = instances.room[instances.first_position[resource] : instances.first_position[resource + 1]].tolist()
        for (begin, end), left in zip(pairwise((place.cuts[resource] - place.start.min()).tolist()), room, strict=True):
            if left < capacity:
                jobs.append((model.new_fixed_size_interval_var(begin, end - begin, ""), capacity - left))
        model.add_no_overlap([interval for interval, height in jobs if 2 * height > capacity])
        if any(2 * height <= capacity for _, height in jobs):
            model.add_cumulative([interval for interval, _ in jobs], [height for _, height in jobs], capacity)

    solver = _maximise(model, instances, taken, examples, seconds)
    choices = zip(options.values(), taken, starts, strict=True)
    return [rows[solver.value(start)] for rows, chosen, start in choices if solver.value(chosen)] if solver else []


def _maximise(
    model: cp_model.CpModel, instances: Instances, taken: list[Any], rows: list[int], seconds: float
) -> cp_model.CpSolver | None:
    """The solver, if it found a schedule."""
    profits = instances.row_profit[rows].tolist()
    weights = [round(profit) for profit in profits] if instances.whole_profits else profits
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, weights))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    return solver if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
