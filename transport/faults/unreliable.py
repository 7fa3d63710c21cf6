"""Rounds with recovery off: each message gets one try, a round lasts one tick, and the actors suffer what happens.

The clock itself still works. So an actor is woken on time even if it hears nothing, its alarms and verdicts stand,
and a call that goes astray is a round spent in silence.
"""

from collections import defaultdict
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

from transport.actors import ActorPool
from transport.faults.network import SimulatedNetwork
from transport.messages import GONE, WAIT, Message, Outbox, Post


class UnreliableTransport:
    """Gives each message one try. A restarted actor begins afresh from `rebirth`, or with None stays out."""

    def __init__(self, pool: ActorPool, network: SimulatedNetwork, rebirth: Message | None) -> None:
        self._pool, self._network, self._rebirth = pool, network, rebirth
        self._late_posts: defaultdict[int, list[tuple[int, Post]]] = defaultdict(list)

    async def step(self, inboxes: Mapping[int, Message]) -> list[tuple[int, Outbox]]:
        """Run one round, of one tick."""
        network = self._network
        crashed = network.begin_round()
        for address in crashed:
            self._pool.kill(address)
        outboxes = [(address, Outbox(alarm=GONE)) for address in crashed]
        if self._rebirth is not None:
            reborn = [
                address for address, until in network.down.items() if until <= network.tick and address not in crashed
            ]
            for address in reborn:
                network.restart(address, network.tick)
            outboxes += await self._pool.step(dict.fromkeys(reborn, self._rebirth))
        heard = {
            address: self._heard(address, message)
            for address, message in inboxes.items()
            if address not in network.down
        }
        outboxes += [(address, self._said(address, outbox)) for address, outbox in await self._pool.step(heard)]
        outboxes += [(address, Outbox(posts=[post])) for address, post in self._late_posts.pop(network.tick, ())]
        network.end_round(network.tick)
        return sorted(outboxes, key=itemgetter(0))

    def _heard(self, address: int, message: Message) -> Message:
        return message if self._network.tick in self._transmit(address, False, message) else message.unheard()

    def _said(self, address: int, outbox: Outbox) -> Outbox:
        arrivals = self._transmit(address, True, outbox)
        for arrival in arrivals:
            self._late_posts[arrival] += [(address, post) for post in outbox.posts]
        if self._network.tick in arrivals:
            return outbox._replace(posts=())
        silence = [(node, WAIT, value if kind == WAIT else 1) for node, kind, value in outbox.calls]
        return outbox._replace(posts=(), calls=silence)

    def _transmit(self, address: int, outgoing: bool, content: Any) -> list[int]:
        return self._network.transmit(address, outgoing, "data", self._network.tick, 0, content)
