"""What an observer sees of a run. Each event is one line of a trace, under the name in its `event`.

The details of a run on a graph slow it down. So they are never in a trace, and only an observer whose attribute
`wants_details` is true gets them, as a `Recording` does.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, ClassVar, TypeAlias

import attrs

from algorithms.model.fields import Name


@attrs.frozen
class RoundEvent:
    """Closes a round: its other events come before it. `phase` is start, raise, pop, merge, fill or close.

    The market adds market, price, dive and trade. In `run_mis` it is elect, and in `simulate` protocol.
    """

    event: ClassVar[str] = "round"
    round: int
    phase: str
    awake: int
    messages: int


@attrs.frozen
class StepEvent:
    """A step of phase one has ended. The `contenders` stood with `instances` in all, and the `chosen` raised one."""

    event: ClassVar[str] = "step"
    round: int
    step: int
    height_class: str
    epoch: int
    stage: int
    threshold: float
    instances: int
    contenders: Sequence[Name]
    chosen: Sequence[Name]


@attrs.frozen
class _InstanceEvent:
    """`start` is None on a tree."""

    round: int
    demand: Name
    resource: Name
    start: int | None


@attrs.frozen
class RaiseEvent(_InstanceEvent):
    """α gained `delta`, the β of each `critical` edge or slot gained `gain`, and the instance went on the stack."""

    event: ClassVar[str] = "raise"
    step: int
    height_class: str
    delta: float
    gain: float
    critical: Sequence[Any]


@attrs.frozen
class PopEvent(_InstanceEvent):
    """The instance raised in `step` came off the stack. Once one is accepted, the rest of that stack goes at once."""

    event: ClassVar[str] = "pop"
    step: int
    accepted: bool


@attrs.frozen
class AcceptEvent(_InstanceEvent):
    """The instance was booked, in phase two, in the market, or `by_fill`."""

    event: ClassVar[str] = "accept"
    by_fill: bool


@attrs.frozen
class WithdrawEvent(_InstanceEvent):
    """A booking was undone: by the merge, as the other class earns more on its resource, or in the market."""

    event: ClassVar[str] = "withdraw"


@attrs.frozen
class MarketEvent:
    """Where the market stands in its `stage` (prices, dive or trades): its own schedule's profit, and its bound."""

    event: ClassVar[str] = "market"
    round: int
    stage: str
    profit: int | float
    bound: float


@attrs.frozen
class PricesEvent:
    """The market's prices after a block of price rounds. Each that is not 0 is (resource, place, price).

    A place is the two vertices of an edge, or the start and end of a stretch of time. Its two prices are added up.
    """

    event: ClassVar[str] = "prices"
    round: int
    prices: Sequence[tuple[Name, tuple[Any, Any], float]]


@attrs.frozen
class TradeEvent:
    """The trade that `demand` offered was made. Each of its `parties` has an accept or a withdraw in the same round."""

    event: ClassVar[str] = "trade"
    round: int
    demand: Name
    gain: float
    parties: Sequence[Name]


@attrs.frozen
class ReturnEvent:
    """In `simulate`: the protocol has returned at this vertex."""

    event: ClassVar[str] = "return"
    round: int
    vertex: Hashable


@attrs.frozen
class NodeEvent:
    """A detail: the node was awake, and made this `call` with this `value`. It is a method of `Node`, or return.

    Values are given as short texts. `to` are the receivers of a send. `state` is None unless it has changed.
    """

    event: ClassVar[str] = "node"
    round: int
    vertex: Hashable
    call: str
    value: str
    to: Sequence[Hashable]
    state: Mapping[str, str] | None


@attrs.frozen
class TickEvent:
    """A detail: under faults, the round began at this tick."""

    event: ClassVar[str] = "tick"
    round: int
    tick: int


@attrs.frozen
class FaultEvent:
    """`kind` is drop, duplicate, delay, partition, one-way partition, crash, restart or lost.

    A crash or restart may have `edgewise.CONTROLLER` as its `demand`. On a graph the kind may also be cut, one-way cut
    or lost edge, and `demand` is then the pair of vertices. `ticks` is how long a delay, partition, cut or crash
    lasts; for the last three, None means for good.
    """

    event: ClassVar[str] = "fault"
    round: int
    kind: str
    demand: Hashable
    tick: int
    ticks: int | None


@attrs.frozen
class RerunEvent:
    """These processors, or else some edges, are lost. The survivors forget everything and start again, from step 0."""

    event: ClassVar[str] = "rerun"
    round: int
    lost: Sequence[Hashable]


@attrs.frozen
class FailureEvent:
    """The last event of a run that a broken backend or invariant ended."""

    event: ClassVar[str] = "failure"
    message: str


Event: TypeAlias = (
    RoundEvent
    | StepEvent
    | RaiseEvent
    | PopEvent
    | AcceptEvent
    | WithdrawEvent
    | MarketEvent
    | PricesEvent
    | TradeEvent
    | ReturnEvent
    | NodeEvent
    | TickEvent
    | FaultEvent
    | RerunEvent
    | FailureEvent
)
"""Any event."""

Observer: TypeAlias = Callable[[Event], None]
"""What `observer=` takes: a function that is called with each event in turn."""
