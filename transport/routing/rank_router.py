"""One rank's part in routing a protocol's calls. It sees its own nodes, and other ranks' that border on them.

When a protocol's calls are wrong, the ranks pool the round and route it as one process would, so that the error reads
the same.
"""

from collections.abc import Callable, Container, Sequence
from itertools import chain
from operator import itemgetter

from transport.clock import Statistics
from transport.cluster import Cluster, hosts, merged
from transport.messages import DEGREE, EXCHANGE, SUM, WAIT, Answers, Call, Verdict
from transport.routing.combiners import CallError, preference
from transport.routing.router import CallRouter, Cuts, Graph, Tally, by_kind

# Fewer calls are cheaper to send than to combine.
_WORTH_COMBINING = 64


class RankRouter(CallRouter):
    """Gives this rank's nodes the answers that one router of all would. All ranks must make the same calls of it.

    `whole` gives the graph of all ranks. It is needed only to word an error.
    """

    def __init__(
        self,
        graph: Graph,
        whole: Callable[[], Graph],
        cluster: Cluster,
        statistics: Statistics,
        max_bits: float | None = None,
        cuts: Cuts | None = None,
    ) -> None:
        super().__init__(graph, Statistics(), max_bits, cuts)
        self._whole, self._cluster, self._totals = whole, cluster, statistics
        self._foreign.update(node for node, actor in self.running.items() if not hosts(cluster, actor))
        self._in_doubt = False

    def route(self, calls: list[Call], verdicts: Sequence[Verdict]) -> dict[int, Answers]:
        """The next round's inboxes, from the calls and the verdicts of the nodes that this rank sees."""
        returned = sum(node not in self._foreign for node, _ in verdicts)
        self._foreign.difference_update(map(itemgetter(0), verdicts))
        self._retire(verdicts)
        spent = self._statistics = Statistics()
        seen = [call for call in calls if call[1] != WAIT or call[0] not in self._foreign]
        calls, error, self._in_doubt = self._own(calls), None, False
        try:
            heard = self._own(self._hear(seen))
        except CallError as caught:
            heard, error = [], caught
        self._round += 1
        heard = self._with_due(heard)
        own = Tally(len(self.running) - len(self._foreign), len(calls), returned, spent.messages)
        *tally, bits, awake, doubts = self._cluster.total([*own, spent.bits, len(heard), bool(error or self._in_doubt)])
        if doubts:
            self._route_whole(calls)
        if error:
            raise error
        self.tally = Tally(*tally)
        if self.tally.running and not awake:
            heard = self._sleep_until(min(self._cluster.gather(self._next_alarm())))
        self._totals.messages += self.tally.messages
        self._totals.bits += bits
        self._totals.slept_rounds += spent.slept_rounds
        return self._inboxes(heard)

    def dismiss(self, actors: Container[int]) -> None:
        """Drop the running nodes of actors that have crashed."""
        super().dismiss(actors)
        self._foreign.intersection_update(self.running)

    def combine(self, calls: list[Call]) -> list[Call]:
        """Of this rank's calls, those that may change what a node of another rank hears."""
        owners, listeners = self._owners, self._cluster.placement.listeners
        border = calls if listeners is None else [call for call in calls if owners[call[0]] in listeners]
        kinds = by_kind(border)
        kinds.pop(WAIT, None)
        # Combining costs a pass over all nodes here, and a cut edge may hide the call that would have won.
        if len(border) >= max(_WORTH_COMBINING, len(calls) // 4) and not self._cuts:
            kinds = {kind: self._winners(kind, some) for kind, some in kinds.items()}
        return merged(kinds.values())

    def still_running(self) -> list[int]:
        """The running nodes of all ranks."""
        return sorted(chain.from_iterable(self._cluster.gather(list(self.running.keys() - self._foreign))))

    def _stray(self, node: int, to: int) -> None:
        # It may be a node out of sight that has returned, which is no error.
        self._in_doubt = True

    def _route_whole(self, calls: list[Call]) -> None:
        """Route the round as one process would, so that an error reads the same with any number of ranks."""
        graph, running, spent = self._whole(), set(self.still_running()), Statistics()
        returned = [(node, None) for node in graph[1] if node not in running]
        try:
            CallRouter(graph, spent, self._max_bits).route(merged(self._cluster.gather(calls)), returned)
        except CallError:
            self._totals.messages += spent.messages
            raise

    def _winners(self, kind: str, calls: list[Call]) -> list[Call]:
        """Of calls of one kind, those that are the best that some other rank's node has from this rank."""
        if kind in (EXCHANGE, SUM):
            return calls
        nodes, _, values = zip(*calls, strict=True)
        try:
            order = range(len(nodes)) if kind == DEGREE else preference(kind, nodes, values)
        except CallError:
            return calls
        speakers = sorted([*nodes, *self._foreign])
        index = {node: place for place, node in enumerate(speakers)}
        foreign = [index[node] for node in self._foreign]
        first = self._neighbourhood.first_heard(speakers, [*(index[nodes[each]] for each in order), *foreign])
        winners = {first[listener] for listener in foreign}
        return [call for call in calls if index[call[0]] in winners]
