"""What a scheduling run and a bare MIS run share: a pool of actors under a clock, and starting again after a loss."""

import threading
from collections.abc import Awaitable, Callable, Container, Hashable, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

import attrs
import trio

from agents.elections import Referee, backend_name
from agents.errors import BackendError, InvariantError
from agents.nodes import ElectionRules
from agents.notes import Rerun
from agents.supervision import Watchdog, rare_collections, stop_if, supervised
from algorithms.mis.node import Backend
from transport.actors import Actor, ActorPool, open_pool
from transport.clock import Carrier, Observer, RoundClock, Statistics
from transport.cluster import Cluster, OneProcess, hosts
from transport.exposure import Exposure
from transport.faults import FaultPlan
from transport.messages import Message
from transport.recovery import ActorsLostError, Recovery
from transport.wire import Wire

_Value = TypeVar("_Value")


@attrs.frozen(kw_only=True)
class Settings:
    """What the user chose. Every rank gets the same."""

    backend: Backend
    seed: int = 0
    mis_patience: float = 1.0
    faults: FaultPlan | None = None

    @property
    def exposed(self) -> bool:
        return self.faults is not None and not self.faults.recover


@attrs.frozen(kw_only=True)
class Surroundings:
    """How one process is tied to the other ranks and to its caller. If one rank has an observer, all must."""

    cluster: Cluster = attrs.Factory(OneProcess)
    observer: Observer | None = None
    progress: Callable[[str, float], None] = lambda label, fraction: None
    stop: threading.Event = attrs.Factory(threading.Event)


class Cast(Protocol):
    """The actors of a run, and how to speak of them to the user."""

    @property
    def addresses(self) -> Sequence[int]: ...

    def name_node(self, node: int) -> str: ...

    def owner_of(self, node: int) -> Hashable: ...


class Attempt(NamedTuple):
    """One go at the run. `hosted` are this rank's actors that are not `lost`."""

    clock: RoundClock
    referee: Referee
    carrier: Carrier
    hosted: list[int]
    lost: Container[int]


class Runtime:
    """`lost` and `counts` are complete once `run` has returned."""

    def __init__(self, cast: Cast, rules: ElectionRules, settings: Settings, surroundings: Surroundings) -> None:
        self.lost: set[int] = set()
        self.counts: dict[str, int] = {}
        self.monitor: Callable[[Any], None] | None = None
        self._cast, self._settings, self._surroundings = cast, settings, surroundings
        self._statistics = Statistics()
        self._watchdog = Watchdog(rules, settings.mis_patience, cast.name_node, self.blame_backend)

    def run(
        self,
        actor: Actor,
        access: Callable[[int], Container[int]],
        rebirth: Message | None,
        conduct: Callable[[Attempt], Awaitable[_Value]],
    ) -> _Value:
        """Conduct attempts under a trio loop of their own, until one ends with no actor newly lost."""
        settings, cluster, statistics = self._settings, self._surroundings.cluster, self._statistics
        observer = self._observe if self.monitor or self._surroundings.observer else None
        wire = Wire(settings.faults, settings.seed, cluster, statistics, observer) if settings.faults else None

        def carrier_for(pool: ActorPool, hosted: list[int]) -> Carrier:
            if wire is None:
                return pool
            return Exposure(pool, wire, rebirth) if settings.exposed else Recovery(pool, wire, hosted)

        async def attempt() -> _Value:
            hosted = [each for each in self._cast.addresses if hosts(cluster, each) and each not in self.lost]
            async with open_pool(actor) as pool:
                carrier = carrier_for(pool, hosted)
                clock = RoundClock(carrier, cluster, statistics, access, observer)
                referee = Referee(clock, self._cast.name_node, self.blame_backend, settings.mis_patience)
                try:
                    return await conduct(Attempt(clock, referee, carrier, hosted, self.lost))
                finally:
                    clock.close_round()

        with rare_collections():
            reruns = 0
            while True:
                try:
                    value = supervised(lambda: trio.run(attempt), self._surroundings.stop, self._watchdog.glance)
                    break
                except ActorsLostError as loss:
                    self.lost.update(loss.addresses)
                    reruns += 1
                    self._observe(statistics.rounds - 1, Rerun(sorted(loss.addresses)))
        self.counts = attrs.asdict(statistics) | (wire.totals() | {"reruns": reruns} if wire else {})
        if wire and settings.exposed:
            self.lost.update(*cluster.gather(list(wire.down)))
        return value

    def checkpoint(self) -> None:
        stop_if(self._surroundings.stop)

    def blame_backend(self, invariant: str, nodes: Sequence[int], detail: str) -> Exception:
        """With recovery off a backend is owed no working network, so the faults take the blame."""
        culprit = f"the MIS backend {backend_name(self._settings.backend)}"
        if self._settings.exposed:
            return self.blame_faults(invariant, nodes, f"{culprit} failed: {detail}")
        return BackendError(f"{culprit} failed in round {self._statistics.rounds - 1}: {detail}", invariant)

    def blame_faults(self, invariant: str, nodes: Sequence[int], detail: str) -> Exception:
        processors = list(dict.fromkeys(map(self._cast.owner_of, nodes)))
        return InvariantError(invariant, self._statistics.rounds - 1, processors, self._settings.seed, detail)

    def _observe(self, round_: int, event: Any) -> None:
        if self._surroundings.observer:
            self._surroundings.observer(round_, event)
        if self.monitor:
            self.monitor(event)
