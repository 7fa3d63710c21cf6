"""Drives the protocol at an actor's nodes, inside the actor's own task, and tells what went wrong in it."""

import threading
import traceback
import types
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from agents.errors import Abandoned
from agents.framework.nodes import NodeContext, ProtocolNode
from transport.messages import Call, Failure, Outbox, Verdict

_OWN_FOLDER = str(Path(__file__).parent)


class Driver:
    """Runs the protocol at some nodes, a round at a time, for as long as any is `running`. The `winner` has joined.

    It keeps no message between rounds: among many agents, what is freed only after a sleep has left the cache.
    """

    __slots__ = ("_context", "running", "winner")

    def __init__(self, context: NodeContext, nodes: Iterable[ProtocolNode]) -> None:
        self._context = context
        self.running: dict[int, tuple[ProtocolNode, Any]] = {node.id: (node, None) for node in nodes}
        self.winner: int | None = None

    def start(self) -> Outbox:
        """Run each node up to its first call."""
        return self.step(0, dict.fromkeys(self.running).items())

    def step(self, now: int, heard: Iterable[tuple[int, Any]]) -> Outbox:
        """Give these nodes their answers, and run each up to its next call or its end."""
        context, running = self._context, self.running
        if context.abandoned:
            raise Abandoned
        calls: list[Call] = []
        verdicts: list[Verdict] = []
        for identity, answer in heard:
            node, coroutine = running[identity]
            node.round, context.running = now, node
            try:
                if coroutine is None:
                    coroutine = context.protocol(node)
                    if type(coroutine) is not types.CoroutineType:
                        raise TypeError("it must be an async function; write `async def`")
                    running[identity] = node, coroutine
                call = coroutine.send(answer)
                if type(call) is tuple:
                    calls.append(call)
                    continue
                coroutine.throw(TypeError("a protocol may await only the methods of its node"))
                verdict: Any = Failure("awaited something that is not a method of its node")
            except StopIteration as end:
                verdict = end.value if type(end.value) is bool else _verdict(end.value, context.election)
            except Abandoned:
                raise
            except BaseException as error:
                # A stepped run shares its caller's thread, where Ctrl-C strikes whatever code is running.
                if isinstance(error, KeyboardInterrupt) and threading.current_thread() is threading.main_thread():
                    raise
                line = protocol_line(traceback.extract_tb(error.__traceback__))
                verdict = Failure(f"raised {type(error).__name__}: {error}{line}", error)
            if node.unawaited:
                verdict = _forgot_await(node.unawaited[0], verdict)
            verdicts.append((identity, verdict))
            del running[identity]
            if verdict is True:
                self.winner = identity
        context.running = None
        return Outbox(calls, verdicts)


def protocol_line(stack: traceback.StackSummary) -> str:
    """Where the user's own code was: the innermost frame of the first file entered from this one."""
    inside = [index for index, frame in enumerate(stack) if frame.filename == __file__]
    frames = [frame for frame in stack[inside[0] if inside else 0 :] if not frame.filename.startswith(_OWN_FOLDER)]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f" ({own[-1].filename}, line {own[-1].lineno}: {own[-1].line})" if own else ""


def _verdict(value: Any, election: bool) -> Any:
    if type(value) is types.CoroutineType:
        value.close()
        return Failure(f"returned {value.__name__}(...) with no `await` before it")
    if not election:
        return value
    if type(value).__name__ == "bool" or (type(value) is int and value in (0, 1)):
        return bool(value)
    return Failure(f"returned {value!r:.60}, not True or False")


def _forgot_await(kind: str, verdict: Any) -> Failure:
    text = f"called node.{kind}(...) with no `await` before it"
    return Failure(f"{text}, and then {verdict.text}", verdict.cause) if type(verdict) is Failure else Failure(text)
