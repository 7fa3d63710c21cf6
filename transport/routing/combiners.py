"""The calls that are combined in transit. Each takes the speakers and their values, and gives each speaker's answer."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import compress
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias

import numpy as np

from transport.messages import ANY, MAXIMUM, MINIMUM, SUM
from transport.routing.neighbourhoods import Neighbourhood

Combiner: TypeAlias = Callable[[Neighbourhood, Sequence[int], Sequence[Any]], Sequence[Any]]


class CallError(Exception):
    """Calls that cannot be routed. The text has a `{}` for each of the nodes."""

    def __init__(self, text: str, *nodes: int, invariant: str = "a working backend") -> None:
        super().__init__(text)
        self.text, self.nodes, self.invariant = text, nodes, invariant


def _extremes(kind: str, neighbourhood: Neighbourhood, nodes: Sequence[int], values: Sequence[Any]) -> list[Any]:
    try:
        if set(map(type, values)) in ({int}, {float}) and (numbers := np.array(values)).dtype == type(values[0]):
            order = np.argsort(numbers, kind="stable").tolist()
        else:
            order = sorted(range(len(values)), key=values.__getitem__)
    except Exception as error:
        odd = next((index for index, value in enumerate(values) if type(value) is not type(values[0])), -1)
        text = f"the values given to {kind}, as by {{}} and {{}}, cannot be compared: {_literal(error)}"
        raise CallError(text, nodes[0], nodes[odd]) from None
    first = neighbourhood.first_heard(nodes, order if kind == MINIMUM else order[::-1])
    return list(map([*values, None].__getitem__, first))


def _any(neighbourhood: Neighbourhood, nodes: Sequence[int], flags: Sequence[bool]) -> list[bool]:
    return neighbourhood.reached(list(compress(nodes, flags)), nodes)


def _sums(neighbourhood: Neighbourhood, nodes: Sequence[int], values: Sequence[Any]) -> list[Any]:
    """Summed exactly and rounded once, so that the order of the terms cannot matter."""
    ratios = list(map(_ratio, nodes, values))
    unit = math.lcm(*{denominator for _, denominator in ratios})
    scaled = {node: top * (unit // bottom) for node, (top, bottom) in zip(nodes, ratios, strict=True)}
    totals, kinds = neighbourhood.sums(scaled, nodes), set(map(type, values))
    if all(issubclass(kind, Integral | np.bool_) for kind in kinds):
        return totals
    if all(issubclass(kind, Rational) for kind in kinds):
        return [Fraction(total, unit) for total in totals]
    if all(issubclass(kind, Integral | Decimal) for kind in kinds):
        return [Decimal(total) / unit for total in totals]
    try:
        return [total / unit for total in totals]
    except OverflowError:
        raise CallError("the values given to sum, as by {}, add up to more than a float holds", nodes[0]) from None


def _ratio(node: int, value: Any) -> tuple[int, int]:
    if type(value) is float and math.isfinite(value):
        return value.as_integer_ratio()
    if isinstance(value, int | Integral | np.bool_):
        return int(value), 1
    if isinstance(value, Real | Decimal) and math.isfinite(value):
        ratio: tuple[int, int] = value.as_integer_ratio()  # type: ignore[union-attr]
        return ratio
    raise CallError(f"{{}} gave sum {_literal(repr(value)[:60])}, which is not a finite number", node)


def _literal(text: object) -> str:
    return str(text).replace("{", "{{").replace("}", "}}")


COMBINERS: dict[str, Combiner] = {
    MINIMUM: partial(_extremes, MINIMUM),
    MAXIMUM: partial(_extremes, MAXIMUM),
    ANY: _any,
    SUM: _sums,
}
