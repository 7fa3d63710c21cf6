"""Hypothesis strategies for small problems and for fault plans. They need the extra `testing`."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import networkx as nx

from algorithms.model.problem import Line, LineDemand, LineProblem, Problem, Tree, TreeDemand, TreeProblem, Window
from edgewise.framework.faults import Faults
from edgewise.generators import feature_names, with_features
from edgewise.outages import CONTROLLER, Crash, Cut, Partition
from edgewise.testing.plans import as_drawn, can_restart_controller
from edgewise.testing.subjects import Subject, deeds, edges, names

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy


def problems(
    kind: str | None = None, *, max_demands: int = 8, max_resources: int = 3, features: Iterable[str] = ()
) -> "SearchStrategy[Problem]":
    """Problems of the kind "tree" or "line", or of either: with access sets, mixed heights and differing capacities.

    Each problem draws some of the `features` of format 2 that its kind can have. They are those of `generate_line`.
    """
    from hypothesis import strategies as st

    capacities = st.sampled_from([1, 2, 4, 10])
    heights = st.sampled_from([1, 2, 3, Fraction(1, 2), Fraction(3, 10)])
    profits = st.integers(1, 60)

    @st.composite
    def problem(draw: "DrawFn") -> Problem:
        names = [f"r{number}" for number in range(draw(st.integers(1, max_resources)))]
        ids = [f"d{number}" for number in range(draw(st.integers(1, max_demands)))]
        access = st.none() | st.lists(st.sampled_from(names), min_size=1, unique=True)

        def terms() -> dict[str, Any]:
            return {"profit": draw(profits), "height": draw(heights), "resources": draw(access)}

        if (kind or draw(st.sampled_from(["line", "tree"]))) == "tree":
            size = draw(st.integers(2, 12))
            vertex = st.integers(0, size - 1)
            graphs: list[nx.Graph[int]] = [
                nx.Graph((child, draw(st.integers(0, child - 1))) for child in range(1, size)) for _ in names
            ]
            trees = [Tree(name, graph, draw(capacities)) for name, graph in zip(names, graphs, strict=True)]
            return TreeProblem(trees, [TreeDemand(name, draw(vertex), draw(vertex), **terms()) for name in ids])

        def job(name: str) -> LineDemand:
            duration = draw(st.integers(1, 8))
            releases = draw(st.lists(st.integers(0, 12), min_size=1, max_size=2))
            windows = [Window(release, release + duration + draw(st.integers(0, 2))) for release in releases]
            return LineDemand(name, duration=duration, windows=windows, **terms())

        return LineProblem([Line(name, draw(capacities)) for name in names], [job(name) for name in ids])

    @st.composite
    def featured(draw: "DrawFn") -> Problem:
        bare: Any = draw(problem())
        chosen = [name for name in feature_names(features, bare.kind, strict=False) if draw(st.booleans())]
        result: Problem = with_features(bare, chosen, draw(st.randoms(use_true_random=False)))
        return result

    features = feature_names(features, kind or "line", strict=False)
    return featured() if features else problem()


def fault_plans(
    problem: Subject, *, for_good: bool = True, recover: bool = True, last_round: int = 60, aimed: bool = False
) -> "SearchStrategy[Faults]":
    """Plans that name the problem's demands, or the graph's vertices and edges. The options are `random_faults`'s."""
    from hypothesis import strategies as st

    def one_of(choices: Sequence[Any]) -> "SearchStrategy[Any]":
        return st.sampled_from(choices) if choices else st.nothing()

    def some(outages: "SearchStrategy[Any]") -> "SearchStrategy[list[Any]]":
        return st.just([]) if outages.is_empty else st.lists(outages, max_size=3)

    name, round_, passing = one_of(names(problem)), st.integers(0, last_round), st.integers(0, 100)
    ticks = passing | st.none() if for_good else passing
    cut_off = st.nothing() if name.is_empty else st.lists(name, min_size=1, max_size=3, unique=True)
    crashes = st.builds(Crash, name, round_, ticks)
    if aimed:
        crashes |= st.builds(Crash, name, st.none(), ticks, one_of(deeds(problem)))
        if can_restart_controller(problem, recover):
            crashes |= st.builds(Crash, st.just(CONTROLLER), round_, passing)
    cuts = st.builds(
        lambda edge, *rest: Cut(edge[0], edge[1], *rest), one_of(edges(problem)), round_, ticks, st.booleans()
    )
    return st.builds(
        Faults,
        drop=st.sampled_from([0.0, 0.1, 0.3, 0.6]),
        duplicate=st.sampled_from([0.0, 0.2, 1.0]),
        delay=st.integers(0, 6),
        reorder=st.booleans(),
        recover=st.just(recover),
        partitions=some(st.builds(Partition, cut_off, round_, ticks, st.booleans())),
        crashes=some(crashes),
        cuts=some(cuts),
    ).map(as_drawn)
