"""The plain host in the market: each processor's own prices, holds, offers and claims, position by position."""

import math
from collections import Counter, defaultdict

import numpy as np

from agents.phases.market import commit, control, dive, offers, pricing
from agents.phases.market.order_book import Hold, Profile, Rivals
from agents.phases.market.price_ledger import LOAD_UNIT, next_prices, price_steps, price_unit
from agents.phases.market.trader import WHOLE, Plan
from algorithms.model.certificate import Prices
from tests.agents.plain_host import PlainRounds, PrivateLedger


class PrivatePrices:
    """The prices that follow from the plans that one processor has heard. All resources have a uniform capacity."""

    def __init__(self, table, parameters):
        self.table, self.unit = table, price_unit(parameters.largest_dual, 1)
        self.usage = [table.share, [float(not narrow) for narrow in table.narrow]]
        self.fractions, self.weights = {}, {}
        self.prices = self.sizes = np.zeros((2, len(table.capacity)))

    def hear(self, signal, plans):
        for rows, fractions, weights in plans:
            self.fractions.update(zip(rows, fractions, strict=True))
            self.weights.update(zip(rows, weights, strict=True) if weights else ())
        match signal:
            case pricing.Restart():
                rates = {
                    row: w * self.table.profit[row] / len(self.table.cells[row]) for row, w in self.weights.items()
                }
                earnings = self.by_position(rates, self.unit)
                self.sizes, self.steps = price_steps(self.prices, self.loads(self.weights), earnings)
                self.load, self.history = self.planned_load(), []
            case pricing.PriceRound(index, length):
                before, self.load = self.load, self.planned_load()
                self.prices = next_prices(self.prices, self.steps, self.load, before)
                self.history.append((self.prices, self.fractions.copy()))
                if index == length - 1:
                    self.prices = sum(prices for prices, _ in self.history) / length
                    totals = sum((Counter(fractions) for _, fractions in self.history), Counter())
                    self.fractions = {row: total // length for row, total in totals.items()}

    def cost(self, row, prices):
        paid = [sum(math.ceil(kind[at] / self.unit) for at in self.table.cells[row]) * self.unit for kind in prices]
        return self.usage[0][row] * paid[0] + self.usage[1][row] * paid[1]

    def planned_load(self):
        return self.loads({row: fraction / WHOLE for row, fraction in self.fractions.items() if fraction})

    def loads(self, amounts):
        return np.array([self.by_position({r: u[r] * x for r, x in amounts.items()}, LOAD_UNIT) for u in self.usage])

    def by_position(self, amounts, unit):
        totals = [0] * len(self.table.capacity)
        for row, amount in amounts.items():
            for at in self.table.cells[row]:
                totals[at] += round(amount / unit)
        return np.array(totals) * unit


class MarketLedger(PrivateLedger):
    """What one processor has heard, in the market too."""

    def __init__(self, table, parameters):
        super().__init__(table, parameters)
        self.plans, self.holds, self.vetoed = PrivatePrices(table, parameters), {}, set()

    def hear(self, posts):
        super().hear(posts)
        self.holds |= dict(self.latest[Hold])
        self.vetoed = (
            set() if self.latest[offers.Claim] else self.vetoed | {v.offerer for v in self.latest[commit.Veto]}
        )

    def read(self, signal, row):
        plans, me = self.plans, self.table.demand[row]
        match signal:
            case pricing.Restart() | dive.Dive():
                return plans.cost(row, plans.prices), self.least_room(row, self.booked)
            case pricing.PriceRound():
                return plans.cost(row, plans.prices), plans.cost(row, plans.sizes)
            case offers.MakeOffers():
                return self.profile(row, self.booked), self.rivals(row)
            case offers.MakeReplies():
                return list(self.openings(row))
            case offers.MakeClaims():
                return [reply for reply in self.latest[offers.Reply] if reply.offerer == me]
            case commit.MakePledges():
                return [claim for claim in self.latest[offers.Claim] if row in (*claim.into, *claim.out)]
            case commit.CheckRoom():
                return self.shortfall(row)
            case commit.Decide():
                return me in self.vetoed
            case commit.Trade():
                return [claim for (claim,) in self.latest[commit.Commit] if row in (*claim.into, *claim.out)]
        return super().read(signal, row)

    def profile(self, row, taken):
        cells = self.table.cells[row]
        return Profile(np.array(cells), np.array([self.room(at, taken) for at in cells]))

    def rivals(self, row):
        table = self.table
        found = [
            (rival, start, stop, table.height[rival], float(table.profit[rival]), self.holds.get(rival, 0.0))
            for rival in sorted(self.booked)
            for start, stop in table.ranges[rival]
            if any(start <= at < stop for at in table.cells[row])
        ]
        return Rivals(*(np.array([each[column] for each in found]) for column in range(6)))

    def openings(self, row):
        """The offers that name this demand's booking or, if it has none, a booking along the instance."""
        table, by_offerer = self.table, defaultdict(list)
        for offerer, offer in zip(self.senders[offers.Offer], self.latest[offers.Offer], strict=True):
            by_offerer[offerer].append(offer)
        mine = {each for each in self.booked if table.demand[each] == table.demand[row]}
        near = mine or {each for each in self.booked if set(table.cells[each]) & set(table.cells[row])}
        for offerer, parts in by_offerer.items():
            taken = self.booked.difference(*(part.out for part in parts)).union(*(part.into for part in parts))
            for part in parts:
                if near & set(part.out):
                    yield offers.Opening(offerer, part.resource, part.out, self.profile(row, taken))

    def shortfall(self, row):
        table, pledges = self.table, self.latest[commit.Pledge]
        lacks = [0]
        for own_rank in (rank for rank, each, sign in pledges if (each, sign) == (row, 1)):
            for at in table.cells[row]:
                added = Counter()
                for rank, each, sign in pledges:
                    added[rank] += sign * table.height[each] * (at in table.cells[each])
                if added[own_rank] > 0:
                    ahead = sum(max(amount, 0) for rank, amount in added.items() if rank <= own_rank)
                    lacks.append(ahead - self.room(at, self.booked))
        return max(lacks)


class PlainMarket(PlainRounds):
    """The plain host, with the market's ledgers and questions."""

    ledger_type = MarketLedger

    async def run(self, signal):
        replies = await super().run(signal)
        for ledger in self.ledgers.values():
            ledger.plans.hear(signal, ledger.latest[Plan])
        return replies

    async def ask(self, question):
        match question:
            case control.TimeUsed():
                return 0.0
            case pricing.PriceTotal(keep_below):
                # A price is 0 for all who cannot hear its resource, and the same for all who can.
                prices = np.max([ledger.plans.prices for ledger in self.ledgers.values()], axis=0)
                if prices.sum() < keep_below:
                    self.best = Prices(shared=prices[0], exclusive=prices[1])
                return float(prices.sum())
            case pricing.BestPrices():
                return self.best
        return await super().ask(question)
