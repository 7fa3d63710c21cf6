"""The processor: one trio task that owns one demand, its α and its stack, and makes every decision about it.

All of a processor's transitions live here. It is a pure function of its brief, the public parameters and the messages
that it has received, which is what lets a restart rebuild it from a journal.
"""

from agents.framework.nodes import Contender, ElectionRules, stand_for_election
from agents.host.inputs import Footprint, LocalInput
from agents.messages import (
    Alarm,
    Bid,
    Claim,
    Contest,
    Crowding,
    Raise,
    Report,
    RollCall,
    Tally,
    Unwinding,
    Vacancy,
)
from agents.notes import Accepted, Popped, Raised, Withdrawn
from algorithms.model.classes import HeightClass, better_class
from algorithms.primal_dual.parameters import Parameters
from algorithms.randomness import scrambled, stream_key
from transport.actors import Port
from transport.messages import Outbox, Post


class Processor:
    __slots__ = ("_alphas", "_bid", "_booked", "_brief", "_by_fill", "_parameters", "_port", "_rules", "_stack")

    def __init__(self, port: Port, brief: LocalInput, parameters: Parameters, rules: ElectionRules) -> None:
        self._port, self._brief, self._parameters, self._rules = port, brief, parameters, rules
        self._alphas = [0.0, 0.0]
        self._stack: list[tuple[int, int]] = []
        self._booked: int | None = None
        self._bid: int | None = None
        self._by_fill = False

    async def run(self) -> Outbox:
        outbox = Outbox(alarm=self._alarm())
        while True:
            match prompt := await self._port.turn(outbox):
                case RollCall():
                    return Outbox(report=None if self._booked is None else Report(self._booked, self._by_fill))
                case Contest():
                    outbox = await self._contend(prompt)
                case Unwinding():
                    outbox = self._pop(prompt.load)
                case Tally():
                    outbox = self._merge(prompt)
                case Vacancy():
                    outbox = self._make_bid(prompt)
                case Crowding():
                    outbox = self._settle_bid(prompt.load)
                case _:
                    raise TypeError(f"processor {self._brief.demand} cannot take {prompt!r} between steps")

    async def _contend(self, contest: Contest) -> Outbox:
        """One step of phase one: the unsatisfied instances stand for the MIS, and the one that joins is raised."""
        brief, rules = self._brief, self._rules
        step, height_class, threshold, rows, prices = contest
        alpha, profit, wide = self._alphas[height_class], brief.profit, height_class is HeightClass.WIDE
        slacks = {}
        for instance, price in zip(rows, prices, strict=True):
            paid = alpha + (price if wide else brief.share(instance) * price)
            if paid / profit < threshold:
                slacks[instance] = profit - paid

        weight = exact if type(exact := brief.exact_profit) is int else profit
        nodes = [Contender(instance, weight, step, rules) for instance in slacks]
        row, outbox = await stand_for_election(self._port, rules, nodes, brief.subscriptions(list(slacks)))
        if row is None:
            return outbox

        critical = brief.critical(row)
        delta, gain = self._parameters.rules[height_class].split(slacks[row], brief.share(row), len(critical))
        self._alphas[height_class] += delta
        self._stack.append((step, row))
        return outbox._replace(
            posts=[(brief.resource(row), Raise(height_class, critical, gain))],
            alarm=self._alarm(),
            notes=[Raised(step, row, delta, gain, critical)],
        )

    def _pop(self, load: int) -> Outbox:
        """One step of phase two: the instance on top of the stack is booked if there is room for it."""
        step, row = self._stack.pop()
        footprint = self._brief.footprint(row)
        if load + footprint.height > footprint.capacity:
            return Outbox(alarm=self._alarm(), notes=[Popped(step, row, False)])
        # The demand is served, so the rest of the stack need not wait for its steps.
        notes = [Popped(step, row, True), Accepted(row, False), *(Popped(*each, False) for each in self._stack[::-1])]
        self._stack.clear()
        self._booked = row
        return Outbox(posts=[self._claim(footprint, 1)], alarm=self._alarm(), notes=notes)

    def _merge(self, tally: Tally) -> Outbox:
        """A booking stands if its class earns more on its resource."""
        assert self._booked is not None
        footprint = self._brief.footprint(row := self._booked)
        if better_class(tally.wide, tally.narrow) is footprint.height_class:
            return Outbox()
        self._booked = None
        return Outbox(posts=[self._claim(footprint, -1)], alarm=self._alarm(), notes=[Withdrawn(row)])

    def _make_bid(self, vacancy: Vacancy) -> Outbox:
        """Fill: bid for the densest instance that fits. Among equals the rank picks a resource, to spread bids."""
        brief = self._brief
        rank = scrambled(stream_key(0, vacancy.step, brief.demand))
        choices = sorted(
            zip(vacancy.rows, vacancy.loads, strict=True),
            key=lambda choice: (-brief.density(choice[0]), scrambled(rank ^ brief.resource(choice[0]))),
        )
        for row, load in choices:
            footprint = brief.footprint(row)
            if load + footprint.height <= footprint.capacity:
                self._bid = row
                bid = Bid(rank, footprint.ranges, footprint.height)
                return Outbox(posts=[(footprint.resource, bid)], alarm=self._alarm())
        return Outbox()

    def _settle_bid(self, load: int) -> Outbox:
        """Fill: book if there is room even should every bid of a lower rank do the same."""
        assert self._bid is not None
        footprint = self._brief.footprint(row := self._bid)
        self._bid = None
        if load + footprint.height > footprint.capacity:
            return Outbox(alarm=self._alarm())
        self._booked, self._by_fill = row, True
        return Outbox(posts=[self._claim(footprint, 1)], alarm=self._alarm(), notes=[Accepted(row, True)])

    def _claim(self, footprint: Footprint, sign: int) -> Post:
        amounts = sign * footprint.height, sign * self._brief.exact_profit
        return footprint.resource, Claim(footprint.height_class, footprint.ranges, *amounts)

    def _alarm(self) -> Alarm:
        return Alarm(tuple(self._alphas), self._stack[-1] if self._stack else None, self._booked, self._bid)
