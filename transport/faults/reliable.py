"""The recovery layer. It sits under the round clock and hides passing faults, so the protocol never learns of them."""

from collections.abc import Collection, Container, Iterable, Mapping
from itertools import zip_longest
from typing import Any

from transport.actors import Pool
from transport.faults.journal import Journal, check_replay
from transport.faults.links import ReliableLink
from transport.faults.network import SimulatedNetwork
from transport.faults.plan import PING
from transport.messages import Outbox


class LossError(Exception):
    """These actors, or else some edges, stayed silent past the patience. Every rank raises it in the same round."""

    def __init__(self, addresses: Collection[int]) -> None:
        super().__init__(f"{len(addresses)} actors are lost")
        self.addresses = addresses


class ReliableTransport:
    """Carries each round's messages to the pool and its outboxes back.

    `hosted` are this rank's actors. Only the `mortal` ones, which may crash, keep a journal.
    """

    def __init__(self, pool: Pool, network: SimulatedNetwork, hosted: Collection[int], mortal: Iterable[int]) -> None:
        self._pool, self._network = pool, network
        self._inward = {address: ReliableLink(network, address, outgoing=False) for address in hosted}
        self._outward = {address: ReliableLink(network, address, outgoing=True) for address in hosted}
        self._journals = {address: Journal() for address in mortal}
        self._last_heard: Container[int] = ()

    async def step(self, inboxes: Mapping[int, Any]) -> list[tuple[int, Outbox]]:
        """Run one round, however many tries each message takes. Raises LossError if an actor stays silent."""
        for address in self._network.begin_round():
            self._crash(address)
        outboxes, lost = await self._exchange(inboxes)
        if lost:
            # The survivors will start again. Finding all the dead now saves them doing so once for each.
            _, more = await self._exchange(dict.fromkeys(self._inward.keys() - set(lost), PING))
            raise LossError([*lost, *more])
        self._network.watch(outboxes)
        self._last_heard = inboxes
        return outboxes

    async def confirm_alive(self) -> None:
        """Ping the actors that the last round did not wake, to find those that failed in their sleep."""
        _, lost = await self._exchange({address: PING for address in self._inward if address not in self._last_heard})
        if lost:
            raise LossError(lost)

    async def _exchange(self, inboxes: Mapping[int, Any]) -> tuple[list[tuple[int, Outbox]], list[int]]:
        """There and back again. Returns this rank's outboxes, and the silent actors of every rank."""
        network = self._network
        received, ticks = {}, {}
        for address, message in inboxes.items():
            received[address], ticks[address] = self._inward[address].carry(message, network.tick)
        for address, until in list(network.down.items()):
            if address in self._inward and until <= (tick := ticks.get(address, network.tick)):
                await self._restart(address, tick)

        answered, outboxes = set(), []
        for address, reply in await self._take(received):
            delivered, ticks[address] = self._outward[address].carry(reply, ticks[address])
            if delivered:
                answered.add(address)
            outboxes += [(address, outbox) for outbox in delivered if outbox is not PING]
        silent = [address for address in inboxes if address not in answered]
        for address in silent:
            network.record("lost", address, ticks[address])
        return outboxes, network.end_round(max(ticks.values(), default=network.tick), silent)

    async def _take(self, received: Mapping[int, list[Any]]) -> Iterable[tuple[int, Any]]:
        """Hand each actor all that its link passed on, journalling it first, and collect the replies."""
        replies: list[tuple[int, Any]] = []
        for wave in zip_longest(*received.values()):
            inboxes = {}
            for address, message in zip(received, wave, strict=True):
                if message is PING:
                    replies.append((address, PING))
                elif message is not None:
                    inboxes[address] = message
                    if journal := self._journals.get(address):
                        journal.write(self._inward[address].accepted, message)
            for address, outbox in await self._pool.step(inboxes):
                replies.append((address, outbox))
                if journal := self._journals.get(address):
                    journal.answered(outbox)
        return replies

    def _crash(self, address: int) -> None:
        self._pool.kill(address)
        entries = self._journals[address].entries
        self._inward[address].accepted = entries[-1].sequence if entries else 0

    async def _restart(self, address: int, tick: int) -> None:
        """A new task lives through the journal again. What it says meanwhile was said before, and goes nowhere."""
        self._network.restart(address, tick)
        replies = []
        for entry in self._journals[address].entries:
            replies = await self._pool.step({address: entry.message})
            check_replay(entry.answer, replies[0][1])
        # It cannot know that its last reply arrived, so it sends that again, under its old number.
        for _, outbox in replies:
            self._outward[address].transmit(outbox, tick, attempt=1)
