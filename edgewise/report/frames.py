"""A frame is one position of the replay's slider: a step of the run, or several of one kind in a row."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from algorithms.model.fields import Name


class Move(NamedTuple):
    """Something that a demand did. A contender names no instance, and on a tree no instance has a `start`."""

    demand: Name
    resource: Name | None = None
    start: int | None = None


class Strike(NamedTuple):
    """A fault that hit one demand's processor, or on a graph one vertex or the edge between a pair."""

    demand: Hashable
    kind: str
    ticks: int | None
    tick: int


class Standing(NamedTuple):
    """The market's own profit, and its bound."""

    profit: int | float
    bound: float


class Call(NamedTuple):
    """What a node sent. `to` is empty unless it named its receivers."""

    kind: str
    value: str
    to: Sequence[Hashable]


@attrs.define
class Frame:
    """What happened at one position of the slider. `phase` is a round's phase, or "rerun".

    `counts` is complete. `examples` holds the first few of each kind, by the same keys. `prices` is what each
    (resource, edge or slot) gained. `bookings` and `stacks` list their changes in order; there a Move of no resource
    withdraws the demand's booking, or pops its stack. `heat` is all of the market's prices, if they were set anew.

    On a graph, `calls`, `states` and `returns` hold the latest of each vertex, and `outages` are all that began or
    ended. `tick` is when the last round began.
    """

    phase: str = ""
    height_class: str = ""
    first_round: int = 0
    last_round: int = 0
    steps: int = 1
    threshold: float = 0.0
    price_gain: float = 0.0
    counts: Counter[str] = attrs.Factory(Counter)
    faults: Counter[str] = attrs.Factory(Counter)
    examples: defaultdict[str, list[Any]] = attrs.Factory(lambda: defaultdict(list))
    prices: dict[tuple[Name, Any], float] = attrs.Factory(dict)
    bookings: list[Move] = attrs.Factory(list)
    stacks: list[Move] = attrs.Factory(list)
    standing: Standing | None = None
    heat: list[tuple[Name, tuple[Any, Any], float]] = attrs.Factory(list)
    calls: dict[Hashable, Call] = attrs.Factory(dict)
    states: dict[Hashable, Mapping[str, str]] = attrs.Factory(dict)
    returns: dict[Hashable, str] = attrs.Factory(dict)
    outages: list[Strike] = attrs.Factory(list)
    tick: int = 0

    def continues(self, earlier: "Frame") -> bool:
        """Whether this frame is of the same phase and class as the earlier one."""
        return (self.phase, self.height_class) == (earlier.phase, earlier.height_class)

    def absorb(self, later: "Frame", most_examples: int) -> None:
        """Add a later frame to this one."""
        self.last_round, self.threshold = later.last_round, later.threshold
        self.steps += later.steps
        self.price_gain += later.price_gain
        self.counts.update(later.counts)
        self.faults.update(later.faults)
        for kind, examples in later.examples.items():
            self.examples[kind] = [*self.examples[kind], *examples][:most_examples]
        for place, gain in later.prices.items():
            self.prices[place] = self.prices.get(place, 0.0) + gain
        self.bookings += later.bookings
        self.stacks += later.stacks
        self.standing, self.heat = later.standing or self.standing, later.heat or self.heat
        self.calls |= later.calls
        self.states |= later.states
        self.returns |= later.returns
        self.outages += later.outages
        self.tick = max(self.tick, later.tick)

    def abandoned(self) -> "Frame":
        """What still matters of this frame once a rerun has undone it: its rounds, its messages and its faults."""
        return Frame(
            last_round=self.last_round,
            steps=0,
            counts=Counter(messages=self.counts["messages"]),
            faults=self.faults,
            outages=self.outages,
            examples=defaultdict(list, outage=self.examples["outage"]),
        )
