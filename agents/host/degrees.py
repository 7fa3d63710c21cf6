"""The nodes' `degree_limit` in a scheduling run. It is a public parameter, worked out centrally from the table."""

import numpy as np

from algorithms.arrays import Ints, groups
from algorithms.model.instances import Instances
from algorithms.model.rooted_tree import NO_EDGE
from algorithms.primal_dual.layers import Layering, Layers
from transport.routing.topics import Topics


def degree_limit(instances: Instances, layering: Layering) -> int:
    """The most instances of its own height class and epoch that conflict with any one. No others meet in an election.

    It reads every row, and not only this rank's, so that all ranks agree.
    """
    layers = layering.layers(np.arange(len(instances)))
    rivals = (rows for _, rows in groups(2 * layers.epoch + instances.wide))
    return max((Topics(_subscriptions(instances, layers, rows)).largest_degree() for rows in rivals), default=0)


def _subscriptions(instances: Instances, layers: Layers, rows: Ints) -> Ints:
    """The table of what these rows would subscribe to, were they all to stand in one election."""
    if layers.wings is None:
        starts, stops = instances.range_start[rows], instances.range_stop[rows]
    else:
        wings = layers.wings[rows].ravel()
        rows, starts = rows.repeat(2)[wings != NO_EDGE], wings[wings != NO_EDGE]
        stops = starts + 1
    return np.column_stack((rows, instances.demand[rows], instances.resource[rows], starts, stops))
