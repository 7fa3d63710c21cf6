"""What a run returns."""

from collections.abc import Mapping
from typing import Any

import attrs

from algorithms.model.fields import Name
from algorithms.model.problem import Calendar, Vertex
from edgewise.version import __version__


@attrs.frozen
class Booking:
    """A served demand: on a tree its `path` of vertices, on a line its `start`."""

    demand: Name
    resource: Name
    start: int | None = None
    path: tuple[Vertex, ...] | None = None


@attrs.frozen
class Rejection:
    demand: Name
    reason: str


@attrs.frozen
class Price:
    """The prices on one `edge` of a tree, or on one `slot` of a line."""

    resource: Name
    shared: float = 0.0
    exclusive: float = 0.0
    slot: int | None = None
    edge: tuple[Vertex, Vertex] | None = None


@attrs.frozen(kw_only=True)
class Stats:
    """What a run cost, and the profit after each of its steps. docs/formats.md defines each count."""

    agents: int = 0
    rounds: int = 0
    messages: int = 0
    wakeups: int = 0
    slept_rounds: int = 0
    steps: int = 0
    fixed_schedule_rounds: int = 0
    protocol_profit: int | float = 0
    fill_profit: int | float | None = None
    polish_profit: int | float | None = None
    dropped: int = 0
    duplicated: int = 0
    delayed: int = 0
    retransmitted: int = 0
    restarts: int = 0
    reruns: int = 0
    ticks: int = 0
    bits: int = 0


@attrs.frozen(kw_only=True)
class Result:
    """A feasible schedule, with the proof that no schedule earns more than `upper_bound`.

    Every demand is in exactly one of `schedule`, `rejected` and `lost`. Where some are lost, the bound and the
    guarantee speak of the others. Times are the problem's integers; a `calendar` turns them back into dates.
    """

    profit: int | float
    upper_bound: int | float
    guarantee: float | None
    schedule: tuple[Booking, ...]
    rejected: tuple[Rejection, ...] = ()
    lost: tuple[Name, ...] = ()
    prices: tuple[Price, ...] | None = attrs.field(default=None, repr=False)
    stats: Stats = Stats()
    options: Mapping[str, Any] = attrs.field(factory=dict)
    version: str = __version__
    interrupted: bool = False
    calendar: Calendar | None = attrs.field(default=None, eq=False, repr=False)

    @property
    def gap(self) -> float:
        """The most that a better schedule could add, as a fraction of the bound."""
        return 1 - self.profit / self.upper_bound if self.upper_bound > 0 else 0.0
