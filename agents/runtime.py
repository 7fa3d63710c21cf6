"""What a scheduling run and a bare MIS run share: the settings, and a clock and referee around a pool of actors."""

import threading
from collections.abc import AsyncIterator, Awaitable, Callable, Container
from contextlib import asynccontextmanager
from typing import TypeVar

import attrs
import trio

from agents.elections import Referee
from agents.nodes import ElectionRules
from agents.supervision import Watchdog, rare_collections, stop_if, supervised
from algorithms.mis.node import Backend
from transport.actors import Actor, open_pool
from transport.clock import Observer, RoundClock
from transport.cluster import Cluster, OneProcess

_Value = TypeVar("_Value")


@attrs.frozen(kw_only=True)
class Settings:
    """What the user chose. Every rank gets the same."""

    backend: Backend
    seed: int = 0
    mis_patience: float = 1.0


@attrs.frozen(kw_only=True)
class Surroundings:
    """How one process is tied to the other ranks and to its caller."""

    cluster: Cluster = attrs.Factory(OneProcess)
    observer: Observer | None = None
    progress: Callable[[str, float], None] = lambda label, fraction: None
    stop: threading.Event = attrs.Factory(threading.Event)


class Runtime:
    def __init__(
        self, settings: Settings, surroundings: Surroundings, rules: ElectionRules, name_node: Callable[[int], str]
    ) -> None:
        self._settings, self._surroundings, self._name_node = settings, surroundings, name_node
        self._watchdog = Watchdog(rules, settings.mis_patience)

    def run(self, main: Callable[[], Awaitable[_Value]]) -> _Value:
        """Run `main` under a trio loop of its own."""
        with rare_collections():
            return supervised(lambda: trio.run(main), self._surroundings.stop, self._watchdog.glance)

    @asynccontextmanager
    async def actors(
        self, actor: Actor, access: Callable[[int], Container[int]]
    ) -> AsyncIterator[tuple[RoundClock, Referee]]:
        settings, surroundings = self._settings, self._surroundings
        async with open_pool(actor) as pool:
            clock = RoundClock(pool, surroundings.cluster, access, surroundings.observer)
            referee = self._watchdog.referee = Referee(clock, settings.backend, self._name_node, settings.mis_patience)
            yield clock, referee
            clock.close_round()

    def checkpoint(self) -> None:
        stop_if(self._surroundings.stop)
