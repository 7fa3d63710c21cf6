"""The processor: one trio task that owns one demand, and makes every decision about it.

Its state is all here. Its rules are in `agents.phases`, where each of the controller's signals has the `answer` to it.
It depends on nothing but its own input, the public parameters and its messages, so a journal of those can rebuild it.
"""

from typing import Any, Protocol

import attrs

from agents.framework.nodes import NodeContext
from agents.host.alarms import Alarm
from agents.host.inputs import LocalInput
from agents.host.resource_state import Booked
from algorithms.primal_dual.parameters import Parameters
from transport.actors import Port
from transport.messages import Answers, Outbox

_NO_ALPHAS = (0.0, 0.0)


@attrs.define
class Accepted:
    """A note for observers: the instance was booked."""

    row: int
    by_fill: bool


@attrs.define
class Withdrawn:
    """A note for observers: the booking was undone."""

    row: int


class Candidacy(Protocol):
    """A processor's part in an election that is under way."""

    def hear(self, me: "Processor", answers: Answers) -> Outbox:
        """Take the election one round further."""


class Processor:
    """`alphas` is by height class, and `stack` holds a (step, row) for each raise. A phase keeps more in `memory`."""

    __slots__ = ("alphas", "bid", "booking", "by_fill", "candidacy", "input", "memory", "nodes", "parameters", "stack")

    def __init__(self, own: LocalInput, parameters: Parameters, nodes: NodeContext) -> None:
        self.input, self.parameters, self.nodes = own, parameters, nodes
        self.alphas = _NO_ALPHAS
        self.stack: list[tuple[int, int]] = []
        self.booking: int | None = None
        self.by_fill = False
        self.bid: int | None = None
        self.candidacy: Candidacy | None = None
        self.memory: Any = None

    async def run(self, port: Port, message: Any) -> None:
        """Answer each signal by its phase's rule, until the last. While it stands for election, hear its rivals."""
        with port:
            try:
                while self.candidacy or not message.signal.is_last:
                    if self.candidacy:
                        turn = port.turn(self.candidacy.hear(self, message))
                    else:
                        turn = port.turn(message.signal.answer(self, message.readings))
                    # A sleeper keeps no old message: a million would fill the memory, and be slow to free later.
                    del message
                    message = await turn
            finally:
                # This ends the protocol at the nodes of a processor that is killed.
                self.candidacy = None
            port.leave(message.signal.answer(self, message.readings))

    def book(self, row: int | None, by_fill: bool = False) -> Outbox:
        """Give up the present booking, if any, for this instance or for none, and tell their resources."""
        posts = []
        notes: list[Any] = []
        if self.booking is not None:
            posts.append((self.input.resource(self.booking), Booked(self.booking, -1)))
            notes.append(Withdrawn(self.booking))
        if row is not None:
            posts.append((self.input.resource(row), Booked(row, 1)))
            notes.append(Accepted(row, by_fill))
        self.booking, self.by_fill = row, by_fill
        return Outbox(posts=posts, alarm=self.alarm(), notes=notes)

    def alarm(self, wish: Any = None) -> Alarm:
        """What the host needs to know of this state, to let the processor sleep."""
        return Alarm(self.alphas, self.stack[-1] if self.stack else None, self.booking, self.bid, wish)
