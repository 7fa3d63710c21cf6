"""A rank hears only what bears on its own processors, and the run is that of one process all the same."""

import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import edgewise
from agents.host import regions
from algorithms.model.expansion import expand
from edgewise import Crash, Cut, Faults, Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from edgewise.solver.solving import assist
from tests import backends
from tests.problems import random_rich_problem
from tests.protocols import road_map, shortest_paths
from tests.thread_ranks import on_ranks
from transport.routing import rank_router


def local_lines(seed, count=70):
    return edgewise.generate_line(count, seed=seed, resources=2, horizon=2 * count, longest=8, leeway=2)


def local_trees(seed, count=70):
    rng, graph = random.Random(seed), nx.random_labeled_tree(count, seed=seed)
    ends = [(u, rng.choice(list(nx.ego_graph(graph, u, 2, center=False)))) for u in rng.choices(list(graph), k=count)]
    wishes = [TreeDemand(f"j{n}", *pair, rng.randint(1, 50), rng.randint(1, 10)) for n, pair in enumerate(ends)]
    return TreeProblem([Tree(name, graph, 10) for name in "ab"], wishes)


@pytest.fixture(autouse=True)
def _small_problems_get_regions_and_combining(monkeypatch):
    monkeypatch.setattr(regions, "_USELESS_SHARE", 2)
    monkeypatch.setattr(rank_router, "_WORTH_COMBINING", 3)


def assert_same_on_ranks(size, run, observed=True):
    """`run(workers, observer)` gives the same result or error, and the same events, on every rank as alone."""

    def outcome(workers):
        events = []
        try:
            return run(workers, events.append if observed else None), events
        except edgewise.RunError as error:
            return str(error), events

    alone = outcome(1)
    assert on_ranks(size, outcome)[0] == [alone] * size
    return alone[0]


STORM = Faults(drop=0.3, delay=3, crashes=[Crash("j3", 9, 20), Crash("j4", 30), Crash(edgewise.CONTROLLER, 12, 3)])
RUNS = {
    "luby": {},
    "ghaffari": {"mis": "ghaffari"},
    "sleepers": {"mis": "decomposition"},
    "every kind of call": {"mis": backends.talkative},
    "a storm": {"faults": STORM},
    "recovery off": {"faults": Faults(duplicate=0.02, recover=False, crashes=[Crash("j5", 7, 4)])},
}


@pytest.mark.parametrize("build", [local_lines, local_trees])
@pytest.mark.parametrize(("seed", "options"), list(enumerate(RUNS.values())), ids=RUNS)
def test_any_number_of_ranks_gives_the_run_of_one_process(build, seed, options):
    problem = build(seed, 40)
    assert_same_on_ranks(
        2 + seed % 3,
        lambda workers, observer: edgewise.solve(
            problem, improve="fill", workers=workers, observer=observer, **options
        ),
        observed=build is local_lines,
    )


@pytest.mark.parametrize("seed", range(4))
def test_so_it_does_with_closures_pins_and_the_market(seed):
    problem = random_rich_problem(("line", "tree")[seed % 2], seed, demands=12, size=30)
    improve = "market" if seed < 2 else "fill"
    assert_same_on_ranks(3, lambda workers, _: edgewise.solve(problem, improve=improve, workers=workers), False)


@pytest.mark.parametrize(
    "backend",
    ["always_joins", "gives_up_early", "divides_by_zero", "mixes_calls", "writes_to_strangers", "talks_for_ever"],
)
def test_a_backends_error_reads_the_same(backend):
    problem = edgewise.generate_line(150, heights="unit", horizon=200, longest=1, leeway=1)
    options = {"mis": getattr(backends, backend), "improve": "none"}
    options["mis_patience"] = 0.02 if backend == "talks_for_ever" else 1
    error = assert_same_on_ranks(
        3, lambda workers, observer: edgewise.solve(problem, workers=workers, observer=observer, **options)
    )
    assert backend in error


async def writes_to_one_that_has_left(node):
    if node.id:
        await node.wait(1 + node.id % 3 * 5)
        await node.send({0: "late"})
    return True


def test_a_message_to_a_node_out_of_sight_that_has_returned_is_no_error():
    problem = LineProblem([Line("dish")], [LineDemand(n, n, n + 1) for n in range(9)])
    options = {"mis": writes_to_one_that_has_left, "improve": "none"}
    assert assert_same_on_ranks(3, lambda workers, _: edgewise.solve(problem, workers=workers, **options)).profit == 9


async def combines(node):
    return await node.sum(node.input), await node.maximum(node.id % 4), await node.degree(), await node.any(node.id < 2)


def test_protocols_on_graphs_are_the_same_too():
    graph, inputs, source = road_map(1)
    cut = Faults(cuts=[Cut(source, next(iter(graph[source])), 0)], recover=False)
    numbers = {vertex: [1, 2, 3, Fraction(1, 3), 4, 5, Decimal("0.5"), 0.25][at % 8] for at, vertex in enumerate(graph)}
    for protocol, options in (
        (shortest_paths, {"inputs": inputs, "faults": cut}),
        (combines, {"inputs": numbers}),
    ):
        run = assert_same_on_ranks(
            3,
            lambda workers, observer, protocol=protocol, options=options: edgewise.simulate(
                graph, protocol, workers=workers, observer=observer, **options
            ),
        )
        assert len(run.outputs) == len(graph)


@pytest.mark.parametrize("build", [local_lines, local_trees])
def test_a_demand_is_heard_by_just_the_ranks_that_share_a_position_with_it(build):
    instances = expand(build(0))
    ranks, demands = regions.place(instances, 4), range(instances.demand_count)
    used = [
        {at for row in instances.rows_of(d) for span in instances.ranges_of(row) for at in range(*span)}
        for d in demands
    ]
    for rank in range(4):
        near = {
            d: sorted({ranks[e] for e in demands if used[d] & used[e]} - {rank}) for d in np.flatnonzero(ranks == rank)
        }
        assert regions.listeners(instances, ranks, rank, 4) == {d: others for d, others in near.items() if others}
    assert np.ptp(np.bincount(ranks)) <= 1


def test_resources_that_no_demand_links_go_to_different_ranks():
    jobs = [LineDemand(n, 0, 5, resources=[n % 4, n % 4 + 4]) for n in range(80)]
    instances = expand(LineProblem([Line(number) for number in range(8)], jobs))
    assert regions.listeners(instances, regions.place(instances, 4), 0, 4) == {}


def bytes_received(problem, size):
    def work(workers):
        return (edgewise.solve if workers.is_first else assist)(problem, workers=workers, improve="none")

    outcomes, clusters = on_ranks(size, work, first_only=True)
    edgewise.verify(problem, outcomes[0])
    return clusters[-1].received


def test_regions_spare_a_rank_most_of_the_traffic(monkeypatch):
    problem = edgewise.generate_line(600, heights="unit", longest=4, leeway=1)
    by_region = bytes_received(problem, 2)
    monkeypatch.setattr(regions, "_USELESS_SHARE", -1)
    assert 5 * by_region < bytes_received(problem, 2)


def test_on_a_clique_calls_are_combined_before_they_are_sent():
    def received():
        graph = nx.complete_graph(200)
        return on_ranks(2, lambda workers: edgewise.simulate(graph, least_of_many, workers=workers))[1][0].received

    async def least_of_many(node):
        for _ in range(30):
            await node.minimum(node.rng.random())

    combined = received()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rank_router, "_WORTH_COMBINING", 999)
        assert 5 * combined < received()
