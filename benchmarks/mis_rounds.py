"""Rounds and messages against graph size for the built-in MIS backends: `python -m benchmarks.mis_rounds`."""

import argparse
import math
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import networkx as nx

import edgewise
from benchmarks.measuring import print_table

Graph: TypeAlias = "nx.Graph[Any]"

BACKENDS = ("luby", "ghaffari", "coloring", "decomposition")
# The clique and the dense intervals have edges in proportion to the square of their size.
LARGEST_DENSE = 1024


def intervals(size: int, longest: int) -> Graph:
    """Interval i starts at time i, so the ids are sorted along the line."""
    rng = random.Random(0)
    graph: Graph = nx.empty_graph(size)
    for start in range(size):
        graph.add_edges_from((start, later) for later in range(start + 1, min(start + rng.randint(1, longest), size)))
    return graph


def grid(size: int) -> Graph:
    side = math.isqrt(size)
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


SPARSE: dict[str, Callable[[int], Graph]] = {
    "path": nx.path_graph,
    "grid": grid,
    "random, degree 8": lambda size: nx.gnm_random_graph(size, 4 * size, seed=0),
}
DENSE: dict[str, Callable[[int], Graph]] = {
    "dense intervals": lambda size: intervals(size, max(size // 4, 1)),
    "clique": nx.complete_graph,
}


def rows(sizes: Sequence[int]) -> Iterator[list[str]]:
    for family, build in (SPARSE | DENSE).items():
        for size in sizes:
            if family in SPARSE or size <= LARGEST_DENSE:
                graph = build(size)
                runs = [edgewise.run_mis(graph, backend).stats for backend in BACKENDS]
                costs = [cost for stats in runs for cost in (stats.rounds, stats.messages)]
                figures = [len(graph), graph.number_of_edges(), *costs, runs[-1].slept_rounds]
                yield [family, *(f"{figure:,}" for figure in figures)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[64, 256, 1024, 4096], help="numbers of nodes")
    headings = [f"`{backend}` {what}" for backend in BACKENDS for what in ("rounds", "messages")]
    print_table(["Graph", "Nodes", "Edges", *headings, "`decomposition` slept"], rows(parser.parse_args().sizes))


if __name__ == "__main__":
    main()
