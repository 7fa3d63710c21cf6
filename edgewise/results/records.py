"""What a run returns."""

from collections.abc import Mapping
from typing import Any

import attrs

from algorithms.model.fields import Name
from algorithms.model.problem import Calendar, Vertex
from algorithms.model.records import html_table, tabular
from edgewise.outages import Outage
from edgewise.version import __version__


@tabular
@attrs.frozen
class Booking:
    """A served demand: on a tree its `path` of vertices, on a line its `start`.

    Where a job's windows differ in duration or profit, `window` says which one serves it, counting from 0.
    """

    demand: Name
    resource: Name
    start: int | None = None
    path: tuple[Vertex, ...] | None = None
    window: int | None = None


@tabular
@attrs.frozen
class Rejection:
    """A demand that is not served, and why."""

    demand: Name
    reason: str


@tabular
@attrs.frozen
class Price:
    """The prices on one `edge` of a tree, or on one `slot` of a line."""

    resource: Name
    shared: float = 0.0
    exclusive: float = 0.0
    slot: int | None = None
    edge: tuple[Vertex, Vertex] | None = None


@tabular
@attrs.frozen(kw_only=True)
class Stats:
    """What a run cost, and the profit after each of its stages. A stage that did not run has None.

    Attributes:
        agents: Processors: one for each demand or vertex, or none under a central algorithm.
        rounds: The first round, the last, and those in which a processor was awake.
        messages: What processors sent: one for each broadcast, combined call and report, and one for each receiver of
            `exchange` or `send`.
        wakeups: Turns taken by processors.
        slept_rounds: Rounds that were skipped as all nodes were in `wait`.
        steps: Steps of phase one, each with its election.
        fixed_schedule_rounds: What the paper's timetable would take: all epochs, stages and steps, each as long as this
            run's longest election, and a round of phase two for each.
        protocol_profit: The profit after the algorithm itself.
        fill_profit: The profit after fill.
        dive_profit: The profit after the market's dive.
        market_profit: The profit after the market.
        polish_profit: The profit after polish.
        dropped: Transmissions that a fault plan lost. `duplicated`, `delayed` and `retransmitted` count likewise.
        restarts: Restarts of processors and of the controller.
        reruns: How often the survivors began again.
        ticks: Simulated time.
        shortlisted: The instances that the agents were given, where that was not all.
        bits: The size of a protocol's messages, as `simulate` counts it.
    """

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
    shortlisted: int | None = None
    bits: int = 0
    dive_profit: int | float | None = None
    market_profit: int | float | None = None


@attrs.frozen(kw_only=True, repr=False)
class Result:
    """A feasible schedule, with the proof that no schedule earns more than `upper_bound`.

    Every demand is in exactly one of `schedule`, `rejected` and `lost`. Where some are lost, the bound and the
    guarantee speak of the others. Times are the problem's integers; a `calendar` turns them back into dates.

    With `closed_by_solver` the schedule is optimal: HiGHS has closed the gap to the bound that the prices prove.
    `unfired` are the fault plan's crashes and partitions that never struck: their moment never came, or their target
    was already lost. `interrupted` says that Ctrl-C cut the search short. `options` and `version` reproduce the run.
    """

    profit: int | float
    upper_bound: int | float
    guarantee: float | None
    schedule: tuple[Booking, ...]
    rejected: tuple[Rejection, ...] = ()
    lost: tuple[Name, ...] = ()
    prices: tuple[Price, ...] | None = None
    stats: Stats = Stats()
    options: Mapping[str, Any] = attrs.field(factory=dict)
    version: str = __version__
    interrupted: bool = False
    closed_by_solver: bool = False
    unfired: tuple[Outage, ...] = ()
    calendar: Calendar | None = attrs.field(default=None, eq=False)

    @property
    def gap(self) -> float:
        """The most that a better schedule could add, as a fraction of the bound."""
        if self.closed_by_solver:
            return 0.0
        if self.upper_bound > 0 and self.profit >= 0:
            return 1 - self.profit / self.upper_bound
        # Only pins at a loss make a profit negative.
        return float(self.profit < self.upper_bound)

    def __repr__(self) -> str:
        lists = {"schedule": self.schedule, "rejected": self.rejected} | ({"lost": self.lost} if self.lost else {})
        counts = ", ".join(f"{name}=<{len(members):,}>" for name, members in lists.items())
        counts += ", closed_by_solver=True" * self.closed_by_solver
        return f"Result(profit={self.profit}, upper_bound={self.upper_bound}, guarantee={self.guarantee}, {counts})"

    def _repr_html_(self) -> str:
        from edgewise.results.summaries import result_facts

        return html_table("Result", result_facts(self))
