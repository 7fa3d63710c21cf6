"""Actors as trio tasks, each behind its own memory channel, and the barrier that ends their round."""

from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from typing import Any, Protocol, TypeAlias

import trio

from transport.messages import Outbox


class Port:
    """An actor's only link to the world.

    The actor runs inside `with port:`, which hands its errors to the pool and ends it quietly if it is killed.
    """

    __slots__ = ("_mail", "_pool", "address")

    def __init__(self, address: int, pool: "ActorPool", mail: trio.MemoryReceiveChannel[Any]) -> None:
        self.address, self._pool, self._mail = address, pool, mail

    def turn(self, outbox: Outbox) -> Awaitable[Any]:
        """End this round with the outbox, and sleep until a later round brings a message."""
        self._pool.hand_in(self.address, outbox)
        return self._mail.receive()

    def leave(self, outbox: Outbox) -> None:
        """End this round with the actor's last outbox."""
        self._pool.release(self.address)
        self._pool.hand_in(self.address, outbox)

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, Exception):
            return False
        if not isinstance(error, trio.EndOfChannel):
            self._pool.fail(error)
        return True


Actor: TypeAlias = Callable[[Port, Any], Awaitable[None]]
"""Called with its port and its first message. It is the task itself, as each coroutine around it slows each wake-up."""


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

    def release(self, address: int) -> None:
        """Forget an actor whose task is ending."""
        del self._channels[address]

    def fail(self, error: Exception) -> None:
        """End the round with an actor's error."""
        self._failure = error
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
                channels[address], mail = trio.open_memory_channel(1)
                self._nursery.start_soon(self._actor, Port(address, self, mail), message, name="actor")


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
