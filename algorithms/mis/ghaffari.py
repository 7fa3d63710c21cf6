"""Ghaffari's randomised MIS (arXiv 1506.05093), in which a node's time depends on its own degree alone.

Every undecided node volunteers with a chance that starts at ½. A volunteer with no volunteering neighbour joins, and
its neighbours leave. A node halves its chance if its neighbours' add up to 2 or more, and otherwise doubles it, up to
½. That sum is combined in transit, so memory follows the nodes and not the pairs.
"""

from algorithms.mis.node import Node


async def ghaffari(node: Node) -> bool:
    """Volunteer with a chance that falls while the neighbourhood is crowded; a volunteer with no rival joins.

    A node of degree d returns within O(log d + log 1/ε) rounds, with probability 1 − ε.

    >>> import edgewise, networkx
    >>> len(edgewise.run_mis(networkx.complete_graph(5), ghaffari).members)
    1
    """
    desire = 0.5
    while effective_degree := await node.sum(desire):
        marked = node.rng.random() < desire
        joined = not await node.any(marked) and marked
        if await node.any(joined) or joined:
            return joined
        desire = desire / 2 if effective_degree >= 2 else min(2 * desire, 0.5)
    # No neighbour is left, so there is no need to wait for luck.
    return True
