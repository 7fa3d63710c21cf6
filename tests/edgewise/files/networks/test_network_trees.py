"""Vertices' names, and the trees taken from real networks."""

import networkx as nx
import pytest

import edgewise


def gml(labels, edges):
    nodes = "".join(f'node [ id {number} label "{label}" ]\n' for number, label in enumerate(labels))
    return {"net.gml": f"graph [\n{nodes}" + "".join(f"edge [ source {u} target {v} ]\n" for u, v in edges) + "]"}


def edge_list(graph):
    return "".join(f"{u} {v}\n" for u, v in graph.edges)


def ends(problem):
    return [(demand.source, demand.target) for demand in problem.demands]


PATH = [(0, 1), (1, 2)]
RING = {"ring.txt": edge_list(nx.cycle_graph("abcdef"))}


def test_demands_and_capacity(routed):
    problem = routed("ID;From;To;Value;Bandwidth (Mbps)\n007;a;C;2,5;4\n", gml("abc", PATH), capacity="10")
    assert problem.demands == (edgewise.TreeDemand("007", "a", "c", 2.5, 4),)
    assert problem.resources[0].capacity == 10
    assert "Read 'C' as 'c'." in problem.notes


def test_vertices_go_by_label_or_by_id(routed):
    assert ends(routed("from,to\na,c\n", gml("abc", PATH))) == [("a", "c")]
    assert ends(routed("from,to\n0,2\n", gml("abc", PATH))) == [("0", "2")]
    assert ends(routed("from,to\na,2\n", gml("abc", PATH))) == [("a", "c")]


def test_labels_that_look_like_ids(routed, refusal):
    network = gml("213", PATH)
    by_label, by_id = routed("from,to\n1,2\n", network), routed("from,to\n1,2\n", network, vertex_names="id")
    assert "Vertices go by their labels; --vertex-names id changes that." in by_label.notes
    assert (set(by_label.resources[0].graph["2"]), set(by_id.resources[0].graph)) == ({"1"}, {"0", "1", "2"})
    assert "(cell A3): '2' is one vertex's label and the id of '3'" in refusal("from,to\n0,3\n2,1\n", network)


def test_a_repeated_label_stays_two_vertices(routed, refusal):
    network = gml(["None", "hub", "None"], PATH)
    problem = routed("from,to\nNone#0,hub\nhub,2\n", network)
    assert ends(problem) == [("None#0", "hub"), ("hub", "None#2")]
    assert any("Repeated labels ('None')" in note for note in problem.notes)
    assert "(cell A2): 'None' could be any of 'None#0', 'None#2'" in refusal("from,to\nNone,hub\n", network)


def test_repeated_edges_and_loops_make_no_cycle(routed):
    problem = routed("from,to\na,c\n", gml("abc", [*PATH, (1, 0), (0, 1), (2, 2)]))
    assert problem.resources[0].graph.number_of_edges() == 2
    assert "net.gml: Merged 2 repeated edges; a repeat adds no capacity." in problem.notes
    assert "net.gml: Left out 1 edge from a vertex to itself." in problem.notes


def test_a_cycle_points_to_spanning_trees(refusal):
    message = refusal("from,to\na,c\n", RING)
    assert "ring.txt: the network has a cycle" in message
    assert "--spanning-trees" in message


def test_spanning_trees_are_shortest_path_trees_that_differ(routed):
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(30, 4, 0.3, seed=1), str)
    problem = routed("from,to\n0,1\n", {"net.txt": edge_list(graph)}, spanning_trees=3)
    assert [tree.id for tree in problem.resources] == ["net-1", "net-2", "net-3"]
    assert len({frozenset(map(frozenset, tree.graph.edges)) for tree in problem.resources}) == 3
    for tree in problem.resources:
        assert all(graph.has_edge(*edge) for edge in tree.graph.edges)
        assert any(nx.shortest_path_length(tree.graph, root) == nx.shortest_path_length(graph, root) for root in graph)
    backwards = "".join(f"{v} {u}\n" for u, v in reversed(list(graph.edges)))
    assert routed("from,to\n0,1\n", {"net.txt": backwards}, spanning_trees=3) == problem


def test_a_demand_between_two_parts_is_rejected(routed):
    network = gml("abcdefg", [(0, 1), (1, 2), (2, 0), (3, 4)])
    problem = routed("id,from,to\nin,a,b\nalso,d,e\nacross,a,d\nlonely,a,f\n", network, spanning_trees=2)
    assert [tree.id for tree in problem.resources] == ["net-1", "net-2", "net-part2", "net-part3"]
    result = edgewise.solve(problem, improve="none")
    assert [each.demand for each in result.rejected] == ["across", "lonely"]


def test_a_cell_names_a_network_or_one_of_its_trees(routed):
    table = "from,to,networks\na,c,ring\na,c,ring-2|net.gml\na,c,\n"
    problem = routed(table, RING | gml("abc", PATH), spanning_trees=2)
    assert [demand.resources for demand in problem.demands] == [("ring-1", "ring-2"), ("ring-2", "net"), None]


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("from,to\nBern,Sionn\n", {}, "(cell B2): 'Sionn' is on no network; did you mean 'Sion'?"),
        ("from,to\nBern,\n", {}, "(cell B2): it is empty"),
        ("id,from,to\nx,Bern,Sion\nx,Bern,Sion\n", {}, "(cell A3): the id 'x' is used twice"),
        ("from,to,network\nBern,Sion,nett\n", {}, "(cell C2): no network is called 'nett'"),
        ("from,goal\nBern,Sion\n", {}, "--column target=HEADER"),
        ("from,to\nBern,Sion\n", {"step": "1h"}, "--step is for jobs on timelines"),
        ("from,to\nBern,Sion\n", {"spanning_trees": 0}, "must be 1 or more"),
    ],
)
def test_messages_name_the_place_and_the_mend(refusal, table, options, words):
    assert words in refusal(table, {"net.txt": "Bern Sion\n"}, **options)
