"""The faulty medium, in simulated time. It outlives any one attempt at a run."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import attrs

from transport.clock import Observer, Statistics
from transport.cluster import Cluster, hosts
from transport.errors import RunError
from transport.faults.plan import CRASH, ONE_WAY, Fate, FaultPlan, FaultStruck, Outage, Transmission


class _Link:
    """One actor's connection, with its own generator, so its luck does not depend on who shares its process."""

    __slots__ = ("blocked_until", "last_arrival", "random")

    def __init__(self, seed: int, address: int) -> None:
        self.random = random.Random(f"faults/{seed}/{address}").random
        # Both are indexed by `outgoing`.
        self.blocked_until: list[float] = [0, 0]
        self.last_arrival = [0, 0]


class SimulatedNetwork:
    """Carries packets, and strikes them as the plan says.

    `down` holds this rank's crashed actors, each with the tick at which it may restart.
    """

    def __init__(
        self, plan: FaultPlan, seed: int, cluster: Cluster, statistics: Statistics, observer: Observer | None
    ) -> None:
        self.plan, self.timing, self.cluster, self.tick = plan, plan.timing, cluster, 0
        self.down: dict[int, float] = {}
        self.counts: Counter[str] = Counter()
        self._seed, self._statistics, self._observer = seed, statistics, observer
        self._longest_delay = plan.longest_delay
        self._links: dict[int, _Link] = {}
        self._struck: list[FaultStruck] = []
        self._outages: defaultdict[int, list[Outage]] = defaultdict(list)
        for outage in plan.outages:
            if hosts(cluster, outage.address):
                self._outages[outage.round].append(outage)

    @property
    def round(self) -> int:
        """The round that is running, or that ran last."""
        return self._statistics.rounds - 1

    def add(self, outage: Outage) -> None:
        """Add an outage of one of this rank's actors to the plan."""
        self.plan = attrs.evolve(self.plan, outages=[*self.plan.outages, outage])
        self.timing = self.plan.timing
        self._outages[outage.round].append(outage)

    def begin_round(self) -> list[int]:
        """Start this round's outages. Returns the actors that crash."""
        crashed = []
        for kind, address, _, ticks in self._outages.pop(self.round, ()):
            until = math.inf if ticks is None else self.tick + ticks
            blocked = self._link(address).blocked_until
            blocked[True] = max(blocked[True], until)
            if kind != ONE_WAY:
                blocked[False] = max(blocked[False], until)
            if kind == CRASH:
                self.down[address] = max(self.down.get(address, 0), until)
                crashed.append(address)
            self.record(kind, address, self.tick, ticks)
        return crashed

    def end_round(self, last_tick: int, lost: Sequence[int] = ()) -> list[int]:
        """Agree with the other ranks on the time, and on who was lost."""
        shares = self.cluster.gather((last_tick, lost, self._struck))
        self.tick, self._struck = max(tick for tick, _, _ in shares) + 1, []
        if self._observer:
            for fault in sorted((fault for _, _, struck in shares for fault in struck), key=attrgetter("address")):
                self._observer(self.round, fault)
        return sorted(address for _, share, _ in shares for address in share)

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

    def totals(self) -> dict[str, int]:
        """The counts of all ranks, under the names that results use."""
        counts = sum(self.cluster.gather(self.counts), Counter[str]())
        names = {"drop": "dropped", "duplicate": "duplicated", "delay": "delayed", "retransmit": "retransmitted"}
        return {name: counts[kind] for kind, name in names.items()} | {
            "restarts": counts["restart"],
            "ticks": self.tick,
        }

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
