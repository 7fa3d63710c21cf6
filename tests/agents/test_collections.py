import gc

import networkx as nx
import pytest

import edgewise
from agents.framework.garbage import rare_collections


def test_the_pace_of_collections_allows_for_the_agents_and_is_put_back():
    async def pace(node):
        return gc.get_threshold()[0]

    before = gc.get_threshold()
    few, many = (edgewise.simulate(nx.empty_graph(size), pace).outputs[0] for size in (2, 21_000))
    assert before[0] < few < many
    assert gc.get_threshold() == before


@pytest.mark.parametrize("young", [0, 10**9], ids=["off", "rarer"])
def test_a_pace_of_the_callers_that_is_slower_stands(young):
    before = gc.get_threshold()
    gc.set_threshold(young)
    try:
        with rare_collections(100_000):
            assert gc.get_threshold()[0] == young
    finally:
        gc.set_threshold(*before)


def test_the_slowest_pace_stands_until_the_last_block_ends_in_whatever_order():
    before, first, second = gc.get_threshold(), rare_collections(100_000), rare_collections()
    first.__enter__()
    slowest = gc.get_threshold()
    second.__enter__()
    first.__exit__(None, None, None)
    assert gc.get_threshold() == slowest != before
    second.__exit__(None, None, None)
    assert gc.get_threshold() == before
