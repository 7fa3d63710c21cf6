"""Protocols as users write them, against the public API alone."""

import math
import random

import networkx as nx

import edgewise


async def largest_id(node: edgewise.Node):
    best = node.id
    for _ in range(node.input):
        node.state["best"] = best = max([best, *(await node.exchange(best)).values()])
    return best


async def shortest_paths(node: edgewise.Node):
    """Bellman and Ford. The input is (whether this is the source, {neighbour: length}, the number of vertices)."""
    is_source, lengths, rounds = node.input
    distance, improved = (0, True) if is_source else (math.inf, False)
    while node.round < rounds:
        heard = await (node.exchange((node.vertex, distance)) if improved else node.wait(rounds - node.round))
        offer = min((far + lengths[vertex] for vertex, far in heard.values()), default=math.inf)
        distance, improved = min(distance, offer), offer < distance
        node.state["distance"] = distance
    return distance


def road_map(seed, size=30):
    """A graph in several parts with lengths, the inputs of `shortest_paths`, and its source."""
    rng, graph = random.Random(seed), nx.relabel_nodes(nx.gnp_random_graph(size, 2.5 / size, seed=seed), "v{}".format)
    for edge in graph.edges:
        graph.edges[edge]["weight"] = rng.randint(1, 20)
    source = max(graph, key=graph.degree)
    inputs = {v: (v == source, {u: road["weight"] for u, road in graph[v].items()}, size) for v in graph}
    return graph, inputs, source


def distances(graph, source):
    return dict.fromkeys(graph, math.inf) | nx.single_source_dijkstra_path_length(graph, source)
