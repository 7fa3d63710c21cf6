import math
import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from algorithms.model.rooted_tree import RootedTree


@pytest.mark.parametrize("reach", [1, 2, 5, 1000], ids=["path", "thin", "bushy", "shallow"])
@pytest.mark.parametrize("count", [1, 2, 3, 17, 64, 65, 200])
def test_a_rooted_tree_agrees_with_networkx(count, reach):
    rng = random.Random(count)
    names = rng.sample(range(count), count)
    parents = {names[child]: names[rng.randrange(max(0, child - reach), child)] for child in range(1, count)}
    graph = nx.DiGraph((parent, child) for child, parent in parents.items())
    graph.add_node(names[0])
    tree = RootedTree([parents.get(vertex, -1) for vertex in range(count)])
    assert dict(enumerate(tree.depth.tolist())) == nx.shortest_path_length(graph, names[0])
    assert tree.size.tolist() == [1 + len(nx.descendants(graph, vertex)) for vertex in range(count)]
    assert tree.edge_above[tree.below_edge].tolist() == list(range(count - 1))

    us, vs = (np.array(rng.choices(names, k=30)) for _ in range(2))
    ranges = [[] for _ in us]
    for batch in tree.edge_ranges(us, vs):
        for path, start, stop in zip(*batch, strict=True):
            ranges[path].append(range(start, stop))
    for u, v, ancestor, own in zip(us.tolist(), vs.tolist(), tree.common_ancestors(us, vs), ranges, strict=True):
        assert ancestor == nx.lowest_common_ancestor(graph, u, v)
        path = nx.shortest_path(graph.to_undirected(as_view=True), u, v)
        children = [a if parents.get(a) == b else b for a, b in pairwise(path)]
        assert sorted(tree.below_edge[edge] for each in own for edge in each) == sorted(children)
        assert len(own) <= 2 * math.log2(count) + 1
