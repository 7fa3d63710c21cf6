"""Holds elections from outside the actors: routes their calls, and checks every set that a backend returns."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, NamedTuple

from agents.errors import ErrorFactory
from agents.framework.nodes import Failure
from algorithms.mis.node import Backend
from transport.clock import RoundClock, Traffic
from transport.routing.neighbourhoods import Neighbourhood, by_topics
from transport.routing.router import CallError, CallRouter

# An election "never ends" once it has spent this many turns with no node returning. A turn is one call by one node.
# A round's own overhead counts as ten, and a message as a tenth. A few rounds are allowed whatever they cost.
_TURNS_ALLOWED = 500_000
_TURNS_ALLOWED_PER_NODE = 1_000
_TURNS_PER_ROUND = 10
_MESSAGES_PER_TURN = 10
_ROUNDS_ALLOWED = 12

IF_ONLY_SLOW = "If it is only slow, raise mis_patience (--mis-patience)"


class Election(NamedTuple):
    contenders: Sequence[int]
    chosen: Sequence[int]
    rounds: int


class Coordinator:
    """Decides nothing: it only stops the run when the backend breaks its contract."""

    def __init__(
        self, clock: RoundClock, name_node: Callable[[int], str], blame: ErrorFactory, patience: float
    ) -> None:
        self._clock, self._name_node, self._blame, self._patience = clock, name_node, blame, patience

    async def hold(
        self,
        run_round: Callable[[Mapping[int, Any]], Awaitable[Traffic]],
        inboxes: Mapping[int, Any],
        graph: tuple[Neighbourhood, dict[int, int]] | None = None,
    ) -> Election:
        """Run rounds until every node has returned. Without a `graph` and its owners, subscriptions make one."""
        clock = self._clock
        began = clock.statistics.rounds + clock.statistics.slept_rounds
        traffic = await run_round(inboxes)
        neighbourhood, owners = graph or (
            by_topics(traffic.subscriptions),
            {subscription[0]: subscription[1] for subscription in traffic.subscriptions},
        )
        router = CallRouter(neighbourhood, owners, clock.cluster, clock.statistics)
        allowed = self._patience * (_TURNS_ALLOWED + _TURNS_ALLOWED_PER_NODE * len(owners))
        chosen, crashed, fruitless_rounds, fruitless_turns = [], set(), 0, 0
        while True:
            for node, verdict in traffic.verdicts:
                if verdict is True:
                    chosen.append(node)
                elif isinstance(verdict, Failure):
                    detail = f"at {self._name_node(node)} it {verdict.text}"
                    raise self._blame("a working backend", [node], detail) from verdict.cause
            if traffic.gone:
                crashed.update(router.dismiss({actor for (actor,) in traffic.gone}))
            messages_before = clock.statistics.messages
            try:
                inboxes = router.route(traffic.calls, traffic.verdicts)
            except CallError as error:
                detail = error.text.format(*map(self._name_node, error.nodes))
                raise self._blame("a working backend", error.nodes[:1], detail) from None
            if not router.undecided:
                break
            if traffic.verdicts:
                fruitless_rounds = fruitless_turns = 0
            fruitless_rounds += 1
            fruitless_turns += len(traffic.calls) + _TURNS_PER_ROUND
            fruitless_turns += (clock.statistics.messages - messages_before) // _MESSAGES_PER_TURN
            if fruitless_turns > allowed and fruitless_rounds > _ROUNDS_ALLOWED:
                stuck = list(router.undecided)
                detail = f"it never ends: {self._name_some(stuck)} took {fruitless_turns:,} turns with none returning"
                raise self._blame("termination", stuck, f"{detail}. {IF_ONLY_SLOW}")
            traffic = await run_round(inboxes)
        chosen.sort()
        contenders = [node for node in owners if node not in crashed] if crashed else list(owners)
        self._check(neighbourhood, contenders, chosen)
        return Election(contenders, chosen, clock.statistics.rounds + clock.statistics.slept_rounds - began)

    def _check(self, neighbourhood: Neighbourhood, contenders: list[int], chosen: list[int]) -> None:
        members = set(chosen)
        beside_member = neighbourhood.reached(chosen, contenders)
        # A right set splits the nodes: each is a member or beside one, and none is both.
        wrong = [node for node, beside in zip(contenders, beside_member, strict=True) if beside == (node in members)]
        if clash := next(([node] for node in wrong if node in members), None):
            clash.append(chosen[neighbourhood.reached(clash, chosen).index(True)])
            first, second = map(self._name_node, clash)
            raise self._blame(
                "independence", clash, f"its set is not independent: {first} and {second} conflict, and both joined"
            )
        if wrong:
            raise self._blame(
                "maximality",
                wrong,
                f"its set is not maximal: {self._name_some(wrong)} stayed out, though no neighbour joined",
            )

    def _name_some(self, nodes: list[int]) -> str:
        more = f" and {len(nodes) - 3:,} more" if len(nodes) > 3 else ""
        return ", ".join(map(self._name_node, nodes[:3])) + more


def backend_name(backend: Backend) -> str:
    inner = getattr(backend, "func", backend)
    return str(getattr(inner, "__name__", type(inner).__name__))
