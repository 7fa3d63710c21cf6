"""The paper, claim by claim, in its own order."""

import math
import random
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import edgewise
from algorithms.model.expansion import expand
from algorithms.model.rooted_tree import NO_EDGE, RootedTree
from algorithms.primal_dual.decompositions import DECOMPOSITIONS, ideal
from algorithms.primal_dual.layers import layering
from edgewise import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from edgewise.events import RaiseEvent, StepEvent
from tests import naive
from tests.problems import brute_force, placements, random_problem

EXAMPLE = nx.Graph(
    [(1, 2), (2, 4), (2, 5), (5, 8), (8, 13), (5, 9), (8, 12), (1, 3), (3, 6), (3, 7), (6, 10), (6, 11), (7, 14)]
)


def six_edge_tree():
    """On this tree, the path from 1 to 7 has six critical edges under the paper's rule."""
    graph = nx.path_graph(range(1, 8))
    graph.add_edges_from([(2, 8), (6, 9)])
    graph.add_edges_from((8 if leaf < 25 else 9, leaf) for leaf in range(10, 32))
    return graph


def caterpillar(size, seed):
    rng = random.Random(seed)
    return nx.Graph((vertex, max(0, vertex - rng.choice([1, 1, 1, 2, 3, 7]))) for vertex in range(1, size))


NETWORKS = {
    "one edge": nx.path_graph(2),
    "path of 32": nx.path_graph(32),
    "star": nx.star_graph(9),
    "binary": nx.balanced_tree(2, 4),
    "the paper's example": EXAMPLE,
    "six critical edges": six_edge_tree(),
    **{f"random {seed}": nx.random_labeled_tree(45, seed=seed) for seed in range(4)},
    **{f"caterpillar {seed}": caterpillar(50, seed) for seed in range(3)},
}
each_network = pytest.mark.parametrize("graph", NETWORKS.values(), ids=NETWORKS)
each_decomposition = pytest.mark.parametrize("name", DECOMPOSITIONS)


def decomposed(graph, name):
    """The network on 0..n-1, its decomposition, and that as a networkx arborescence."""
    network = nx.convert_node_labels_to_integers(graph)
    decomposition = DECOMPOSITIONS[name](RootedTree.from_neighbours([list(network[v]) for v in range(len(network))]))
    parents = decomposition.tree.parent.tolist()
    return network, decomposition, nx.DiGraph((parent, v) for v, parent in enumerate(parents) if parent >= 0)


def layered(problem, name="ideal", published=False):
    """(the layering, and for each instance its epoch, the positions that it holds, and its critical positions)."""
    instances = expand(problem)
    plan = layering(instances, name, published=published)
    layers = plan.layers(np.arange(len(instances)))
    held = [
        {at for start, stop in instances.ranges_of(row) for at in range(start, stop)} for row in range(len(instances))
    ]
    critical = [[edge for edge in edges if edge != NO_EDGE] for edges in layers.critical.tolist()]
    return plan, layers, list(zip(layers.epoch.tolist(), held, critical, strict=True))


def all_pairs(graph):
    return TreeProblem([Tree("t", graph)], [TreeDemand(n, u, v) for n, (u, v) in enumerate(combinations(graph, 2))])


def assert_layered_property(rows):
    latest_first = sorted(rows, key=lambda row: -row[0])
    for epoch, held, critical in rows:
        assert set(critical) <= held
        for other_epoch, other, _ in latest_first:
            if other_epoch < epoch:
                break
            assert held.isdisjoint(other) or not other.isdisjoint(critical)


def observed(problem, kind, **options):
    events = []
    result = edgewise.solve(problem, improve="none", observer=events.append, **options)
    return result, [event for event in events if isinstance(event, kind)]


# Section 4.1: tree decompositions.


@each_network
@each_decomposition
def test_a_path_through_two_vertices_passes_their_common_ancestor(graph, name):
    network, _, tree = decomposed(graph, name)
    paths = dict(nx.all_pairs_shortest_path(network))
    assert nx.is_arborescence(tree)
    for (x, y), ancestor in nx.tree_all_pairs_lowest_common_ancestor(tree):
        assert ancestor in paths[x][y]


@each_network
@each_decomposition
def test_every_subtree_is_a_component_whose_neighbours_are_its_pivots(graph, name):
    network, decomposition, tree = decomposed(graph, name)
    for z in network:
        component = nx.descendants(tree, z) | {z}
        assert nx.is_connected(network.subgraph(component))
        assert set(decomposition.pivots[z]) - {z} == nx.node_boundary(network, component)


# Sections 4.2 and 4.3, Lemma 4.1: pivot size and depth.


@each_network
def test_pivot_sizes_and_depths(graph):
    root_fixing, balanced, best = (decomposed(graph, name)[1] for name in ("root-fixing", "balanced", "ideal"))
    log_n = math.floor(math.log2(len(graph)))
    assert root_fixing.pivot_size == 1
    assert balanced.pivot_size < balanced.depth <= log_n + 1
    assert best.pivot_size <= 2
    assert best.depth <= 2 * log_n + 1


def test_the_balanced_depth_exceeds_the_papers_bound_at_a_power_of_two():
    assert decomposed(nx.path_graph(32), "balanced")[1].depth == math.ceil(math.log2(32)) + 1


def test_the_example_has_the_decomposition_that_the_paper_describes():
    _, decomposition, tree = decomposed(EXAMPLE, "balanced")
    label = list(EXAMPLE)
    assert {label[z] for z in nx.descendants(tree, label.index(5))} == {9, 8, 2, 12, 13, 4}
    assert {label[pivot] for pivot in decomposition.pivots[label.index(2)]} == {1, 5}
    assert (decomposition.depth, decomposition.pivot_size) == (4, 2)


@each_network
def test_the_ideal_decomposition_equals_the_recursive_one(graph):
    network, decomposition, _ = decomposed(graph, "ideal")
    depth, _ = naive.ideal_decomposition(network)
    assert (decomposition.tree.depth + 1).tolist() == [depth[vertex] for vertex in range(len(network))]


def test_a_long_path_meets_no_recursion_limit():
    assert ideal(RootedTree(list(range(-1, 19_999)))).depth == 15


# Section 4.4, Lemmas 4.2 and 4.3: layered decompositions.


@each_network
@pytest.mark.parametrize(
    ("name", "published"), [("ideal", True), ("ideal", False), ("balanced", False), ("root-fixing", False)]
)
def test_the_layered_property_on_trees(graph, name, published):
    plan, _, rows = layered(all_pairs(graph), name, published)
    assert_layered_property(rows)
    assert max(epoch for epoch, _, _ in rows) < plan.epochs


@pytest.mark.parametrize(("published", "expected"), [(True, 6), (False, 5)])
def test_the_most_critical_edges_are_reached(published, expected):
    plan, _, [(_, _, critical)] = layered(
        TreeProblem([Tree("t", six_edge_tree())], [TreeDemand("d", 1, 7)]), published=published
    )
    assert len(critical) == plan.most_critical == expected


@each_network
def test_instances_of_one_epoch_overlap_exactly_when_they_share_a_wing(graph):
    _, layers, rows = layered(all_pairs(graph))
    wings = [set(pair) - {NO_EDGE} for pair in layers.wings.tolist()]
    for a, b in combinations(range(len(rows)), 2):
        if rows[a][0] == rows[b][0]:
            assert rows[a][1].isdisjoint(rows[b][1]) == wings[a].isdisjoint(wings[b])


# Section 7: the layered decomposition of a line.


def test_the_layered_property_on_lines():
    spans = list(combinations(range(20), 2))
    plan, _, rows = layered(LineProblem([Line("r")], [LineDemand(n, *span) for n, span in enumerate(spans)]))
    assert_layered_property(rows)
    assert [len(critical) for _, _, critical in rows] == [min(3, end - start) for start, end in spans]
    assert plan.epochs == 5


# Section 3.2: the interference property, on the raises of real runs.


@pytest.mark.parametrize("kind", ["tree", "line"])
@pytest.mark.parametrize("algorithm", ["primal-dual", "paper"])
def test_a_later_raise_holds_a_critical_edge_of_any_earlier_one_that_it_overlaps(kind, algorithm):
    problem = random_problem(kind, 3, demands=150, size=120)
    cells = {
        (demand.id, resource.id, start): set(held)
        for demand in problem.demands
        for resource, start, held in placements(problem, demand)
    }
    overlapping = 0
    for first, later in combinations(observed(problem, RaiseEvent, algorithm=algorithm)[1], 2):
        a, b = (cells[event.demand, event.resource, event.start] for event in (first, later))
        if (first.resource, first.height_class) == (later.resource, later.height_class) and a & b:
            if first.step == later.step:
                assert (algorithm, first.height_class) == ("primal-dual", "narrow")
                continue
            overlapping += 1
            assert b & {frozenset(edge) if kind == "tree" else edge for edge in first.critical}
    assert overlapping > 50


@pytest.mark.parametrize(("algorithm", "expected"), [("paper", 6), ("primal-dual", 5)])
def test_real_runs_raise_that_many_edges(algorithm, expected):
    problem = TreeProblem([Tree("t", six_edge_tree())], [TreeDemand("long", 1, 7, 9), TreeDemand("short", 2, 3, 1)])
    result, raises = observed(problem, RaiseEvent, algorithm=algorithm)
    assert max(len(event.critical) for event in raises) == expected
    assert [booking.path for booking in result.schedule] == [(1, 2, 3, 4, 5, 6, 7)]


# Lemma 5.1: steps per stage.


async def poorest_first(node):
    while True:
        rank = (node.weight, node.id)
        best = await node.minimum(rank)
        joined = best is None or rank < best
        if await node.any(joined) or joined:
            return joined


@pytest.mark.parametrize("algorithm", ["primal-dual", "paper"])
@pytest.mark.parametrize("capacity", [1, 2, 7])
def test_a_stage_takes_logarithmically_many_steps(algorithm, capacity):
    profits = [math.ceil(1.3**power) for power in range(40)]
    problem = LineProblem(
        [Line("r", capacity)], [LineDemand(n, 0, 5, profit=profit) for n, profit in enumerate(profits)]
    )
    _, steps = observed(problem, StepEvent, algorithm=algorithm, mis=poorest_first)
    longest = max(Counter((step.epoch, step.stage) for step in steps).values())
    assert 3 <= longest <= 1 + math.floor(math.log2(max(profits) / min(profits)))


# Lemmas 3.1 and 6.1: the dual is at most ratio × Σδ, and Σδ is at most the profit.


@pytest.mark.parametrize(
    ("kind", "heights", "algorithm", "ratio"),
    [
        ("tree", "wide", "paper", 7),
        ("tree", "wide", "primal-dual", 6),
        ("tree", "narrow", "paper", 73),
        ("tree", "narrow", "primal-dual", 11),
        ("line", "wide", "paper", 4),
        ("line", "narrow", "paper", 19),
        ("line", "narrow", "primal-dual", 7),
    ],
)
def test_the_approximation_lemmas(kind, heights, algorithm, ratio):
    for seed in range(8):
        problem = random_problem(kind, seed, demands=9, resources=1 + seed % 2, size=10 + 5 * seed, heights=heights)
        result, raises = observed(problem, RaiseEvent, algorithm=algorithm, seed=seed)
        deltas = sum(event.delta for event in raises)
        dual = deltas + sum(event.gain * len(event.critical) for event in raises)
        assert result.guarantee == ratio + 0.5
        assert ratio / (ratio + 0.5) * brute_force(problem) <= dual + 1e-6
        assert dual <= ratio * deltas + 1e-6
        assert deltas <= result.profit + 1e-6


# Theorems 6.3 and 7.2: wide and narrow together.


@pytest.mark.parametrize(
    ("kind", "options", "ratio"),
    [
        ("tree", {"algorithm": "paper"}, 80),
        ("tree", {}, 17),
        ("tree", {"decomposition": "root-fixing"}, 8),
        ("line", {"algorithm": "paper"}, 23),
        ("line", {}, 11),
        ("line", {"algorithm": "panconesi-sozio"}, 55),
    ],
)
def test_the_ratios_of_both_classes_add_up(kind, options, ratio):
    problem = random_problem(kind, 0, demands=20)
    assert edgewise.solve(problem, improve="none", epsilon=0.25, **options).guarantee == ratio + 0.25


def test_a_demand_that_is_wide_here_and_narrow_there_adds_one():
    problem = LineProblem([Line("small", 4), Line("large", 8)], [LineDemand("j", 0, 4, height=3)])
    assert edgewise.solve(problem, improve="none").guarantee == 12.5
