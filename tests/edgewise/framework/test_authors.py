"""What the authors of backends meet: notebooks, slips, and algorithms for one family of graphs."""

import itertools
import random
import subprocess
import sys
import time

import networkx as nx
import pytest

import edgewise
from edgewise.testing import MisCheckError, check_mis
from edgewise.testing.graphs import FAMILIES
from tests import backends
from tests.problems import random_problem

CELL = """
import dataclasses, edgewise, networkx

@dataclasses.dataclass(frozen=True, order=True)
class Ticket:
    luck: float
    id: int

def draw(node):
    return Ticket(node.rng.random() * SCALE, node.id)

SCALE = 2

async def lottery(node):
    while True:
        mine = draw(node)
        best = await node.minimum(mine)
        joined = best is None or mine < best
        if await node.any(joined) or joined:
            return joined

async def best_ticket(node):
    return await node.maximum(draw(node))

problem, graph = edgewise.generate_line(30), networkx.path_graph(6)
options = {"mis": lottery, "improve": "none"}
assert edgewise.solve(problem, workers=2, **options) == edgewise.solve(problem, **options)
"""
SIMULATION = "assert edgewise.simulate(graph, best_ticket, workers=2) == edgewise.simulate(graph, best_ticket)"


@pytest.mark.usefixtures("mpi")
def test_a_backend_at_the_top_of_a_script_runs_on_workers(tmp_path):
    (tmp_path / "script.py").write_text(f"{CELL}{SIMULATION}\nprint('once')")
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True) == "once\n"


@pytest.mark.usefixtures("mpi")
def test_a_backend_in_a_notebook_runs_on_workers(monkeypatch):
    """A notebook's cells run in a module that has no file."""
    monkeypatch.setitem(sys.modules, "notebook_cells", module := type(sys)("notebook_cells"))
    exec(compile(CELL, "<cell 1>", "exec"), vars(module))


def ranked_by(draw):
    async def backend(node):
        while True:
            rank = (draw(), node.id)
            best = await node.minimum(rank)
            joined = best is None or rank < best
            if await node.any(joined) or joined:
                return joined

    return backend


async def tosses_global_coins(node):
    while await node.degree():
        marked = random.random() < 0.3
        joined = not await node.any(marked) and marked
        if await node.any(joined) or joined:
            return joined
    return True


UNSTEADY = {
    "global random": ranked_by(random.random),
    "clock": ranked_by(time.perf_counter_ns),
    "global counter": ranked_by(itertools.count().__next__),
    "coins alone": tosses_global_coins,
}


@pytest.mark.parametrize("backend", UNSTEADY.values(), ids=UNSTEADY)
def test_the_check_catches_a_backend_that_is_not_deterministic(backend):
    random.seed(0)
    with pytest.raises(MisCheckError, match=r"not deterministic.* node.rng in place of the global `random`") as caught:
        check_mis(backend)
    assert len(caught.value.graph) <= 2
    replay = "\n".join(line.strip() for line in str(caught.value).splitlines() if line.startswith("    "))
    with pytest.raises(edgewise.BackendError, match="not deterministic"):
        exec("\n".join([replay] * 20), {"networkx": nx, "edgewise": edgewise, "backend": backend})


@pytest.mark.parametrize("backend", UNSTEADY.values(), ids=UNSTEADY)
def test_a_restart_blames_the_backend_and_not_the_faults(backend):
    problem = random_problem("line", 0, demands=20)
    faults = edgewise.Faults(crashes=[edgewise.Crash(demand.id, 30, 3) for demand in problem.demands])
    with pytest.raises(edgewise.BackendError, match=r"not deterministic: when instance \d+ .* restarted") as caught:
        edgewise.solve(problem, mis=backend, faults=faults, improve="none")
    assert caught.value.invariant == "determinism"


async def compares_the_call(node):
    return node.id < node.minimum(node.id)


async def negates_the_call(node):
    return not node.any(True)


async def drops_the_call(node):
    node.exchange(None)
    return await backends.richest_first(node)


async def loops_on_the_call(node):
    while node.degree():
        pass


async def forgets_a_helper(node):
    return backends.richest_first(node)


@pytest.mark.parametrize("run", [edgewise.run_mis, edgewise.simulate])
@pytest.mark.parametrize(
    ("backend", "call"),
    [
        (compares_the_call, "node.minimum"),
        (negates_the_call, "node.any"),
        (drops_the_call, "node.exchange"),
        (loops_on_the_call, "node.degree"),
        (forgets_a_helper, "richest_first"),
    ],
)
def test_a_forgotten_await_is_named(backend, call, run):
    with pytest.raises(edgewise.BackendError, match=rf"{call}\(...\) with no `await`"):
        run(nx.path_graph(3), backend)


async def listens(*arguments):
    pass


@pytest.mark.parametrize("callback", [listens, lambda *arguments: listens()], ids=["async def", "a lambda"])
@pytest.mark.parametrize("name", ["observer", "progress"])
def test_an_async_callback_is_refused(name, callback):
    with pytest.raises(edgewise.InputError, match=f"{name} must be a plain function, not an async one"):
        edgewise.solve(random_problem("line", 0), improve="none", **{name: callback})


MEMBERSHIP = {
    "empty": lambda graph: not graph.edges,
    "path": lambda graph: nx.is_isomorphic(graph, nx.path_graph(len(graph))),
    "ring": lambda graph: len(graph) > 2 and nx.is_isomorphic(graph, nx.cycle_graph(len(graph))),
    "star": lambda graph: nx.is_isomorphic(graph, nx.star_graph(len(graph) - 1)),
    "tree": lambda graph: nx.is_connected(graph) and not nx.cycle_basis(graph),
    "clique": lambda graph: not nx.complement(graph).edges,
}


@pytest.mark.parametrize(("family", "is_member"), MEMBERSHIP.items(), ids=MEMBERSHIP)
def test_a_check_of_one_family_meets_no_other_graph_even_to_shrink(family, is_member, monkeypatch):
    def run_mis(graph, *arguments, **options):
        assert is_member(graph)
        if len(graph) >= fails_from:
            raise edgewise.BackendError("too large")
        return edgewise.run_mis(graph, *arguments, **options)

    monkeypatch.setattr("edgewise.testing.conformance.run_mis", run_mis)
    fails_from = 6
    with pytest.raises(MisCheckError) as caught:
        check_mis("luby", seeds=1, families=family)
    assert sorted(caught.value.graph) == list(range(6))
    fails_from = 99
    assert [cost.family for cost in check_mis("luby", seeds=1, families=[family]).costs] == [family]


@pytest.mark.parametrize(("name", "family"), FAMILIES.items(), ids=FAMILIES)
def test_a_family_holds_what_it_builds(name, family):
    assert all(family.contains(family.build(size, random.Random(size))) for size in (3, 9, 40))
    assert family.contains(nx.petersen_graph()) == (name == "random")


async def for_rings_only(node):
    assert len(node.neighbours) == 2
    return await backends.richest_first(node)


def test_the_command_takes_families(cli, tmp_path):
    name = f"{__file__}:for_rings_only"
    assert cli("check-mis", name, "--seeds", 1, "--family", "ring").exit_code == 0
    assert cli("check-mis", name, "--seeds", 1, "--family", "ring", "--family", "tree").exit_code == 1
    assert "did you mean 'ring'" in cli("check-mis", name, "--family", "rings").stderr
    with pytest.raises(edgewise.InputError, match="families is empty"):
        check_mis("luby", families=[])
