"""What crosses the transport. An actor gets one message a round and answers with one `Outbox`.

Actors are addressed by number. The items that a round can carry by the million are plain tuples. The records that are
made at each wake-up are `attrs.define`, which is four times as quick to build as a named tuple or a frozen record.
None is changed once it is sent.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, Final, NamedTuple, Protocol, TypeAlias

import attrs

# The kinds of call that a node can make.
MINIMUM: Final = "minimum"
MAXIMUM: Final = "maximum"
SUM: Final = "sum"
DEGREE: Final = "degree"
ANY: Final = "any"
EXCHANGE: Final = "exchange"
SEND: Final = "send"
WAIT: Final = "wait"

RETURN: Final = "return"
CALL_WORDS: Final = (EXCHANGE, SEND, MINIMUM, MAXIMUM, SUM, ANY, DEGREE, WAIT, RETURN)
"""All that a node can do in a round."""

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

Edge: TypeAlias = tuple[int, int]
"""Two nodes that are neighbours."""


@cache
def word_for(kind: type) -> str:
    """What a fate function knows a kind of broadcast or signal by: `RollCall` is "roll_call"."""
    return re.sub(r"(?<=.)(?=[A-Z])", "_", kind.__name__.lstrip("_")).lower()


class Failure(NamedTuple):
    """The verdict of a node whose protocol misbehaved. The cause stays in the process where it was raised."""

    text: str
    cause: BaseException | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Failure, (self.text,)


class Message(Protocol):
    """What wakes an actor."""

    def words(self) -> frozenset[str]:
        """What this holds, for a fate function to match."""

    def unheard(self) -> "Message":
        """What the actor goes on when this is lost and nothing recovers it: the round passes in silence."""


@attrs.define
class Outbox:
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

    def words(self) -> frozenset[str]:
        """The kinds of call and broadcast that this holds, "report" if there is one, and "return" for a verdict."""
        posts: list[type] = [type(post) for _, post in self.posts]
        endings = [RETURN] * bool(self.verdicts) + ["report"] * (self.report is not None)
        return frozenset([*(kind for _, kind, _ in self.calls), *map(word_for, posts), *endings])


SILENCE: Final = Outbox()
"""The outbox of an actor that has nothing to say."""


@attrs.define
class Answers:
    """What an actor's nodes heard, as (node, answer or None), and how many rounds of the protocol have passed."""

    round: int
    heard: Sequence[tuple[int, Any]]

    def words(self) -> frozenset[str]:
        """With no node to answer, this is the signal to start."""
        return frozenset(["answers" if self.heard else "start"])

    def unheard(self) -> "Answers":
        """No node hears anything."""
        return Answers(self.round, [(node, None) for node, _ in self.heard])
