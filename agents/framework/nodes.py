"""The `Node` that a protocol sees. `algorithms.mis.node` says what each member means."""

import operator
import types
from collections.abc import Awaitable, Callable, Generator, Hashable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from agents.framework.values import opened, private, sealed
from algorithms.mis.node import NodeProtocol
from algorithms.randomness import SplitMix, seed_key, stream_key
from transport.messages import ANY, DEGREE, EXCHANGE, MAXIMUM, MINIMUM, SEND, SUM, WAIT, Call

_Round: TypeAlias = Awaitable[Any]

# A node may prepare a few calls before it awaits them, but not go on making them for ever.
_MOST_UNAWAITED = 64


class NodeContext:
    """What all nodes of a run know. The watchdog reads which node is `running`, and sets `abandoned`.

    In an `election` each node must return whether it joins; otherwise it may return anything.
    """

    def __init__(
        self, protocol: NodeProtocol, seed: int, id_limit: int, degree_limit: Callable[[], int], election: bool = True
    ) -> None:
        self.protocol, self.key, self.id_limit, self.election = protocol, seed_key("nodes", seed), id_limit, election
        self.running: ProtocolNode | None = None
        self.abandoned = False
        self._degree_limit = degree_limit

    @cached_property
    def degree_limit(self) -> int:
        """Worked out only if a node asks, since few protocols do. The watchdog does not hold that time against it."""
        asker, self.running = self.running, None
        try:
            return self._degree_limit()
        finally:
            self.running = asker


class ProtocolNode:
    """One run of the protocol. Each call yields to the actor that drives it; `unawaited` are those not yet begun."""

    __slots__ = ("_context", "_state", "id", "id_limit", "random_state", "round", "unawaited", "weight")

    def __init__(self, node: int, weight: float, step: int, context: NodeContext) -> None:
        self.id, self.id_limit, self.weight, self.round = node, context.id_limit, weight, 0
        self.random_state = stream_key(context.key, step, node)
        self.unawaited: list[str] = []
        self._context = context
        self._state: dict[Any, Any] | None = None

    def __repr__(self) -> str:
        return f"<Node {self.id} in round {self.round}>"

    @property
    def input(self) -> Any:
        """None, outside `simulate`."""
        return None

    @property
    def vertex(self) -> Hashable:
        """None, in a scheduling run."""
        return None

    @property
    def neighbours(self) -> tuple[int, ...]:
        """Not to be had in a scheduling run, where listing them would cost a message for each pair."""
        raise AttributeError("a scheduling run has no node.neighbours; use degree(), or learn them with exchange()")

    @property
    def state(self) -> dict[Any, Any]:
        """The protocol's own dict."""
        if self._state is None:
            self._state = {}
        return self._state

    @state.setter
    def state(self, state: dict[Any, Any]) -> None:
        self._state = state

    @property
    def degree_limit(self) -> int:
        """At least every node's number of neighbours."""
        return self._context.degree_limit

    @property
    def rng(self) -> SplitMix:
        """The node's own generator."""
        return SplitMix(self)

    def minimum(self, value: Any) -> _Round:
        """The least of the neighbours' values."""
        return self._call(MINIMUM, value if type(value) is int else private(value), _own)

    def maximum(self, value: Any) -> _Round:
        """The greatest of the neighbours' values."""
        return self._call(MAXIMUM, value if type(value) is int else private(value), _own)

    def sum(self, value: Any) -> _Round:
        """The sum of the neighbours' values."""
        return self._call(SUM, value, _or_zero)

    def degree(self) -> _Round:
        """The number of neighbours that have not returned."""
        return self._call(DEGREE, None, _or_zero)

    def any(self, flag: bool) -> _Round:
        """Whether any neighbour sent true."""
        return self._call(ANY, bool(flag), bool)

    def exchange(self, value: Any) -> _Round:
        """Send to every neighbour."""
        return self._call(EXCHANGE, sealed(value), opened)

    def send(self, values: Mapping[int, Any]) -> _Round:
        """Send each named neighbour its own value."""
        return self._call(SEND, {operator.index(to): sealed(value) for to, value in values.items()}, opened)

    def wait(self, rounds: int) -> _Round:
        """Sleep that long, or until there is mail."""
        if operator.index(rounds) < 0:
            raise ValueError(f"cannot wait {rounds} rounds")
        return self._call(WAIT, int(rounds), opened)

    def _call(self, kind: str, value: Any, finish: Callable[[Any], Any]) -> _Round:
        if len(self.unawaited) > _MOST_UNAWAITED:
            raise TypeError("too many calls were made and not awaited")
        self.unawaited.append(kind)
        return self._awaited(kind, value, finish)

    @types.coroutine
    def _awaited(self, kind: str, value: Any, finish: Callable[[Any], Any]) -> Generator[Call, Any, Any]:
        self.unawaited.remove(kind)
        return finish(None if kind is WAIT and not value else (yield self.id, kind, value))


class GraphNode(ProtocolNode):
    """A node that stands for a vertex of the user's graph. `output` is what it has returned."""

    __slots__ = ("_copied", "_input", "_neighbours", "_vertex", "output", "returned")

    def __init__(
        self,
        node: int,
        weight: float,
        context: NodeContext,
        vertex: Hashable,
        given: Any,
        neighbours: Callable[[int], tuple[int, ...]],
    ) -> None:
        super().__init__(node, weight, 0, context)
        self._vertex, self._input, self._neighbours = vertex, given, neighbours
        self.output: Any = None
        self.returned = self._copied = False

    @property
    def input(self) -> Any:
        """The node's own copy of its input."""
        if not self._copied:
            try:
                self._input, self._copied = private(self._input), True
            except TypeError as error:
                raise TypeError(f"its input cannot be copied, and nodes share no memory: {error}") from None
        return self._input

    @property
    def vertex(self) -> Hashable:
        """The vertex, as the graph names it."""
        return self._vertex

    @property
    def neighbours(self) -> tuple[int, ...]:
        """The neighbours' ids, in ascending order."""
        return self._neighbours(self.id)


def _own(value: Any) -> Any:
    return value if type(value) is int else private(value)


def _or_zero(value: Any) -> Any:
    return 0 if value is None else value
