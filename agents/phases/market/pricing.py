"""Price rounds: the primal-dual hybrid gradient method on the linear relaxation, split between demands and resources.

A demand keeps a fraction for each instance, and moves it by what the instance earns above what it pays. The prices move
by the load of all fractions. After each block of rounds both restart from the block's averages, with new step sizes.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import attrs
import numpy as np

from agents.host.local import LocalHost, Readings
from agents.phases.market.price_ledger import EXCLUSIVE, SHARED, PriceLedger
from agents.phases.market.trader import WHOLE, Trader, announce_plan, trader_of
from agents.processor import Processor
from agents.rounds import Question, Signal
from algorithms.arrays import Ints
from algorithms.model.certificate import Prices
from transport.messages import Outbox

# An instance counts as near its demand's best while its regret is below this part of its profit.
_NEAR = 0.15
# A demand leaves its fractions alone while no shift among them would gain more than this part of its profit.
_INDIFFERENCE = 1e-3
# Averages round down, so fractions that add up to this count as a whole.
_FULL = WHOLE - WHOLE // 2**12


class Outlook(NamedTuple):
    """A processor's terms in the combined sums that end a block.

    `surplus` is its best, for the bound. `doubt` grows as its fractions lie between 0 and 1, and `log_profit` is the
    logarithm of the profit, weighted by that doubt. `seeking` is 1 if it has an open instance.
    """

    surplus: float
    doubt: float
    log_profit: float
    seeking: int


@attrs.frozen
class Restart(Signal):
    """Between two blocks. An instance's reading is what it pays, and the least room along it.

    While `diving`, an instance that no longer fits is closed for good.
    """

    phase = "price"
    silence = (0.0, math.inf)

    diving: bool

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Go over to the average fractions, weigh each open instance for the next block, and broadcast both."""
        trader, own = trader_of(me), me.input
        rows, height = list(trader.weights) if self.diving else own.rows, own.height
        if not rows:
            return Outbox()
        trader.end_block()
        profits = {row: own.profit(row) for row in rows if row in readings and height <= readings[row][1]}
        surpluses = {row: profit - readings[row][0] for row, profit in profits.items()}
        fractions = trader.fractions = {row: fraction for row, fraction in trader.fractions.items() if row in profits}
        best, spread = max([0.0, *surpluses.values()]), 0.12 / math.sqrt(len(own.rows))
        trader.weights = {
            row: fractions.get(row, 0) / WHOLE + spread * (0.02 + max(1 - (best - surplus) / (_NEAR * profits[row]), 0))
            for row, surplus in surpluses.items()
        }
        if not self.diving:
            trader.surpluses = surpluses
        # A trace of doubt in every fraction keeps the typical profit defined when all are whole.
        doubts = {row: fraction / WHOLE * (1 - fraction / WHOLE + 1e-6) for row, fraction in fractions.items()}
        log_profit = sum(doubt * math.log(profits[row]) for row, doubt in doubts.items())
        outlook = Outlook(best, sum(doubts.values()), log_profit, bool(profits))
        return Outbox(posts=announce_plan(me, rows, with_weights=True), report=outlook)

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with an open instance."""
        rows = open_rows(host) if self.diving else host.rows
        return host.by_owner(rows, list(zip(*costs_and_room(host, rows), strict=True)))

    def add_up(self, host: LocalHost) -> None:
        """The prices' steps follow from the weights."""
        host.part(PriceLedger).begin_block()


@attrs.frozen
class PriceRound(Signal):
    """Round `index` of a block. A reading is what an instance pays, and what it would at the prices' likely sizes."""

    phase = "price"
    silence = (0.0, 0.0)

    index: int
    length: int

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Move the fractions towards the instances of most surplus, and broadcast those that changed."""
        trader = trader_of(me)
        old, new = trader.fractions, _moved(me, trader, readings)
        if new == old:
            return Outbox()
        trader.add_rounds(self.index)
        trader.fractions, trader.block_length = new, self.length
        changed = [row for row in old | new if old.get(row) != new.get(row)]
        return Outbox(posts=announce_plan(me, changed, with_weights=False))

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those that have something in use that is worse, at these prices, than their best choice."""
        ledger, rows = host.part(PriceLedger), open_rows(host)
        if not len(rows):
            return {}
        instances, costs, fractions = host.instances, ledger.costs(rows, ledger.prices), ledger.fractions[rows]
        surpluses, used = instances.row_profit[rows] - costs, fractions > 0
        firsts = np.flatnonzero(np.diff(instances.demand[rows], prepend=-1))
        counts = np.diff(firsts, append=len(rows))
        poorest = np.minimum.reduceat(np.where(used, surpluses, np.inf), firsts)
        poorest = np.where(np.add.reduceat(fractions, firsts) >= _FULL, poorest, np.minimum(poorest, 0))
        best = np.maximum(np.maximum.reduceat(surpluses, firsts), 0)
        profits = instances.row_profit[instances.first_row[instances.demand[rows[firsts]]]]
        unsettled = best - poorest > _INDIFFERENCE * profits
        read = unsettled.repeat(counts) & (used | (surpluses > np.maximum(poorest, 0).repeat(counts)))
        likely = ledger.costs(rows[read], ledger.sizes)
        return host.by_owner(rows[read], list(zip(costs[read].tolist(), likely.tolist(), strict=True)))

    def add_up(self, host: LocalHost) -> None:
        """The prices follow from the fractions."""
        ledger = host.part(PriceLedger)
        ledger.end_round()
        if self.index == self.length - 1:
            ledger.end_block(self.length)


def _moved(me: Processor, trader: Trader, readings: Mapping[int, tuple[float, float]]) -> dict[int, int]:
    """Each fraction, plus its step τ times its surplus; then all lowered, each by its τ, to a sum of at most 1."""
    old, weights, profit_of = trader.fractions, trader.weights, me.input.profit
    surpluses = {row: profit_of(row) - cost for row, (cost, _) in readings.items() if row in weights}
    used = [surplus for row, surplus in surpluses.items() if row in old]
    if len(used) < len(old) or not surpluses:
        return old
    # Staying out is a choice too, with a surplus of 0.
    poorest = min(used) if sum(old.values()) >= _FULL else min([0.0, *used])
    if max(0.0, *surpluses.values()) - poorest <= _INDIFFERENCE * profit_of(me.input.rows[0]):
        return old
    level = max(poorest, 0)
    moves = []
    for row, surplus in surpluses.items():
        if row in old or surplus > level:
            step = WHOLE * weights[row] / max(readings[row][1], 1e-3 * profit_of(row))
            if (wish := old.get(row, 0) + step * surplus) > 0:
                moves.append((row, wish, step))
    if sum(wish for _, wish, _ in moves) <= WHOLE:
        return {row: int(wish) for row, wish, _ in moves if wish >= 1}
    while True:
        level = (sum(wish for _, wish, _ in moves) - WHOLE) / sum(step for _, _, step in moves)
        kept = [move for move in moves if move[1] - level * move[2] >= 1]
        if len(kept) in (0, len(moves)):
            break
        moves = kept
    new = {row: int(wish - level * step) for row, wish, step in moves}
    new[max(new, key=new.__getitem__)] += WHOLE - sum(new.values())
    return new


def open_rows(host: LocalHost) -> Ints:
    """The instances of this host's processors that have a weight."""
    rows = host.rows
    return rows[host.part(PriceLedger).weights[rows] > 0]


def costs_and_room(host: LocalHost, rows: Ints) -> tuple[list[float], list[int]]:
    """What each of these instances pays, and the least room along it."""
    ledger = host.part(PriceLedger)
    return ledger.costs(rows, ledger.prices).tolist(), host.resources.least_room(rows).tolist()


@attrs.frozen
class PriceTotal(Question[float]):
    """What is the sum of all prices? If it is below `keep_below`, the hosts keep these prices as the best."""

    keep_below: float

    def answer(self, host: LocalHost) -> float:
        """From the ledger."""
        ledger = host.part(PriceLedger)
        if (total := float(ledger.prices.sum())) < self.keep_below:
            ledger.best_prices = ledger.prices
        return total


class BestPrices(Question[Prices]):
    """Which prices were kept as the best?"""

    def answer(self, host: LocalHost) -> Prices:
        """From the ledger."""
        prices = host.part(PriceLedger).best_prices
        return Prices(shared=prices[SHARED], exclusive=prices[EXCLUSIVE])
