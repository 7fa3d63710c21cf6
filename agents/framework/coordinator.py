"""Runs a protocol from outside the actors: routes their calls, and stops one that breaks its contract."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, Protocol, TypeAlias

from agents.errors import ErrorFactory
from transport.clock import RoundClock, Traffic
from transport.cluster import hosts, merged
from transport.messages import Failure, Subscription
from transport.routing.combiners import CallError
from transport.routing.neighbourhoods import Neighbourhood
from transport.routing.rank_router import RankRouter
from transport.routing.router import CallRouter, Cuts, Graph, Tally
from transport.routing.topics import by_topics

RunRound: TypeAlias = Callable[[Mapping[int, Any]], Awaitable[Traffic]]

IF_ONLY_SLOW = "If it is only slow, raise mis_patience (--mis-patience)"


class Election(NamedTuple):
    """The nodes that stood, those that joined the independent set, and the rounds that it took, slept ones included.

    `size` is the number that stood. Unless the run is observed, the lists hold only the nodes that this rank sees.
    """

    contenders: Sequence[int]
    chosen: Sequence[int]
    rounds: int
    size: int


class Limit(Protocol):
    """Tells when a protocol has gone on for too long."""

    def exceeded(self, tally: Tally, nodes: int) -> str | None:
        """After a round that left some of the `nodes` running: what they have done, if that is too much."""


class TurnLimit:
    """For elections: so many calls with no node returning. A round counts as ten calls, and a message as a tenth.

    Some rounds are allowed whatever they cost, as on a clique a randomised backend may need log n passes of a few
    rounds each before any node can return, and some dozens more if it is unlucky.
    """

    def __init__(self, patience: float) -> None:
        self._patience, self._rounds, self._turns = patience, 0, 0

    def exceeded(self, tally: Tally, nodes: int) -> str | None:
        """Count this round."""
        if tally.returned:
            self._rounds = self._turns = 0
        self._rounds += 1
        self._turns += tally.calls + 10 + tally.messages // 10
        most_turns, most_rounds = 500_000 + 1_000 * nodes, 25 * nodes.bit_length()
        if self._turns > self._patience * most_turns and self._rounds > max(12, self._patience * most_rounds):
            return f"took {self._turns:,} turns with none returning. {IF_ONLY_SLOW}"
        return None


class RoundLimit:
    """For any protocol: so many rounds in all."""

    def __init__(self, most: float) -> None:
        self._most, self._rounds = most, 0

    def exceeded(self, tally: Tally, nodes: int) -> str | None:
        """Count this round."""
        self._rounds += 1
        if self._rounds < self._most:
            return None
        return f"had not returned after {self._rounds:,} rounds. If it is only slow, raise max_rounds"


class Coordinator:
    """Runs protocols on a clock. It chooses nothing. With `max_bits`, infinite or not, it counts the messages' bits."""

    def __init__(
        self,
        clock: RoundClock,
        name_node: Callable[[int], str],
        error: ErrorFactory,
        mis_patience: float,
        max_bits: float | None = None,
        cuts: Cuts | None = None,
    ) -> None:
        self._clock, self._name_node, self._error = clock, name_node, error
        self._mis_patience, self._max_bits, self._cuts = mis_patience, max_bits, cuts

    async def run(
        self,
        run_round: RunRound,
        traffic: Traffic,
        graph: Graph,
        limit: Limit,
        whole: Callable[[], Graph] | None = None,
    ) -> dict[int, Any]:
        """Go on from the first round's `traffic` until every node has returned or crashed. Gives their outputs.

        If `graph` is only the part that this rank sees, `whole` gives all of it.
        """
        cluster, outputs, nodes = self._clock.cluster, {}, 0
        rest = self._clock.statistics, self._max_bits, self._cuts
        router: CallRouter
        if cluster.size > 1:
            router = RankRouter(graph, whole or (lambda: graph), cluster, *rest)
            self._clock.combine = router.combine
        else:
            router = CallRouter(graph, *rest)
        while True:
            for node, verdict in traffic.verdicts:
                if type(verdict) is Failure:
                    detail = f"at {self._name_node(node)} it {verdict.text}"
                    raise self._error("a working backend", [node], detail) from verdict.cause
                outputs[node] = verdict
            if traffic.gone:
                router.dismiss({actor for (actor,) in traffic.gone})
            try:
                inboxes = router.route(traffic.calls, traffic.verdicts)
            except CallError as error:
                detail = error.text.format(*map(self._name_node, error.nodes))
                raise self._error(error.invariant, error.nodes[:1], detail) from None
            if not router.tally.running:
                self._clock.combine = None
                return outputs
            nodes = nodes or router.tally.running + router.tally.returned
            if excess := limit.exceeded(router.tally, nodes):
                stuck = router.still_running()
                raise self._error("termination", stuck, f"it never ends: {self._name_some(stuck)} {excess}")
            traffic = await run_round(inboxes)

    async def elect(self, run_round: RunRound, inboxes: Mapping[int, Any], graph: Graph | None = None) -> Election:
        """Run an MIS backend, and check its set. Without a `graph`, the nodes' subscriptions make one."""
        statistics, cluster = self._clock.statistics, self._clock.cluster
        began = statistics.rounds + statistics.slept_rounds
        traffic = await run_round(inboxes)

        def whole() -> Graph:
            own = [each for each in traffic.subscriptions if hosts(cluster, each[1])]
            return graph or _subscribed(merged(cluster.gather(own)))

        seen = graph or _subscribed(traffic.subscriptions)
        joined = await self.run(run_round, traffic, seen, TurnLimit(self._mis_patience), whole)
        contenders = sorted(joined)
        chosen = [node for node in contenders if joined[node]]
        own = contenders if cluster.size == 1 else [node for node in contenders if hosts(cluster, seen[1][node])]
        # A right set splits the nodes: each is a member or beside one, and none is both.
        wrong = [node for node, beside in zip(own, seen[0].reached(chosen, own), strict=True) if beside == joined[node]]
        size, faulty = cluster.total([len(own), len(wrong)])
        if cluster.size > 1 and (faulty or self._clock.observed):
            verdicts = merged(cluster.gather([(node, joined[node]) for node in own]))
            contenders, chosen = [node for node, _ in verdicts], [node for node, member in verdicts if member]
        if faulty:
            raise self._wrong_set(whole()[0], sorted(chain.from_iterable(cluster.gather(wrong))), chosen)
        return Election(contenders, chosen, statistics.rounds + statistics.slept_rounds - began, size)

    def _wrong_set(self, neighbourhood: Neighbourhood, wrong: list[int], chosen: list[int]) -> Exception:
        if clash := sorted(set(wrong).intersection(chosen))[:1]:
            clash.append(chosen[neighbourhood.reached(clash, chosen).index(True)])
            first, second = map(self._name_node, clash)
            detail = f"its set is not independent: {first} and {second} conflict, and both joined"
            return self._error("independence", clash, detail)
        detail = f"its set is not maximal: {self._name_some(wrong)} stayed out, though no neighbour joined"
        return self._error("maximality", wrong, detail)

    def _name_some(self, nodes: list[int]) -> str:
        more = f" and {len(nodes) - 3:,} more" if len(nodes) > 3 else ""
        return ", ".join(map(self._name_node, nodes[:3])) + more


def _subscribed(subscriptions: Sequence[Subscription]) -> Graph:
    return by_topics(subscriptions), {each[0]: each[1] for each in subscriptions}
