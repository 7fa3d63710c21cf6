"""Which columns hold an edge's ends, and each link's own capacity."""

import json

import networkx as nx
import pytest

import edgewise

TABLE = "from,to\nA,C\n"
GRAPH = nx.Graph([("A", "B", {"Capacity": 2.5, "km": 7}), ("B", "C", {"Capacity": 10, "km": 9})])


def links(problem):
    (tree,) = problem.resources
    return {"".join(sorted(edge)): tree.capacity_of(*edge) for edge in tree.graph.edges}


@pytest.mark.parametrize(
    "text",
    [
        "id,bus0,bus1\n1,A,B\n2,B,C",
        "Circuit,A-End,Z-End,km\nx,A,B,4\ny,B,C,5",
        "line,from_bus,to_bus\n1,A,B\n2,B,C",
        "key,u,v\n0,A,B\n0,B,C",
        "Von,Nach,km\nA,B,4\nB,C,5",
        "Link,Hier,Dort\n1,A,B\n2,B,C",
        "A -> B\nB -- C",
        "id,parent\nA,\nB,A\nC,B",
        "site,a,b,c\nA,0,1,0\nB,1,0,1\nC,0,1,0",
        "L1,A,B\nL2,B,C",
        ",A,B,C\nA,,1,\nB,,,1\nC,,,",
        "A B C\nA 0 4 0\nB 4 0 5\nC 0 5 0",
        "Links\nsite;C;B;A\nA;-;x;-\nB;x;-;x\nC;-;x;-",
    ],
)
def test_the_ends_are_found(routed, text):
    assert links(routed(TABLE, {"net.txt": text + "\n"})) == {"AB": 1, "BC": 1}


def test_numbers_that_are_edges_or_a_matrix(routed):
    for text in ("1,2,3\n2,3,1\n", "1 2\n2 3\n", ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "1,2,2\n3,2,2\n"):
        assert links(routed("from,to\n1,3\n", {"net.txt": text})) == {"12": 1, "23": 1}


def test_one_number_is_one_id(routed):
    network = {"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1.0, "target": "02"}]}
    assert links(routed("from,to\n1,2\n", {"net.json": json.dumps(network)})) == {"12": 1}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,1,0\n1,0,1\n0,1,0\n", "matrix"),
        ("A,B,C\n0,1,0\n1,0,1\n0,1,0\n", "matrix"),
        (",A,B,C,sum\nA,0,1,0,1\nB,1,0,1,2\nC,0,1,0,1\n", "looks like a matrix"),
        ("graph net {\n A -- B [weight=1];\n}\n", "DOT"),
        ("*Vertices 2\n1 A\n2 B\n*Edges\n1 2\n", "Pajek"),
        ("c made up\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("<gexf><graph/></gexf>", "GEXF"),
    ],
)
def test_the_message_names_what_the_file_is(refusal, text, words):
    assert words in refusal(TABLE, {"net.txt": text})


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        (TABLE, "A,B,C\nC,D\n", "Ignored the vertex 'C'"),
        (TABLE, "A,B\nb,C\n", "spelled alike"),
        ("from,to\n0,2\n", "3 2\n0 1\n1 2\n", "if it counts the vertices and edges"),
        (TABLE, "from,to,Speed (Mbps)\nA,B,1\nB,C,5\n", "--edge-capacity 'Speed (Mbps)'"),
        ("from,to,date\nA,B,2026-03-16\n", "A,B\n", "Ignored 'date'"),
        ("from,to,release,duration\nA,B,0,5\n", "A,B\n", "Ignored 'duration'"),
    ],
)
def test_what_could_change_the_answer_is_a_warning(routed, warned, table, text, words):
    routed(table, {"net.txt": text})
    assert words in warned()


@pytest.mark.parametrize(
    ("name", "text", "attribute"),
    [
        ("net.gml", "\n".join(nx.generate_gml(GRAPH)), "capacity"),
        ("net.graphml", "\n".join(nx.generate_graphml(GRAPH)), "Capacity"),
        ("net.json", json.dumps(nx.node_link_data(GRAPH, edges="edges")), "capacity"),
        ("net.txt", "\n".join(nx.generate_edgelist(GRAPH)), "capacity"),
        ("net.txt", "A B 2.5\nB C 1e1\n", "3"),
        ("net.csv", "km;from;to;Link speed\n7;A;B;2,5 Gbps\n9;B;C;10 Gbps\n", "link_speed"),
        ("net.csv", ",A,B,C\nA,0,2.5,0\nB,2.5,0,10\nC,0,10,0\n", "capacity"),
        (
            "net.graphml",
            '<graphml><key id="c" for="edge" attr.name="cap"><default>10</default></key><graph>'
            '<edge source="A" target="B"><data key="c">2.500</data></edge>'
            '<edge source="B" target="C"/></graph></graphml>',
            "cap",
        ),
    ],
    ids=lambda value: value[:12],
)
def test_each_link_has_its_own_capacity(routed, warned, name, text, attribute):
    assert links(routed(TABLE, {name: text}, edge_capacity=attribute)) == {"AB": 2.5, "BC": 10}
    assert warned() == ""


@pytest.mark.parametrize("demands", ["from,to,load\nA,C,40 Mbps\n", "from,to,load (Mbit/s)\nA,C,40\n"])
@pytest.mark.parametrize("text", ["u,v,speed\nA,B,2.5 Gbps\nB,C,100Mb/s\n", "u,v,speed [Gbps]\nA,B,2.5\nB,C,0.1\n"])
def test_speeds_are_converted_to_the_unit_of_the_heights(routed, demands, text):
    problem = routed(demands, {"net.csv": text}, edge_capacity=text.split("\n")[0][4:])
    assert (links(problem), problem.demands[0].height) == ({"AB": 2500, "BC": 100}, 40)


def test_parallel_links_and_links_with_no_capacity(routed, warned):
    network = {"net.csv": "from,to,cap\nA,B,4\nB,A,6\nA,B,\nB,C,\nC,D,5\n"}
    problem = routed(TABLE, network, edge_capacity="cap", capacity=9)
    assert links(problem) == {"AB": 6, "BC": 9, "CD": 5}
    assert "net.csv: Gave 1 link with no stated capacity that of --capacity, 9." in problem.notes
    assert "Parallel links join 1 pair of vertices, which have the largest" in warned()
    assert links(routed(TABLE, network, edge_capacity="cap"))["BC"] == 5
    assert "the least that is stated, 5" in warned()
    both_ways = nx.DiGraph([("A", "C", {"cap": 3}), ("C", "A", {"cap": 8})])
    assert links(routed(TABLE, {"net.gml": "\n".join(nx.generate_gml(both_ways))}, edge_capacity="cap")) == {"AC": 3}


def test_spanning_trees_keep_their_links_capacities(routed):
    ring = {"net.txt": "A B 1\nB C 2\nC D 3\nD A 4\n"}
    for tree in routed(TABLE, ring, edge_capacity="3", spanning_trees=2).resources:
        stated = {"AB": 1, "BC": 2, "CD": 3, "AD": 4}
        assert [tree.capacity_of(*edge) for edge in tree.graph.edges] == [stated["".join(e)] for e in tree.graph.edges]


@pytest.mark.parametrize(
    ("text", "attribute", "words"),
    [
        ("from,to,speed\nA,C,1\n", "sped", "did you mean 'speed'?"),
        ("A,C,1\n", "capacity", "--edge-capacity 3"),
        ("from,to,cap\nA,C,fast\n", "cap", "'cap' of the edge 'A' – 'C': 'fast' is not a number"),
        ("from,to,cap\nA,C,-1\n", "cap", "zero or more"),
        ("from,to,cap\nA,B,1 Gbps\nB,C,100 Mbps\n", "cap", "write all in one"),
        ("from,to,Speed,SpeedUnits,SpeedRaw\nA,B,1,G,1e9\nB,C,2,M,2e6\n", "Speed", "--edge-capacity SpeedRaw"),
    ],
)
def test_bad_capacities(refusal, text, attribute, words):
    assert words in refusal(TABLE, {"net.csv": text}, edge_capacity=attribute)


def test_pins_on_networks(routed, refusal):
    networks = {"x.txt": "A C\n", "y.txt": "A C\n"}
    problem = routed("from,to,network,pin,value\nA,C,y,yes,1\nA,C,y,,9\n", networks, columns={"pinned": "pin"})
    assert [(each.demand, each.resource) for each in edgewise.solve(problem, improve="fill").schedule] == [("1", "y")]
    assert "must name one tree" in refusal("from,to,pin\nA,C,yes\n", networks, columns={"pinned": "pin"})
