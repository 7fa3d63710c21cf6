"""Simulated annealing among the rows that the prices favour."""

import math

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.polish.effort import CHUNK, Effort
from algorithms.polish.merging import merge
from algorithms.polish.moves import adopt, anneal
from algorithms.polish.packing import NONE, Packing, demand_maxima, profit_of, renumbered, served, subset
from algorithms.polish.pricing import Relaxation
from algorithms.polish.state import ACCEPTED, MOVES, WORK, Guide, empty_state

K = dict(
    hot=0.3,
    cold=0.03,
    cycles=1,
    tau=0.5,
    cut=5,
    sp=0.3,
    k0=0.1,
    k1=0.3,
    k2=1.0,
    k3=1.0,
    k4=0.6,
    log=0,
    stages=200,
    tt=0.0,
)


def search(packing: Packing, relaxation: Relaxation, best: Ints, enough: float, key: int, effort: Effort) -> Ints:
    """A schedule at least as good as `best`. The search ends early if it earns `enough`."""
    fraction = np.minimum(relaxation.fraction, 1)
    doubt = fraction * (1 - fraction) + 1e-9 * fraction + 1e-30
    typical = math.exp((doubt * np.log(packing.profit)).sum() / doubt.sum())
    gap = relaxation.bound - profit_of(packing, best)
    scale = typical
    if K["log"]:
        print("typical", typical, "gap/doubt/typ", gap / doubt.sum() / typical, "doubt", doubt.sum())
    knobs = np.array([K[f"k{i}"] for i in range(10) if f"k{i}" in K], float)
    for cycle in range(int(K["cycles"])):
        gap = relaxation.bound - profit_of(packing, best)
        tau = K["tau"] * min(gap / doubt.sum(), typical) + K["tt"] * typical
        kept = relaxation.regret <= min(gap, K["cut"] * tau)
        kept[served(best)] = True
        rows = np.flatnonzero(kept)
        core = subset(packing, rows)
        guide = Guide(relaxation.paid[rows], relaxation.regret[rows], _holds(packing, relaxation)[rows])
        weight = np.exp(-guide.regret / tau)
        weight /= np.sqrt(np.maximum(np.bincount(core.demand, weight), 1))[core.demand]
        ends = weight.cumsum()
        proposals = np.searchsorted(ends, (np.arange(4 * len(rows)) + 0.5) * (ends[-1] / (4 * len(rows))))
        state = empty_state(core, (key + cycle * 0x9E3779B97F4A7C15) % 2**64)
        found = renumbered(best, kept)
        adopt(core, state, found)
        began = effort.used
        end = began + (1 - began) / (K["cycles"] - cycle)
        chunk = min(CHUNK, int(effort.work * (end - began) / K["stages"]))
        shown = 0
        while effort.allows(end) and profit_of(core, found) < enough:
            phase = (effort.used - began) / (end - began)
            temperature = scale * K["hot"] * (K["cold"] / K["hot"]) ** phase
            anneal(
                core,
                state,
                guide,
                proposals,
                temperature,
                K["sp"] * typical,
                chunk,
                math.inf
                if phase < 0.5
                else max(profit_of(core, found) - profit_of(core, state.chosen), 0)
                + 1e-12
                + (math.inf if len(rows) > 5000 else 0),
                knobs,
            )
            found = merge(core, found, state.chosen, state.room)
            effort.spend(state.counts[WORK] + 100_000, "searching")
            if K["log"] and phase * 10 >= shown:
                shown += 1
                print(
                    f"  T {temperature / scale:.4f} cur {profit_of(core, state.chosen) / relaxation.bound:.5f} best {profit_of(core, found) / relaxation.bound:.5f} core {len(rows)} acc {state.counts[ACCEPTED]} / {state.counts[MOVES]}"
                )
                state.counts[ACCEPTED] = state.counts[MOVES] = 0
        best = np.where(found == NONE, NONE, rows[found])
    return best


def _holds(packing: Packing, relaxation: Relaxation) -> Floats:
    """Each row's surplus over the next best thing that its demand could do, or zero."""
    surplus = packing.profit - relaxation.paid
    leading = np.flatnonzero(relaxation.regret <= 0)
    leading = leading[np.diff(packing.demand[leading], prepend=NONE) > 0]
    others = surplus.copy()
    others[leading] = 0
    return np.maximum(surplus - demand_maxima(packing, others)[packing.demand], 0)
