"""`simulate` and `run_mis`: a protocol on any networkx graph, with one actor for each vertex."""

import copy
import math
from collections.abc import AsyncIterator, Hashable, Mapping
from contextlib import asynccontextmanager
from functools import partial
from numbers import Integral
from typing import Any

import attrs
import networkx as nx

from agents.framework.nodes import GraphNode
from agents.framework.runtime import RunContext, Settings
from agents.framework.simulation import GraphJob, GraphOutcome
from algorithms.errors import InputError, quoted
from algorithms.mis.node import Backend, NodeProtocol
from algorithms.model.fields import suggestion
from edgewise.arguments import check_range, checked_integer
from edgewise.events import Observer
from edgewise.files.disk import PathLike
from edgewise.framework.backends import find_backend, recorded_name
from edgewise.framework.faults import Faults, as_faults, unfired
from edgewise.framework.observers import framework_event, open_observers, translating
from edgewise.framework.stepping import SteppedRun, open_stepped
from edgewise.framework.workers import Workers, open_workers
from edgewise.outages import Outage
from edgewise.results.records import Stats
from transport.faults.plan import FateFunction

_ROUNDS_ALLOWED = 10_000
_ROUNDS_ALLOWED_PER_VERTEX = 20


@attrs.frozen(repr=False)
class SimulationResult:
    """What the protocol returned at each vertex but the `lost` ones, and what the run cost.

    The run went on without the `lost_edges`, whose cuts outlasted the patience. `unfired` never struck.
    """

    outputs: Mapping[Hashable, Any]
    lost: frozenset[Hashable]
    stats: Stats
    lost_edges: tuple[tuple[Hashable, Hashable], ...] = ()
    unfired: tuple[Outage, ...] = ()

    def __repr__(self) -> str:
        return f"<SimulationResult: {len(self.outputs):,} outputs, {len(self.lost):,} lost, {_cost(self.stats)}>"


@attrs.frozen(repr=False)
class MisResult:
    """A maximal independent set of the graph without the `lost` vertices and the `lost_edges`, and what it cost.

    `unfired` are the plan's crashes, partitions and cuts that never struck.
    """

    members: frozenset[Hashable]
    lost: frozenset[Hashable]
    stats: Stats
    lost_edges: tuple[tuple[Hashable, Hashable], ...] = ()
    unfired: tuple[Outage, ...] = ()

    def __repr__(self) -> str:
        return f"<MisResult: {len(self.members):,} members, {len(self.lost):,} lost, {_cost(self.stats)}>"


@attrs.frozen
class NodeState:
    """A copy of what one node of a paused simulation holds. One that is `down` holds nothing.

    A value that cannot be copied, such as a generator, is the node's own: look at it, but do not change it.
    """

    vertex: Hashable
    state: Mapping[Any, Any] = attrs.Factory(dict)
    returned: bool = False
    output: Any = None
    down: bool = False


def simulate(
    graph: "nx.Graph[Any]",
    protocol: NodeProtocol | str,
    seed: int = 0,
    *,
    inputs: Mapping[Any, Any] | None = None,
    faults: Faults | FateFunction | None = None,
    observer: Observer | None = None,
    trace: PathLike | None = None,
    workers: Workers = 1,
    max_rounds: float | None = None,
    max_bits: int | None = None,
    mis_patience: float = 1.0,
) -> SimulationResult:
    """Run an async function at every vertex of a graph, in synchronous rounds, and collect what each returns.

    If the vertices are all integers from 0 up, they are the nodes' ids; otherwise ids follow the graph's order.
    Directions, parallel edges and loops are ignored. The options not listed here are as for `solve`, and a fault plan
    names vertices where it would name demands.

    Args:
        protocol: An async function of a `Node`, or its name as MODULE:NAME or FILE.py:NAME.
        inputs: Each vertex's `node.input`. A vertex that is left out gets None.
        max_rounds: The most that `stats.rounds` may reach. By default 10,000, and 20 more for each vertex. Returning
            takes a round, so k calls need k + 1. Rounds in which all nodes sleep are not counted.
        max_bits: The most bits in one message, as in the CONGEST model. As for `stats.bits`, only content counts: 1 for
            None or a boolean; an integer's binary digits, and one more if it is negative; for a member of an enum, as
            many as tell the members apart; 64 for a float; 8 for each byte of UTF-8 text, bytes or an array; and for
            a container or an object, the sum of its parts.

    Raises:
        InputError: An option is wrong.
        BackendError: The protocol raised, misused its node, or passed a limit.

    Examples:
        >>> import networkx
        >>> async def richest_neighbour(node):
        ...     return await node.maximum(node.input)
        >>> simulate(networkx.path_graph("abc"), richest_neighbour, inputs={"a": 5, "b": 7, "c": 6}).outputs
        {'a': 7, 'b': 6, 'c': 7}
    """
    setup = _Setup(graph, protocol, seed, faults, mis_patience, observer, inputs, max_rounds, max_bits)
    return setup.run(observer, trace, workers)


def run_mis(
    graph: "nx.Graph[Any]",
    backend: Backend | str = "luby",
    seed: int = 0,
    *,
    faults: Faults | FateFunction | None = None,
    observer: Observer | None = None,
    trace: PathLike | None = None,
    workers: Workers = 1,
    mis_patience: float = 1.0,
    max_bits: int | None = None,
) -> MisResult:
    """`simulate` an MIS backend, and check that the vertices that return True are a maximal independent set.

    Examples:
        >>> import networkx
        >>> sorted(run_mis(networkx.empty_graph(3)).members)
        [0, 1, 2]
    """
    setup = _Setup(graph, backend, seed, faults, mis_patience, observer, max_bits=max_bits, election=True)
    run = setup.run(observer, trace, workers)
    members = frozenset(vertex for vertex, joined in run.outputs.items() if joined)
    return MisResult(members, run.lost, run.stats, run.lost_edges, run.unfired)


@asynccontextmanager
async def open_simulation(
    graph: "nx.Graph[Any]",
    protocol: NodeProtocol | str,
    seed: int = 0,
    *,
    inputs: Mapping[Any, Any] | None = None,
    faults: Faults | FateFunction | None = None,
    observer: Observer | None = None,
    trace: PathLike | None = None,
    workers: Workers = 1,
    max_rounds: float | None = None,
    max_bits: int | None = None,
) -> AsyncIterator[SteppedRun[SimulationResult, NodeState]]:
    """`simulate`, paused before its first round, in the caller's own trio loop. Leaving the block ends it."""
    setup = _Setup(graph, protocol, seed, faults, 1.0, observer, inputs, max_rounds, max_bits)
    async with open_stepped(setup, observer, trace, workers) as run:
        yield run


class _Setup:
    """A run on a graph, from the user's arguments to the job for the actors, and from their outcome to the result."""

    def __init__(
        self,
        graph: "nx.Graph[Any]",
        protocol: NodeProtocol | str,
        seed: int,
        faults: Faults | FateFunction | None,
        mis_patience: float,
        observer: Observer | None,
        inputs: Mapping[Any, Any] | None = None,
        max_rounds: float | None = None,
        max_bits: int | None = None,
        election: bool = False,
    ) -> None:
        if not isinstance(graph, nx.Graph):
            caller = "run_mis" if election else "simulate"
            raise InputError(f"{caller} takes a networkx graph, not a {type(graph).__name__}")
        check_range("mis_patience", mis_patience, 1e-9, math.inf)
        if max_rounds is None:
            max_rounds = _ROUNDS_ALLOWED + _ROUNDS_ALLOWED_PER_VERTEX * len(graph)
        check_range("max_rounds", max_rounds, 1, math.inf)
        ids = _ids(graph)
        adjacency = _adjacency(graph, ids)
        self.names = {number: vertex for vertex, number in ids.items()}
        self.faults, self.context = as_faults(faults), RunContext()
        settings = Settings(
            protocol=find_backend(protocol, "MIS backend" if election else "protocol"),
            seed=checked_integer("seed", seed),
            mis_patience=mis_patience,
            max_bits=math.inf if max_bits is None else checked_integer("max_bits", max_bits, least=1),
            faults=self.faults.addressed(self.names, adjacency) if self.faults else None,
        )
        self.job = GraphJob(
            adjacency=adjacency,
            weights={ids[vertex]: weight for vertex, weight in graph.nodes(data="weight", default=1)},
            vertices=self.names,
            inputs=_inputs(inputs, ids),
            max_rounds=None if election else max_rounds,
            settings=settings,
            detailed=bool(getattr(observer, "wants_details", False)),
        )
        self.recorded = {
            "mis" if election else "protocol": recorded_name(protocol),
            "seed": settings.seed,
            "faults": self.faults and self.faults.to_document(),
        }
        self.event = partial(framework_event, self.names)

    def run(self, observer: Observer | None, trace: PathLike | None, workers: Workers) -> SimulationResult:
        with (
            open_workers(workers) as group,
            open_observers(observer, trace if group.is_first else None, self.recorded) as listener,
        ):
            outcome = group.run(self.job, context := RunContext(observer=translating(listener, self.event)))
        if context.stop.is_set():
            # Ctrl-C came as the run ended, and the caller may have more runs to make.
            raise KeyboardInterrupt
        return self.result(outcome, self.faults)

    def result(self, outcome: GraphOutcome, faults: Faults | None) -> SimulationResult:
        outputs = {vertex: outcome.outputs[node] for node, vertex in self.names.items() if node not in outcome.lost}
        lost = frozenset(self.names[node] for node in outcome.lost)
        edges = tuple((self.names[a], self.names[b]) for a, b in sorted(outcome.lost_edges))
        stats = Stats(agents=len(self.names), **outcome.counts)
        return SimulationResult(outputs, lost, stats, edges, unfired(faults, outcome.fired))

    def view(self, address: int, node: GraphNode | None, down: bool) -> NodeState:
        if node is None:
            return NodeState(self.names[address], down=down)
        return NodeState(node.vertex, _copy_if_possible(node.state), node.returned, _copy_if_possible(node.output))


def _copy_if_possible(value: Any) -> Any:
    try:
        return copy.deepcopy(value)
    except (TypeError, copy.Error):
        return {key: _copy_if_possible(each) for key, each in value.items()} if isinstance(value, dict) else value


def _ids(graph: "nx.Graph[Any]") -> dict[Any, int]:
    whole = all(kind is not bool and issubclass(kind, Integral) for kind in set(map(type, graph)))
    if whole and min(graph, default=0) >= 0:
        return {vertex: int(vertex) for vertex in graph}
    return {vertex: number for number, vertex in enumerate(graph)}


def _adjacency(graph: "nx.Graph[Any]", ids: dict[Any, int]) -> dict[int, dict[int, None]]:
    return {
        ids[vertex]: {ids[other]: None for other in near if other != vertex}
        for vertex, near in (graph.to_undirected(as_view=True) if graph.is_directed() else graph).adjacency()
    }


def _inputs(inputs: Mapping[Any, Any] | None, ids: dict[Any, int]) -> dict[int, Any]:
    if inputs is None:
        return {}
    if not isinstance(inputs, Mapping):
        raise InputError(f"inputs must map each vertex to its input, as a dict does; it is a {type(inputs).__name__}")
    for vertex in inputs:
        if vertex not in ids:
            raise InputError(f"inputs names the unknown vertex {quoted(vertex)}{suggestion(vertex, ids)}")
    return {ids[vertex]: value for vertex, value in inputs.items()}


def _cost(stats: Stats) -> str:
    return f"{stats.rounds:,} rounds, {stats.messages:,} messages, {stats.bits:,} bits"
