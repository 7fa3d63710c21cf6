"""The faulty medium, in simulated time. It outlives any one attempt at a run."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from operator import attrgetter
from typing import Any

import attrs

from transport.clock import Observer, Statistics
from transport.cluster import Cluster, hosts
from transport.errors import RunError
from transport.faults.plan import (
    CONTROLLER_ADDRESS,
    CRASH,
    ONE_WAY,
    ONE_WAY_CUT,
    Fate,
    FaultPlan,
    FaultStruck,
    Outage,
    Transmission,
)
from transport.messages import Edge, Outbox


class _Link:
    """One actor's connection, with its own generator, so its luck does not depend on who shares its process."""

    __slots__ = ("blocked_until", "last_arrival", "random")

    def __init__(self, seed: int, address: int) -> None:
        self.random = random.Random(f"faults/{seed}/{address}").random
        # Both are indexed by `outgoing`.
        self.blocked_until: list[float] = [0, 0]
        self.last_arrival = [0, 0]


class SimulatedNetwork:
    """Carries packets, and strikes them as the plan says. `deeds` names what an actor did to make an outbox.

    `down` holds this rank's crashed actors, each with the tick at which it may restart. Every rank has all of
    `cut_until`, which is by (speaker, listener), and of `lost_edges`.
    """

    def __init__(
        self,
        plan: FaultPlan,
        seed: int,
        cluster: Cluster,
        statistics: Statistics,
        observer: Observer | None,
        deeds: Callable[[Outbox], Container[str]],
    ) -> None:
        self.plan, self.timing, self.cluster, self.tick = plan, plan.timing, cluster, 0
        self.down: dict[int, float] = {}
        self.cut_until: dict[Edge, float] = {}
        self.lost_edges: set[Edge] = set()
        self.counts: Counter[str] = Counter()
        self._seed, self._statistics, self._observer, self._deeds = seed, statistics, observer, deeds
        self._longest_delay = plan.longest_delay
        self._links: dict[int, _Link] = {}
        self._struck: list[FaultStruck] = []
        self._fired: set[Hashable] = set()
        self._lost: set[int] = set()
        self._by_round: defaultdict[int, list[Outage]] = defaultdict(list)
        self._by_actor: defaultdict[int, list[Outage]] = defaultdict(list)
        for outage in plan.outages:
            self._schedule(outage)

    @property
    def round(self) -> int:
        """The round that is running, or that ran last."""
        return self._statistics.rounds - 1

    def add(self, outage: Outage) -> None:
        """Add an outage to the plan."""
        self.plan = attrs.evolve(self.plan, outages=[*self.plan.outages, outage])
        self.timing = self.plan.timing
        self._schedule(outage)

    def crash_controller(self) -> float | None:
        """Start the controller's crashes of the coming round. Returns the ticks that it is down for, if it is."""
        coming, downtimes = self.round + 1, []
        for outage in self._by_round.get(coming, ()):
            if outage.address == CONTROLLER_ADDRESS:
                self._fired.add(outage.source)
                self.announce(CRASH, CONTROLLER_ADDRESS, self.tick, outage.ticks, round_=coming)
                downtimes.append(math.inf if outage.ticks is None else outage.ticks)
        return max(downtimes, default=None)

    def restart_controller(self, downtime: int) -> None:
        """Note that the controller is up again. The coming round has waited for it."""
        self.tick += downtime
        self.announce("restart", CONTROLLER_ADDRESS, self.tick, round_=self.round + 1)

    def begin_round(self) -> list[int]:
        """Start this round's outages of actors and edges, but for those already lost. Returns the actors that crash."""
        crashed = []
        for kind, address, _, ticks, source, _, peer in self._by_round.pop(self.round, ()):
            if address == CONTROLLER_ADDRESS or self._is_lost(address, peer):
                continue
            self._fired.add(source)
            until = math.inf if ticks is None else self.tick + ticks
            if peer is not None:
                for edge in [(address, peer), (peer, address)][: 1 if kind == ONE_WAY_CUT else 2]:
                    self.cut_until[edge] = max(self.cut_until.get(edge, 0), until)
                self.announce(kind, address, self.tick, ticks, peer)
                continue
            blocked = self._link(address).blocked_until
            blocked[True] = max(blocked[True], until)
            if kind != ONE_WAY:
                blocked[False] = max(blocked[False], until)
            if kind == CRASH:
                self.down[address] = max(self.down.get(address, 0), until)
                crashed.append(address)
            self.record(kind, address, self.tick, ticks)
        return crashed

    def watch(self, outboxes: Iterable[tuple[int, Outbox]]) -> None:
        """Set off, for the next round, the outages that wait for a deed that one of these actors has just done."""
        for address, outbox in outboxes if self._by_actor else ():
            if waiting := self._by_actor.pop(address, None):
                deeds = self._deeds(outbox)
                for outage in waiting:
                    self._schedule(outage._replace(round=self.round + 1) if str(outage.after) in deeds else outage)

    def end_round(self, last_tick: int, lost: Sequence[int] = ()) -> list[int]:
        """Agree with the other ranks on the time, and on who was lost."""
        shares = self.cluster.gather((last_tick, lost, self._struck))
        self.tick, self._struck = max(tick for tick, _, _ in shares) + 1, []
        if self._observer:
            for fault in sorted((fault for _, _, struck in shares for fault in struck), key=attrgetter("address")):
                self._observer(self.round, fault)
        all_lost = sorted(address for _, share, _ in shares for address in share)
        self._lost.update(all_lost)
        return all_lost

    def give_up(self, edge: Edge) -> None:
        """Note that the run goes on without this edge, whose lower end is given first."""
        self.lost_edges.add(edge)
        for direction in (edge, edge[::-1]):
            self.cut_until.pop(direction, None)

    def transmit(self, address: int, outgoing: bool, kind: str, tick: int, attempt: int, content: Any) -> list[int]:
        """Send one packet. Returns the ticks at which its copies arrive: none, one or two."""
        link, plan = self._link(address), self.plan
        if tick < link.blocked_until[outgoing]:
            delays = []
        elif plan.fate and (fate := self._ask(address, outgoing, kind, tick, attempt, content)):
            delays = [fate.delay] * (0 if fate.drop else 1 + fate.duplicate)
        elif link.random() < plan.drop:
            delays = []
        else:
            delays = [int(link.random() * (self._longest_delay + 1))]
            if link.random() < plan.duplicate:
                delays.append(int(link.random() * (self._longest_delay + 1)))
        if len(delays) != 1:
            self.record("duplicate" if delays else "drop", address, tick)
        arrivals = []
        for delay in delays:
            arrival = tick + delay
            if not plan.reorder:
                arrival = link.last_arrival[outgoing] = max(arrival, link.last_arrival[outgoing])
            if delay:
                self.record("delay", address, tick, delay)
            arrivals.append(arrival)
        return arrivals

    def restart(self, address: int, tick: int) -> None:
        """Note that a crashed actor is up again."""
        del self.down[address]
        self.record("restart", address, tick)

    def record(self, kind: str, address: int, tick: int, ticks: int | None = None) -> None:
        """Count a fault, and keep it for the observer."""
        self.counts[kind] += 1
        if self._observer:
            self._struck.append(FaultStruck(kind, address, tick, ticks))

    def announce(
        self,
        kind: str,
        address: int,
        tick: int,
        ticks: int | None = None,
        peer: int | None = None,
        round_: int | None = None,
    ) -> None:
        """Like `record`, for a fault that every rank sees for itself: one rank counts it, and all tell it at once."""
        self.counts[kind] += self.cluster.rank == 0
        if self._observer:
            self._observer(self.round if round_ is None else round_, FaultStruck(kind, address, tick, ticks, peer))

    def fired(self) -> set[Hashable]:
        """The sources of the outages that have begun, on any rank."""
        return set[Hashable]().union(*self.cluster.gather(self._fired))

    def totals(self) -> dict[str, int]:
        """The counts of all ranks, under the names that results use."""
        counts = sum(self.cluster.gather(self.counts), Counter[str]())
        names = {"drop": "dropped", "duplicate": "duplicated", "delay": "delayed", "retransmit": "retransmitted"}
        return {name: counts[kind] for kind, name in names.items()} | {
            "restarts": counts["restart"],
            "ticks": self.tick,
        }

    def _schedule(self, outage: Outage) -> None:
        if outage.round is None:
            self._by_actor[outage.address].append(outage)
        elif outage.address == CONTROLLER_ADDRESS or outage.peer is not None or hosts(self.cluster, outage.address):
            self._by_round[outage.round].append(outage)

    def _is_lost(self, address: int, peer: int | None) -> bool:
        if peer is None:
            return address in self._lost
        return not self._lost.isdisjoint((address, peer)) or (min(address, peer), max(address, peer)) in self.lost_edges

    def _link(self, address: int) -> _Link:
        return self._links.get(address) or self._links.setdefault(address, _Link(self._seed, address))

    def _ask(self, address: int, outgoing: bool, kind: str, tick: int, attempt: int, content: Any) -> Fate | None:
        assert self.plan.fate
        try:
            fate = self.plan.fate(
                Transmission(self.plan.names[address], outgoing, kind, self.round, tick, attempt, content)
            )
        except Exception as error:
            raise RunError(f"in round {self.round} the fate function raised {type(error).__name__}: {error}") from error
        if fate is not None and not isinstance(fate, Fate):
            raise RunError(f"in round {self.round} the fate function returned {fate!r:.60}, not a Fate or None")
        return fate
