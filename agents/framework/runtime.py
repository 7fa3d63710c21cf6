"""What every run shares: a pool of actors under a round clock, the fault layer, and starting again after a loss."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Container, Hashable, Sequence
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeAlias, TypeVar

import attrs

from agents.errors import BackendError, InvariantError, StoppedError
from agents.framework.coordinator import Coordinator
from agents.framework.nodes import NodeContext
from algorithms.mis.node import NodeProtocol
from transport.actors import Pool, Port, open_pool
from transport.clock import Observer, RoundClock, Statistics, Transport
from transport.cluster import Cluster, OneProcess, hosts
from transport.errors import RunError
from transport.faults.cuts import CutEdges
from transport.faults.journal import DivergenceError
from transport.faults.network import SimulatedNetwork
from transport.faults.plan import CRASH, FaultPlan
from transport.faults.reliable import LossError, ReliableTransport
from transport.faults.replicas import AllActors, OwnShare, Replica
from transport.faults.starting import StartingAll
from transport.faults.unreliable import UnreliableTransport
from transport.messages import Message, Outbox

_Value = TypeVar("_Value")
_Outcome = TypeVar("_Outcome", covariant=True)

Progress: TypeAlias = Callable[[str, float], None]
"""Called with what is going on, and how far along that is, from 0 to 1."""


class Rerun(NamedTuple):
    """A note for observers: these actors, or else some edges, are lost, and the run starts again without them."""

    lost: Sequence[int]


@attrs.frozen(kw_only=True)
class Settings:
    """What the user chose. Every rank gets the same. `max_bits` is None where bits are not even counted."""

    protocol: NodeProtocol
    seed: int = 0
    mis_patience: float = 1.0
    max_bits: float | None = None
    faults: FaultPlan | None = None

    @property
    def recovery_off(self) -> bool:
        """Whether faults reach the protocol."""
        return self.faults is not None and not self.faults.recover


@attrs.frozen(kw_only=True)
class RunContext:
    """How one process is tied to the other ranks and to its caller. If one rank has an observer, all must.

    A stepped run has a `pause`, which is awaited before each round, and has its live `actors` listed by address.
    """

    cluster: Cluster = attrs.Factory(OneProcess)
    observer: Observer | None = None
    progress: Progress = lambda label, fraction: None
    stop: threading.Event = attrs.Factory(threading.Event)
    pause: Callable[[], Awaitable[None]] | None = None
    actors: dict[int, Any] | None = None


class Attempt(NamedTuple):
    """One go at the run. `hosted` are this rank's actors that are not lost."""

    clock: RoundClock
    coordinator: Coordinator
    hosted: list[int]


class Job(Protocol[_Outcome]):
    """A description of a run, which can be sent to other ranks."""

    def runtime(self, context: RunContext) -> "Runtime[Any, _Outcome]":
        """Set up one rank's share."""


class Runtime(ABC, Generic[_Value, _Outcome]):
    """One rank's share of a run. A subclass says what the actors are, and what one attempt at the run is.

    An actor's task starts with its first message. On a simulated network that is `birth`, in the first round. With
    recovery off a restarted actor begins from it again, or with None stays out.
    """

    birth: ClassVar[Message | None] = None

    def __init__(self, addresses: Sequence[int], nodes: NodeContext, settings: Settings, context: RunContext) -> None:
        self.addresses, self.nodes, self.settings, self.context = addresses, nodes, settings, context
        self.statistics = Statistics()
        self.network: SimulatedNetwork | None = None
        self.monitor: Callable[[Any], None] | None = None
        self.lost: set[int] = set()
        self.counts: dict[str, int] = {}
        self.fired: set[Hashable] = set()
        self.restart_controller: Callable[[], Awaitable[None]] | None = None
        self._replica: Replica | None = None

    @abstractmethod
    def actor(self, port: Port, message: Any) -> Awaitable[None]:
        """The life of one actor, from its first message to its last outbox."""

    @abstractmethod
    async def attempt(self, attempt: Attempt) -> _Value:
        """Run all the rounds once. This is called again whenever actors are lost."""

    @abstractmethod
    def outcome(self, value: _Value) -> _Outcome:
        """What the run returns, given the last attempt's value. By now `lost`, `counts` and `fired` are complete."""

    @abstractmethod
    def name_node(self, node: int) -> str:
        """The node, as an error message names it."""

    @abstractmethod
    def owner_of(self, node: int) -> Hashable:
        """The user's name for the node's actor."""

    def access(self, address: int) -> Container[int]:
        """The resources on which the actor may broadcast."""
        return ()

    def deeds(self, outbox: Outbox) -> frozenset[str]:
        """What an actor did to make this outbox, in the words of a crash that waits for it."""
        return outbox.words()

    def may_crash(self, address: int) -> bool:
        """Whether this actor needs a journal. Whoever steps a run may crash any actor at any time."""
        return self.context.pause is not None or address in self._doomed

    def has_schedule(self) -> bool:
        """Whether the run can end with a result when it is told to stop, and so must be left to do that."""
        return False

    async def run(self) -> _Outcome:
        """Make attempts until one ends with nothing newly lost."""
        settings, cluster, reruns = self.settings, self.context.cluster, 0
        observer = self._observe if self.monitor or self.context.observer else None
        if settings.faults:
            plan = settings.faults
            if plan.fate and cluster.size > 1:
                cluster = self._replica = Replica(cluster, plan.fate)
                plan = attrs.evolve(plan, fate=self._replica.fate)
            self.network = SimulatedNetwork(plan, settings.seed, cluster, self.statistics, observer, self.deeds)
        while True:
            try:
                value = await self._attempt(observer)
                break
            except LossError as loss:
                self.lost.update(loss.addresses)
                reruns += 1
                self._observe(self.statistics.rounds - 1, Rerun(sorted(loss.addresses)))
            except DivergenceError as divergence:
                raise self._not_deterministic(divergence) from None
        self.counts = attrs.asdict(self.statistics)
        if self.network:
            self.counts |= self.network.totals() | {"reruns": reruns}
            self.fired = self.network.fired()
            if settings.recovery_off:
                self.lost.update(*cluster.gather(list(self.network.down)))
        return self.outcome(value)

    def protocol_error(self, invariant: str, nodes: Sequence[int], detail: str) -> Exception:
        """The error for a protocol that fails. With recovery off it is owed no working network, so is not blamed."""
        culprit = f"the {'MIS backend' if self.nodes.election else 'protocol'} {protocol_name(self.settings.protocol)}"
        if self.settings.recovery_off:
            return self.invariant_error(invariant, nodes, f"{culprit} failed: {detail}")
        return BackendError(f"{culprit} failed in round {self.statistics.rounds - 1}: {detail}", invariant)

    def invariant_error(self, invariant: str, nodes: Sequence[int], detail: str) -> Exception:
        """The error for an invariant that the faults broke."""
        processors = list(dict.fromkeys(map(self.owner_of, nodes)))
        return InvariantError(invariant, self.statistics.rounds - 1, processors, self.settings.seed, detail)

    @cached_property
    def _doomed(self) -> set[int]:
        outages = self.settings.faults.outages if self.settings.faults else ()
        return {outage.address for outage in outages if outage.kind == CRASH}

    async def _attempt(self, observer: Observer | None) -> _Value:
        settings, cluster = self.settings, self.context.cluster
        hosted = [each for each in self.addresses if hosts(cluster, each) and each not in self.lost]
        if self.context.actors:
            self.context.actors.clear()
        async with open_pool(self.actor) as pool:
            transport = self._transport(pool, hosted)
            share = OwnShare(transport, self._replica) if self._replica else transport
            if self.network and self.birth:
                share = StartingAll(share, hosted, self.birth)
            cuts = CutEdges(self.network) if self.network else None
            clock = RoundClock(share, cluster, self.statistics, self.access, observer, self._before_round)
            coordinator = Coordinator(
                clock, self.name_node, self.protocol_error, settings.mis_patience, settings.max_bits, cuts
            )
            try:
                value = await self.attempt(Attempt(clock, coordinator, hosted))
                if isinstance(transport, ReliableTransport):
                    await transport.confirm_alive()
                return value
            finally:
                clock.close_round()

    def _transport(self, pool: Pool, hosted: list[int]) -> Transport:
        if self.network is None:
            return pool
        if self._replica:
            pool, hosted = AllActors(pool, self._replica), [each for each in self.addresses if each not in self.lost]
        if self.settings.recovery_off:
            return UnreliableTransport(pool, self.network, self.birth)
        return ReliableTransport(pool, self.network, hosted, mortal=filter(self.may_crash, hosted))

    async def _before_round(self) -> None:
        if self.context.pause:
            await self.context.pause()
        if self.context.stop.is_set() and not self.has_schedule():
            raise StoppedError
        if self.network and (downtime := self.network.crash_controller()) is not None:
            await self._recover_controller(self.network, downtime)

    async def _recover_controller(self, network: SimulatedNetwork, downtime: float) -> None:
        """No round runs without the controller, so the coming one waits until it is back."""
        round_, stuck = self.statistics.rounds, "so nobody can say what comes next"
        if self.settings.recovery_off:
            detail = f"the controller crashed, and with recovery off it has no journal to restart from, {stuck}"
            raise InvariantError("termination", round_, (), self.settings.seed, detail)
        if downtime == math.inf:
            raise RunError(
                f"the controller crashed in round {round_} and never returns, {stuck}; give its crash some ticks"
            )
        assert self.restart_controller
        await self.restart_controller()
        network.restart_controller(int(downtime))

    def _not_deterministic(self, divergence: DivergenceError) -> Exception:
        detail = (
            f"it is not deterministic: when {self.name_node(divergence.node)} restarted and heard the same messages "
            f"again, it {divergence.after} where before it {divergence.before}. "
            "Use node.rng in place of the global `random`, and no clock or global state"
        )
        return self.protocol_error("determinism", [divergence.node], detail)

    def _observe(self, round_: int, note: Any) -> None:
        if self.context.observer:
            self.context.observer(round_, note)
        if self.monitor:
            self.monitor(note)


def protocol_name(protocol: NodeProtocol) -> str:
    """What messages and results call a protocol or backend."""
    inner = getattr(protocol, "func", protocol)
    return str(getattr(inner, "__name__", type(inner).__name__))
