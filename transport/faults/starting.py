"""Starts every actor in the first round, so that a fault finds a task to strike, however long the actor stays idle."""

from collections.abc import Iterable, Mapping
from typing import Any

from transport.clock import Transport
from transport.messages import Message, Outbox


class StartingAll:
    """In its first round, gives `birth` to each of the `hosted` actors that has no other message."""

    def __init__(self, transport: Transport, hosted: Iterable[int], birth: Message) -> None:
        self._transport, self._unstarted = transport, dict.fromkeys(hosted, birth)

    async def step(self, inboxes: Mapping[int, Any]) -> list[tuple[int, Outbox]]:
        """Run one round."""
        if self._unstarted:
            inboxes, self._unstarted = {**self._unstarted, **inboxes}, {}
        return await self._transport.step(inboxes)
