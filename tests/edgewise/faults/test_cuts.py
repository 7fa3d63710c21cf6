"""Cuts of single edges, against what networkx says of the graph without them."""

import random

import networkx as nx
import pytest

import edgewise
from edgewise import Cut, Faults, InvariantError
from edgewise.testing import assert_promises

PATH = nx.path_graph("abc")


async def survey(node):
    """Each kind of call, once."""
    mail, letters = await node.exchange(node.id), await node.send(dict.fromkeys(node.neighbours, node.id))
    combined = [await node.minimum(node.id), await node.maximum(node.id), await node.sum(node.id)]
    return [sorted(mail), sorted(letters), *combined, await node.any(node.id % 2 == 1), await node.degree()]


def surveyed(heard):
    heard = sorted(heard)
    odd = any(each % 2 for each in heard)
    return [heard, heard, min(heard, default=None), max(heard, default=None), sum(heard), odd, len(heard)]


def random_cuts(seed, **when):
    graph, rng = nx.gnm_random_graph(7, 12, seed=seed), random.Random(seed)
    edges = [rng.sample(edge, 2) for edge in rng.sample(list(graph.edges), 4)]
    return graph, [Cut(a, b, one_way=rng.random() < 0.5, **when) for a, b in edges]


@pytest.mark.parametrize("seed", range(6))
def test_with_recovery_off_no_call_crosses_a_cut(seed):
    graph, cuts = random_cuts(seed)
    left = graph.to_directed()
    left.remove_edges_from([(cut.a, cut.b) for cut in cuts] + [(cut.b, cut.a) for cut in cuts if not cut.one_way])
    run = edgewise.simulate(graph, survey, faults=Faults(cuts=cuts, recover=False))
    assert run.outputs == {vertex: surveyed(left.predecessors(vertex)) for vertex in graph}


def test_with_recovery_off_a_cut_lasts_a_round_for_each_tick():
    async def listen(node):
        return [len(await node.exchange(0)) for _ in range(5)]

    run = edgewise.simulate(PATH, listen, faults=Faults(cuts=[Cut("a", "b", 1, 2, one_way=True)], recover=False))
    assert run.outputs == {"a": [1] * 5, "b": [2, 1, 1, 2, 2], "c": [1] * 5}


@pytest.mark.parametrize("seed", range(6))
def test_a_passing_cut_costs_only_time(seed):
    graph, cuts = random_cuts(seed, round=seed, ticks=10**9)
    run = edgewise.simulate(graph, survey, faults=Faults(cuts=cuts))
    assert run.outputs == {vertex: surveyed(graph[vertex]) for vertex in graph}
    assert (run.lost_edges, run.unfired, run.stats.ticks > 10**9) == ((), (), True)


@pytest.mark.parametrize("seed", range(6))
def test_after_a_cut_for_good_the_run_starts_again_without_the_edge(seed):
    graph, cuts = random_cuts(seed, round=seed)
    left = nx.restricted_view(graph, [], [(cut.a, cut.b) for cut in cuts])
    run = edgewise.simulate(graph, survey, faults=Faults(cuts=cuts))
    assert run.outputs == {vertex: surveyed(left[vertex]) for vertex in graph}
    assert (set(run.lost_edges), run.lost) == ({(min(cut.a, cut.b), max(cut.a, cut.b)) for cut in cuts}, set())


def test_a_cut_for_good_that_nothing_tries_to_cross_loses_no_edge():
    async def one_word(node):
        return await node.send({1: "hello"} if node.id == 0 else {})

    run = edgewise.simulate(PATH, one_word, faults=Faults(cuts=[Cut("b", "a", one_way=True), Cut("b", "c")]))
    assert (run.outputs["b"], run.lost_edges, run.unfired) == ({0: "hello"}, (), ())


def test_patience_decides_whether_an_edge_is_lost():
    cuts = [Cut("a", "b", ticks=500)]
    assert assert_promises(PATH, Faults(cuts=cuts, patience=499)).lost_edges == (("a", "b"),)
    assert assert_promises(PATH, Faults(cuts=cuts, patience=500)).lost_edges == ()


def test_both_ends_of_an_edge_that_is_cut_for_good_may_join():
    pair, cuts = nx.path_graph(2), [Cut(0, 1)]
    assert assert_promises(pair, Faults(cuts=cuts)).members == {0, 1}
    with pytest.raises(InvariantError, match="independence"):
        edgewise.run_mis(pair, faults=Faults(cuts=cuts, recover=False))


def test_a_protocol_that_waits_across_a_cut_still_ends():
    async def wait_for_mail(node):
        while not await node.exchange("here"):
            pass

    with pytest.raises(edgewise.RunError, match="never ends"):
        edgewise.simulate(PATH, wait_for_mail, faults=Faults(cuts=[Cut("a", "b")]), max_rounds=50)


def test_workers_and_traces_agree_on_cuts(mpi, tmp_path):
    graph, cuts = random_cuts(0, round=2, ticks=9)
    plan = Faults(drop=0.2, cuts=[*cuts, Cut(cuts[0].a, cuts[0].b, 4), Cut(cuts[1].a, cuts[1].b, 999)])
    runs = [edgewise.simulate(graph, survey, faults=plan, workers=n, trace=tmp_path / str(n)) for n in (1, 2)]
    assert (runs[0], (tmp_path / "1").read_text()) == (runs[1], (tmp_path / "2").read_text())
    lost = [each.demand for each in edgewise.read_trace(tmp_path / "2") if getattr(each, "kind", "") == "lost edge"]
    assert (tuple(lost), len(lost), runs[1].unfired) == (runs[1].lost_edges, 1, plan.cuts[-1:])
