"""Routes the calls of one election: combines, delivers, and lets nodes sleep."""

import heapq
from collections.abc import Container, Iterable, Sequence
from itertools import compress
from typing import Any

from transport.clock import Statistics
from transport.cluster import Cluster
from transport.messages import ANY, EXCHANGE, MINIMUM, SEND, WAIT, Answers, Call, Verdict
from transport.routing.neighbourhoods import Neighbourhood


class CallError(Exception):
    """Calls that cannot be routed. The text has a `{}` for each of the nodes."""

    def __init__(self, text: str, *nodes: int) -> None:
        super().__init__(text)
        self.text, self.nodes = text, nodes


class CallRouter:
    """Every rank routes every call, so all agree on who is left and when; each answers only its own actors.

    `owners` maps each node to its actor, in ascending order of both.
    """

    def __init__(
        self, neighbourhood: Neighbourhood, owners: dict[int, int], cluster: Cluster, statistics: Statistics
    ) -> None:
        self._owners, self.undecided = owners, owners.copy()
        self._neighbourhood, self._cluster, self._statistics = neighbourhood, cluster, statistics
        self._round = 0
        self._wakes_at: dict[int, int] = {}
        self._alarms: list[tuple[int, int]] = []

    def route(self, calls: list[Call], verdicts: Iterable[Verdict]) -> dict[int, Answers]:
        """The next round's inboxes. If every node sleeps, that is the first round in which one wakes."""
        for node, _ in verdicts:
            del self.undecided[node]
        if not self.undecided:
            return {}
        self._neighbourhood = self._neighbourhood.among(self.undecided)
        nodes, kinds, values = zip(*calls, strict=True) if calls else ((), (), ())
        used = set(kinds)
        if WAIT in used:
            used.remove(WAIT)
            for node, kind, rounds in calls:
                if kind == WAIT:
                    self._wakes_at[node] = self._round + rounds
                    heapq.heappush(self._alarms, (self._round + rounds, node))
            calls = [call for call in calls if call[1] != WAIT]
            nodes, kinds, values = zip(*calls, strict=True) if calls else ((), (), ())
        if len(used) > 1 and used != {EXCHANGE, SEND}:
            first = kinds.index(MINIMUM if MINIMUM in used else ANY)
            other = next(index for index, kind in enumerate(kinds) if kind != kinds[first])
            text = f"it mixed kinds of call in one round: {{}} called {kinds[first]} while {{}} called {kinds[other]}"
            raise CallError(text, nodes[first], nodes[other])
        kind = kinds[0] if kinds else WAIT
        heard: Iterable[tuple[int, Any]]
        if kind in (MINIMUM, ANY):
            self._statistics.messages += len(nodes)
            heard = zip(nodes, self._combine(kind, nodes, values), strict=True)
        else:
            heard = self._deliver(calls).items()
        self._round += 1
        if self._wakes_at or kind not in (MINIMUM, ANY):
            heard = self._with_sleepers(dict(heard))
        return self._inboxes(heard)

    def dismiss(self, actors: Container[int]) -> list[int]:
        """Drop the undecided nodes of actors that have crashed, and return them."""
        nodes = [node for node, actor in self.undecided.items() if actor in actors]
        for node in nodes:
            del self.undecided[node]
            self._wakes_at.pop(node, None)
        return nodes

    def _combine(self, kind: str, nodes: Sequence[int], values: Sequence[Any]) -> Sequence[Any]:
        if kind == ANY:
            return self._neighbourhood.reached(list(compress(nodes, values)), nodes)
        try:
            return self._neighbourhood.minima(nodes, values)
        except Exception as error:
            odd = next((index for index, value in enumerate(values) if type(value) is not type(values[0])), -1)
            cause = str(error).replace("{", "{{").replace("}", "}}")
            text = f"the values given to minimum, as by {{}} and {{}}, cannot be compared: {cause}"
            raise CallError(text, nodes[0], nodes[odd]) from None

    def _deliver(self, calls: list[Call]) -> dict[int, dict[int, Any]]:
        """The mail of every speaker, and of every sleeper that has some."""
        undecided = self.undecided
        mail: dict[int, dict[int, Any]] = {node: {} for node, _, _ in calls}
        for node, kind, value in calls:
            near = self._neighbourhood.neighbours(node)
            for other in near if kind == EXCHANGE else value:
                if other not in undecided and (kind == EXCHANGE or other in self._owners):
                    continue
                if kind == SEND and other not in near:
                    raise CallError("{} sent to {}, which is not its neighbour", node, other)
                if other not in mail:
                    mail[other] = {}
                    del self._wakes_at[other]
                mail[other][node] = value if kind == EXCHANGE else value[other]
        self._statistics.messages += sum(map(len, mail.values()))
        return mail

    def _with_sleepers(self, heard: dict[int, Any]) -> list[tuple[int, Any]]:
        alarms, wakes_at = self._alarms, self._wakes_at
        while alarms and (alarms[0][0] <= self._round or not heard):
            when, node = heapq.heappop(alarms)
            if wakes_at.get(node) == when:
                del wakes_at[node]
                heard[node] = None
                self._statistics.slept_rounds += when - self._round
                self._round = when
        return sorted(heard.items())

    def _inboxes(self, heard: Iterable[tuple[int, Any]]) -> dict[int, Answers]:
        owners, size, rank = self.undecided, self._cluster.size, self._cluster.rank
        inboxes: dict[int, Answers] = {}
        last_actor = -1
        batch: list[tuple[int, Any]] = []
        for item in heard:
            actor = owners[item[0]]
            if actor == last_actor:
                batch.append(item)
            elif actor % size == rank:
                last_actor, batch = actor, [item]
                inboxes[actor] = Answers(self._round, batch)
        return inboxes
