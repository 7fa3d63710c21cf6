"""What an MIS backend may see and do."""

import random
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from typing import Any, Protocol, TypeAlias, TypeVar

_Value = TypeVar("_Value")


class Node(Protocol):
    """One contender's view of an election.

    Each `await` is one round, but for `wait`. A neighbour is a conflicting contender whose function has not returned
    yet. In any one round, all nodes that speak use `minimum`, or all use `any`, or all use `exchange` and `send`.
    """

    @property
    def id(self) -> int:
        """Unique among the contenders, and at least 0."""

    @property
    def id_limit(self) -> int:
        """Above every id, and the same at every node."""

    @property
    def degree_limit(self) -> int:
        """At least every node's number of neighbours, and the same at every node. It may be loose."""

    @property
    def weight(self) -> float:
        """The profit."""

    @property
    def rng(self) -> random.Random:
        """This node's own generator, derived from the run's seed."""

    @property
    def round(self) -> int:
        """How many rounds of this election have passed, slept ones included."""

    def exchange(self, value: Any) -> Awaitable[dict[int, Any]]:
        """Send to every neighbour; get `{id: value}` of what they sent."""

    def send(self, values: Mapping[int, Any]) -> Awaitable[dict[int, Any]]:
        """Send each named neighbour its own value; get `{id: value}` of what they sent here."""

    def minimum(self, value: _Value) -> Awaitable[_Value | None]:
        """The least of the neighbours' values, or None. Combined in transit: one message however many they are."""

    def any(self, flag: bool) -> Awaitable[bool]:
        """Whether any neighbour sent true. Combined likewise."""

    def wait(self, rounds: int) -> Awaitable[dict[int, Any]]:
        """Sleep that many rounds, or until an `exchange` or `send` brings something; get `{id: value}`."""


Backend: TypeAlias = Callable[[Node], Coroutine[Any, Any, bool]]
"""An async function that runs once for each contender, and returns whether it joined the independent set."""
