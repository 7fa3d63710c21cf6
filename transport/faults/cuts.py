"""What a cut edge does to the calls that have to cross it. On a graph every rank sees every call, so all agree."""

from collections.abc import Collection

from transport.faults.network import SimulatedNetwork
from transport.faults.plan import LOST_EDGE
from transport.faults.reliable import LossError
from transport.messages import Edge


class CutEdges:
    """With recovery on, a call is sent again until it is across or the patience runs out. With it off, it is lost."""

    def __init__(self, network: SimulatedNetwork) -> None:
        self._network = network

    def current(self) -> list[Edge]:
        """The edges that were cut when the calls of the last round came in, each from speaker to listener."""
        return [edge for edge, until in self._network.cut_until.items() if until >= self._network.tick]

    def carry(self, edges: Collection[Edge]) -> Collection[Edge]:
        """Send a call across each of these cut edges. Returns those on which it is lost."""
        network = self._network
        sent = network.tick - 1
        if not network.plan.recover:
            for speaker, _ in edges:
                network.announce("drop", speaker, sent)
            return edges
        last_tries = {edge: self._last_try(edge, sent) for edge in edges}
        network.tick = max(last_tries.values(), default=sent) + 1
        dead = {(min(edge), max(edge)): tick for edge, tick in last_tries.items() if tick < network.cut_until[edge]}
        for edge, tick in sorted(dead.items()):
            network.announce(LOST_EDGE, edge[0], tick, peer=edge[1])
            network.give_up(edge)
        if dead:
            raise LossError(())
        return ()

    def _last_try(self, edge: Edge, tick: int) -> int:
        """When the speaker stops sending, which it does at ever longer waits."""
        network = self._network
        wait, give_up_at = network.timing.first_wait, tick + network.timing.patience
        while tick < network.cut_until[edge]:
            network.announce("drop", edge[0], tick)
            if tick == give_up_at:
                break
            tick, wait = min(tick + wait, give_up_at), 2 * wait
            network.counts["retransmit"] += network.cluster.rank == 0
        return tick
