"""What crosses the transport. An actor gets one message a round and answers with one `Outbox`.

Actors are addressed by number. The items that a round can carry by the million are plain tuples.
"""

from collections.abc import Sequence
from typing import Any, Final, NamedTuple, Protocol, TypeAlias

# The kinds of call that a node can make.
MINIMUM: Final = "minimum"
MAXIMUM: Final = "maximum"
SUM: Final = "sum"
DEGREE: Final = "degree"
ANY: Final = "any"
EXCHANGE: Final = "exchange"
SEND: Final = "send"
WAIT: Final = "wait"

GONE: Final = "gone"
"""Stands in for the alarm of an actor that has crashed with recovery off."""

Post: TypeAlias = tuple[int, Any]
"""(resource, content): a broadcast to every actor on the resource."""

TOPICS_PER_RESOURCE: Final = 2**40

Subscription: TypeAlias = tuple[int, int, int, int, int]
"""(node, its actor, resource, first topic, one past the last): nodes that share a topic or an actor are neighbours.

A node has one subscription, or two of one topic each.
"""

Call: TypeAlias = tuple[int, str, Any]
"""(node, kind, value)."""

Verdict: TypeAlias = tuple[int, Any]
"""(node, what it returned): the node has finished."""


class Message(Protocol):
    """What wakes an actor."""

    def unheard(self) -> "Message":
        """What the actor goes on when this is lost and nothing recovers it: the round passes in silence."""


class Outbox(NamedTuple):
    """Everything that an actor says in one round.

    `alarm` tells its own process when to wake it, and stands until replaced. `report` is for the controller. `notes`
    are for observers outside the protocol, and are not messages.
    """

    calls: Sequence[Call] = ()
    verdicts: Sequence[Verdict] = ()
    subscriptions: Sequence[Subscription] = ()
    posts: Sequence[Post] = ()
    alarm: Any = None
    report: Any = None
    notes: Sequence[Any] = ()


class Answers(NamedTuple):
    """What an actor's nodes heard, as (node, answer or None), and how many rounds of the protocol have passed."""

    round: int
    heard: Sequence[tuple[int, Any]]

    def unheard(self) -> "Answers":
        """No node hears anything."""
        return Answers(self.round, [(node, None) for node, _ in self.heard])
