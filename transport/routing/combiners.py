"""The calls that are combined in transit. Each takes the speakers and their values, and gives each speaker's answer."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from itertools import compress
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias

import numpy as np

from transport.messages import ANY, MAXIMUM, MINIMUM, SUM
from transport.routing.neighbourhoods import Neighbourhood

Combiner: TypeAlias = Callable[[Neighbourhood, Sequence[int], Sequence[Any]], Sequence[Any]]

# The types that are not integers, as flags: fractions and decimals together make floats.
_FRACTION, _DECIMAL, _FLOAT = 1, 2, 3


class CallError(Exception):
    """Calls that cannot be routed. The text has a `{}` for each of the nodes."""

    def __init__(self, text: str, *nodes: int, invariant: str = "a working backend") -> None:
        super().__init__(text)
        self.text, self.nodes, self.invariant = text, nodes, invariant


def preference(kind: str, nodes: Sequence[int], values: Sequence[Any]) -> list[int]:
    """The indices of the values, with that first which would win: the least for a minimum, and else the greatest."""
    try:
        if set(map(type, values)) in ({int}, {float}) and (numbers := np.array(values)).dtype == type(values[0]):
            order = np.argsort(numbers, kind="stable").tolist()
        else:
            order = sorted(range(len(values)), key=values.__getitem__)
    except Exception as error:
        odd = next((index for index, value in enumerate(values) if type(value) is not type(values[0])), -1)
        text = f"the values given to {kind}, as by {{}} and {{}}, cannot be compared: {_literal(error)}"
        raise CallError(text, nodes[0], nodes[odd]) from None
    return order if kind == MINIMUM else order[::-1]


def _extremes(kind: str, neighbourhood: Neighbourhood, nodes: Sequence[int], values: Sequence[Any]) -> list[Any]:
    first = neighbourhood.first_heard(nodes, preference(kind, nodes, values))
    return list(map([*values, None].__getitem__, first))


def _any(neighbourhood: Neighbourhood, nodes: Sequence[int], flags: Sequence[bool]) -> list[bool]:
    return neighbourhood.reached(list(compress(nodes, flags)), nodes)


def _sums(neighbourhood: Neighbourhood, nodes: Sequence[int], values: Sequence[Any]) -> list[Any]:
    """Summed exactly and rounded once, so that the order of the terms cannot matter.

    A sum has the type that the listener's own number and its neighbours' have in common, and else is a float.
    """
    ratios = list(map(_ratio, nodes, values))
    unit = math.lcm(*{denominator for _, denominator in ratios})
    scaled = {node: top * (unit // bottom) for node, (top, bottom) in zip(nodes, ratios, strict=True)}
    types = [_type_flags(kind) for kind in map(type, values)]
    if len(set(types)) > 1:
        for flag in (_FRACTION, _DECIMAL):
            reached = neighbourhood.reached([node for node, own in zip(nodes, types, strict=True) if own & flag], nodes)
            types = [own | flag * near for own, near in zip(types, reached, strict=True)]
    totals = neighbourhood.sums(scaled, nodes)
    return [_quotient(node, total, unit, flags) for node, total, flags in zip(nodes, totals, types, strict=True)]


@cache
def _type_flags(kind: type) -> int:
    if issubclass(kind, Integral | np.bool_):
        return 0
    return _FRACTION if issubclass(kind, Rational) else _DECIMAL if issubclass(kind, Decimal) else _FLOAT


def _quotient(node: int, total: int, unit: int, flags: int) -> Any:
    if flags == _FLOAT:
        try:
            return total / unit
        except OverflowError:
            raise CallError("the values given to sum, as by {}, add up to more than a float holds", node) from None
    return Fraction(total, unit) if flags == _FRACTION else Decimal(total) / unit if flags else total // unit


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
