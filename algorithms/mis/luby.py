"""Luby's randomised MIS, in its random-priority form.

Every undecided node draws a rank. One whose rank is the least in its neighbourhood joins, and its neighbours leave.
"""

from algorithms.mis.node import Node


async def luby(node: Node) -> bool:
    """Draw a rank; the least in its neighbourhood joins, and its neighbours leave. O(log n) rounds, almost surely.

    >>> import edgewise, networkx
    >>> len(edgewise.run_mis(networkx.complete_graph(5), luby).members)
    1
    """
    while True:
        # The id breaks ties. A single integer is far cheaper to combine than a pair.
        rank = node.rng.getrandbits(30) * node.id_limit + node.id
        best = await node.minimum(rank)
        if best is None:
            return True
        joined = rank < best
        if await node.any(joined) or joined:
            return joined
