"""`check_mis`: is a backend right, and what does it cost?"""

import random
from collections.abc import Iterator, Sequence
from statistics import fmean

import attrs
import networkx as nx

from agents.errors import BackendError
from algorithms.mis.node import Backend
from edgewise.arguments import checked_integer
from edgewise.framework.backends import find_backend, recorded_name
from edgewise.framework.simulation import run_mis
from edgewise.results.records import Stats
from edgewise.results.verification import VerificationError
from edgewise.testing.graphs import FAMILIES, ID_ORDERS, Graph, dressed, every_graph, simpler_graphs
from edgewise.testing.shrinking import shrink

_EXHAUSTIVE_SIZE = 4
_SIZES = (9, 40)
# Shrinking a run that never ends would otherwise wait out the whole limit for each smaller graph.
_SHRINKING_PATIENCE = 0.03


class MisCheckError(VerificationError):
    """The backend is wrong on `graph` with `seed`. No graph with one vertex or edge fewer was seen to fail."""

    def __init__(self, graph: Graph, seed: int, error: BackendError) -> None:
        self.graph, self.seed = graph, seed
        weights = nx.get_node_attributes(graph, "weight")
        lines = [
            str(error),
            f"A smallest failing graph (vertices: {len(graph)}, edges: {graph.number_of_edges()}), with seed {seed}:",
            f"    graph = networkx.empty_graph({sorted(graph)})",
            f"    graph.add_edges_from({sorted(tuple(sorted(edge)) for edge in graph.edges)})",
            *([f"    networkx.set_node_attributes(graph, {weights}, 'weight')"] if weights else []),
            f"    edgewise.run_mis(graph, backend, seed={seed})",
        ]
        super().__init__("\n".join(lines))


@attrs.frozen
class FamilyCost:
    """Means over the family's largest graphs."""

    family: str
    rounds: float
    messages: float
    luby_rounds: float
    luby_messages: float


@attrs.frozen
class MisReport:
    """Print it for a table."""

    backend: str
    runs: int
    costs: Sequence[FamilyCost]

    def __str__(self) -> str:
        lines = [
            f"{self.backend} passed: all {self.runs:,} runs gave a maximal independent set.",
            "",
            f"Means on about {_SIZES[-1]} vertices:",
            f"{'family':<10}{'rounds':>10}{'messages':>11}{'Luby rounds':>14}{'Luby messages':>15}",
        ]
        for each in self.costs:
            own = f"{each.family:<10}{each.rounds:>10.1f}{each.messages:>11,.0f}"
            lines.append(f"{own}{each.luby_rounds:>14.1f}{each.luby_messages:>15,.0f}")
        return "\n".join(lines)


def check_mis(backend: Backend | str, *, seeds: int = 8) -> MisReport:
    """Try the backend on every graph of up to four vertices, then on eight families under hostile orders of ids.

    Raises:
        MisCheckError: With a smallest failing graph, and the seed.
    """
    function, all_seeds = find_backend(backend), range(checked_integer("seeds", seeds, least=1))
    measured: dict[str, list[tuple[Stats, Stats]]] = {family: [] for family in FAMILIES}
    runs = 0
    for family, graph, seed in _cases(all_seeds):
        runs += 1
        try:
            stats = run_mis(graph, function, seed).stats
        except BackendError as error:
            raise _smallest_failure(function, graph, seed, error, all_seeds) from error.__cause__
        if family:
            measured[family].append((stats, run_mis(graph, "luby", seed).stats))
    costs = [
        FamilyCost(
            family,
            *(fmean(getattr(pair[who], what) for pair in pairs) for who in (0, 1) for what in ("rounds", "messages")),
        )
        for family, pairs in measured.items()
    ]
    return MisReport(recorded_name(backend), runs, costs)


def _cases(seeds: range) -> Iterator[tuple[str | None, Graph, int]]:
    """Smallest first. The family is named where the case counts towards its cost."""
    for size in range(1, _EXHAUSTIVE_SIZE + 1):
        for graph in every_graph(size):
            yield from ((None, graph, seed) for seed in seeds[:2])
    for size in _SIZES:
        for family, build in FAMILIES.items():
            for order in ID_ORDERS:
                for seed in seeds if size == _SIZES[0] else seeds[:2]:
                    rng = random.Random(f"{family}/{size}/{order}/{seed}")
                    graph = dressed(build(size, rng), order, weighted=seed % 2 == 1, rng=rng)
                    yield family if size == _SIZES[-1] else None, graph, seed


def _smallest_failure(backend: Backend, graph: Graph, seed: int, error: BackendError, seeds: range) -> MisCheckError:
    endless = error.invariant == "termination"

    def attempt(
        candidate: Graph, patience: float = _SHRINKING_PATIENCE if endless else 1.0
    ) -> tuple[int, BackendError] | None:
        for each in [seed] if endless else seeds:
            try:
                run_mis(candidate, backend, each, mis_patience=patience)
            except BackendError as found:
                return each, found
        return None

    smallest, failure = shrink(graph, (seed, error), simpler_graphs, attempt)
    if endless and smallest is not graph:
        confirmed = attempt(smallest, 1.0)
        smallest, failure = (smallest, confirmed) if confirmed else (graph, (seed, error))
    return MisCheckError(smallest, *failure)
