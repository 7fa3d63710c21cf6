"""Wide and narrow instances: each class has its own run, and each resource keeps the better of the two."""

from enum import Enum, IntEnum, auto

import numpy as np

from algorithms.model.fields import Exact
from algorithms.model.instances import Instances, Intervals


class HeightClass(IntEnum):
    """A wide instance takes more than half of its resource's capacity, and any other is narrow. Wide ones run first."""

    WIDE = 0
    NARROW = 1


class RatioObstacle(Enum):
    """What keeps the proof of the two phases' ratio from going through. The bound holds regardless."""

    VARYING_ROOM = auto()
    RICHER_WHERE_NARROW = auto()
    PINNED_AT_A_LOSS = auto()


def ratio_obstacle(instances: Instances) -> RatioObstacle | None:
    """Why no ratio is proved for this table, or None if it is."""
    if instances.room_varies:
        return RatioObstacle.VARYING_ROOM
    if instances.total_profit(()) < 0:
        return RatioObstacle.PINNED_AT_A_LOSS
    if isinstance(instances.geometry, Intervals) and len(classes_present(instances)) == 2:
        # A demand that the wide run serves sits out the narrow run, so its wide profit must cover what it forgoes.
        wide, poorest = instances.wide, np.full(instances.demand_count, np.inf)
        np.minimum.at(poorest, instances.demand[wide], instances.row_profit[wide])
        if (instances.row_profit > poorest[instances.demand])[~wide].any():
            return RatioObstacle.RICHER_WHERE_NARROW
    return None


def classes_present(instances: Instances) -> list[HeightClass]:
    """The classes that have rows, in the order in which they run."""
    wide = instances.wide
    return [each for each, found in zip(HeightClass, (wide.any(), not wide.all()), strict=True) if found]


def has_demand_of_both_classes(instances: Instances) -> bool:
    """Such a demand, once the wide run serves it, sits out the narrow run. That adds 1 to the ratio."""
    return bool(((np.diff(instances.demand) == 0) & np.diff(instances.wide)).any())


def better_class(wide_profit: Exact, narrow_profit: Exact) -> HeightClass:
    """The class that a resource keeps, given what each earns on it."""
    return HeightClass.WIDE if wide_profit >= narrow_profit else HeightClass.NARROW
