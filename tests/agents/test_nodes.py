"""What a backend sees of its `Node`."""

import copy
import math
import random
from statistics import fmean

import networkx as nx
import numpy as np
import pytest

import edgewise
from agents.host.degrees import degree_limit
from algorithms.mis.luby import luby
from algorithms.model.expansion import expand
from algorithms.primal_dual.layers import layering
from tests.problems import random_problem


def logged(graph, script):
    """What `script(node)` returns at each vertex."""
    log, members = {}, nx.maximal_independent_set(graph, seed=0)

    async def backend(node):
        log[node.id] = await script(node)
        return node.id in members

    stats = edgewise.run_mis(graph, backend).stats
    return log, stats


def test_each_call_brings_what_the_neighbours_said_in_that_round():
    async def script(node):
        return [
            await node.exchange(node.id * 10),
            await node.send({other: (node.id, other) for other in (node.id + 1,) if other < 3}),
            await node.minimum((-node.id, "tag")),
            await node.any(node.id == 0),
            node.round,
        ]

    log, stats = logged(nx.path_graph(3), script)
    assert log[0] == [{1: 10}, {}, (-1, "tag"), False, 4]
    assert log[1] == [{0: 0, 2: 20}, {0: (0, 1)}, (-2, "tag"), True, 4]
    assert (stats.rounds, stats.messages, stats.wakeups) == (5, 4 + 2 + 3 + 3, 15)


def test_a_node_that_has_returned_is_no_neighbour():
    async def script(node):
        return None if node.id else [await node.minimum(1), await node.exchange(1), await node.send({1: "late"})]

    assert logged(nx.path_graph(2), script)[0][0] == [None, {}, {}]


def test_a_sleeper_wakes_for_mail_or_on_time_and_sleep_is_free():
    async def script(node):
        if node.id == 0:
            await node.wait(10**9)
            await node.send({1: "hello"})
            return None
        return [await node.wait(0), await node.wait(10**12), node.round]

    log, stats = logged(nx.path_graph(3), script)
    assert log[1] == [{}, {0: "hello"}, 10**9 + 1]
    assert log[2] == [{}, {}, 10**12]
    assert (stats.rounds, stats.rounds + stats.slept_rounds) == (4, 10**12 + 1)


def test_ids_weights_and_limits():
    graph = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("c", "b"), ("c", "c")])
    graph.nodes["b"]["weight"], facts = 2.5, []

    async def backend(node):
        facts.append((node.id, node.id_limit, node.degree_limit, node.weight))
        return node.weight > 1

    assert edgewise.run_mis(graph, backend).members == {"b"}
    assert sorted(facts) == [(0, 3, 2, 1), (1, 3, 2, 2.5), (2, 3, 2, 1)]


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_the_limits_hold_in_a_scheduling_run(kind):
    problem, degrees = random_problem(kind, 4, demands=120, size=30), []
    profits = expand(problem).row_profit

    async def backend(node):
        degrees.append(len(await node.exchange(None)))
        assert degrees[-1] <= node.degree_limit
        assert (node.id < node.id_limit, node.weight) == (True, profits[node.id])
        return await luby(node)

    edgewise.solve(problem, mis=backend, improve="none")
    assert max(degrees) >= 4


@pytest.mark.parametrize("kind", ["tree", "line"])
@pytest.mark.parametrize("decomposition", ["ideal", "balanced", "root-fixing"])
def test_the_degree_limit_is_the_largest_degree_within_a_class_and_epoch(kind, decomposition):
    for seed in range(8):
        instances = expand(random_problem(kind, seed, demands=4 * seed, size=25))
        layered, rows = layering(instances, decomposition, published=False), range(len(instances))
        groups = list(zip(layered.layers(np.array(rows, int)).epoch, instances.wide, strict=True))
        needs = [
            {-1 - instances.demand[row], *(at for each in instances.ranges_of(row) for at in range(*each))}
            for row in rows
        ]
        degrees = [sum(groups[a] == groups[b] and bool(needs[a] & needs[b]) for b in rows) - 1 for a in rows]
        assert degree_limit(instances, layered) == max(degrees, default=0)


def test_all_workers_have_one_degree_limit(workers):
    # Every demand of one rank is alone, and those of the other overlap.
    jobs = [edgewise.LineDemand(n, *((0, 1) if n % 2 else (n + 1, n + 2))) for n in range(10)]

    async def backend(node):
        assert node.degree_limit == 4
        return await luby(node)

    problem = edgewise.LineProblem([edgewise.Line("dish")], jobs)
    assert edgewise.solve(problem, mis=backend, workers=workers, improve="none").profit == 6


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_the_combiners_of_a_scheduling_run_agree_with_an_exchange(kind):
    degrees = []

    async def backend(node):
        while True:
            rank = node.rng.random()
            heard = list((await node.exchange(rank)).values())
            combined = await node.sum(rank), await node.maximum(rank), await node.degree()
            assert combined == (math.fsum(heard), max(heard, default=None), len(heard))
            assert (node.input, node.vertex, hasattr(node, "neighbours")) == (None, None, False)
            degrees.append(len(heard))
            joined = all(rank > other for other in heard)
            if await node.any(joined) or joined:
                return joined

    edgewise.solve(random_problem(kind, 4, demands=200, size=20, heights="wide"), mis=backend, improve="none")
    assert max(degrees) > 10


def test_each_node_has_a_whole_generator_of_its_own():
    async def script(node):
        rng = node.rng
        assert isinstance(rng, random.Random)
        state, first = rng.getstate(), [rng.random(), node.rng.random(), rng.randrange(10**30), rng.choice("abc")]
        rng.setstate(state)
        assert [rng.random(), rng.random()] == first[:2]
        assert copy.deepcopy(rng).random() == rng.random()
        assert isinstance(rng.gauss(0, 1), float)
        return first

    log, _ = logged(nx.empty_graph(500), script)
    assert log == logged(nx.empty_graph(500), script)[0]
    assert len({draw for draws in log.values() for draw in draws[:3]}) == 1500
    assert fmean(draws[0] for draws in log.values()) == pytest.approx(0.5, abs=0.05)


def test_a_clique_costs_a_message_per_node_and_round():
    result = edgewise.run_mis(nx.complete_graph(300))
    assert (len(result.members), result.stats.messages) == (1, 600)
