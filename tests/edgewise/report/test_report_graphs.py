"""What is recorded of a run on a graph, and where its vertices are drawn."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import edgewise
from edgewise.report import Recording, write_report
from edgewise.report.graph_layout import computed_points, stated_points


async def gossip(node):
    node.state["seen"] = seen = [node.vertex]
    seen += (await node.exchange(seen)).values()
    await node.send({min(node.neighbours): {"from": node.id}})
    await node.wait(1)
    return len(seen)


@pytest.mark.parametrize(
    "options", [{}, {"workers": 2}, {"faults": edgewise.Faults(drop=0.3, crashes=[edgewise.Crash("b", 1, ticks=4)])}]
)
def test_calls_and_states_are_recorded_as_they_were_in_their_round(options):
    if "workers" in options:
        pytest.importorskip("mpi4py")
    recording = Recording()
    edgewise.simulate(nx.path_graph("abc"), gossip, observer=recording, **options)
    first, second, *rest = recording.frames
    assert (first.calls["a"], first.states["a"]) == (("exchange", "['a']", ()), {"seen": "['a']"})
    assert (second.calls["c"], second.states["c"]) == (("send", "{1: {'from': 2}}", ("b",)), {"seen": "['c', ['b']]"})
    assert not any(frame.calls or frame.states for frame in rest)
    assert rest[-1].returns == {"a": "2", "b": "3", "c": "2"}


def test_details_change_no_result_and_reach_no_trace_or_other_observer(tmp_path):
    graph, heard = nx.petersen_graph(), []
    faults = edgewise.Faults(drop=0.2)
    plain = edgewise.run_mis(graph, faults=faults, observer=heard.append, trace=tmp_path / "plain")
    assert edgewise.run_mis(graph, faults=faults, observer=Recording(), trace=tmp_path / "recorded") == plain
    assert (tmp_path / "plain").read_bytes() == (tmp_path / "recorded").read_bytes()
    assert {event.event for event in heard} == {"round", "fault"}


def test_a_value_that_cannot_be_shown_does_not_end_the_run(tmp_path):
    class Shy:
        def __repr__(self):
            raise RuntimeError

    async def hoard(node):
        node.state |= {"shy": Shy(), "huge": 10**5000, "long": "x" * 999} | dict.fromkeys(range(99))
        return Shy()

    graph, recording = nx.empty_graph(1), Recording()
    write_report(graph, edgewise.simulate(graph, hoard, observer=recording), tmp_path / "run.html", recording)
    state = recording.frames[0].states[0]
    assert (len(state), len(state["long"]), "Shy" in state["shy"]) == (16, 80, True)


def test_what_does_not_belong_together_is_refused(tmp_path):
    graph, problem = nx.path_graph(3), edgewise.generate_line(2)
    run = edgewise.run_mis(graph)
    for given, words in [
        ((nx.path_graph(4), run), "other vertices"),
        ((nx.path_graph("abc"), run), "other vertices"),
        ((problem, run), "a LineProblem and a MisResult"),
    ]:
        with pytest.raises(edgewise.InputError, match=words):
            write_report(*given, tmp_path / "run.html")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "graph",
    [nx.path_graph(30), nx.cycle_graph(40), nx.grid_2d_graph(12, 12), nx.balanced_tree(3, 3), nx.star_graph(12)],
    ids=str,
)
def test_drawn_distances_follow_the_graph_s(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    points, hops = computed_points([list(graph[vertex]) for vertex in graph]), dict(nx.shortest_path_length(graph))
    ratios = np.array([abs(points[u] - points[v]) / hops[u][v] for u, v in combinations(graph, 2)])
    assert ratios.min() > 0
    assert ratios.std() < 0.45 * ratios.mean()


def test_connected_parts_are_drawn_apart():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in (6, 1, 2, 9, 3, 1)])
    points = computed_points([list(graph[vertex]) for vertex in graph])
    assert min(abs(points[u] - points[v]) for u, v in nx.non_edges(graph)) > 0.99


def test_stated_places_are_used_only_if_every_vertex_has_one():
    graph = nx.path_graph(2)
    graph.nodes[0]["pos"] = 0, 0
    assert stated_points(graph) is None
    graph.nodes[1]["pos"] = 1, 2
    assert stated_points(graph).tolist() == [0, 0.5 - 1j]
    assert stated_points(nx.grid_2d_graph(1, 2)).tolist() == [0, 1]
