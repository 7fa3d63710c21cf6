"""The ways in which the agents' run can end without a result."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeAlias

from algorithms.errors import quoted
from transport.errors import RunError

ErrorFactory: TypeAlias = Callable[[str, Sequence[int], str], Exception]
"""Makes the error for a broken invariant, from its name, the nodes involved and the details."""


class BackendError(RunError):
    """The user's MIS backend or protocol broke its contract.

    `invariant` is "independence", "maximality", "termination", "determinism", "message size" or "a working backend".

    The message names the backend, the round and the nodes. It is raised if the set is not independent or not maximal,
    or a backend's answer is not a boolean; if the function raises, mixes kinds of call, forgets an `await` or sends to
    a node that is not its neighbour; if it does something else after a restart than before it; or if it never ends.

    With n contenders, a backend never ends if both 25 log₂ n rounds and 500,000 + 1,000n calls pass with no node
    returning, where a round counts as ten calls and a message as a tenth; or if one node runs for 10 s with no `await`.
    `mis_patience` scales both limits. The second does not apply while a debugger holds the backend, and cannot
    interrupt compiled code that keeps Python's global lock.
    """

    def __init__(self, message: str, invariant: str = "") -> None:
        super().__init__(message)
        self.invariant = invariant


class InvariantError(RunError):
    """With recovery off, the faults broke the protocol. This is the first invariant that the monitor saw fail.

    It has the `invariant`, the `round`, the `processors` and the `seed`. The invariants are:

    - "independence" and "maximality": an election's set is wrong.
    - "termination": the backend never ends, or the controller crashes, as it has no journal.
    - "a working backend": the backend fails on what it hears.
    - "capacity": the bookings overload an edge or a time.
    - "one booking per demand": a processor forgets its booking and makes another.
    - "the guarantee": the final prices do not prove the ratio.
    """

    def __init__(self, invariant: str, round: int, processors: Sequence[Hashable], seed: int, detail: str) -> None:
        self.invariant, self.round, self.seed, self.detail = invariant, round, seed, detail
        self.processors = tuple(processors)
        named = ", ".join(map(quoted, self.processors[:8])) + (", …" if len(self.processors) > 8 else "")
        where = f"in round {round}, at processors {named}" if named else f"in round {round}"
        super().__init__(f"the invariant '{invariant}' broke {where}, with seed {seed}: {detail}")

    def __reduce__(self) -> tuple[Any, ...]:
        return InvariantError, (self.invariant, self.round, self.processors, self.seed, self.detail)


class StoppedError(RunError):
    """The caller asked the run to stop before it had a schedule."""

    def __init__(self, message: str = "the run was stopped before it had a schedule") -> None:
        super().__init__(message)


class Abandoned(BaseException):
    """Thrown into a protocol that never gives control back."""
