"""Holds elections from outside the actors: routes their calls, and checks every set that a backend returns."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, NamedTuple

from agents.errors import BackendError
from agents.nodes import Failure
from algorithms.mis.node import Backend
from transport.clock import RoundClock, Traffic
from transport.forum import CallError, Forum
from transport.neighbourhoods import Neighbourhood, by_topics

# An election "never ends" once it has spent this many turns with no node returning. A turn is one call by one node,
# and a round's own overhead counts as ten.
_TURNS_ALLOWED = 500_000
_TURNS_ALLOWED_PER_NODE = 1_000
_TURNS_PER_ROUND = 10


class Election(NamedTuple):
    contenders: Sequence[int]
    chosen: Sequence[int]
    rounds: int


class Referee:
    """Decides nothing: it only stops the run when the backend breaks its contract. `name_node` is for its messages."""

    def __init__(self, clock: RoundClock, backend: Backend, name_node: Callable[[int], str], patience: float) -> None:
        self._clock, self._backend, self.name_node, self._patience = clock, backend, name_node, patience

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
        forum = Forum(neighbourhood, owners, clock.cluster, clock.statistics)
        allowed = self._patience * (_TURNS_ALLOWED + _TURNS_ALLOWED_PER_NODE * len(owners))
        chosen, fruitless_turns = [], 0
        while True:
            for node, verdict in traffic.verdicts:
                if verdict is True:
                    chosen.append(node)
                elif isinstance(verdict, Failure):
                    raise self.error(f"at {self.name_node(node)} it {verdict.text}") from verdict.cause
            try:
                inboxes = forum.route(traffic.calls, traffic.verdicts)
            except CallError as error:
                raise self.error(error.text.format(*map(self.name_node, error.nodes))) from None
            if not forum.undecided:
                break
            fruitless_turns = 0 if traffic.verdicts else fruitless_turns + len(traffic.calls) + _TURNS_PER_ROUND
            if fruitless_turns > allowed:
                raise self.error(
                    f"it never ends: {self._name_some(list(forum.undecided))} went on for {allowed:,.0f} turns "
                    "with no node returning. If it is only slow, raise mis_patience (--mis-patience)"
                )
            traffic = await run_round(inboxes)
        chosen.sort()
        contenders = list(owners)
        self._check(neighbourhood, contenders, chosen)
        return Election(contenders, chosen, clock.statistics.rounds + clock.statistics.slept_rounds - began)

    def error(self, text: str) -> BackendError:
        return BackendError(f"the MIS backend {backend_name(self._backend)} failed in round {self._clock.now}: {text}")

    def _check(self, neighbourhood: Neighbourhood, contenders: list[int], chosen: list[int]) -> None:
        members = set(chosen)
        beside_member = neighbourhood.reached(chosen, contenders)
        # A right set splits the nodes: each is a member or beside one, and none is both.
        wrong = [node for node, beside in zip(contenders, beside_member, strict=True) if beside == (node in members)]
        if clash := next(([node] for node in wrong if node in members), None):
            clash.append(chosen[neighbourhood.reached(clash, chosen).index(True)])
            first, second = map(self.name_node, clash)
            raise self.error(f"its set is not independent: {first} and {second} conflict, and both joined")
        if wrong:
            raise self.error(f"its set is not maximal: {self._name_some(wrong)} stayed out, though no neighbour joined")

    def _name_some(self, nodes: list[int]) -> str:
        more = f" and {len(nodes) - 3:,} more" if len(nodes) > 3 else ""
        return ", ".join(map(self.name_node, nodes[:3])) + more


def backend_name(backend: Backend) -> str:
    inner = getattr(backend, "func", backend)
    return str(getattr(inner, "__name__", type(inner).__name__))
