"""The protocol's vocabulary. A processor knows nothing of the run but what these tell it.

Each prompt's `unheard` is what the processor goes on if the prompt is lost with recovery off: that nobody has spoken.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

from algorithms.model.classes import HeightClass
from algorithms.model.fields import Exact
from algorithms.model.instances import Ranges

# Prompts: the controller's signal, with what the resource's broadcasts add up to on the processor's own instances.


class Start(NamedTuple):
    def unheard(self) -> Self:
        return self


class Contest(NamedTuple):
    """A step of phase one. `prices[i]` is the sum of β along instance `rows[i]`."""

    step: int
    height_class: HeightClass
    threshold: float
    rows: Sequence[int]
    prices: Sequence[float]

    def unheard(self) -> Self:
        return self._replace(prices=[0.0] * len(self.rows))


class Unwinding(NamedTuple):
    """Phase two has come down to the step on top of the stack. `load` is the peak along that instance."""

    load: int

    def unheard(self) -> "Unwinding":
        return Unwinding(0)


class Tally(NamedTuple):
    """What each class earns on the resource where the processor is booked."""

    wide: Exact
    narrow: Exact

    def unheard(self) -> "Tally":
        return Tally(0, 0)


class Vacancy(NamedTuple):
    """A step of fill. `loads[i]` is the peak along instance `rows[i]`."""

    step: int
    rows: Sequence[int]
    loads: Sequence[int]

    def unheard(self) -> Self:
        return self._replace(loads=[0] * len(self.rows))


class Crowding(NamedTuple):
    """The peak along the instance bid for, were every bid of a lower rank granted."""

    load: int

    def unheard(self) -> "Crowding":
        return Crowding(0)


class RollCall(NamedTuple):
    def unheard(self) -> Self:
        return self


# Broadcasts, to every processor on a resource.


class Raise(NamedTuple):
    height_class: HeightClass
    critical: Sequence[int]
    gain: float


class Claim(NamedTuple):
    """Takes room and counts towards the class's profit on the resource. Negative amounts give both back."""

    height_class: HeightClass
    ranges: Ranges
    height: int
    profit: Exact


class Bid(NamedTuple):
    rank: int
    ranges: Ranges
    height: int


# From a processor to its own process, and to the controller.


class Alarm(NamedTuple):
    """When to wake a sleeping processor.

    While `booked` is None: when an instance is unsatisfied given `alphas`, when phase two comes down to `top`
    (a step and a row), when fill has room for an instance, and just after a `bid`. Otherwise only for the merge.
    """

    alphas: tuple[float, ...]
    top: tuple[int, int] | None
    booked: int | None
    bid: int | None


class Report(NamedTuple):
    row: int
    by_fill: bool
