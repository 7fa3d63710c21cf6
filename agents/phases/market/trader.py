"""What a processor remembers during the market, and how it changes its booking there."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Final, NamedTuple

import attrs

from agents.processor import Processor
from transport.messages import Outbox, Post

WHOLE: Final = 2**24
"""A fraction of 1. Fractions are integers, so that their sums do not depend on who adds them up."""

TWO_PHASES, DIVE = 0, 1
"""The first two periods. Each pass of trades is one more."""


class Period(NamedTuple):
    """Where the market stands: the present period, and the one at whose end the schedule was the best so far."""

    now: int
    best: int


class Plan(NamedTuple):
    """A broadcast: these instances of one resource now have these fractions and, if given, these weights."""

    rows: Sequence[int]
    fractions: Sequence[int]
    weights: Sequence[float] | None


class Choice(NamedTuple):
    """An instance worth trading for. `hold` is its surplus less that of its demand's best other choice."""

    hold: float
    chance: float


class NextOffer(NamedTuple):
    """A wish to the host: wake me at this time, to offer this row. The first also names all of my `choices`."""

    time: float
    row: int
    choices: Sequence[int] = ()


NO_OFFER: Final = NextOffer(math.inf, 0)


@attrs.define
class Trader:
    """One processor's memory. The dicts are by row.

    Attributes:
        fractions: The instances that have a fraction above 0.
        weights: The instances that are still open, each with its weight in the present block of price rounds.
        totals: The sums of the fractions over the block's first `rounds_added` rounds, of its `block_length`.
        surpluses: What each instance earns above what it pays, at the last prices before the dive.
        choices: The instances for which the processor will trade.
        best_booking: Its booking in the best schedule so far, if it has `changed` in a later period than that.
        draft: The period of its latest offer, and that offer.
        pledge: The period of the latest trade to which it has pledged, that trade's offerer, and its new booking.
    """

    fractions: dict[int, int] = attrs.Factory(dict)
    weights: dict[int, float] = attrs.Factory(dict)
    totals: dict[int, int] = attrs.Factory(dict)
    rounds_added: int = 0
    block_length: int = 0
    surpluses: dict[int, float] = attrs.Factory(dict)
    choices: dict[int, Choice] = attrs.Factory(dict)
    next_offer: NextOffer = NO_OFFER
    best_booking: int | None = None
    changed: int = TWO_PHASES
    draft: tuple[int, Any] = (TWO_PHASES, None)
    pledge: tuple[int, Any, Any, int] = (TWO_PHASES, None, None, 0)

    def add_rounds(self, until: int) -> None:
        """Count the present fractions in the block's totals, for each round before this one that is not yet counted."""
        totals, rounds = self.totals, until - self.rounds_added
        for row, fraction in self.fractions.items():
            totals[row] = totals.get(row, 0) + rounds * fraction
        self.rounds_added = until

    def end_block(self) -> None:
        """Replace the fractions by their averages over the block. If they never changed in it, they are those."""
        if length := self.block_length:
            self.add_rounds(length)
            self.fractions = {row: mean for row, total in sorted(self.totals.items()) if (mean := total // length)}
            self.totals, self.rounds_added, self.block_length = {}, 0, 0


def trader_of(me: Processor) -> Trader:
    """The processor's memory of the market. It is blank at first, and after a crash with recovery off."""
    if me.memory is None:
        me.memory = Trader()
    trader: Trader = me.memory
    return trader


def rebook(me: Processor, row: int | None, period: Period) -> Outbox:
    """Change the booking. If the old one was part of the best schedule so far, note it first."""
    trader = trader_of(me)
    if trader.changed <= period.best:
        trader.best_booking = me.booking
    trader.changed = period.now
    return me.book(row)


def announce_plan(me: Processor, rows: Iterable[int], with_weights: bool) -> list[Post]:
    """Broadcast the fractions of these instances, each on its own resource."""
    trader = trader_of(me)
    fractions, weights = trader.fractions, trader.weights
    return [
        (
            resource,
            Plan(
                here,
                [fractions.get(row, 0) for row in here],
                [weights.get(row, 0.0) for row in here] if with_weights else None,
            ),
        )
        for resource, here in _split(rows, me.input.resource).items()
    ]


def _split(rows: Iterable[int], key: Callable[[int], int]) -> dict[int, list[int]]:
    parts = defaultdict(list)
    for row in rows:
        parts[key(row)].append(row)
    return parts
