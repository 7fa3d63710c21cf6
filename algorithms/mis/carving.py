"""One colour of the network decomposition of Rozhoň and Ghaffari (arXiv 1907.10937).

Every node starts as a cluster, labelled by its id of b bits. Phase i parts the neighbouring clusters whose labels first
differ in bit i: those with a 0 there are blue, and the others red. In each step, every red node beside a blue cluster
asks to join one. A cluster accepts if that makes it grow by more than 1/2b; otherwise those who asked drop out.

A cluster refuses at most once a phase, so at most half of the nodes drop out in all. It cannot grow for 2b² steps, so
its tree is at most 2b³ deep. A node that leaves a cluster keeps its seat in the tree, as a relay.
"""

from typing import Any, NamedTuple

from algorithms.mis.node import Node
from algorithms.mis.relay import Relay, Seat, Timetable


class Carved(NamedTuple):
    """`label` is None at a node that dropped out. `neighbours` are those still clustered, so in the same cluster."""

    label: int | None
    neighbours: list[int]
    seats: dict[int, Seat]
    depth_limit: int


class _Request(NamedTuple):
    """A way into a blue cluster, through a neighbour at that depth. The least is taken."""

    phase: int
    label: int
    depth: int
    neighbour: int


async def carve(node: Node) -> Carved:
    """Put at least half of the nodes in clusters, no two of them adjacent. All must start, and do end, together."""
    return await _Carver(node).run()


class _Carver:
    def __init__(self, node: Node) -> None:
        self._node, self._bits = node, max((node.id_limit - 1).bit_length(), 1)
        # In a phase's extra last step, each root learns how many members it has lost.
        self._steps_per_phase = 2 * self._bits**2 + 1
        self._timetable = Timetable(node.round + 1, 2 * self._bits**3)
        self._end = self._timetable.beginning(self._bits * self._steps_per_phase)
        self._seats = {node.id: Seat(node.id, 0)}
        self._relay: Relay[int, bool] = Relay(node, self._timetable, self._seats, sum, self._decide)
        self._size_of_own_cluster = 1
        self._near: dict[int, tuple[int, int]] = {}  # Each clustered neighbour's label and depth.

    async def run(self) -> Carved:
        self._near = await self._node.exchange((self._node.id, 0))
        label: int | None = self._node.id
        while label is not None and (request := await self._next_request(label)):
            former, label = label, await self._ask_to_join(request)
            last_step = (request.phase + 1) * self._steps_per_phase - 1
            await self._listen_until(self._timetable.turn(last_step, self._seats[former].depth))
            await self._relay.ask(last_step, former, -1)
        await self._listen_until(self._end)
        return Carved(label, [] if label is None else list(self._near), self._seats, self._timetable.depth_limit)

    async def _next_request(self, own_label: int) -> _Request | None:
        """Sleep until it is this node's turn to ask, or to the end if it is never again red beside a blue cluster."""
        while True:
            requests = [
                (first_difference.bit_length() - 1, label, depth, neighbour)
                for neighbour, (label, depth) in self._near.items()
                if own_label & (first_difference := (label ^ own_label) & -(label ^ own_label))
            ]
            request, moment = None, self._end
            if requests:
                request = _Request(*min(requests))
                step = max(request.phase * self._steps_per_phase, self._timetable.step_at(self._node.round))
                moment = self._timetable.turn(step, request.depth + 1)
            if not self._note(await self._relay.serve_until(moment)):
                return request

    async def _ask_to_join(self, request: _Request) -> int | None:
        self._seats[request.label] = Seat(request.neighbour, request.depth + 1)
        if await self._relay.ask(self._timetable.step_at(self._node.round), request.label, 1):
            await self._relay.announce(dict.fromkeys(self._near, (request.label, request.depth + 1)))
            return request.label
        del self._seats[request.label]
        await self._relay.announce(dict.fromkeys(self._near))
        return None

    def _decide(self, change: int) -> bool | None:
        """At a root: so many ask to join or, if negative, have left."""
        if change > 0 and 2 * self._bits * change <= self._size_of_own_cluster:
            return False
        self._size_of_own_cluster += change
        return True if change > 0 else None

    async def _listen_until(self, moment: int) -> None:
        while self._note(await self._relay.serve_until(moment)):
            pass

    def _note(self, news: dict[int, Any]) -> bool:
        for neighbour, place in news.items():
            if place is None:
                del self._near[neighbour]
            else:
                self._near[neighbour] = place
        return bool(news)
