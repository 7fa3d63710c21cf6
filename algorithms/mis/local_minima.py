"""The step that the deterministic backends share: a node joins if its rank is the least in its neighbourhood.

Both open with two such passes that use the ids as ranks, which settles every isolated node and every clique. If degrees
may reach 512, about log Δ passes follow with the ids' bits reversed, as talking pair by pair is then costly.
"""

from algorithms.mis.node import Node

_OPENING_PASSES = 2
_DENSE_DEGREE = 512


async def least_joins(node: Node, rank: int) -> bool | None:
    """Whether the node joined, or None if it is still undecided after these two rounds. Neighbours' ranks differ."""
    least = await node.minimum(rank)
    if least is None:
        return True
    joined = rank < least
    return joined if await node.any(joined) or joined else None


def mirrored(number: int, limit: int) -> int:
    """The bits in reverse. As a rank this parts consecutive numbers, which would wait for one another in a chain."""
    return int(f"{number:0{limit.bit_length()}b}"[::-1], 2)


async def opening(node: Node) -> bool | None:
    """Settle what the ids alone settle at once, such as any clique, before anything is paid per pair.

    Where degrees may be very high, log Δ more passes cost a node far less than one message to each neighbour.
    """
    for _ in range(_OPENING_PASSES):
        if (joined := await least_joins(node, node.id)) is not None:
            return joined
    for _ in range(node.degree_limit.bit_length() if node.degree_limit >= _DENSE_DEGREE else 0):
        if (joined := await least_joins(node, mirrored(node.id, node.id_limit))) is not None:
            return joined
    return None
