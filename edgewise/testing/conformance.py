"""`check_mis`: is a backend right, and what does it cost?"""

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from statistics import fmean
from typing import NamedTuple

import attrs
import networkx as nx

from agents.errors import BackendError
from algorithms.errors import InputError
from algorithms.mis.node import Backend
from edgewise.arguments import check_choice, checked_integer
from edgewise.framework.backends import find_backend, recorded_name
from edgewise.framework.faults import Faults
from edgewise.framework.simulation import run_mis
from edgewise.outages import Crash
from edgewise.results.records import Stats
from edgewise.results.verification import VerificationError
from edgewise.testing.graphs import FAMILIES, ID_ORDERS, Family, Graph, dressed, every_graph, simpler_graphs
from edgewise.testing.shrinking import smallest_failing

_EXHAUSTIVE_SIZE = 4
_SIZES = (9, 40)
# Shrinking a run that never ends would otherwise wait out the whole limit for each smaller graph.
_SHRINKING_PATIENCE = 0.03


class MisCheckError(VerificationError):
    """The backend is wrong on `graph` with `seed`. No graph with one vertex or edge fewer was seen to fail."""

    def __init__(self, graph: Graph, seed: int, error: BackendError, restarts: Sequence[int] = ()) -> None:
        self.graph, self.seed = graph, seed
        weights = nx.get_node_attributes(graph, "weight")
        lines = [
            str(error),
            f"A smallest failing graph (vertices: {len(graph)}, edges: {graph.number_of_edges()}), with seed {seed}:",
            f"    graph = networkx.empty_graph({sorted(graph)})",
            f"    graph.add_edges_from({sorted(tuple(sorted(edge)) for edge in graph.edges)})",
            *([f"    networkx.set_node_attributes(graph, {weights}, 'weight')"] if weights else []),
        ]
        if restarts:
            lines.append(f"    crashes = [edgewise.Crash(v, at, ticks=1) for v in graph for at in {list(restarts)}]")
        faults = ", faults=edgewise.Faults(crashes=crashes)" if restarts else ""
        lines.append(f"    edgewise.run_mis(graph, backend, seed={seed}{faults})")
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


def check_mis(backend: Backend | str, *, seeds: int = 8, families: str | Iterable[str] | None = None) -> MisReport:
    """Try the backend on every graph of up to four vertices, then on families of graphs under hostile orders of ids.

    On some graphs all nodes are also restarted, to see that the same messages make them do the same again.

    Args:
        families: Try only graphs of these kinds: "empty", "path", "ring", "star", "tree", "clique", "grid", "random"
            or "interval". Any graph may be drawn at random, so "random" rules none out. The backend meets no other
            graph, even while a failure is shrunk.

    Raises:
        MisCheckError: With a smallest failing graph, and the seed.
    """
    check = _Check(find_backend(backend), range(checked_integer("seeds", seeds, least=1)), _named(families))
    measured: dict[str, list[tuple[Stats, Stats]]] = {family: [] for family in check.families}
    runs = 0
    for graph, seed, with_restarts, family in check.cases():
        runs += 1
        outcome = check.attempt(graph, seed, with_restarts)
        if isinstance(outcome, _Failure):
            raise MisCheckError(*check.smallest(graph, outcome)) from outcome.error.__cause__
        if family:
            measured[family].append((outcome, run_mis(graph, "luby", seed).stats))
    costs = [
        FamilyCost(
            family,
            *(fmean(getattr(pair[who], what) for pair in pairs) for who in (0, 1) for what in ("rounds", "messages")),
        )
        for family, pairs in measured.items()
    ]
    return MisReport(recorded_name(backend), runs, costs)


def _named(families: str | Iterable[str] | None) -> dict[str, Family]:
    if families is None:
        return FAMILIES
    names = list(families) if isinstance(families, Iterable) and not isinstance(families, str) else [families]
    if not names:
        raise InputError(f"families is empty; name some of {', '.join(FAMILIES)}, or leave it out for all")
    for name in names:
        check_choice("family", name, FAMILIES)
    return {name: FAMILIES[name] for name in names}


class _Case(NamedTuple):
    """The `family` is named where the case counts towards its cost."""

    graph: Graph
    seed: int
    with_restarts: bool
    family: str | None = None


class _Failure(NamedTuple):
    """`restarts` are the rounds in which all nodes were restarted."""

    seed: int
    error: BackendError
    restarts: Sequence[int]


@attrs.frozen
class _Check:
    """One backend on trial. It never meets a graph outside the `families`."""

    backend: Backend
    seeds: range
    families: Mapping[str, Family]

    def allows(self, graph: Graph) -> bool:
        return self.families is FAMILIES or any(family.contains(graph) for family in self.families.values())

    def cases(self) -> Iterator[_Case]:
        """Smallest first."""
        for size in range(1, _EXHAUSTIVE_SIZE + 1):
            for graph in filter(self.allows, every_graph(size)):
                yield from (_Case(graph, seed, with_restarts=seed == 0) for seed in self.seeds[:2])
        for size, (name, family), order in product(_SIZES, self.families.items(), ID_ORDERS):
            for seed in self.seeds if size == _SIZES[0] else self.seeds[:2]:
                rng = random.Random(f"{name}/{size}/{order}/{seed}")
                graph = dressed(family.build(size, rng), order, weighted=seed % 2 == 1, rng=rng)
                yield _Case(graph, seed, order == "shuffled" and seed < 2, name if size == _SIZES[-1] else None)

    def attempt(self, graph: Graph, seed: int, with_restarts: bool, patience: float = 1.0) -> Stats | _Failure:
        """The cost of a calm run, unless that fails or the run with restarts does."""
        restarts: list[int] = []
        try:
            stats = run_mis(graph, self.backend, seed, mis_patience=patience).stats
            if with_restarts:
                # A backend that is not deterministic may end sooner this time, so the last round alone would not do.
                restarts = sorted({1, stats.rounds // 2, stats.rounds - 1} - {0})
                crashes = [Crash(vertex, round_, ticks=1) for vertex in graph for round_ in restarts]
                run_mis(graph, self.backend, seed, faults=Faults(crashes=crashes), mis_patience=patience)
        except BackendError as error:
            return _Failure(seed, error, restarts)
        return stats

    def smallest(self, graph: Graph, failure: _Failure) -> tuple[Graph, int, BackendError, Sequence[int]]:
        """A failing graph that is no larger than this one, with its failure."""
        endless = failure.error.invariant == "termination"

        def fails(candidate: Graph, patience: float = _SHRINKING_PATIENCE if endless else 1.0) -> _Failure | None:
            seeds = [failure.seed] if endless else self.seeds
            outcomes = (self.attempt(candidate, seed, bool(failure.restarts), patience) for seed in seeds)
            return next((outcome for outcome in outcomes if isinstance(outcome, _Failure)), None)

        smallest, found = smallest_failing(
            graph, failure, lambda larger: filter(self.allows, simpler_graphs(larger)), fails
        )
        if endless and smallest is not graph:
            confirmed = fails(smallest, 1.0)
            smallest, found = (smallest, confirmed) if confirmed else (graph, failure)
        return smallest, *found
