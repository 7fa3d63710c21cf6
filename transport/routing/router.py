"""Routes the calls of one run of a protocol: combines them, delivers them, and lets nodes sleep."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Sequence
from itertools import combinations
from operator import itemgetter
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from transport.clock import Statistics
from transport.messages import ANY, DEGREE, EXCHANGE, MAXIMUM, MINIMUM, SEND, SUM, WAIT, Answers, Call, Edge, Verdict
from transport.routing.combiners import COMBINERS, CallError
from transport.routing.neighbourhoods import Listed, Neighbourhood
from transport.routing.sizes import bits_in

_Item = TypeVar("_Item", bound=tuple[Any, ...])

_KINDS = (MINIMUM, MAXIMUM, SUM, ANY, DEGREE, EXCHANGE, WAIT)

Graph: TypeAlias = tuple[Neighbourhood, dict[int, int]]
"""Who hears whom, and each node's actor, in ascending order of both."""


class Cuts(Protocol):
    """The edges of a graph that a fault plan has cut, each as (speaker, listener)."""

    def current(self) -> Collection[Edge]:
        """Those that are cut now."""

    def carry(self, edges: Collection[Edge]) -> Collection[Edge]:
        """Send a call across each of these. Returns those on which it is lost."""


class Tally(NamedTuple):
    """Counts of one round: the nodes still running after it, its calls, the nodes that returned, and its messages."""

    running: int
    calls: int
    returned: int
    messages: int


class CallRouter:
    """Routes the calls of all nodes. `tally` is that of the last round. With `max_bits`, bits are counted."""

    def __init__(
        self, graph: Graph, statistics: Statistics, max_bits: float | None = None, cuts: Cuts | None = None
    ) -> None:
        self._neighbourhood, self._owners = graph
        self.running, self.tally = self._owners.copy(), Tally(len(self._owners), 0, 0, 0)
        self._statistics, self._max_bits, self._cuts = statistics, max_bits, cuts
        # Running nodes that are heard here, but are counted and answered by another rank's router.
        self._foreign: set[int] = set()
        self._round = 0
        self._wakes_at: dict[int, int] = {}
        self._alarms: list[tuple[int, int]] = []

    def route(self, calls: list[Call], verdicts: Sequence[Verdict]) -> dict[int, Answers]:
        """The next round's inboxes. If every node sleeps, that is the first round in which one wakes."""
        self._retire(verdicts)
        before = self._statistics.messages
        heard = self._hear(calls)
        self.tally = Tally(len(self.running), len(calls), len(verdicts), self._statistics.messages - before)
        self._round += 1
        return self._inboxes(self._with_due(heard) or self._sleep_until(self._next_alarm()))

    def still_running(self) -> list[int]:
        """The nodes that have not returned."""
        return list(self.running)

    def dismiss(self, actors: Container[int]) -> None:
        """Drop the running nodes of actors that have crashed."""
        for node in [node for node, actor in self.running.items() if actor in actors]:
            del self.running[node]
            self._wakes_at.pop(node, None)

    def _retire(self, verdicts: Iterable[Verdict]) -> None:
        for node, _ in verdicts:
            del self.running[node]
        if self.running:
            self._neighbourhood = self._neighbourhood.among(self.running)

    def _hear(self, calls: list[Call]) -> list[tuple[int, Any]]:
        """The answers to the speakers, and to the sleepers that have mail, in order of node."""
        if not self.running:
            return []
        kinds = by_kind(calls)
        for node, _, rounds in kinds.pop(WAIT, ()):
            self._wakes_at[node] = self._round + rounds
            heapq.heappush(self._alarms, (self._round + rounds, node))
        for first, second in combinations(kinds.values(), 2):
            self._check_apart(first, second)
        heard: list[tuple[int, Any]] = []
        lost = self._lost_on_cuts(calls)
        for kind, some in kinds.items():
            heard += self._deliver(some, lost).items() if kind == EXCHANGE else self._combine(kind, some, lost)
        return sorted(heard, key=itemgetter(0)) if len(kinds) > 1 or EXCHANGE in kinds else heard

    def _check_apart(self, first: list[Call], second: list[Call]) -> None:
        """Neighbours that make different kinds of call would each take the other for silent."""
        for call, reached in zip(second, self._reached(first, second), strict=True):
            if reached:
                other = first[self._reached([call], first).index(True)]
                text = f"it mixed kinds of call in one round: {{}} called {other[1]} while {{}} called {call[1]}"
                raise CallError(text, other[0], call[0])

    def _reached(self, sources: list[Call], listeners: list[Call]) -> list[bool]:
        return self._neighbourhood.reached([call[0] for call in sources], [call[0] for call in listeners])

    def _lost_on_cuts(self, calls: list[Call]) -> set[Edge]:
        """Send the calls that must cross a cut edge. Returns the (speaker, listener) of those that do not arrive."""
        if not self._cuts or not (edges := self._cuts.current()):
            return set()
        made = {node: (kind, value) for node, kind, value in calls}

        def crosses(speaker: int, listener: int) -> bool:
            (kind, value), (listens_for, _) = made.get(speaker, (WAIT, 0)), made.get(listener, (WAIT, 0))
            if kind in (EXCHANGE, SEND):
                return listener in self.running and (kind == EXCHANGE or listener in value)
            return speaker in self.running if listens_for == DEGREE else kind == listens_for != WAIT

        return set(self._cuts.carry([edge for edge in edges if crosses(*edge)]))

    def _combine(self, kind: str, calls: list[Call], lost: set[Edge]) -> Iterable[tuple[int, Any]]:
        nodes, _, values = zip(*calls, strict=True)
        own = self._own(calls)
        self._statistics.messages += len(own)
        if self._max_bits is not None:
            self._statistics.bits += sum(self._size(node, value) for node, _, value in own)
        answers = zip(nodes, self._answers(kind, self._neighbourhood, nodes, values), strict=True)
        return (dict(answers) | self._answers_despite(lost, kind, calls)).items() if lost else answers

    def _own(self, items: list[_Item]) -> list[_Item]:
        """Those of these calls or answers that belong to this router's own nodes."""
        foreign = self._foreign
        return [item for item in items if item[0] not in foreign] if foreign else items

    def _answers(self, kind: str, graph: Neighbourhood, nodes: Sequence[int], values: Sequence[Any]) -> Sequence[Any]:
        if kind == DEGREE:
            return graph.sums(dict.fromkeys(self.running, 1), nodes)
        return COMBINERS[kind](graph, nodes, values)

    def _answers_despite(self, lost: set[Edge], kind: str, calls: list[Call]) -> dict[int, Any]:
        """For each listener that misses a neighbour, the answer on the star of those that it does hear."""
        values, unheard, answers = {node: value for node, _, value in calls}, defaultdict(set), {}
        for speaker, listener in lost:
            unheard[listener].add(speaker)
        for listener in unheard.keys() & values.keys():
            heard = set(self._neighbourhood.neighbours(listener)) - unheard[listener]
            star = Listed({listener: heard} | dict.fromkeys(heard, (listener,)))
            nodes = sorted(values.keys() & {listener, *heard})
            answers[listener] = self._answers(kind, star, nodes, [values[node] for node in nodes])[
                nodes.index(listener)
            ]
        return answers

    def _deliver(self, calls: list[Call], lost: set[Edge]) -> dict[int, dict[int, Any]]:
        """The mail of every speaker, and of every sleeper that has some."""
        running, statistics = self.running, self._statistics
        mail: dict[int, dict[int, Any]] = {node: {} for node, _, _ in calls}
        for node, kind, value in calls:
            near = self._neighbourhood.neighbours(node)
            if kind == EXCHANGE:
                letters = dict.fromkeys(filter(running.__contains__, near), value)
            else:
                for to in () if node in self._foreign else value:
                    if to not in near and (to in running or to not in self._owners):
                        self._stray(node, to)
                letters = {to: letter for to, letter in value.items() if to in running}
            for to, letter in letters.items():
                if lost and (node, to) in lost:
                    continue
                if to not in mail:
                    mail[to] = {}
                    self._wakes_at.pop(to, None)
                mail[to][node] = letter
            if node in self._foreign:
                continue
            statistics.messages += len(letters)
            if self._max_bits is not None and kind == EXCHANGE:
                statistics.bits += self._size(node, value) * len(letters)
            elif self._max_bits is not None:
                statistics.bits += sum(self._size(node, letter) for letter in letters.values())
        return mail

    def _stray(self, node: int, to: int) -> None:
        raise CallError("{} sent to {}, which is not its neighbour", node, to)

    def _size(self, node: int, value: Any) -> int:
        bits = bits_in(value)
        if self._max_bits is not None and bits > self._max_bits:
            text = f"{{}} sent a message of {bits:,} bits, and max_bits is {self._max_bits:,}"
            raise CallError(text, node, invariant="message size")
        return bits

    def _next_alarm(self) -> float:
        alarms = self._alarms
        while alarms and self._wakes_at.get(alarms[0][1]) != alarms[0][0]:
            heapq.heappop(alarms)
        return alarms[0][0] if alarms else math.inf

    def _with_due(self, heard: list[tuple[int, Any]]) -> list[tuple[int, Any]]:
        """These answers, and silence for each sleeper whose time is up, in order of node."""
        due = []
        while self._next_alarm() <= self._round:
            _, node = heapq.heappop(self._alarms)
            del self._wakes_at[node]
            due.append((node, None))
        return sorted(heard + due, key=itemgetter(0)) if due else heard

    def _sleep_until(self, alarm: float) -> list[tuple[int, Any]]:
        if alarm < math.inf:
            self._statistics.slept_rounds += int(alarm) - self._round
            self._round = int(alarm)
        return self._with_due([])

    def _inboxes(self, heard: Iterable[tuple[int, Any]]) -> dict[int, Answers]:
        owners = self.running
        inboxes: dict[int, Answers] = {}
        last_actor = -1
        batch: list[tuple[int, Any]] = []
        for item in heard:
            actor = owners[item[0]]
            if actor == last_actor:
                batch.append(item)
            else:
                last_actor, batch = actor, [item]
                inboxes[actor] = Answers(self._round, batch)
        return inboxes


def by_kind(calls: list[Call]) -> dict[str, list[Call]]:
    """The calls of each kind that was used. `send` counts as `exchange`."""
    kinds: defaultdict[str, list[Call]] = defaultdict(list)
    for call in calls:
        kinds[call[1]].append(call)
    if SEND in kinds:
        kinds[EXCHANGE] = [call for call in calls if call[1] in (EXCHANGE, SEND)]
    return {kind: kinds[kind] for kind in _KINDS if kind in kinds}
