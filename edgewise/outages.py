"""The faults that a plan aims: crashes, partitions and cuts. docs/faults.md has the failure model."""

from collections.abc import Hashable, Mapping, Sequence
from enum import Enum
from typing import Any, ClassVar, Final, TypeAlias

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import is_list, suggestion
from edgewise.arguments import checked_integer
from transport.messages import CALL_WORDS

# Simulated time meets floats, in delays and in "for good".
_MOST_TICKS = 10**15

DECISIONS: Final = ("raise", "pop", "accept", "pledge")
"""What a processor does in a scheduling run that can set off a crash, besides the calls of its nodes."""


class Role(Enum):
    """The type of `CONTROLLER`, which is thus no demand's id."""

    CONTROLLER = "the controller"

    def __repr__(self) -> str:
        return "edgewise.CONTROLLER"

    def __str__(self) -> str:
        return self.value


CONTROLLER: Final = Role.CONTROLLER
"""Names the phase controller, where a crash would name a demand."""


@attrs.frozen(repr=False)
class _Outage:
    """`drawn` marks a fault that the test kit drew at random, and that nobody thus expects to strike."""

    kind: ClassVar[str]
    drawn: bool = attrs.field(default=False, kw_only=True, eq=False)

    def __repr__(self) -> str:
        subjects, options = [], []
        for field in attrs.fields(type(self)):
            value = getattr(self, field.name)
            if field.default is attrs.NOTHING:
                subjects.append(repr(value))
            elif field.eq and value is not None and value is not False:
                options.append(f"{field.name}={value!r}")
        return f"{type(self).__name__}({', '.join(subjects + options)})"


@attrs.frozen(repr=False)
class Crash(_Outage):
    """The demand's processor, or the `CONTROLLER`, crashes and restarts `ticks` later; with no `ticks`, never.

    It crashes as `round` begins, by default round 0; or else just `after` its first "raise", "pop", "accept" or
    "pledge" to a trade, or its first call of a kind such as "exchange", or its first "return".

    A crash that waits for a deed strikes once, as the next round begins, so what the processor said in doing it has
    gone out. A graph has only the deeds of nodes: their calls, and "return".
    """

    kind = "crash"

    demand: Hashable
    round: int | None = None
    ticks: int | None = None
    after: str | None = None

    def __attrs_post_init__(self) -> None:
        deeds = (*DECISIONS, *CALL_WORDS)
        if self.after is None:
            object.__setattr__(self, "round", 0 if self.round is None else self.round)
            check_count(self, "round")
        elif not isinstance(self.after, str) or self.after not in deeds:
            raise InputError(f"after is {quoted(self.after)}, which no processor does{suggestion(self.after, deeds)}")
        elif self.round is not None:
            raise InputError("a crash takes a round or an after, not both")
        elif self.demand is CONTROLLER:
            raise InputError(f"the controller makes no {self.after}; give its crash a round")
        check_count(self, "ticks", optional=True)


@attrs.frozen(repr=False)
class Partition(_Outage):
    """These processors are cut off from the rest as `round` begins, for `ticks` or for good.

    With `one_way` they still hear, but are not heard.
    """

    kind = "partition"

    demands: Sequence[Hashable]
    round: int = 0
    ticks: int | None = None
    one_way: bool = False

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "demands", as_tuple(self.demands, "demands"))
        _check_separation(self, self.demands)


@attrs.frozen(repr=False)
class Cut(_Outage):
    """On a graph: nothing passes between the neighbours `a` and `b` as `round` begins, for `ticks` or for good.

    With `one_way`, b does not hear a, but a still hears b.

    A cut for good is given up, in both directions, once a call has failed to cross it for the whole patience. Both its
    ends may then join an independent set. A cut that no call tries to cross costs nothing.
    """

    kind = "cut"

    a: Hashable
    b: Hashable
    round: int = 0
    ticks: int | None = None
    one_way: bool = False

    def __attrs_post_init__(self) -> None:
        _check_separation(self, (self.a, self.b))


Outage: TypeAlias = Crash | Partition | Cut

OUTAGE_LISTS: Final[Mapping[str, type[Outage]]] = {"crashes": Crash, "partitions": Partition, "cuts": Cut}
"""The lists of a plan, each with the kind of its entries."""


def as_tuple(values: object, field: str) -> tuple[Any, ...]:
    """The members of anything that stands for a list."""
    if not is_list(values):
        raise InputError(f"{field} must be a list, not {quoted(values)}")
    return tuple(values)


def check_count(owner: object, field: str, optional: bool = False) -> None:
    """Require the field to be a number of rounds or ticks, and make it a plain int."""
    if optional and getattr(owner, field) is None:
        return
    count = checked_integer(field, getattr(owner, field), least=0)
    if count > _MOST_TICKS:
        raise InputError(f"{field} is {quoted(count)}; it must be at most {_MOST_TICKS:.0e}")
    object.__setattr__(owner, field, count)


def check_flag(field: str, value: object) -> None:
    """Require True or False."""
    if not isinstance(value, bool):
        raise InputError(f"{field} must be true or false, not {quoted(value)}")


def _check_separation(outage: Partition | Cut, names: Sequence[Hashable]) -> None:
    check_count(outage, "round")
    check_count(outage, "ticks", optional=True)
    check_flag("one_way", outage.one_way)
    if any(name is CONTROLLER for name in names):
        raise InputError(f"a {outage.kind} cannot name the controller, which has no link of its own; it can crash")
