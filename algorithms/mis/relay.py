"""Questions up and answers down the Steiner trees of clusters, with every node asleep unless it has mail.

A step has a fixed length. Its first half is a convergecast: a node at depth d speaks d rounds before the middle, so
all that it must pass on reaches it in one round. In the second half the root's answer retraces those paths. The last
round is kept for news between neighbours.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from algorithms.mis.node import Node

_Question = TypeVar("_Question")
_Answer = TypeVar("_Answer")


class Seat(NamedTuple):
    """A node's place in one cluster's tree. The root has the cluster's label as its id, and is its own parent."""

    parent: int
    depth: int


class Timetable(NamedTuple):
    """Steps of equal length from round `start`, each long enough for trees of that depth."""

    start: int
    depth_limit: int

    def step_at(self, now: int) -> int:
        """The step in which this round falls."""
        return (now - self.start) // (2 * self.depth_limit + 2)

    def beginning(self, step: int) -> int:
        """The step's first round."""
        return self.start + step * (2 * self.depth_limit + 2)

    def turn(self, step: int, depth: int) -> int:
        """The round of the step in which a node at this depth reports to its parent."""
        return self.beginning(step) + 1 + self.depth_limit - depth


class Relay(Generic[_Question, _Answer]):
    """One node's part in all the trees where it has a seat, by label. Where `decide` gives None, nothing goes down."""

    def __init__(
        self,
        node: Node,
        timetable: Timetable,
        seats: Mapping[int, Seat],
        combine: Callable[[list[_Question]], _Question],
        decide: Callable[[_Question], _Answer | None],
    ) -> None:
        self._node, self._timetable, self._seats, self._combine, self._decide = node, timetable, seats, combine, decide
        self._mail: dict[int, Any] = {}
        self._own: dict[int, _Question] = {}
        self._askers: dict[int, list[int]] = {}
        self._answers: dict[int, _Answer] = {}

    async def serve_until(self, moment: int) -> dict[int, Any]:
        """Pass on what comes until that round. News ends the wait early, and is returned."""
        node, timetable = self._node, self._timetable
        while True:
            if self._mail and node.round == timetable.beginning(timetable.step_at(node.round)):
                news, self._mail = self._mail, {}
                return news
            if node.round >= moment:
                return {}
            outbox = self._forward() if self._mail or self._own else None
            self._mail = await (node.send(outbox) if outbox else node.wait(moment - node.round))

    async def ask(self, step: int, label: int, question: _Question) -> _Answer | None:
        """Put a question to a root, and serve until the step's last round. Any earlier news must have been read."""
        await self.serve_until(self._timetable.turn(step, self._seats[label].depth))
        self._own, self._answers = {label: question}, {}
        await self.serve_until(self._timetable.beginning(step + 1) - 1)
        self._forward()
        return self._answers.get(label)

    async def announce(self, news: Mapping[int, Any]) -> None:
        """Follows `ask`, in the step's last round."""
        self._mail = await self._node.send(news)

    def _forward(self) -> dict[int, tuple[tuple[int, Any], ...]]:
        questions = defaultdict(list, {label: [question] for label, question in self._own.items()})
        askers, answers, outbox = defaultdict(list), {}, defaultdict(list)
        for sender, items in self._mail.items():
            for label, value in items:
                if sender == self._seats[label].parent:
                    answers[label] = value
                else:
                    questions[label].append(value)
                    askers[label].append(sender)
        for label, parts in questions.items():
            self._askers[label] = askers[label]
            if label != self._node.id:
                outbox[self._seats[label].parent].append((label, self._combine(parts)))
            elif (decision := self._decide(self._combine(parts))) is not None:
                answers[label] = decision
        for label, answer in answers.items():
            for child in self._askers.pop(label):
                outbox[child].append((label, answer))
        self._answers |= answers
        self._mail, self._own = {}, {}
        return {neighbour: tuple(items) for neighbour, items in outbox.items()}
