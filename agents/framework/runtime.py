"""What a scheduling run and a bare MIS run share: a pool of actors under a clock, and starting again after a loss."""

import threading
from collections.abc import Awaitable, Callable, Container, Hashable, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

import attrs
import trio

from agents.errors import BackendError, InvariantError
from agents.framework.coordinator import Coordinator, backend_name
from agents.framework.nodes import ElectionRules
from agents.framework.supervision import Watchdog, rare_collections, stop_if, supervised
from agents.notes import Rerun
from algorithms.mis.node import Backend
from transport.actors import Actor, ActorPool, open_pool
from transport.clock import Observer, RoundClock, Statistics, Transport
from transport.cluster import Cluster, OneProcess, hosts
from transport.faults.network import SimulatedNetwork
from transport.faults.plan import FaultPlan
from transport.faults.reliable import ActorsLostError, ReliableTransport
from transport.faults.unreliable import UnreliableTransport
from transport.messages import Message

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
class RunContext:
    """How one process is tied to the other ranks and to its caller. If one rank has an observer, all must."""

    cluster: Cluster = attrs.Factory(OneProcess)
    observer: Observer | None = None
    progress: Callable[[str, float], None] = lambda label, fraction: None
    stop: threading.Event = attrs.Factory(threading.Event)


class ActorDirectory(Protocol):
    """The actors of a run, and how to speak of them to the user."""

    @property
    def addresses(self) -> Sequence[int]: ...

    def name_node(self, node: int) -> str: ...

    def owner_of(self, node: int) -> Hashable: ...


class Attempt(NamedTuple):
    """One go at the run. `hosted` are this rank's actors that are not `lost`."""

    clock: RoundClock
    referee: Coordinator
    carrier: Transport
    hosted: list[int]
    lost: Container[int]


class Runtime:
    """`lost` and `counts` are complete once `run` has returned."""

    def __init__(self, cast: ActorDirectory, rules: ElectionRules, settings: Settings, context: RunContext) -> None:
        self.lost: set[int] = set()
        self.counts: dict[str, int] = {}
        self.monitor: Callable[[Any], None] | None = None
        self._cast, self._settings, self._context = cast, settings, context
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
        settings, cluster, statistics = self._settings, self._context.cluster, self._statistics
        observer = self._observe if self.monitor or self._context.observer else None
        network = (
            SimulatedNetwork(settings.faults, settings.seed, cluster, statistics, observer) if settings.faults else None
        )

        def carrier_for(pool: ActorPool, hosted: list[int]) -> Transport:
            if network is None:
                return pool
            return (
                UnreliableTransport(pool, network, rebirth)
                if settings.exposed
                else ReliableTransport(pool, network, hosted)
            )

        async def attempt() -> _Value:
            hosted = [each for each in self._cast.addresses if hosts(cluster, each) and each not in self.lost]
            async with open_pool(actor) as pool:
                carrier = carrier_for(pool, hosted)
                clock = RoundClock(carrier, cluster, statistics, access, observer)
                referee = Coordinator(clock, self._cast.name_node, self.blame_backend, settings.mis_patience)
                try:
                    return await conduct(Attempt(clock, referee, carrier, hosted, self.lost))
                finally:
                    clock.close_round()

        with rare_collections():
            reruns = 0
            while True:
                try:
                    value = supervised(lambda: trio.run(attempt), self._context.stop, self._watchdog.glance)
                    break
                except ActorsLostError as loss:
                    self.lost.update(loss.addresses)
                    reruns += 1
                    self._observe(statistics.rounds - 1, Rerun(sorted(loss.addresses)))
        self.counts = attrs.asdict(statistics) | (network.totals() | {"reruns": reruns} if network else {})
        if network and settings.exposed:
            self.lost.update(*cluster.gather(list(network.down)))
        return value

    def checkpoint(self) -> None:
        stop_if(self._context.stop)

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
        if self._context.observer:
            self._context.observer(round_, event)
        if self.monitor:
            self.monitor(event)
