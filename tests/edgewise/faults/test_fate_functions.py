"""What a fate function can see, and that it sees the same on any number of workers."""

import re
import sys
from collections import defaultdict
from itertools import count
from pathlib import Path

import networkx as nx
import pytest

import edgewise
from edgewise import Crash, Fate, Faults
from edgewise.testing import assert_promises, random_problem
from transport.messages import word_for

PROBLEM = random_problem(20)


def test_the_second_raise_can_be_dropped():
    raises, events = count(1), []

    def fate(transmission):
        return Fate(drop="raise" in transmission.carries and next(raises) == 2)

    assert_promises(PROBLEM, fate, observer=events.append)
    second = [each for each in events if each.event == "raise"][1]
    assert [(each.round, each.kind, each.demand) for each in events if each.event == "fault"] == [
        (second.round, "drop", second.demand)
    ]


def test_the_manual_lists_the_words_that_packets_carry():
    """The words come from the names of classes, so this is what keeps a renaming from breaking users' tests."""

    async def every_call(node):
        for call in (node.exchange, node.minimum, node.maximum, node.sum, node.any):
            await call(True)
        return await node.send({}), await node.degree(), await node.wait(1)

    seen = defaultdict(set)

    def note(transmission):
        seen[transmission.outgoing].update(transmission.carries)

    edgewise.simulate(nx.path_graph(2), every_call, faults=note)
    edgewise.solve(PROBLEM, improve="fill", faults=note)
    edgewise.solve(edgewise.generate_line(20, resources=1), improve="none", faults=note)
    edgewise.solve(edgewise.generate_line(20, resources=1), improve="market", faults=note)
    page = (Path(__file__).parents[3] / "docs" / "messages.md").read_text()
    rows = re.findall(r"^\|([^|]*)\|.*\|([^|]*)\|$", page, re.M)
    sent, signals = (set(re.findall(r"`(\w+)`", " ".join(column))) for column in zip(*rows, strict=True))
    assert (seen[False] - signals - {"start", "ack", "ping"}, seen[True] - sent) == (set(), set())
    modules = [module for name, module in sys.modules.items() if name.startswith("agents.")]
    classes = {word_for(each) for module in modules for each in vars(module).values() if isinstance(each, type)}
    assert (sent | signals) - seen[False] - seen[True] - classes == set()


@pytest.mark.parametrize("recover", [True, False])
def test_a_fate_function_that_keeps_state_gives_one_run_on_any_workers(recover, mpi):
    def run(workers):
        calls, events = count(), []

        def fate(transmission):
            number = next(calls)
            return Fate(duplicate=number % 7 == 0) if not recover else Fate(drop=number % 5 == 0, delay=number % 3)

        plan = Faults(fate=fate, recover=recover, crashes=[Crash(3, 2, 4), Crash(4, 3)] * recover)
        return edgewise.run_mis(nx.petersen_graph(), faults=plan, workers=workers, observer=events.append), events

    alone = run(1)
    assert run(2) == alone
    assert alone[0].stats.dropped + alone[0].stats.duplicated > 3


def test_a_fate_function_that_raises_ends_the_run_on_all_workers(mpi):
    with pytest.raises(edgewise.RunError, match="round 1 the fate function raised ZeroDivisionError"):
        edgewise.run_mis(nx.path_graph(4), faults=lambda each: Fate(drop=1 / (1 - each.round) < 0), workers=2)
