"""Treats the timelines as one knapsack: a single price for all time and room, and the densest jobs first.

The longer the windows, the less it matters where a job lies, and the nearer both come to the best.

On a table that does not have many options it ends the work only if it proves the optimum.
"""

import numpy as np

from algorithms.arrays import range_totals
from algorithms.central.packing import first_fit
from algorithms.central.stopping import Stop
from algorithms.model.certificate import Prices, Solution, improved, payments
from algorithms.model.instances import Instances, Intervals


def as_knapsack(instances: Instances, start: Solution, stop: Stop) -> Solution:
    """A solution of a line problem that is no worse than `start`."""
    rows = first_fit(instances, np.argsort(-instances.density, kind="stable"), stop)
    return improved(instances, start, rows=rows, prices=flat_prices(instances))


def flat_prices(instances: Instances) -> Prices:
    """The rate at which the jobs that can afford it just fill the timelines, charged on every position in use."""
    assert isinstance(instances.geometry, Intervals)
    starts, stops = instances.range_start, instances.range_stop
    is_held = range_totals(starts, stops, np.ones_like(starts), instances.position_count) > 0
    widths = np.concatenate([np.diff(cuts) for cuts in instances.geometry.cuts]).astype(object)
    areas = widths * instances.room.astype(object) * is_held
    areas = (areas / areas.max()).astype(np.float64)
    has_narrow = np.bincount(instances.resource, ~instances.wide, len(instances.capacity)) > 0
    shared = areas * has_narrow.repeat(np.diff(instances.first_position))
    exclusive = areas - shared

    sizes = np.maximum(payments(instances, Prices(shared, exclusive)), 1e-30)
    first_rows = instances.first_row[:-1][np.diff(instances.first_row) > 0]
    rates = np.maximum.reduceat(instances.row_profit / sizes, first_rows)
    order = np.argsort(-rates, kind="stable")
    fitting = np.searchsorted(np.minimum.reduceat(sizes, first_rows)[order].cumsum(), areas.sum())
    rate = np.append(rates[order], 0.0)[fitting]
    return Prices(rate * shared, rate * exclusive)
