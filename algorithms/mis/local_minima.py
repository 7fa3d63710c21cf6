"""The step that the deterministic backends share: a node joins if its rank is the least in its neighbourhood."""

from algorithms.mis.node import Node

_OPENING_PASSES = 2


async def least_joins(node: Node, rank: int) -> bool | None:
    """Whether the node joined, or None if it is still undecided after these two rounds. Neighbours' ranks differ."""
    least = await node.minimum(rank)
    if least is None:
        return True
    joined = rank < least
    return joined if await node.any(joined) or joined else None


async def opening(node: Node) -> bool | None:
    """Settle what the ids alone settle at once, such as any clique, before anything is paid per pair."""
    for _ in range(_OPENING_PASSES):
        if (joined := await least_joins(node, node.id)) is not None:
            return joined
    return None
