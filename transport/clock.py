"""The round clock. What is sent in one round can be heard in the next, and never sooner."""

from collections.abc import Awaitable, Callable, Container, Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias

import attrs

from transport.cluster import Cluster, merged
from transport.errors import RunError
from transport.messages import GONE, Call, Failure, Outbox, Subscription, Verdict
from transport.placement import addressed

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
    """What was said in a round, in order of sender, as far as this rank may hear it.

    `alarms` are this rank's alone. `reports`, `notes` and `gone` are those of all ranks.
    """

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
    `broadcasts` counts the last round's posts on all ranks. While a protocol runs, its router may `combine` the calls
    before they go to other ranks.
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
        self._before_round, self.broadcasts = before_round, 0
        self.combine: Callable[[list[Call]], list[Call]] | None = None
        # A node with no subscription is a vertex, whose id is its actor's address.
        self._node_listeners = cluster.placement.listeners
        self._open_round: tuple[str, int, int] | None = None

    @property
    def now(self) -> int:
        """The number of the round that ran last."""
        return self.statistics.rounds - 1

    @property
    def observed(self) -> bool:
        """Whether anybody hears the notes."""
        return self._observer is not None

    async def round(self, phase: str, inboxes: Mapping[int, Any], last: bool = False) -> Traffic:
        """Wake these actors of this rank, given in ascending order, and collect what may be heard here.

        The reports of the `last` round make the run's outcome, so they go to the first rank alone.
        """
        self.close_round()
        if self._before_round:
            await self._before_round()
        statistics = self.statistics
        statistics.rounds += 1
        self._open_round = phase, statistics.wakeups, statistics.messages
        traffic = self._sort(await self._transport.step(inboxes))
        counts = [len(inboxes), len(traffic.posts), len(traffic.reports)]
        if self.cluster.size > 1:
            traffic, counts = self._with_other_ranks(traffic, counts, last)
        awake, self.broadcasts, reports = counts
        statistics.wakeups += awake
        statistics.messages += self.broadcasts + reports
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

    def _with_other_ranks(self, own: Traffic, counts: list[int], last: bool) -> tuple[Traffic, list[int]]:
        cluster, placement, size = self.cluster, self.cluster.placement, self.cluster.size
        if own.subscriptions:
            self._node_listeners = placement.of_nodes(own.subscriptions)
        calls = addressed(self.combine(own.calls) if self.combine else own.calls, self._node_listeners, size)
        verdicts = addressed(own.verdicts, self._node_listeners, size)
        if failures := [each for each in own.verdicts if type(each[1]) is Failure]:
            verdicts = [failures] * size
        subscriptions = addressed(own.subscriptions, self._node_listeners, size)
        posts = addressed(own.posts, None if placement.public_posts else placement.listeners, size)
        reports = [[] if last and to else own.reports for to in range(size)]
        parcels: list[tuple[list[Any], ...]] = [
            (*lists, own.notes, own.gone) for lists in zip(calls, verdicts, subscriptions, posts, reports, strict=True)
        ]
        parcels[cluster.rank] = own[:-1]
        shares, totals = cluster.exchange([parcel if any(parcel) else None for parcel in parcels], counts)
        return Traffic._make((*map(merged, zip(*shares, strict=True)), own.alarms)) if shares else own, totals

    def _sort(self, outboxes: list[tuple[int, Outbox]]) -> Traffic:
        traffic = Traffic([], [], [], [], [], [], [], [])
        all_calls, all_verdicts, all_subscriptions, all_posts, reports, all_notes, gone, alarms = traffic
        for sender, outbox in outboxes:
            all_calls += outbox.calls
            all_verdicts += outbox.verdicts
            if outbox.subscriptions or outbox.posts:
                allowed = self._access(sender)
                for subscription in outbox.subscriptions:
                    if subscription[2] not in allowed:
                        raise self._trespass(sender, subscription[2])
                    all_subscriptions.append(subscription)
                for resource, content in outbox.posts:
                    if resource not in allowed:
                        raise self._trespass(sender, resource)
                    all_posts.append((sender, resource, content))
            if outbox.alarm is not None:
                alarms.append((sender, outbox.alarm))
                if outbox.alarm is GONE:
                    gone.append((sender,))
            if outbox.report is not None:
                reports.append((sender, outbox.report))
            if self._observer:
                all_notes += [(sender, note) for note in outbox.notes]
        return traffic

    def _trespass(self, sender: int, resource: int) -> AccessError:
        return AccessError(f"round {self.now}: actor {sender} spoke on resource {resource}, which is not its own")
