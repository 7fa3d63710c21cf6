"""The phase controller as an actor that can crash: a task of its own, and a journal from which it restarts.

The controller's course depends on nothing but the answers that it gets from the hosts. So a new task that is given
the same answers comes to where the old one was.
"""

import pickle
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, TypeVar

from agents.framework.coordinator import Election
from agents.framework.runtime import Runtime
from agents.rounds import Question, Replies, Rounds, Signal
from transport.actors import ActorPool, Port, open_pool
from transport.errors import RunError
from transport.faults.journal import DivergenceError, Journal, check_replay
from transport.faults.plan import CONTROLLER_ADDRESS
from transport.messages import Outbox

_Value = TypeVar("_Value")


async def run_controller(
    control: Callable[[Rounds], Awaitable[_Value]], rounds: Rounds, runtime: Runtime[Any, Any]
) -> _Value:
    """Run the controller to its end: behind a channel if it may crash in this run, and otherwise directly."""
    if not runtime.may_crash(CONTROLLER_ADDRESS):
        return await control(rounds)
    async with open_pool(partial(_live, control)) as pool:
        task = ControllerTask(pool)
        runtime.restart_controller = task.restart
        conclusion: _Value = await task.serve(rounds)
        return conclusion


class ControllerTask:
    """The hosts' end of the controller's channel. Answers are journalled as bytes, so no memory outlives a crash."""

    def __init__(self, pool: ActorPool) -> None:
        self._pool, self._journal = pool, Journal()

    async def serve(self, rounds: Rounds) -> Any:
        """Do what the controller asks for, until it gives its conclusion."""
        answer = None
        while True:
            self._journal.write(len(self._journal.entries), message := pickle.dumps(answer))
            self._journal.answered(outbox := await self._tell(message))
            for method, *arguments in outbox.notes:
                getattr(rounds, method)(*arguments)
            if not outbox.calls:
                return outbox.report
            _, method, subject = outbox.calls[0]
            answer = await getattr(rounds, method)(subject)

    async def restart(self) -> None:
        """Kill the task, and take a new one through the journal. What it asks meanwhile is done, or under way."""
        self._pool.kill(CONTROLLER_ADDRESS)
        for entry in self._journal.entries:
            try:
                check_replay(entry.answer, await self._tell(entry.message))
            except DivergenceError as error:
                raise RunError(
                    f"the restarted controller {error.after}, where before it {error.before}; "
                    "this is a fault in edgewise"
                ) from None

    async def _tell(self, message: bytes) -> Outbox:
        return (await self._pool.step({CONTROLLER_ADDRESS: message}))[0][1]


class _RemoteRounds(Rounds):
    """The controller's end of its channel. Notes and progress need no answer, so they go with the next request."""

    def __init__(self, port: Port) -> None:
        self._port, self.notes = port, list[tuple[Any, ...]]()
        self.progress = lambda label, fraction: self.notes.append(("progress", label, fraction))

    async def run(self, signal: Signal) -> Replies:
        """Have one round run."""
        replies: Replies = await self._request("run", signal)
        return replies

    async def elect(self, signal: Signal) -> Election:
        """Have an election run."""
        election: Election = await self._request("elect", signal)
        return election

    async def ask(self, question: Question[_Value]) -> _Value:
        """Have a question answered."""
        answer: _Value = await self._request("ask", question)
        return answer

    def note(self, note: Any) -> None:
        """Have the observers told."""
        self.notes.append(("note", note))

    async def _request(self, method: str, subject: Any) -> Any:
        notes, self.notes = self.notes, []
        return pickle.loads(await self._port.turn(Outbox([(CONTROLLER_ADDRESS, method, subject)], notes=notes)))


async def _live(control: Callable[[Rounds], Awaitable[Any]], port: Port, start: bytes) -> None:
    with port:
        rounds = _RemoteRounds(port)
        conclusion = await control(rounds)
        port.leave(Outbox(report=conclusion, notes=rounds.notes))
