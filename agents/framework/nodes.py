"""An actor's side of an election: the nodes that a backend sees, and the loop that drives them inside the actor."""

import copy
import operator
import traceback
import types
from collections.abc import Callable, Generator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from agents.errors import Abandoned
from algorithms.mis.node import Backend
from algorithms.randomness import SplitMix, seed_key, stream_key
from transport.actors import Port
from transport.messages import ANY, EXCHANGE, MINIMUM, SEND, WAIT, Call, Outbox, Subscription, Verdict

_Round: TypeAlias = Generator[Call, Any, Any]


class ElectionRules:
    """What all nodes of a run know. The watchdog reads which node is `running`, and sets `abandoned`."""

    def __init__(self, backend: Backend, seed: int, id_limit: int, find_degree_limit: Callable[[], int]) -> None:
        self.backend, self.key, self.id_limit = backend, seed_key("nodes", seed), id_limit
        self.running: Contender | None = None
        self.abandoned = False
        self._find_degree_limit = find_degree_limit

    @cached_property
    def degree_limit(self) -> int:
        return self._find_degree_limit()


class Failure(NamedTuple):
    """The verdict of a node whose backend misbehaved. The cause stays in the process where it was raised."""

    text: str
    cause: BaseException | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Failure, (self.text,)


class Contender:
    """The `Node` of `algorithms.mis.node`. Each call yields to the actor that drives it."""

    __slots__ = ("_rules", "id", "id_limit", "random_state", "round", "weight")

    def __init__(self, node: int, weight: float, step: int, rules: ElectionRules) -> None:
        self.id, self.id_limit, self.weight, self.round = node, rules.id_limit, weight, 0
        self.random_state = stream_key(rules.key, step, node)
        self._rules = rules

    @property
    def degree_limit(self) -> int:
        return self._rules.degree_limit

    @property
    def rng(self) -> SplitMix:
        return SplitMix(self)

    @types.coroutine
    def minimum(self, value: Any) -> _Round:
        if type(value) is int:
            least = yield self.id, MINIMUM, value
            return least if type(least) is int else _private(least)
        return _private((yield self.id, MINIMUM, _private(value)))

    @types.coroutine
    def any(self, flag: bool) -> _Round:
        return bool((yield self.id, ANY, bool(flag)))

    @types.coroutine
    def exchange(self, value: Any) -> _Round:
        return _opened((yield self.id, EXCHANGE, _sealed(value)))

    @types.coroutine
    def send(self, values: Mapping[int, Any]) -> _Round:
        return _opened((yield self.id, SEND, {operator.index(to): _sealed(value) for to, value in values.items()}))

    @types.coroutine
    def wait(self, rounds: int) -> _Round:
        if operator.index(rounds) < 0:
            raise ValueError(f"cannot wait {rounds} rounds")
        return _opened((yield self.id, WAIT, int(rounds))) if rounds else {}


async def stand_for_election(
    port: Port, rules: ElectionRules, nodes: Sequence[Contender], subscriptions: Sequence[Subscription]
) -> tuple[int | None, Outbox]:
    """Run the backend at each of an actor's nodes. Returns the node that joined, and what is still to be said."""
    running: dict[int, tuple[Contender, Any]] = {node.id: (node, None) for node in nodes}
    heard: Sequence[tuple[int, Any]] = [(node.id, None) for node in nodes]
    now, winner = 0, None
    while not rules.abandoned:
        calls: list[Call] = []
        verdicts: list[Verdict] = []
        for identity, answer in heard:
            node, coroutine = running[identity]
            node.round, rules.running = now, node
            try:
                if coroutine is None:
                    coroutine = _begin(rules.backend, node)
                    running[identity] = node, coroutine
                call = coroutine.send(answer)
                if type(call) is tuple:
                    calls.append(call)
                    continue
                coroutine.throw(TypeError("a backend may await only the methods of its node"))
                verdict: bool | Failure = Failure("awaited something that is not a method of its node")
            except StopIteration as end:
                verdict = end.value if type(end.value) is bool else _verdict(end.value)
            except Abandoned:
                raise
            except BaseException as error:
                verdict = Failure(f"raised {describe(error)}", error)
            verdicts.append((identity, verdict))
            del running[identity]
            if verdict is True:
                winner = identity
        rules.running = None
        if not running:
            return winner, Outbox(calls, verdicts, subscriptions)
        now, heard = await port.turn(Outbox(calls, verdicts, subscriptions))
        subscriptions = ()
    raise Abandoned


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}{backend_line(traceback.extract_tb(error.__traceback__))}"


def backend_line(stack: traceback.StackSummary) -> str:
    """Where the backend's own code was: the innermost frame of the first file entered from this one."""
    inside = [index for index, frame in enumerate(stack) if frame.filename == __file__]
    frames = [frame for frame in stack[inside[0] if inside else 0 :] if frame.filename != __file__]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f" ({own[-1].filename}, line {own[-1].lineno}: {own[-1].line})" if own else ""


def _begin(backend: Backend, node: Contender) -> Any:
    coroutine = backend(node)
    if type(coroutine) is not types.CoroutineType:
        raise TypeError("a backend must be an async function; write `async def`")
    return coroutine


def _verdict(value: object) -> bool | Failure:
    if type(value).__name__ == "bool" or (type(value) is int and value in (0, 1)):
        return bool(value)
    return Failure(f"returned {value!r:.60}, not True or False")


class _Sealed(NamedTuple):
    """A value that can change. Each receiver gets a copy, or it would share the sender's memory."""

    value: Any


def _is_constant(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return value is None or type(value).__hash__ is not object.__hash__


def _private(value: Any) -> Any:
    return value if _is_constant(value) else copy.deepcopy(value)


def _sealed(value: Any) -> Any:
    return value if _is_constant(value) else _Sealed(copy.deepcopy(value))


def _opened(mail: dict[int, Any] | None) -> dict[int, Any]:
    return {
        sender: copy.deepcopy(value.value) if type(value) is _Sealed else value
        for sender, value in (mail or {}).items()
    }
