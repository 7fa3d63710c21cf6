"""Ghaffari's backend, against the published rule written with a message for each pair."""

import tracemalloc

import networkx as nx
import pytest

import edgewise
from agents.framework.coordinator import TurnLimit
from transport.routing.router import Tally


async def pair_by_pair(node):
    desire = 0.5
    while desires := await node.exchange(desire):
        marked = node.rng.random() < desire
        joined = not any((await node.exchange(marked)).values()) and marked
        if any((await node.exchange(joined)).values()) or joined:
            return joined
        desire = desire / 2 if sum(desires.values()) >= 2 else min(2 * desire, 0.5)
    return True


def overlapping(count):
    jobs = [edgewise.LineDemand(number, 0, 10, profit=1 + number % 7) for number in range(count)]
    return edgewise.LineProblem([edgewise.Line("dish")], jobs)


@pytest.mark.parametrize("seed", range(8))
def test_combining_chooses_the_set_that_exchanges_choose(seed):
    graph = nx.gnp_random_graph(60, 2.0**-seed, seed=seed)
    members = edgewise.run_mis(graph, "ghaffari", seed).members
    assert members == edgewise.run_mis(graph, pair_by_pair, seed).members
    assert (graph.subgraph(members).number_of_edges(), nx.is_dominating_set(graph, members)) == (0, True)


def test_jobs_that_all_overlap_take_memory_in_proportion_to_their_number():
    def peak(count):
        tracemalloc.start()
        try:
            result = edgewise.solve(overlapping(count), mis="ghaffari", improve="none")
            assert len(result.schedule) == 1
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(40)
    assert peak(400) < 5 * peak(100)


def test_exchanges_on_a_clique_are_allowed_for_as_long_as_bad_luck_may_last():
    size, desire, undecided, limit = 1000, 0.5, 1.0, TurnLimit(1.0)
    tally = Tally(running=size, calls=size, returned=0, messages=size * (size - 1))
    # On a clique all desires are equal, and a pass settles everything if exactly one node is marked.
    while undecided > 1e-6:
        assert [limit.exceeded(tally, size) for _ in range(3)] == [None] * 3
        undecided *= 1 - size * desire * (1 - desire) ** (size - 1)
        desire = desire / 2 if (size - 1) * desire >= 2 else min(2 * desire, 0.5)
