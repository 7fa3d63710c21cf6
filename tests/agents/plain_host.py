"""A host with no wake index, to prove that the real one decides nothing.

It follows the paper's fixed timetable, gives every signal to every processor, and reads each processor all of its
instances, from a private ledger that hears only the resources open to it.
"""

import math
from collections import Counter, defaultdict
from functools import partial
from itertools import product

import numpy as np

from agents.host.resource_state import Booked
from agents.phases import bidding, fill, merging, raising, unwinding
from agents.rounds import Prompt, Replies
from algorithms.model.certificate import Prices


class Table:
    """What an instance's number stands for, in plain lists."""

    def __init__(self, instances):
        rows = range(len(instances))
        self.ranges = [list(instances.ranges_of(row)) for row in rows]
        self.cells = [[at for start, stop in ranges for at in range(start, stop)] for ranges in self.ranges]
        self.demand, self.share = instances.demand.tolist(), instances.share.tolist()
        self.height = [int(instances.height[demand]) for demand in instances.demand]
        self.profit = [instances.exact_row_profit(row) for row in rows]
        self.resource, self.narrow = instances.resource.tolist(), (~instances.wide).tolist()
        self.capacity = instances.position_capacities().tolist()


class PrivateLedger:
    """What one processor has heard."""

    def __init__(self, table, parameters):
        self.table, self.unit = table, math.ldexp(1.0, math.frexp(parameters.largest_dual)[1] - 61)
        self.beta, self.booked = [Counter(), Counter()], set()
        self.latest = defaultdict(list)

    def hear(self, posts):
        self.latest, self.senders = defaultdict(list), defaultdict(list)
        for sender, post in posts:
            self.latest[type(post)].append(post)
            self.senders[type(post)].append(sender)
        for height_class, critical, gain in self.latest[raising.Raise]:
            for at in critical:
                self.beta[height_class][at] += int(gain / self.unit)
        for post in self.latest[Booked]:
            (self.booked.add if post.sign > 0 else self.booked.remove)(post.row)

    def read(self, signal, row):
        table = self.table
        match signal:
            case raising.Contest():
                return sum(self.beta[signal.height_class][at] for at in table.cells[row]) * self.unit
            case unwinding.Unwind():
                return self.least_room(row, self.bookings(signal))
            case merging.Merge():
                here = [each for each in self.booked if table.resource[each] == table.resource[row]]
                return [sum(table.profit[each] for each in here if table.narrow[each] == kind) for kind in (0, 1)]
            case fill.Vacancy():
                return self.least_room(row, self.booked)
            case bidding.Settle():
                bids = [bid.row for bid in sorted(self.latest[bidding.Bid])]
                return self.least_room(row, [*self.bookings(signal), *bids[: bids.index(row)]]) if row in bids else 0
        return None

    def bookings(self, signal):
        """Before the merge, only those of the signal's own class count."""
        kinds = [signal.height_class] if hasattr(signal, "height_class") else [0, 1]
        return [row for row in self.booked if self.table.narrow[row] in kinds]

    def least_room(self, row, taken):
        return min(self.room(at, taken) for at in self.table.cells[row])

    def room(self, at, taken):
        table = self.table
        return table.capacity[at] - sum(table.height[each] for each in taken if at in table.cells[each])


class PlainRounds:
    """Stands in for `agents.rounds.Rounds`. Of the real host it takes only the input."""

    ledger_type = PrivateLedger

    def __init__(self, host, attempt, progress):
        self.instances, self.parameters, self.progress = host.instances, host.parameters, progress
        self.clock, self.coordinator, self.table = attempt.clock, attempt.coordinator, Table(host.instances)
        self.rows = {each: self.instances.rows_of(each) for each in attempt.hosted}
        self.ledgers = {each: self.ledger_type(self.table, self.parameters) for each in attempt.hosted}
        self.access = {each: {self.table.resource[row] for row in rows} for each, rows in self.rows.items()}
        self.timetables, self.now = {}, {}
        self.busy, self.steps = False, []

    async def run(self, signal):
        traffic = await self.round(signal.phase, self.prompts(signal))
        if isinstance(signal, fill.Vacancy):
            self.busy = bool(traffic.posts)
        return Replies([report for _, report in traffic.reports], len(traffic.posts))

    async def elect(self, signal):
        election = await self.coordinator.elect(partial(self.round, signal.phase), self.prompts(signal))
        self.busy = bool(election.contenders)
        self.steps += [signal.step] * self.busy
        return election

    async def ask(self, question):
        match question:
            case raising.NextStage(height_class):
                stages = range(1, self.parameters.stages[height_class].count + 1)
                shares = self.instances.share[~self.instances.wide]
                by_size = self.parameters.berths and height_class.name == "NARROW"
                sizes = sorted({int(-math.log2(share)) for share in shares}) if by_size else [0]
                return self.next_time(height_class, lambda: product(range(self.parameters.epochs), stages, sizes))
            case unwinding.LatestStep():
                return self.steps.pop() if self.steps else None
            case fill.NextBand():
                exponents = [-8 * math.log2(density) for density in self.instances.density] or [0]
                return self.next_time("fill", lambda: range(int(min(exponents)) - 2, int(max(exponents)) + 2))
            case raising.FinalPrices():
                betas = np.zeros((2, self.instances.position_count))
                for ledger, kind in product(self.ledgers.values(), (0, 1)):
                    for at, units in ledger.beta[kind].items():
                        betas[kind, at] = units * ledger.unit / self.parameters.slackness
                return Prices(shared=betas[1], exclusive=betas[0])
        raise NotImplementedError(question)

    def next_time(self, loop, timetable):
        """The same time again for as long as somebody has work in it, and then the next, work or no work."""
        if loop not in self.timetables:
            self.timetables[loop], self.busy = iter(timetable()), False
        if not self.busy:
            self.now[loop] = next(self.timetables[loop], None)
        return self.now[loop]

    def note(self, note):
        self.clock.tell(note)

    def prompts(self, signal):
        return {
            each: Prompt(signal, {row: self.ledgers[each].read(signal, row) for row in rows})
            for each, rows in self.rows.items()
        }

    async def round(self, phase, inboxes):
        traffic = await self.clock.round(phase, inboxes)
        for each, ledger in self.ledgers.items():
            ledger.hear([(sender, post) for sender, resource, post in traffic.posts if resource in self.access[each]])
        return traffic
