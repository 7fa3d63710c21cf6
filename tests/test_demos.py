"""Each demo runs, and shows what it is there to show."""

import runpy
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import edgewise

DEMOS = Path(__file__).parent.parent / "demos"
EXPECTED = {
    "backbone.py": ([], ["of 662 demands", "Agents       662", "backbone.html"]),
    "breadth_first_tree.py": ([], ["2 1 0 1 2 .", "depth=6"]),
    "colouring.py": ([], ["with 0 clashes"]),
    "leader_election.py": ([], ["Leaders: {199}", "crashed for good: {198}"]),
    "custom_mis.py": ([], ["richest_first passed", "not maximal", "(vertices: 3, edges: 2)"]),
    "compare.py": ([], ["panconesi-sozio", "root-fixing", "coloring", "exact"]),
    "faults.py": ([], ["the same schedule: True", "2 processors restarted", "the invariant 'independence' broke"]),
    "many_agents.py": (["--agents", "500"], ["500 agents took"]),
}


@pytest.mark.parametrize("name", sorted(path.name for path in DEMOS.glob("*.py")))
def test_the_demo_runs(name, tmp_path):
    arguments, phrases = EXPECTED[name]
    output = subprocess.check_output([sys.executable, DEMOS / name, *arguments], cwd=tmp_path, text=True)
    assert [phrase for phrase in phrases if phrase not in output] == []


GRAPHS = [nx.empty_graph(1), nx.path_graph(12), nx.complete_graph(9), nx.star_graph(9)]
GRAPHS += [nx.gnp_random_graph(40, chance, seed=seed) for seed in range(3) for chance in (0.04, 0.3)]
on_graphs = pytest.mark.parametrize("graph", GRAPHS, ids=str)
in_weathers = pytest.mark.parametrize(
    "faults",
    [None, edgewise.Faults(drop=0.3, delay=3, crashes=[edgewise.Crash(0, round=1, ticks=9)])],
    ids=["calm", "storm"],
)


def outputs(demo, protocol, graph, **options):
    return edgewise.simulate(graph, runpy.run_path(str(DEMOS / demo))[protocol], **options).outputs


@on_graphs
@in_weathers
def test_each_part_elects_its_largest_id(graph, faults):
    parts = list(nx.connected_components(graph))
    inputs = dict.fromkeys(graph, max(nx.diameter(graph.subgraph(part)) for part in parts))
    leaders = outputs("leader_election.py", "elect_leader", graph, inputs=inputs, faults=faults)
    assert leaders == {vertex: max(part) for part in parts for vertex in part}


@on_graphs
@in_weathers
def test_the_tree_is_breadth_first(graph, faults):
    depths = nx.shortest_path_length(graph, 0)
    places = outputs("breadth_first_tree.py", "breadth_first", graph, inputs={0: True}, faults=faults)
    assert {vertex: place.depth for vertex, place in places.items() if place} == depths
    for vertex, parents in nx.predecessor(graph, 0).items():
        assert places[vertex].parent == min(parents, default=None)


@on_graphs
@in_weathers
def test_the_colouring_is_proper_and_within_each_degree(graph, faults):
    colours = outputs("colouring.py", "colour", graph, faults=faults)
    assert [edge for edge in graph.edges if colours[edge[0]] == colours[edge[1]]] == []
    assert all(0 <= colours[vertex] <= degree for vertex, degree in graph.degree)
