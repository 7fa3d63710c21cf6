"""A real network and its real traffic: 662 agents compete for four trees of the German research backbone.

The data is germany50 from SNDlib (Orlowski, Wessäly, Pióro and Tomaszewski), as shipped by the package topohub.
"""

from pathlib import Path

import networkx as nx
import topohub

import edgewise


def germany50(trees: int = 4) -> edgewise.TreeProblem:
    """Shortest-path trees from the most central cities. A demand earns its traffic times its distance, in 100 km."""
    data = topohub.get("sndlib/germany50", use_names=True)
    graph = nx.node_link_graph(data, edges="edges")
    traffic = {
        (source, target): volume for source, row in data["graph"]["demands"].items() for target, volume in row.items()
    }
    distance = dict(nx.all_pairs_dijkstra_path_length(graph, weight="dist"))
    hubs = sorted(graph, key=lambda city: sum(distance[city].values()))[:trees]

    def tree_from(hub: str) -> edgewise.Tree:
        paths = nx.single_source_dijkstra_path(graph, hub, weight="dist")
        edges = [path[-2:] for path in paths.values() if len(path) > 1]
        return edgewise.Tree(f"via {hub}", nx.Graph(edges), capacity=max(traffic.values()))

    demands = [
        edgewise.TreeDemand(
            f"{source} to {target}", source, target, round(volume * distance[source][target] / 100) + 1, volume
        )
        for (source, target), volume in traffic.items()
    ]
    return edgewise.TreeProblem([tree_from(hub) for hub in hubs], demands)


if __name__ == "__main__":
    problem, recording = germany50(), edgewise.Recording()
    with edgewise.progress_bar() as progress:
        result = edgewise.solve(problem, observer=recording, improve="market", progress=progress)
    edgewise.verify(problem, result)
    print(edgewise.summary(problem, result, stats=True))
    page = Path("backbone.html").resolve()
    edgewise.write_report(problem, result, page, recording, title="The German research backbone")
    print(f"\nTo watch the run, open {page}")
