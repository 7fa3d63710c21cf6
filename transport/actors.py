"""Actors as trio tasks, each behind its own memory channel, and the barrier that ends their round."""

from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from typing import Any, Protocol, TypeAlias

import trio

from transport.messages import Outbox

_open_channel = trio.open_memory_channel[Any]


class Port:
    """An actor's only link to the world."""

    __slots__ = ("_mail", "_pool", "address")

    def __init__(self, address: int, pool: "ActorPool", mail: trio.MemoryReceiveChannel[Any]) -> None:
        self.address, self._pool, self._mail = address, pool, mail

    def turn(self, outbox: Outbox) -> Awaitable[Any]:
        """End this round with the outbox, and sleep until a later round brings a message."""
        self._pool.hand_in(self.address, outbox)
        return self._mail.receive()


Actor: TypeAlias = Callable[[Port, Any], Awaitable[Outbox]]
"""Called with its port and its first message. What it returns is its last outbox."""


class Pool(Protocol):
    """Actors that can be woken, and killed."""

    async def step(self, inboxes: Mapping[int, Any]) -> list[tuple[int, Outbox]]:
        """Wake these actors, and return their outboxes in the same order."""

    def kill(self, address: int) -> None:
        """End the actor's task."""


class ActorPool:
    """The actors of one process. An actor's task starts with the first message to its address."""

    def __init__(self, actor: Actor, nursery: trio.Nursery) -> None:
        self._actor, self._nursery = actor, nursery
        self._channels: dict[int, trio.MemorySendChannel[Any]] = {}
        self._outboxes: dict[int, Outbox] = {}
        self._expected = 0
        self._barrier = trio.Event()
        self._failure: Exception | None = None

    async def step(self, inboxes: Mapping[int, Any]) -> list[tuple[int, Outbox]]:
        """Wake these actors and wait for them all. The outboxes keep the inboxes' order, whatever trio's was."""
        if not inboxes:
            return []
        outboxes = self._outboxes
        self._expected, self._barrier = len(inboxes), trio.Event()
        self._wake(inboxes)
        await self._barrier.wait()
        self._outboxes = {}
        if self._failure:
            raise self._failure
        return [(address, outboxes[address]) for address in inboxes]

    def hand_in(self, address: int, outbox: Outbox) -> None:
        """Take an actor's outbox. The last of the round opens the barrier."""
        self._outboxes[address] = outbox
        if len(self._outboxes) == self._expected:
            self._barrier.set()

    def kill(self, address: int) -> None:
        """End the actor's task, and all that it remembers with it."""
        if channel := self._channels.pop(address, None):
            channel.close()

    def _wake(self, inboxes: Mapping[int, Any]) -> None:
        channels = self._channels
        for address, message in inboxes.items():
            if channel := channels.get(address):
                channel.send_nowait(message)
            else:
                channels[address], mail = _open_channel(1)
                self._nursery.start_soon(self._live, Port(address, self, mail), message, name="actor")

    async def _live(self, port: Port, message: Any) -> None:
        try:
            life = self._actor(port, message)
            del message
            outbox = await life
        except trio.EndOfChannel:
            return
        except Exception as error:
            self._failure = error
            self._barrier.set()
        else:
            del self._channels[port.address]
            self.hand_in(port.address, outbox)


@asynccontextmanager
async def open_background() -> AsyncIterator[trio.Nursery]:
    """A nursery whose tasks are cancelled when the block ends. A lone error leaves it as itself, not inside a group."""
    try:
        async with trio.open_nursery() as nursery:
            yield nursery
            nursery.cancel_scope.cancel()
    except BaseExceptionGroup as group:
        if len(group.exceptions) > 1:
            raise
        failure = group.exceptions[0]
    else:
        return
    raise failure


@asynccontextmanager
async def open_pool(actor: Actor) -> AsyncIterator[ActorPool]:
    """A pool whose tasks all end with the block."""
    async with open_background() as nursery:
        yield ActorPool(actor, nursery)
