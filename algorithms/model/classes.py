"""Wide and narrow instances: each class has its own run, and each resource keeps the better of the two."""

from enum import IntEnum

import numpy as np

from algorithms.model.fields import Exact
from algorithms.model.instances import Instances


class HeightClass(IntEnum):
    """In the order in which they run. A wide instance takes more than half of its resource's capacity."""

    WIDE = 0
    NARROW = 1


def classes_present(instances: Instances) -> list[HeightClass]:
    wide = instances.wide
    return [each for each, found in zip(HeightClass, (wide.any(), not wide.all()), strict=True) if found]


def has_demand_of_both_classes(instances: Instances) -> bool:
    """Such a demand, once the wide run serves it, sits out the narrow run. That adds 1 to the ratio."""
    return bool(np.intersect1d(instances.demand[instances.wide], instances.demand[~instances.wide]).size)


def better_class(wide_profit: Exact, narrow_profit: Exact) -> HeightClass:
    """The class that a resource keeps, given what each earns on it."""
    return HeightClass.WIDE if wide_profit >= narrow_profit else HeightClass.NARROW
