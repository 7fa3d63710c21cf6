"""Rounds with recovery off: each message gets one try, a round lasts one tick, and the actors suffer what happens.

The clock itself still works. So an actor is woken on time even if it hears nothing, its alarms and verdicts stand,
and a call that goes astray is heard by the actor's own nodes alone.
"""

from collections import defaultdict
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

import attrs

from transport.actors import Pool
from transport.faults.loopback import Loopback
from transport.faults.network import SimulatedNetwork
from transport.messages import GONE, Answers, Message, Outbox, Post


class UnreliableTransport:
    """Gives each message one try. A restarted actor begins afresh from `birth`, or with None stays out."""

    def __init__(self, pool: Pool, network: SimulatedNetwork, birth: Message | None) -> None:
        self._pool, self._network, self._birth = pool, network, birth
        self._late_posts: defaultdict[int, list[tuple[int, Post]]] = defaultdict(list)
        self._loopbacks: defaultdict[int, Loopback] = defaultdict(Loopback)

    async def step(self, inboxes: Mapping[int, Message]) -> list[tuple[int, Outbox]]:
        """Run one round, of one tick."""
        network = self._network
        crashed = network.begin_round()
        for address in crashed:
            self._pool.kill(address)
            self._loopbacks.pop(address, None)
        outboxes = [(address, Outbox(alarm=GONE)) for address in crashed]
        if self._birth is not None:
            reborn = [
                address for address, until in network.down.items() if until <= network.tick and address not in crashed
            ]
            for address in reborn:
                network.restart(address, network.tick)
            outboxes += await self._pool.step(dict.fromkeys(reborn, self._birth))
        heard = {
            address: self._heard(address, message)
            for address, message in inboxes.items()
            if address not in network.down
        }
        outboxes += [(address, self._said(address, outbox)) for address, outbox in await self._pool.step(heard)]
        outboxes += [(address, Outbox(posts=[post])) for address, post in self._late_posts.pop(network.tick, ())]
        network.watch(outboxes)
        network.end_round(network.tick)
        return sorted(outboxes, key=itemgetter(0))

    def _heard(self, address: int, message: Message) -> Message:
        arrived = self._network.tick in self._transmit(address, False, message)
        if isinstance(message, Answers):
            return self._loopbacks[address].heard(message, arrived)
        return message if arrived else message.unheard()

    def _said(self, address: int, outbox: Outbox) -> Outbox:
        arrivals = self._transmit(address, True, outbox)
        for arrival in arrivals:
            self._late_posts[arrival] += [(address, post) for post in outbox.posts]
        calls = self._loopbacks[address].said(outbox, self._network.tick in arrivals)
        return attrs.evolve(outbox, posts=(), calls=calls)

    def _transmit(self, address: int, outgoing: bool, content: Any) -> list[int]:
        return self._network.transmit(address, outgoing, "data", self._network.tick, 0, content)
