"""Runs a protocol from outside the actors: routes their calls, and stops one that breaks its contract."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from agents.errors import ErrorFactory
from agents.framework.driver import Failure
from transport.clock import RoundClock, Traffic
from transport.routing.combiners import CallError
from transport.routing.neighbourhoods import Neighbourhood
from transport.routing.router import CallRouter, Cuts
from transport.routing.topics import by_topics

RunRound: TypeAlias = Callable[[Mapping[int, Any]], Awaitable[Traffic]]
Graph: TypeAlias = tuple[Neighbourhood, dict[int, int]]
"""Who hears whom, and each node's actor, in ascending order of both."""

IF_ONLY_SLOW = "If it is only slow, raise mis_patience (--mis-patience)"


class Election(NamedTuple):
    """The nodes that stood, those that joined the independent set, and the rounds that it took, slept ones included."""

    contenders: Sequence[int]
    chosen: Sequence[int]
    rounds: int


class Limit(Protocol):
    """Tells when a protocol has gone on for too long."""

    def exceeded(self, traffic: Traffic, messages: int, nodes: int) -> str | None:
        """After a round that left some of the `nodes` running: what they have done, if that is too much."""


class TurnLimit:
    """For elections: so many calls with no node returning. A round counts as ten calls, and a message as a tenth.

    Some rounds are allowed whatever they cost, as on a clique a randomised backend may need log n passes of a few
    rounds each before any node can return, and some dozens more if it is unlucky.
    """

    def __init__(self, patience: float) -> None:
        self._patience, self._rounds, self._turns = patience, 0, 0

    def exceeded(self, traffic: Traffic, messages: int, nodes: int) -> str | None:
        """Count this round."""
        if traffic.verdicts:
            self._rounds = self._turns = 0
        self._rounds += 1
        self._turns += len(traffic.calls) + 10 + messages // 10
        most_turns, most_rounds = 500_000 + 1_000 * nodes, 25 * nodes.bit_length()
        if self._turns > self._patience * most_turns and self._rounds > max(12, self._patience * most_rounds):
            return f"took {self._turns:,} turns with none returning. {IF_ONLY_SLOW}"
        return None


class RoundLimit:
    """For any protocol: so many rounds in all."""

    def __init__(self, most: float) -> None:
        self._most, self._rounds = most, 0

    def exceeded(self, traffic: Traffic, messages: int, nodes: int) -> str | None:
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

    async def run(self, run_round: RunRound, traffic: Traffic, graph: Graph, limit: Limit) -> dict[int, Any]:
        """Go on from the first round's `traffic` until every node has returned or crashed. Gives their outputs."""
        statistics, outputs = self._clock.statistics, {}
        router = CallRouter(*graph, self._clock.cluster, statistics, self._max_bits, self._cuts)
        while True:
            for node, verdict in traffic.verdicts:
                if type(verdict) is Failure:
                    detail = f"at {self._name_node(node)} it {verdict.text}"
                    raise self._error("a working backend", [node], detail) from verdict.cause
                outputs[node] = verdict
            if traffic.gone:
                router.dismiss({actor for (actor,) in traffic.gone})
            messages_before = statistics.messages
            try:
                inboxes = router.route(traffic.calls, traffic.verdicts)
            except CallError as error:
                detail = error.text.format(*map(self._name_node, error.nodes))
                raise self._error(error.invariant, error.nodes[:1], detail) from None
            if not router.running:
                return outputs
            if excess := limit.exceeded(traffic, statistics.messages - messages_before, len(graph[1])):
                stuck = list(router.running)
                raise self._error("termination", stuck, f"it never ends: {self._name_some(stuck)} {excess}")
            traffic = await run_round(inboxes)

    async def elect(self, run_round: RunRound, inboxes: Mapping[int, Any], graph: Graph | None = None) -> Election:
        """Run an MIS backend, and check its set. Without a `graph`, the nodes' subscriptions make one."""
        statistics = self._clock.statistics
        began = statistics.rounds + statistics.slept_rounds
        traffic = await run_round(inboxes)
        graph = graph or (by_topics(traffic.subscriptions), {each[0]: each[1] for each in traffic.subscriptions})
        joined = await self.run(run_round, traffic, graph, TurnLimit(self._mis_patience))
        contenders = sorted(joined)
        chosen = [node for node in contenders if joined[node]]
        self._check(graph[0], contenders, chosen)
        return Election(contenders, chosen, statistics.rounds + statistics.slept_rounds - began)

    def _check(self, neighbourhood: Neighbourhood, contenders: list[int], chosen: list[int]) -> None:
        members = set(chosen)
        beside_member = neighbourhood.reached(chosen, contenders)
        # A right set splits the nodes: each is a member or beside one, and none is both.
        wrong = [node for node, beside in zip(contenders, beside_member, strict=True) if beside == (node in members)]
        if clash := next(([node] for node in wrong if node in members), None):
            clash.append(chosen[neighbourhood.reached(clash, chosen).index(True)])
            first, second = map(self._name_node, clash)
            detail = f"its set is not independent: {first} and {second} conflict, and both joined"
            raise self._error("independence", clash, detail)
        if wrong:
            detail = f"its set is not maximal: {self._name_some(wrong)} stayed out, though no neighbour joined"
            raise self._error("maximality", wrong, detail)

    def _name_some(self, nodes: list[int]) -> str:
        more = f" and {len(nodes) - 3:,} more" if len(nodes) > 3 else ""
        return ", ".join(map(self._name_node, nodes[:3])) + more
