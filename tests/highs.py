"""HiGHS on a model that shares no code with the solvers."""

import math

import highspy

from tests.problems import fitting_places, pinned_places, rooms


def by_highs(problem, *, whole, seconds=math.inf):
    """The optimum, or that of the relaxation which the prices bound, from a model that lists every edge or slot."""
    highs, cells, profit = highspy.Highs(), {}, 0
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", float(seconds))
    room = rooms(problem)
    for demand in problem.demands:
        for place in () if demand.pinned else fitting_places(problem, demand):
            chosen = highs.addBinary() if whole else highs.addVariable(0, 1)
            profit += float(place.profit) * chosen
            cells.setdefault(demand.id, []).append(chosen)
            for cell in place.cells if demand.height else ():
                share = float(demand.height / room(place.resource, cell))
                cells.setdefault((place.resource.id, cell, "shared"), []).append(share * chosen)
                if share > 0.5:
                    cells.setdefault((place.resource.id, cell, "exclusive"), []).append(chosen)
    for terms in cells.values():
        highs.addConstr(highs.qsum(terms) <= 1)
    highs.maximize(profit)
    return highs.getObjectiveValue() + float(sum(place.profit for _, place in pinned_places(problem)))
