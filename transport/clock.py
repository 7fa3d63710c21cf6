"""The round clock. What is sent in one round can be heard in the next, and never sooner."""

from collections.abc import Awaitable, Callable, Container, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, Protocol, TypeAlias

import attrs

from transport.cluster import Cluster
from transport.errors import RunError
from transport.messages import GONE, Call, Outbox, Post, Subscription, Verdict

Observer: TypeAlias = Callable[[int, Any], None]
"""Called with a round and something that happened in it."""


class Transport(Protocol):
    """The actors themselves, or a faulty way to them."""

    async def step(self, inboxes: Mapping[int, Any]) -> list[tuple[int, Outbox]]:
        """Wake these actors, and return their outboxes in order of address."""


class AccessError(RunError):
    """An actor spoke on a resource that is not open to it."""


class RoundEnded(NamedTuple):
    """A note for observers: a round is over, and so many actors were awake in it."""

    phase: str
    awake: int
    messages: int


@attrs.define
class Statistics:
    """Counts for the whole run, the same on every rank."""

    rounds: int = 0
    slept_rounds: int = 0
    wakeups: int = 0
    messages: int = 0
    bits: int = 0


class Traffic(NamedTuple):
    """All that was said in a round, on all ranks, in order of sender. `alarms` are this rank's alone."""

    calls: list[Call]
    verdicts: list[Verdict]
    subscriptions: list[Subscription]
    posts: list[tuple[int, int, Any]]
    reports: list[tuple[int, Any]]
    notes: list[tuple[int, Any]]
    gone: list[tuple[int]]
    alarms: list[tuple[int, Any]]


class RoundClock:
    """Runs one round at a time. Rounds in which nobody would be woken are never asked of it, and cost nothing.

    `access(actor)` gives the resources on which an actor may speak. If one rank has an observer, all must.
    `before_round` may hold the run, or end it with an error, once all of the last round has been told.
    """

    def __init__(
        self,
        transport: Transport,
        cluster: Cluster,
        statistics: Statistics,
        access: Callable[[int], Container[int]],
        observer: Observer | None = None,
        before_round: Callable[[], Awaitable[None]] | None = None,
    ) -> None:
        self.cluster, self.statistics = cluster, statistics
        self._transport, self._access, self._observer = transport, access, observer
        self._before_round = before_round
        self._open_round: tuple[str, int, int] | None = None

    @property
    def now(self) -> int:
        """The number of the round that ran last."""
        return self.statistics.rounds - 1

    async def round(self, phase: str, inboxes: Mapping[int, Any]) -> Traffic:
        """Wake these actors of this rank, given in ascending order, and collect what every rank's actors say."""
        self.close_round()
        if self._before_round:
            await self._before_round()
        statistics = self.statistics
        statistics.rounds += 1
        self._open_round = phase, statistics.wakeups, statistics.messages
        traffic = self._sort(await self._transport.step(inboxes))
        awake = len(inboxes)
        if self.cluster.size > 1:
            shares = self.cluster.gather((awake, traffic[:-1]))
            awake = sum(count for count, _ in shares)
            traffic = Traffic(*map(_merged, zip(*(lists for _, lists in shares), strict=True)), traffic.alarms)  # type: ignore[call-arg]
        statistics.wakeups += awake
        statistics.messages += len(traffic.posts) + len(traffic.reports)
        for _, note in traffic.notes:
            self.tell(note)
        return traffic

    def tell(self, note: Any) -> None:
        """Pass a note about the last round to the observer."""
        if self._observer:
            self._observer(self.now, note)

    def close_round(self) -> None:
        """Announce the last round. This waits for the next one, as a router adds its messages after routing them."""
        opened, self._open_round = self._open_round, None
        if self._observer and opened:
            phase, wakeups, messages = opened
            self.tell(RoundEnded(phase, self.statistics.wakeups - wakeups, self.statistics.messages - messages))

    def _sort(self, outboxes: list[tuple[int, Outbox]]) -> Traffic:
        traffic = Traffic([], [], [], [], [], [], [], [])
        all_calls, all_verdicts, all_subscriptions, all_posts, reports, all_notes, gone, alarms = traffic
        for sender, (calls, verdicts, subscriptions, posts, alarm, report, notes) in outboxes:
            all_calls += calls
            all_verdicts += verdicts
            if subscriptions or posts:
                self._check_access(sender, subscriptions, posts)
                all_subscriptions += subscriptions
                for resource, content in posts:
                    all_posts.append((sender, resource, content))
            if alarm is not None:
                alarms.append((sender, alarm))
                if alarm is GONE:
                    gone.append((sender,))
            if report is not None:
                reports.append((sender, report))
            if notes and self._observer:
                all_notes += [(sender, note) for note in notes]
        return traffic

    def _check_access(self, sender: int, subscriptions: Sequence[Subscription], posts: Sequence[Post]) -> None:
        allowed = self._access(sender)
        for resource in (*map(itemgetter(2), subscriptions), *map(itemgetter(0), posts)):
            if resource not in allowed:
                raise AccessError(
                    f"round {self.now}: actor {sender} spoke on resource {resource}, which is not its own"
                )


def _merged(shares: tuple[list[Any], ...]) -> list[Any]:
    items = [item for share in shares for item in share]
    items.sort(key=itemgetter(0))
    return items
