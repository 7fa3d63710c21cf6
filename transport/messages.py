"""What crosses the transport. An actor gets one message a round and answers with one `Outbox`.

Actors are addressed by number. The items that a round can carry by the million are plain tuples.
"""

from collections.abc import Sequence
from typing import Any, Final, NamedTuple, Protocol, TypeAlias

# The kinds of call that a node can make in an election.
MINIMUM: Final = "minimum"
ANY: Final = "any"
EXCHANGE: Final = "exchange"
SEND: Final = "send"
WAIT: Final = "wait"

GONE: Final = "gone"
"""Stands in for the alarm of an actor that has crashed with recovery off."""

Post: TypeAlias = tuple[int, Any]
"""(resource, content): a broadcast to every actor on the resource."""

Subscription: TypeAlias = tuple[int, int, int, int, int]
"""(node, its actor, resource, first topic, one past the last): nodes that share a topic or an actor are neighbours."""

Call: TypeAlias = tuple[int, str, Any]
"""(node, kind, value)."""

Verdict: TypeAlias = tuple[int, Any]
"""(node, what it returned): the node has left the election."""


class Message(Protocol):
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
    """What an actor's nodes heard, as (node, answer or None), and how many rounds of the election have passed."""

    round: int
    heard: Sequence[tuple[int, Any]]

    def unheard(self) -> "Answers":
        return Answers(self.round, [(node, None) for node, _ in self.heard])
