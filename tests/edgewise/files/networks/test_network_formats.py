"""A network gives the same tree in every format."""

import gzip
import json

import networkx as nx
import pytest

from edgewise.files.tables.text import decoding

TABLE = "from,to\nZürich,St Gallen\n"
GRAPH = nx.Graph([("Zürich", "Bern"), ("Bern", "Sion"), ("St Gallen", "Bern")])
NUMBERED = nx.convert_node_labels_to_integers(GRAPH, label_attribute="label")
GML = "\n".join(nx.generate_gml(GRAPH))
GRAPHML = "\n".join(nx.generate_graphml(NUMBERED))
PAIRS = "Zürich,Bern\nBern,Sion\nSt Gallen,Bern\n"
YED = (
    '<graphml xmlns:y="y"><graph>'
    + "".join(
        f'<node id="n{n}"><data key="d6"><y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/>\n</y:NodeLabel>'
        "</y:ShapeNode></data></node>"
        for n, label in NUMBERED.nodes(data="label")
    )
    + "".join(f'<edge source="n{u}" target="n{v}"/>' for u, v in NUMBERED.edges)
    + "</graph></graphml>"
)
D3 = {"nodes": [{"name": name} for name in GRAPH], "links": [{"source": u, "target": v} for u, v in NUMBERED.edges]}
FORMS = {
    "GML": ("net.gml", GML),
    "GML with raw accents": ("net.gml", f'Creator "x"\n# made up\n{GML}'.replace("&#252;", "ü").encode("latin-1")),
    "GML, compressed": ("net.gml.gz", gzip.compress(GML.encode(), mtime=0)),
    "GML under another name": ("net.txt", GML),
    "GraphML with labels": ("net.graphml", GRAPHML),
    "GraphML with ids": ("net.xml", "\n".join(nx.generate_graphml(GRAPH))),
    "GraphML in UTF-16": ("net.graphml", f'<?xml version="1.0" encoding="UTF-16"?>{YED}'.encode("utf-16")),
    "GraphML in a code page": ("net.graphml", f'<?xml version="1.0" encoding="cp850"?>{YED}'.encode("cp850")),
    "GraphML from yEd": ("net.graphml", YED),
    "node-link edges": ("net.json", json.dumps(nx.node_link_data(GRAPH, edges="edges"))),
    "node-link links": ("net.json", json.dumps(nx.node_link_data(NUMBERED, edges="links")).encode("utf-16")),
    "node-link from D3": ("net.json", json.dumps(D3)),
    "commas": ("net.csv", PAIRS),
    "a header and more columns": ("net.csv", "Links\nkm;To;From\n" + "".join(f"1,5;{u};{v}\n" for u, v in GRAPH.edges)),
    "tabs": ("net.tsv", "node1\tnode2\n" + PAIRS.replace(",", "\t")),
    "spaces": (
        "net.txt",
        "# made up, by hand\nZürich Bern 1,5\nBern  Sion # south\n\n\"St Gallen\" Bern {'a': 1, 'b': 2}\n",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_gives_the_same_tree(routed, form):
    name, content = FORMS[form]
    (tree,) = routed(TABLE, {name: content}).resources
    assert tree.id == "net"
    assert list(tree.graph.edges) == [("Bern", "Sion"), ("Bern", "St Gallen"), ("Bern", "Zürich")]


def test_vertices_may_be_called_source_and_sink(routed):
    (tree,) = routed("from,to\nsource,x\n", {"net.txt": "source sink\nsink x\n"}).resources
    assert len(tree.graph) == 3


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("net.gml", "", "the file is empty"),
        ("net.gml", GML[:-3], "is it cut short?"),
        ("net.gml", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: two vertices have the id '1'"),
        ("net.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "ends at '2', which is no vertex's id"),
        ("net.gml", "graph [ " + "a [ " * 5000, "nested too deeply"),
        ("net.gml", GML + "\n" + GML, "a second graph"),
        ("net.graphml", GRAPHML[:-5], "not sound XML"),
        ("net.graphml", "<html></html>", "not GraphML"),
        ("net.graphml", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("net.json", '{"nodes": []}', '"edges" or "links"'),
        ("net.json", '{"edges": [{"source": 1}]}', "edges, entry 1: an edge lacks"),
        ("net.json", "[" * 100_000, "nested too deeply"),
        ("net.txt", "Bern Sion\nSt Gallen Bern\n", "line 2: 'St Gallen Bern' has more than two names"),
        ("net.csv", PAIRS + "Chur\n", "line 4: 'Chur' is not an edge"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_networks(refusal, name, content, words):
    message = refusal(TABLE, {name: content})
    assert f"{name}: " in message
    assert words in message


@pytest.mark.parametrize("declaration", ['<!ENTITY e "Bern">', '<!ENTITY e SYSTEM "demands.csv">'])
def test_entities_are_not_expanded(refusal, declaration):
    content = f"<!DOCTYPE graphml [{declaration}]>" + GRAPHML.replace("Bern", "&e;")
    assert "entities are not expanded" in refusal(TABLE, {"net.graphml": content})


def test_the_limit_on_size_holds_after_decompression(refusal, monkeypatch):
    monkeypatch.setattr(decoding, "MOST_BYTES", 2**20)
    assert "decompressed, it is larger" in refusal(TABLE, {"net.gz": gzip.compress(b"a b\n" * 2**19)})
