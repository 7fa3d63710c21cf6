"""Lets a fate function see one and the same run on any number of ranks, whatever state it keeps.

The actors stay on their own ranks, but each rank simulates the links of all. The first rank alone calls the function,
in the order that one process would, and sends its answers to the others.
"""

from collections import deque
from collections.abc import Mapping
from itertools import chain
from typing import Any, TypeVar

from transport.actors import Pool
from transport.clock import Transport
from transport.cluster import Cluster, OneProcess, hosts
from transport.faults.plan import Fate, FateFunction, Transmission
from transport.messages import Outbox

_Item = TypeVar("_Item")


class Replica(OneProcess):
    """One rank's copy of the whole network. To that network it is a cluster of one process."""

    def __init__(self, cluster: Cluster, function: FateFunction) -> None:
        self.cluster, self._function = cluster, function
        self._fates: deque[Fate | None] = deque()

    def fate(self, transmission: Transmission) -> Fate | None:
        """The first rank's answer. The others wait for all that it gives before the ranks next meet."""
        if self.cluster.rank == 0:
            self._fates.append(self._function(transmission))
            return self._fates[-1]
        if not self._fates:
            self._fates = self.cluster.gather(self._fates)[0]
        return self._fates.popleft()

    def gather(self, item: _Item) -> list[_Item]:
        """Just this item, as every copy has the same."""
        self._send_fates()
        return [item]

    def merged(self, share: Mapping[int, Any]) -> dict[int, Any]:
        """What all ranks have for their own actors, in order of address."""
        self._send_fates()
        return dict(sorted(chain.from_iterable(self.cluster.gather(list(share.items())))))

    def _send_fates(self) -> None:
        if self.cluster.rank == 0 and self._fates:
            self.cluster.gather(self._fates)
            self._fates.clear()


class AllActors:
    """The pools of all ranks as one. Every rank must make the same calls."""

    def __init__(self, pool: Pool, replica: Replica) -> None:
        self._pool, self._replica = pool, replica

    async def step(self, inboxes: Mapping[int, Any]) -> list[tuple[int, Outbox]]:
        """Wake these actors, each on its own rank."""
        own = {address: message for address, message in inboxes.items() if hosts(self._replica.cluster, address)}
        outboxes = self._replica.merged(dict(await self._pool.step(own))) if inboxes else {}
        return [(address, outboxes[address]) for address in inboxes]

    def kill(self, address: int) -> None:
        """End the actor's task, if it lives here."""
        self._pool.kill(address)


class OwnShare:
    """This rank's share of a transport that carries the messages of all."""

    def __init__(self, transport: Transport, replica: Replica) -> None:
        self._transport, self._replica = transport, replica

    async def step(self, inboxes: Mapping[int, Any]) -> list[tuple[int, Outbox]]:
        """Run the whole round, and return the outboxes of this rank's actors."""
        outboxes = await self._transport.step(self._replica.merged(inboxes))
        return [(address, outbox) for address, outbox in outboxes if hosts(self._replica.cluster, address)]
