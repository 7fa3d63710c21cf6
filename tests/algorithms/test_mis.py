"""The deterministic backends: the sets that they return, and the colourings and clusters behind them."""

import random

import networkx as nx
import pytest

import edgewise
from algorithms.mis.carving import carve
from algorithms.mis.coloring import linial_colour
from algorithms.mis.luby import luby
from edgewise.testing import check_mis
from tests.problems import random_problem

DETERMINISTIC = ["coloring", "decomposition"]


def relabelled(graph, ids):
    return nx.relabel_nodes(graph, dict(zip(graph, ids, strict=True)))


def with_ids(graph, order):
    rng, count = random.Random(0), len(graph)
    ids = {
        "sorted": range(count),
        "shuffled": rng.sample(range(count), count),
        "huge": sorted(rng.getrandbits(66) for _ in range(count)),
    }
    return relabelled(graph, ids[order])


GRAPHS = {
    "path": nx.path_graph(100),
    "grid": nx.grid_2d_graph(12, 12),
    "tree": nx.random_labeled_tree(200, seed=1),
    "band": nx.circulant_graph(150, range(1, 6)),
    "random": nx.gnp_random_graph(150, 0.03, seed=2),
    "lollipop": nx.lollipop_graph(40, 60),
}
every_graph = pytest.mark.parametrize(
    "graph",
    [
        pytest.param(with_ids(graph, order), id=f"{name}-{order}")
        for name, graph in GRAPHS.items()
        for order in ("sorted", "shuffled", "huge")
    ],
)


def outcomes(graph, protocol):
    """What a part of a backend gives at each vertex."""
    found = {}

    async def backend(node):
        found[node.id] = await protocol(node)
        return await luby(node)

    edgewise.run_mis(graph, backend)
    return found


@pytest.mark.parametrize("backend", DETERMINISTIC)
def test_the_backend_passes_check_mis(backend):
    assert check_mis(backend, seeds=1).runs > 0


@pytest.mark.parametrize("backend", DETERMINISTIC)
@every_graph
def test_the_set_is_independent_and_maximal_with_no_randomness(backend, graph, monkeypatch):
    monkeypatch.delattr("agents.framework.nodes.ProtocolNode.rng")
    members = edgewise.run_mis(graph, backend).members
    assert graph.subgraph(members).number_of_edges() == 0
    assert nx.is_dominating_set(graph, members)


@pytest.mark.parametrize("backend", DETERMINISTIC)
@pytest.mark.parametrize("kind", ["tree", "line"])
def test_the_schedule_is_the_same_for_any_seed(backend, kind):
    problem = random_problem(kind, 0, demands=80, size=60)
    first, second = (edgewise.solve(problem, mis=backend, seed=seed, improve="fill") for seed in (1, 2))
    assert first.schedule == second.schedule
    assert first.upper_bound <= first.guarantee * first.profit


@pytest.mark.parametrize("backend", DETERMINISTIC)
@pytest.mark.parametrize("order", ["sorted", "huge"])
def test_a_clique_does_not_pay_per_pair(backend, order):
    stats = edgewise.run_mis(with_ids(nx.complete_graph(200), order), backend).stats
    assert stats.messages <= 2 * 200


@pytest.mark.parametrize("backend", DETERMINISTIC)
def test_very_high_degrees_are_thinned_before_anything_is_paid_per_pair(backend):
    graph = nx.disjoint_union(nx.circulant_graph(300, range(1, 31)), nx.star_graph(520))
    assert edgewise.run_mis(graph, backend).stats.messages < graph.number_of_edges()


def test_decomposition_finishes_what_the_longer_opening_leaves():
    chain = relabelled(nx.path_graph(200), [int(f"{place:010b}"[::-1], 2) for place in range(200)])
    hub = nx.star_graph([vertex for vertex in range(1023) if vertex not in chain])
    graph = nx.union(nx.compose(chain, nx.path_graph(sorted(chain))), hub)
    result = edgewise.run_mis(graph, "decomposition")
    assert result.stats.slept_rounds > 0
    assert graph.subgraph(result.members).number_of_edges() == 0
    assert nx.is_dominating_set(graph, result.members)


@every_graph
def test_linial_colours_are_proper_and_few(graph):
    found = outcomes(graph, linial_colour)
    (palette,) = {palette for _, palette in found.values()}
    assert all(0 <= colour < palette for colour, _ in found.values())
    assert all(found[u] != found[v] for u, v in graph.edges)
    assert palette <= min(max(graph) + 1, (4 * max(degree for _, degree in graph.degree)) ** 2)


@pytest.mark.parametrize("family", [nx.path_graph, nx.cycle_graph])
@pytest.mark.parametrize("mirrored", [False, True])
def test_coloring_takes_no_longer_on_a_longer_path(family, mirrored):
    def rounds(bits):
        # Mirrored ids are sorted in the order in which the classes would go without the reduction.
        ids = [int(f"{place:0{bits}b}"[::-1], 2) if mirrored else place for place in range(2**bits)]
        return edgewise.run_mis(relabelled(family(2**bits), ids), "coloring").stats.rounds

    assert rounds(11) <= rounds(7) + 4


def test_coloring_is_quick_on_a_sorted_path_under_a_loose_degree_limit():
    graph = nx.disjoint_union(nx.path_graph(1000), nx.star_graph(100))
    assert edgewise.run_mis(graph, "coloring").stats.rounds < 30


@every_graph
def test_each_colour_clusters_half_of_the_nodes_apart_on_shallow_trees(graph):
    while graph:
        found, bits = outcomes(graph, carve), max(max(graph).bit_length(), 1)
        labels = {vertex: carved.label for vertex, carved in found.items() if carved.label is not None}
        assert 2 * len(labels) >= len(graph)
        assert all(labels[u] == labels[v] for u, v in graph.subgraph(labels).edges)
        for vertex, label in labels.items():
            assert set(found[vertex].neighbours) == graph[vertex].keys() & labels.keys()
            way = [vertex]
            while way[-1] != label:
                way.append(found[way[-1]].seats[label].parent)
            assert nx.is_path(graph, way)
            assert len(way) - 1 == found[vertex].seats[label].depth <= 2 * bits**3
        graph = graph.subgraph(graph.nodes - labels.keys()).copy()


def carved_centrally(graph):
    """The published rule, with ties broken as the backend breaks them: each surviving vertex's label."""
    bits = max(graph).bit_length()
    label, depth = {vertex: vertex for vertex in graph}, dict.fromkeys(graph, 0)
    for bit in range(bits):
        while True:
            asking = {}
            for red in (vertex for vertex in label if label[vertex] >> bit & 1):
                if blue := [(label[v], depth[v]) for v in graph[red] if v in label and not label[v] >> bit & 1]:
                    asking.setdefault(min(blue)[0], []).append((red, min(blue)[1] + 1))
            if not asking:
                break
            for cluster, requests in asking.items():
                grows = len(requests) > list(label.values()).count(cluster) / (2 * bits)
                for red, level in requests:
                    label[red], depth[red] = cluster, level
                    if not grows:
                        del label[red]
    return label


@every_graph
def test_the_messages_carve_what_the_central_rule_carves(graph):
    found = outcomes(graph, carve)
    assert {v: carved.label for v, carved in found.items() if carved.label is not None} == carved_centrally(graph)


def test_clusters_stay_small_on_a_long_path_and_idle_rounds_are_slept():
    graph = nx.path_graph(400)
    found = outcomes(graph, carve)
    assert any(carved.label is None for carved in found.values())
    assert max(abs(vertex - carved.label) for vertex, carved in found.items() if carved.label is not None) < 100
    stats = edgewise.run_mis(graph, "decomposition").stats
    assert stats.rounds < 2000 < 10**6 < stats.slept_rounds
