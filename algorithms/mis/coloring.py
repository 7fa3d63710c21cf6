"""A deterministic MIS from Linial's colouring: O(Δ² + log* n) rounds, for degrees up to Δ and ids below n.

The ids are the first colouring. In a reduction, a node reads each colour as a polynomial of degree d over a field of q
> dΔ elements. Its new colour is a point on its own polynomial and on no neighbour's, which leaves q² colours. That
repeats while it shrinks the palette: to 25 colours on a path, and not at all once Δ² reaches n.

The colours then join in the order of their reversed bits. A node waits only for the earlier colours among its own
neighbours, so unused colours cost nothing.
"""

import math
from collections.abc import Iterable
from functools import lru_cache

from algorithms.mis.local_minima import least_joins, mirrored, opening
from algorithms.mis.node import Node


async def coloring(node: Node) -> bool:
    """Shrink the ids to a small palette; then the colour classes join in turn.

    >>> import edgewise, networkx
    >>> edgewise.run_mis(networkx.path_graph(1000), coloring).stats.rounds < 20
    True
    """
    if (joined := await opening(node)) is not None:
        return joined
    # Any fixed order of the classes will do. This one suits sorted ids, should the palette not have shrunk.
    turn = mirrored(*await linial_colour(node))
    # A node waits only for the earlier classes among its own neighbours.
    while joined is None:
        joined = await least_joins(node, turn)
    return joined


async def linial_colour(node: Node) -> tuple[int, int]:
    """A colour that no neighbour has, and a bound above every colour. Each reduction is one exchange."""
    colour, palette = node.id, node.id_limit
    while prime := _field_size(palette, node.degree_limit):
        heard = await node.exchange(colour)
        colour, palette = _reduced(colour, set(heard.values()), prime), prime * prime
    return colour, palette


def _reduced(colour: int, others: Iterable[int], prime: int) -> int:
    """Read each colour's digits as a polynomial. The new colour is a point on this one's graph and on no other's."""
    return next(
        x * prime + y
        for x in range(prime)
        if (y := _evaluate(colour, x, prime)) not in (_evaluate(other, x, prime) for other in others)
    )


def _evaluate(colour: int, x: int, prime: int) -> int:
    value, power = 0, 1
    while colour and power:
        colour, digit = divmod(colour, prime)
        value, power = value + digit * power, power * x % prime
    return value % prime


@lru_cache(maxsize=256)
def _field_size(palette: int, degree_limit: int) -> int | None:
    """The least prime with which a reduction works and shrinks the palette.

    Two polynomials of degree d agree at d points or fewer, so a field of more than d × Δ points has one to spare.
    """
    size = max(degree_limit + 1, 2)
    while size * size < palette:
        degree = (size - 1) // max(degree_limit, 1)
        if size ** (degree + 1) >= palette and all(size % factor for factor in range(2, math.isqrt(size) + 1)):
            return size
        size += 1
    return None
