"""Profits as integers, for the solvers that must compare them exactly."""

import math
from fractions import Fraction

import numpy as np

from algorithms.model.instances import Instances


def whole_profits(instances: Instances) -> tuple[list[int], Fraction]:
    """Each offer's profit as a multiple of the largest unit that divides them all, and that unit.

    An offer with no rows counts as 0.
    """
    placeable = (np.bincount(instances.offer, minlength=len(instances.offer_profit)) > 0).tolist()
    profits = [profit if counts else 0 for profit, counts in zip(instances.offer_profit, placeable, strict=True)]
    scale = math.lcm(*{profit.denominator for profit in profits})
    scaled = [profit.numerator * (scale // profit.denominator) for profit in profits]
    divisor = math.gcd(*scaled) or 1
    return [profit // divisor for profit in scaled], Fraction(divisor, scale)
