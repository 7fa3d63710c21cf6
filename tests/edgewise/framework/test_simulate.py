"""`simulate`, against networkx."""

import enum
import math
import random
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import edgewise
from edgewise import Crash, Faults, Partition, simulate
from tests.protocols import distances, largest_id, road_map, shortest_paths


def storm(*crashes):
    return Faults(
        drop=0.3, duplicate=0.2, delay=4, reorder=True, partitions=[Partition(["v1", "v2"], 1, 30)], crashes=crashes
    )


@pytest.mark.parametrize("seed", range(6))
def test_shortest_paths_are_those_of_networkx_calm_and_in_a_storm_with_restarts(seed):
    graph, inputs, source = road_map(seed)
    calm = simulate(graph, shortest_paths, seed, inputs=inputs)
    assert (calm.outputs, calm.lost) == (distances(graph, source), frozenset())
    run = simulate(graph, shortest_paths, seed, inputs=inputs, faults=storm(Crash(source, 2, 9), Crash("v3", 1, 5)))
    assert (run.outputs, run.lost, run.stats.restarts) == (calm.outputs, frozenset(), 2)
    assert (run.stats.rounds, run.stats.bits, run.stats.dropped > 0) == (calm.stats.rounds, calm.stats.bits, True)


@pytest.mark.usefixtures("mpi")
@pytest.mark.parametrize("faults", [None, storm(Crash("v3", 2, 9), Crash("v4", 3))], ids=["calm", "storm"])
def test_two_workers_give_the_same_answers_events_and_trace(faults, tmp_path):
    graph, inputs, source = road_map(1)
    options, seen = {"inputs": inputs, "faults": faults}, []
    alone = simulate(graph, shortest_paths, trace=tmp_path / "alone", **options)
    shared = simulate(graph, shortest_paths, trace=tmp_path / "shared", workers=2, observer=seen.append, **options)
    assert shared == alone
    assert shared.outputs == distances(graph.subgraph(graph.nodes - shared.lost), source)
    assert (tmp_path / "shared").read_bytes() == (tmp_path / "alone").read_bytes()
    assert list(edgewise.read_trace(tmp_path / "shared")) == seen


@pytest.mark.parametrize("round_", range(5))
def test_after_a_crash_for_good_the_answers_are_those_of_the_graph_that_is_left(round_):
    graph, inputs, source = road_map(2)
    victim = next(iter(graph[source]))
    run = simulate(graph, shortest_paths, inputs=inputs, faults=Faults(crashes=[Crash(victim, round_)]))
    assert (run.lost, run.outputs) == ({victim}, distances(graph.subgraph(graph.nodes - {victim}), source))


def test_with_recovery_off_the_protocol_meets_the_faults():
    graph, options = nx.path_graph(5), {"inputs": dict.fromkeys(range(5), 4)}
    run = simulate(graph, largest_id, faults=Faults(recover=False, crashes=[Crash(2, 0)]), **options)
    assert (run.outputs, run.lost) == ({0: 1, 1: 1, 3: 4, 4: 4}, {2})
    assert simulate(graph, largest_id, faults=Faults(recover=False, drop=1), **options).outputs == {v: v for v in graph}


async def combine(node):
    """The nodes whose input is None return at once."""
    if node.input is None:
        return None
    return (
        await node.sum(node.input),
        await node.maximum(node.input),
        await node.minimum(node.input),
        await node.degree(),
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_combiners_count_each_living_neighbour_once(seed):
    rng, graph = random.Random(seed), nx.MultiDiGraph()
    graph.add_nodes_from(range(20))
    graph.add_edges_from((rng.randrange(20), rng.randrange(20)) for _ in range(5 * seed))
    inputs = {vertex: rng.uniform(-9, 9) for vertex in graph if rng.random() < 0.8}
    outputs = simulate(graph, combine, inputs=inputs).outputs
    for vertex in inputs:
        heard = [inputs[other] for other in set(nx.all_neighbors(graph, vertex)) - {vertex} if other in inputs]
        assert outputs[vertex] == (math.fsum(heard), max(heard, default=None), min(heard, default=None), len(heard))


@pytest.mark.parametrize("number", [3, 2**80, 0.1, Fraction(1, 3), Decimal("0.1"), True, np.int8(100), np.float32(0.5)])
def test_a_sum_gives_a_number_of_the_kind_that_it_was_given(number):
    total = simulate(nx.star_graph(2), combine, inputs=dict.fromkeys(range(3), number)).outputs[0][0]
    expected = 2 * (number.item() if isinstance(number, np.generic) else number)
    assert (total, type(total)) == (expected, type(expected))


@pytest.mark.parametrize("value", ["{text}", math.nan, math.inf, (1, 2)])
def test_a_sum_of_what_is_no_finite_number_names_the_vertex(value):
    with pytest.raises(edgewise.BackendError, match=r"vertex 'b' gave sum .*, which is not a finite number"):
        simulate(nx.path_graph("ab"), combine, inputs={"a": 1, "b": value})


def test_degree_counts_those_who_sleep_and_not_those_who_have_returned():
    async def count(node):
        if node.id:
            return await node.wait(node.id - 1)
        return [await node.degree() for _ in range(4)]

    assert simulate(nx.star_graph(3), count).outputs[0] == [2, 1, 0, 0]


def test_a_node_knows_its_vertex_input_and_neighbours_and_may_return_anything():
    async def tell(node):
        return {"vertex": node.vertex, "id": node.id, "input": node.input, "neighbours": node.neighbours}

    graph = nx.grid_2d_graph(2, 3)
    outputs = simulate(graph, tell, inputs={(0, 1): [1]}).outputs
    assert list(outputs) == list(graph)
    for vertex, told in outputs.items():
        assert (told["vertex"], told["input"]) == (vertex, [1] if vertex == (0, 1) else None)
        assert told["neighbours"] == tuple(sorted(outputs[other]["id"] for other in graph[vertex]))
    assert simulate(nx.Graph(), tell).outputs == {}


def test_nodes_share_no_input_with_each_other_or_with_the_caller():
    async def spoil(node):
        node.input.append(node.id)
        await node.degree()
        return node.input

    shared, faults = [], Faults(crashes=[Crash(0, 1, 3)])
    outputs = simulate(nx.path_graph(2), spoil, inputs=dict.fromkeys((0, 1), shared), faults=faults).outputs
    assert (outputs, shared) == ({0: [0], 1: [1]}, [])


def test_numpy_integers_are_their_own_ids(tmp_path):
    graph = nx.Graph([tuple(edge) for edge in np.array([[30, 10], [10, 20]])])
    run = simulate(graph, largest_id, inputs=dict.fromkeys(graph, 1), trace=tmp_path / "trace")
    assert run.outputs == {30: 30, 10: 30, 20: 20}
    assert {each.vertex for each in edgewise.read_trace(tmp_path / "trace") if each.event == "return"} == set(graph)
    assert edgewise.run_mis(graph, "coloring").members == {10}


def test_the_seed_alone_decides_the_draws():
    async def draw(node):
        return node.rng.random()

    first, again, other = (simulate(nx.path_graph(9), draw, seed).outputs for seed in (1, 1, 2))
    assert first == again
    assert len({*first.values(), *other.values()}) == 18


@dataclass
class Offer:
    price: int
    note: str


class Mood(enum.Enum):
    CALM, CROSS, GLAD, GLUM = range(4)


@pytest.mark.parametrize(
    ("message", "bits"),
    [
        (0, 1),
        (255, 8),
        (-255, 9),
        (np.int64(255), 8),
        (None, 1),
        (True, 1),
        (0.5, 64),
        ("aé", 24),
        (b"abc", 24),
        (b"", 1),
        (Mood.GLAD, 2),
        ((3, [4, {5: "a"}]), 2 + 3 + 3 + 8),
        (Offer(7, "ok"), 3 + 16),
        (np.zeros(3, np.int16), 48),
    ],
)
def test_bits_are_counted_for_each_receiver_and_limited_for_each_message(message, bits):
    async def speak(node):
        await node.exchange(message)
        await node.send(dict.fromkeys(node.neighbours[:1], message))

    assert simulate(nx.complete_graph(3), speak, max_bits=bits).stats.bits == (6 + 3) * bits
    if bits > 1:
        with pytest.raises(edgewise.BackendError, match=f"vertex 0 sent a message of {bits} bits") as caught:
            simulate(nx.complete_graph(3), speak, max_bits=bits - 1)
        assert caught.value.invariant == "message size"


@pytest.mark.parametrize("kind", ["minimum", "maximum", "sum"])
def test_a_combined_call_is_one_message_and_is_limited_too(kind):
    async def speak(node):
        await getattr(node, kind)(255)

    stats = simulate(nx.complete_graph(9), speak).stats
    assert (stats.messages, stats.bits) == (9, 72)
    with pytest.raises(edgewise.BackendError, match="max_bits is 7"):
        simulate(nx.complete_graph(9), speak, max_bits=7)


def test_max_rounds_is_the_most_that_the_run_may_take():
    graph, inputs = nx.path_graph(4), dict.fromkeys(range(4), 6)
    rounds = simulate(graph, largest_id, inputs=inputs).stats.rounds
    assert simulate(graph, largest_id, inputs=inputs, max_rounds=rounds).stats.rounds == rounds == 7
    with pytest.raises(edgewise.BackendError, match=r"vertex 0, .* had not returned after 6 rounds.* max_rounds"):
        simulate(graph, largest_id, inputs=inputs, max_rounds=rounds - 1)


def test_a_protocols_error_names_the_vertex_and_line_and_ends_the_trace(tmp_path):
    with pytest.raises(
        edgewise.BackendError, match=r"protocol largest_id .* vertex 'b' .*protocols.py, line"
    ) as caught:
        simulate(nx.path_graph("ab"), largest_id, inputs={"a": 1}, trace=tmp_path / "trace")
    assert isinstance(caught.value.__cause__, TypeError)
    assert list(edgewise.read_trace(tmp_path / "trace"))[-1].message == str(caught.value)


def test_an_input_that_cannot_be_copied_names_its_vertex():
    with pytest.raises(edgewise.BackendError, match=r"vertex 'a' .* input cannot be copied"):
        simulate(nx.empty_graph("a"), largest_id, inputs={"a": (each for each in "ab")})


def test_an_observers_error_comes_out_as_itself():
    with pytest.raises(ZeroDivisionError):
        simulate(nx.path_graph(2), combine, observer=lambda event: 1 / 0)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"graph": {0: [1]}}, "takes a networkx graph, not a dict"),
        ({"protocol": 3}, "the protocol 3 is not a function"),
        ({"inputs": [1, 2]}, "inputs must map each vertex"),
        ({"inputs": {"alpa": 1}}, "unknown vertex 'alpa'; did you mean 'alpha'"),
        ({"max_rounds": 0}, "max_rounds is 0"),
        ({"max_bits": 0.5}, "max_bits must be a whole number"),
        ({"seed": None}, "seed must be a whole number"),
        ({"faults": Faults(crashes=[Crash("gamma")])}, "unknown .* 'gamma'"),
    ],
)
def test_a_wrong_argument_is_named(options, complaint):
    with pytest.raises(edgewise.InputError, match=complaint):
        simulate(**{"graph": nx.path_graph(["alpha", "beta"]), "protocol": combine} | options)
