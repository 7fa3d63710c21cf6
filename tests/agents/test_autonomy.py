"""The agents are real: tasks of their own, which decide for themselves and share nothing."""

import networkx as nx
import numpy as np
import pytest
import trio

import edgewise
from agents.host.inputs import LocalInput, LocalInputs
from algorithms.mis.luby import luby
from algorithms.model.expansion import expand
from algorithms.primal_dual.layers import layering
from tests.problems import random_problem


def test_each_processor_is_one_trio_task():
    problem, tasks = random_problem("line", 1, demands=30), {}
    owners = expand(problem).demand

    async def spying(node):
        tasks.setdefault(int(owners[node.id]), set()).add(trio.lowlevel.current_task())
        return await luby(node)

    edgewise.solve(problem, mis=spying, improve="none")
    assert all(len(own) == 1 for own in tasks.values())
    assert len(set.union(*tasks.values())) == len(tasks) > 10


def test_a_local_input_refuses_another_processors_instance():
    instances = expand(random_problem("tree", 0))
    inputs = LocalInputs(instances, layering(instances, "ideal", published=False).layers(np.arange(len(instances))))
    with pytest.raises(LookupError, match="does not belong"):
        LocalInput(inputs, 0).profit(instances.rows_of(1)[0])


def test_a_value_that_is_sent_is_not_shared():
    seen = {}

    async def meddling(node):
        mine = [node.id]
        heard = await node.exchange(mine)
        mine.append("changed by its sender")
        seen[node.id] = {sender: list(value) for sender, value in heard.items()}
        for value in heard.values():
            value.append("changed by a receiver")
        return node.id == 0

    edgewise.run_mis(nx.complete_graph(3), meddling)
    assert seen == {0: {1: [1], 2: [2]}, 1: {0: [0], 2: [2]}, 2: {0: [0], 1: [1]}}


def test_empty_stages_cost_nothing():
    jobs = [edgewise.LineDemand(n, 0, 5, profit=n + 1, height=1e-12) for n in range(5)]
    stats = edgewise.solve(edgewise.LineProblem([edgewise.Line("r")], jobs), improve="none").stats
    assert stats.protocol_profit == 15
    assert stats.rounds < 40 < 10**12 < stats.fixed_schedule_rounds
