"""With recovery off: what the nodes of one actor tell one another. That crosses no network, so it is never lost."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from transport.messages import DEGREE, EXCHANGE, SEND, WAIT, Answers, Call, Outbox
from transport.routing.combiners import COMBINERS, CallError
from transport.routing.topics import by_topics


class Loopback:
    """One actor's running nodes, which are all neighbours, and their last calls."""

    def __init__(self) -> None:
        self._running: set[int] = set()
        self._calls: Sequence[Call] = ()
        self._sent = True

    def said(self, outbox: Outbox, sent: bool) -> Sequence[Call]:
        """The calls to route. Of those that were not `sent`, only the letters to the actor's own nodes are left."""
        self._running.update(node for node, _, _ in outbox.calls)
        self._running.difference_update(node for node, _ in outbox.verdicts)
        self._calls, self._sent = outbox.calls, sent
        return outbox.calls if sent else [self._unsent(*call) for call in outbox.calls]

    def heard(self, answers: Answers, arrived: bool) -> Answers:
        """What the nodes go on. Where the calls or the answers were lost, that is what they said among themselves."""
        if arrived and self._sent:
            return answers
        combined = self._combined()

        def answer(node: int, routed: Any) -> Any:
            if node in combined:
                return combined[node]
            if arrived or not routed:
                return routed
            return {sender: letter for sender, letter in routed.items() if sender in self._running}

        return Answers(answers.round, [(node, answer(node, routed)) for node, routed in answers.heard])

    def _unsent(self, node: int, kind: str, value: Any) -> Call:
        if kind == EXCHANGE:
            kind, value = SEND, dict.fromkeys(sorted(self._running - {node}), value)
        if kind == SEND and (letters := {to: letter for to, letter in value.items() if to in self._running}):
            return node, SEND, letters
        return node, WAIT, value if kind == WAIT else 1

    def _combined(self) -> dict[int, Any]:
        """The answer to each combined call, were this actor alone."""
        by_kind: defaultdict[str, dict[int, Any]] = defaultdict(dict)
        for node, kind, value in self._calls:
            by_kind[kind][node] = value
        answers: dict[int, Any] = dict.fromkeys(by_kind.pop(DEGREE, ()), len(self._running) - 1)
        for kind in by_kind.keys() & COMBINERS.keys():
            nodes, values = list(by_kind[kind]), list(by_kind[kind].values())
            answers |= dict.fromkeys(nodes)
            # The router reports values that cannot be combined, once they reach it.
            with suppress(CallError):
                clique = by_topics([(node, 0, 0, 0, 1) for node in nodes])
                answers.update(zip(nodes, COMBINERS[kind](clique, nodes, values), strict=True))
        return answers
