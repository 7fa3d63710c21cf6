"""Cycles of simulated annealing among the rows that the prices favour, each from the best schedule so far.

A row's *regret* is how far its surplus at the prices falls short of the best that its demand can do. The cycles differ
in how much regret they allow, and in temperature, which comes from the profits that the relaxation leaves undecided.
"""

import itertools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.polish.annealing.merging import merge
from algorithms.polish.annealing.moves import anneal, settle
from algorithms.polish.annealing.state import Guide, new_state
from algorithms.polish.effort import CHUNK, Effort
from algorithms.polish.packing import NONE, Packing, demand_maxima, profit_of, renumbered, served, subset
from algorithms.polish.pricing.relaxation import Relaxation
from algorithms.randomness import stream_key

# Temperatures, as parts of a typical profit.
_HOT, _WARM, _COLD = 0.4, 0.12, 0.015
_SIMMER = (0.17, 0.09)
# Work per row in a cycle. Below the least, a hot start has no time to cool; past the most, restarts pay better.
_LEAST_WORK, _MOST_WORK = 50_000, 200_000
_STAGES = 150
# How far successive cycles stray from the prices. Some optima need a row that the prices dislike.
_BREADTHS = (1.0, 0.7, 2.5)


@attrs.frozen
class _Scales:
    """The sizes from which temperatures are taken.

    `typical` is the profit of a row that the relaxation leaves undecided, and `gap` is the shortfall per such row.
    """

    typical: float
    gap: float


def search(
    packing: Packing, relaxation: Relaxation, best: Ints, enough: float, key: int, effort: Effort
) -> Iterator[Ints]:
    """Ever better schedules, beginning with `best`, until the effort is spent or one earns `enough`."""
    yield best
    for cycle in itertools.count():
        if not effort.allows(0.99) or profit_of(packing, best) >= enough:
            return
        kept, core, guide, scales = _core(packing, relaxation, best, _BREADTHS[cycle % len(_BREADTHS)])
        if effort.interrupted:
            return
        part, hot, cold = _plan(cycle, effort.remaining / len(core.demand))
        end = effort.used + part * (1 - effort.used)
        # Where the schedule must fall well short of the relaxation, it also freezes sooner.
        temperatures = (hot * scales.typical, max(cold * scales.typical, 0.06 * scales.gap))
        effort.spend(100 * len(packing.demand) + 200 * len(core.demand) + 200_000, "searching")
        found = _cool(core, guide, renumbered(best, kept), temperatures, end, enough, stream_key(key, cycle, 0), effort)
        best = np.where(found == NONE, NONE, np.flatnonzero(kept)[found])
        yield best


def _plan(cycle: int, work_per_row: float) -> tuple[float, float, float]:
    """The part of the remaining effort that this cycle takes, and its first and last temperatures."""
    if cycle == 0:
        # A short, cool cycle shows how much of the gap is real, and so which rows are worth the search.
        return min(0.1, _MOST_WORK / max(work_per_row, 1)), _WARM, _COLD
    cycles = max(1, math.ceil(work_per_row / _MOST_WORK), min(3 - cycle, int(work_per_row / _LEAST_WORK)))
    if cycle % 2 == 0 and cycle + cycles > 3:
        # With cycles to spare, some linger near freezing, where merges collect optima that cooling seldom ends in.
        return 1 / cycles, *_SIMMER
    return 1 / cycles, min(max(_HOT * math.sqrt(work_per_row / cycles / _LEAST_WORK), _WARM), _HOT), _COLD


def _core(
    packing: Packing, relaxation: Relaxation, best: Ints, breadth: float
) -> tuple[Flags, Packing, Guide, _Scales]:
    """The rows worth trying: which they are, their own table, and the guide to it."""
    fraction = np.minimum(relaxation.fraction, 1)
    doubt = fraction * (1 - fraction) + 1e-9 * fraction + 1e-30
    typical = math.exp((doubt * np.log(packing.profit)).sum() / doubt.sum())
    gap = max(relaxation.bound - profit_of(packing, best), 1e-9 * typical)
    scales = _Scales(typical, min(gap / float(doubt.sum()), typical))
    size = packing.profit / typical
    tolerance = 0.5 * breadth * scales.gap * np.sqrt(size)
    # No better schedule holds a row whose regret exceeds the whole gap.
    kept = relaxation.regret <= np.minimum(gap, 5 * tolerance)
    kept[served(best)] = True
    rows = np.flatnonzero(kept)
    core, regret = subset(packing, rows), relaxation.regret[rows]
    guide = Guide(
        paid=relaxation.paid[rows],
        regret=regret,
        hold=_holds(packing, relaxation)[rows],
        size=size[rows],
        proposals=_proposals(core, np.exp(-np.minimum(regret / tolerance[rows], 5))),
        noise=0.2 * typical,
        allowance=0.3 * breadth * (scales.gap + 0.1 * typical),
    )
    return kept, core, guide, scales


def _holds(packing: Packing, relaxation: Relaxation) -> Floats:
    """Each row's surplus over the next best thing that its demand could do, or zero."""
    surplus = packing.profit - relaxation.paid
    leading = np.flatnonzero(relaxation.regret <= 0)
    leading = leading[np.diff(packing.demand[leading], prepend=NONE) > 0]
    others = surplus.copy()
    others[leading] = 0
    return np.maximum(surplus - demand_maxima(packing, others)[packing.demand], 0)


def _proposals(core: Packing, weight: Floats) -> Ints:
    """Rows repeated in proportion to their weight, which is damped where a demand has many."""
    weight = weight / np.sqrt(np.maximum(np.bincount(core.demand, weight), 1))[core.demand]
    order = np.argsort(np.append(core.start, 0)[core.first_range[:-1]], kind="stable")
    ends = weight[order].cumsum()
    count = max(2 * len(order), min(100 * len(order), 16_000))
    return order.repeat(np.diff(np.floor(ends * (count / ends[-1])).astype(np.int64), prepend=0))


def _cool(
    core: Packing,
    guide: Guide,
    best: Ints,
    temperatures: tuple[float, float],
    end: float,
    enough: float,
    key: int,
    effort: Effort,
) -> Ints:
    """One cycle, which lasts until the fraction `end` of the effort is used."""
    state, settled = new_state(core, best, key), 0
    while settled < len(best) and not effort.interrupted:
        settled = settle(core, state, settled)
    began, (hot, cold) = effort.used, temperatures
    merge_work = 100_000 + 10 * (len(best) + len(core.capacity))
    stage_work = max(effort.remaining * (end - began) / max(1 - began, 1e-9) / _STAGES, 2 * merge_work)
    while effort.allows(end) and profit_of(core, best) < enough:
        stage_end = effort.spent + stage_work
        while effort.spent < stage_end and effort.allows(end):
            phase = min((effort.used - began) / (end - began), 1.0)
            # The last tenth is a quench. Large rows start hotter than small ones, or they would never move.
            temperature, bias = hot * (cold / hot) ** phase * min(1, 10.2 - 10 * phase), 1 - 0.7 * phase
            work = min(CHUNK, int(stage_end - effort.spent) + 1)
            effort.spend(anneal(core, state, guide, temperature, bias, work), "searching")
        best = merge(core, best, state.chosen, state.room)
        effort.spend(merge_work, "searching")
    return best
