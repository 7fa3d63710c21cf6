"""Grow a breadth-first tree from a root, and watch it grow round by round."""

from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import trio

import edgewise


class Place(NamedTuple):
    """Where a vertex is in the tree. The root has no parent."""

    parent: Hashable | None
    depth: int


async def breadth_first(node: edgewise.Node) -> Place | None:
    """Sleep until a neighbour calls, take it as parent, and call the others. The root's input is True."""
    place = Place(None, 0)
    if not node.input:
        callers = await node.wait(node.id_limit)
        if not callers:
            return None
        place = Place(callers[min(callers)], node.round)
    node.state["depth"] = place.depth
    await node.exchange(node.vertex)
    return place


async def watch(side: int) -> None:
    """Draw each vertex's depth on a grid, after three rounds and at the end."""
    grid, recording = nx.grid_2d_graph(side, side), edgewise.Recording()
    async with edgewise.open_simulation(grid, breadth_first, inputs={(2, 2): True}, observer=recording) as run:

        def draw() -> None:
            print(f"After round {run.round}:")
            for row in range(side):
                print(*(run.agent((row, column)).state.get("depth", ".") for column in range(side)))

        await run.until(lambda event: event.round == 2)
        draw()
        result = await run.finish()
        draw()
    print(f"The far corner: {result.outputs[side - 1, side - 1]}")
    edgewise.write_report(grid, result, "breadth_first_tree.html", recording, title="A breadth-first tree")
    print("To watch the run, open breadth_first_tree.html")


if __name__ == "__main__":
    trio.run(watch, 6)
