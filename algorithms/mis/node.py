"""What a protocol, such as an MIS backend, may see and do."""

import random
from collections.abc import Awaitable, Callable, Coroutine, Hashable, Mapping
from typing import Any, Protocol, TypeAlias, TypeVar

_Value = TypeVar("_Value")


class Node(Protocol):
    """One node's view of a protocol: a vertex in `simulate` and `run_mis`, and a contending instance in `solve`.

    Each `await` is one round, but for `wait`. A node that has returned is no longer heard or counted. Neighbours that
    speak in the same round must make the same kind of call; `exchange` and `send` count as one kind.
    """

    @property
    def id(self) -> int:
        """Unique among the nodes, and at least 0."""

    @property
    def id_limit(self) -> int:
        """Above every id, and the same at every node."""

    @property
    def degree_limit(self) -> int:
        """The graph's largest degree. In `solve`, the most conflicts of an instance in its epoch and height class."""

    @property
    def weight(self) -> float:
        """The vertex's `weight`, or 1. In `solve`, the instance's profit."""

    @property
    def input(self) -> Any:
        """In `simulate`, this node's own copy of its entry in `inputs`. Otherwise None."""

    @property
    def vertex(self) -> Hashable:
        """The vertex, as the graph names it. In `solve`, None."""

    @property
    def neighbours(self) -> tuple[int, ...]:
        """The ids of the adjacent vertices, returned or not, in ascending order. `solve` has no such list."""

    @property
    def state(self) -> dict[Any, Any]:
        """A dict for the protocol's own use, which a paused run shows."""

    @property
    def rng(self) -> random.Random:
        """This node's own generator, derived from the run's seed."""

    @property
    def round(self) -> int:
        """How many rounds of this protocol have passed, slept ones included."""

    def exchange(self, value: Any) -> Awaitable[dict[int, Any]]:
        """Send to every neighbour; get `{id: value}` of what they sent."""

    def send(self, values: Mapping[int, Any]) -> Awaitable[dict[int, Any]]:
        """Send each named neighbour its own value; get `{id: value}` of what they sent here."""

    def minimum(self, value: _Value) -> Awaitable[_Value | None]:
        """The least of the neighbours' values, or None. Combined in transit: one message however many they are."""

    def maximum(self, value: _Value) -> Awaitable[_Value | None]:
        """The greatest of the neighbours' values, or None. Combined likewise."""

    def sum(self, value: Any) -> Awaitable[Any]:
        """The sum of the neighbours' numbers, or 0. Combined likewise, exactly, and rounded once if they are floats."""

    def degree(self) -> Awaitable[int]:
        """The number of neighbours that have not returned, sleeping ones included. Combined likewise."""

    def any(self, flag: bool) -> Awaitable[bool]:
        """Whether any neighbour sent true. Combined likewise."""

    def wait(self, rounds: int) -> Awaitable[dict[int, Any]]:
        """Sleep that many rounds, or until an `exchange` or `send` brings something; get `{id: value}`."""


NodeProtocol: TypeAlias = Callable[[Node], Coroutine[Any, Any, Any]]
"""An async function that runs once at each node, and returns that node's output."""

Backend: TypeAlias = Callable[[Node], Coroutine[Any, Any, bool]]
"""An async function that runs once for each contender, and returns whether it joined the independent set."""
