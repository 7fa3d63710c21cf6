"""The paper's pseudocode, central and as plain as can be, on networkx and dictionaries."""

import math
from collections import Counter, namedtuple
from fractions import Fraction
from itertools import combinations, count, pairwise

import networkx as nx

from edgewise import TreeProblem
from tests.problems import placements

Instance = namedtuple("Instance", "demand resource start cells group critical")


def ideal_decomposition(graph):
    """Each vertex's depth, the root's being 1, and its pivots."""
    index, depth, pivots = {vertex: number for number, vertex in enumerate(graph)}, {}, {}

    def parts(component, vertex):
        return list(nx.connected_components(graph.subgraph(component - {vertex})))

    def build(component, level, forced=None):
        outside = sorted(nx.node_boundary(graph, component), key=index.get)
        balancers = [v for v in component if all(2 * len(part) <= len(component) for part in parts(component, v))]
        root = z = min(balancers, key=index.get) if forced is None else forced
        if len(outside) == 2:
            (root,) = set.intersection(
                *(set(nx.shortest_path(graph, *pair)) for pair in combinations([*outside, z], 2))
            )
        depth[root], pivots[root] = level, outside
        for part in parts(component, root):
            build(part, level + 1, z if z in part else None)

    build(set(graph), 1)
    return depth, pivots


def tree_layer(graph, depth, pivots, source, target, published):
    path = nx.shortest_path(graph, source, target)
    z = min(path, key=depth.get)
    bends = [
        min(path, key=lambda vertex, pivot=pivot: nx.shortest_path_length(graph, vertex, pivot)) for pivot in pivots[z]
    ]

    def wings(vertices):
        return {frozenset(edge) for edge in pairwise(path) if set(edge) & set(vertices)}

    level = max(depth.values()) - depth[z]
    if published or len(bends) < 2 or z in bends:
        return (level, False), wings([z, *bends])
    return (level, True), wings(bends) | {frozenset(nx.shortest_path(graph, z, pivots[z][0])[:2])}


def instances_of(problem, published):
    is_tree, found = isinstance(problem, TreeProblem), []
    decompositions = {tree.id: ideal_decomposition(tree.graph) for tree in problem.resources if is_tree}
    for demand in problem.demands:
        for resource, start, cells in placements(problem, demand):
            if is_tree:
                layer = tree_layer(
                    resource.graph, *decompositions[resource.id], demand.source, demand.target, published
                )
            else:
                layer = int(math.log2(len(cells))), {cells[0], (cells[0] + cells[-1]) // 2, cells[-1]}
            found.append(Instance(demand, resource, start, set(cells), *layer))
    return found


def overlap(a, b):
    return a.resource is b.resource and bool(a.cells & b.cells)


def conflict(a, b):
    return a.demand is b.demand or overlap(a, b)


def share(instance):
    return Fraction(instance.demand.height) / instance.resource.capacity


def is_wide(instance):
    return share(instance) > Fraction(1, 2)


def size_class(instance):
    return next(j for j in count() if share(instance) > Fraction(1, 2 ** (j + 1)))


def most_load(instance, others):
    """The largest sum of shares on an edge of the instance, its own included."""
    nearby = [other for other in others if other.resource is instance.resource]
    return share(instance) + max(sum(share(other) for other in nearby if e in other.cells) for e in instance.cells)


def run(problem, choose, *, published, epsilon=0.5):
    """`choose(unsatisfied)` gives each step's set. Returns each (raised instance, δ), and the schedule.

    Unless `published`, a step takes one size class, and its set may overlap.
    """
    instances = instances_of(problem, published)
    most = (6 if published else 5) if isinstance(problem, TreeProblem) else 3
    wide, narrow = [d for d in instances if is_wide(d)], [d for d in instances if not is_wide(d)]
    ratio = bool(wide) * (most + 1) + bool(narrow) * (1 + 2 * (most**2 if published else most))
    ratio += bool({d.demand.id for d in wide} & {d.demand.id for d in narrow})
    gap, raises = epsilon / (ratio + epsilon), []

    def two_phases(members, xi, split):
        alpha, beta, stack = Counter(), Counter(), []

        def left_side(d):
            return alpha[d.demand.id] + (1 if is_wide(d) else share(d)) * sum(beta[d.resource.id, e] for e in d.cells)

        for group in sorted({d.group for d in members}):
            for stage in range(1, math.ceil(math.log(gap, xi)) + 1):
                goal = (1 - xi**stage) * (1 - 1e-10)
                while unsatisfied := [d for d in members if d.group == group and left_side(d) < goal * d.demand.profit]:
                    size = min(map(size_class, unsatisfied))
                    stack.append(choose([d for d in unsatisfied if published or size_class(d) == size]))
                    for d, slack in [(d, d.demand.profit - left_side(d)) for d in stack[-1]]:
                        delta, gain = split(slack, float(share(d)), len(d.critical))
                        alpha[d.demand.id] += delta
                        beta.update({(d.resource.id, e): gain for e in d.critical})
                        raises.append((d, delta))
        chosen = []
        for step in reversed(stack):
            free = [d for d in step if all(c.demand is not d.demand for c in chosen) and most_load(d, chosen) <= 1]
            free.sort(key=lambda d: -d.demand.profit / (share(d) * len(d.cells)))
            chosen += [d for rank, d in enumerate(free) if most_load(d, chosen + free[:rank]) <= 1]
        return chosen

    def narrow_split(slack, h, k):
        factor = 2 * k if published else 2
        return slack / (1 + factor * h * k), factor * slack / (1 + factor * h * k)

    wide_xi, c, hmin = (2 * most + 2) / (2 * most + 3), 1 + most**2, float(min(map(share, instances)))
    first = two_phases(wide, wide_xi, lambda slack, h, k: (slack / (k + 1),) * 2)
    left_out = [d for d in narrow if all(served.demand is not d.demand for served in first)]
    second = two_phases(left_out, c / (c + hmin) if published else wide_xi, narrow_split)
    schedule = []
    for resource in problem.resources:
        options = [[d for d in chosen if d.resource is resource] for chosen in (first, second)]
        schedule += max(options, key=lambda option: sum(d.demand.profit for d in option))
    return raises, schedule
