"""Phase one: epoch by epoch and stage by stage, independent sets of unsatisfied instances raise their duals."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from agents.framework.driver import Driver
from agents.framework.nodes import NodeContext, ProtocolNode
from agents.host.local import LocalHost, Readings
from agents.processor import Processor
from agents.rounds import Question, Rounds, Signal
from algorithms.arrays import Floats, Ints, groups
from algorithms.model.certificate import Prices
from algorithms.model.classes import HeightClass
from algorithms.model.ledgers import PriceLedger
from algorithms.primal_dual import berths
from algorithms.primal_dual.parameters import Parameters
from transport.messages import Answers, Outbox

_WIDE = HeightClass.WIDE


class Raise(NamedTuple):
    """A broadcast: the β of each critical position gains this much. Each class has its own β."""

    height_class: HeightClass
    critical: Sequence[int]
    gain: float


@attrs.define
class Raised:
    """A note for observers: the instance raised α by `delta`, and went on the stack."""

    step: int
    row: int
    delta: float
    gain: float
    critical: Sequence[int]


class StepEnded(NamedTuple):
    """A note for observers: which rows stood in a step's election, and which were chosen."""

    contest: "Contest"
    contenders: Sequence[int]
    chosen: Sequence[int]


async def phase_one(rounds: Rounds, parameters: Parameters, height_class: HeightClass, first_step: int) -> list[int]:
    """The controller's part: steps, for as long as a stage has work. Returns the rounds that each step took."""
    stages, elections = parameters.stages[height_class], list[int]()
    while time := await rounds.ask(NextStage(height_class)):
        epoch, stage, size = time
        done = (epoch + (stage - 1) / stages.count) / parameters.epochs
        rounds.progress(f"phase one, {height_class.name.lower()}", done)
        contest = Contest(first_step + len(elections), height_class, epoch, stage, size, stages.threshold(stage))
        election = await rounds.elect(contest)
        if election.size:
            elections.append(election.rounds)
            rounds.note(StepEnded(contest, election.contenders, election.chosen))
    return elections


@attrs.frozen
class Contest(Signal):
    """One step, for one `size` class or, with 0, for all. An instance's reading is the sum of β along it."""

    phase = "raise"
    silence = 0.0

    step: int
    height_class: HeightClass
    epoch: int
    stage: int
    size: int
    threshold: float

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """The unsatisfied instances stand for the independent set, and the one that joins it is raised."""
        own, slacks = me.input, self._slacks(me, readings)
        nodes, subscriptions = [], []
        for row in slacks:
            nodes.append(ProtocolNode(row, own.weight(row), self.step, me.nodes))
            subscriptions += own.subscriptions(row, berths.berth(row, self.step, self.size) if self.size > 1 else 0)
        candidacy = me.candidacy = _Candidacy(me.nodes, nodes, self, slacks)
        outbox = candidacy.start()
        outbox.subscriptions = subscriptions
        return outbox if candidacy.running else candidacy.end(me, outbox)

    def _slacks(self, me: Processor, readings: Readings) -> dict[int, float]:
        """The slack of each unsatisfied instance whose turn it is. A demand that the wide run served has none."""
        own, alpha, wide = me.input, me.alphas[self.height_class], self.height_class is _WIDE
        slacks = {}
        for row, price in readings.items() if me.booking is None else ():
            epoch, height_class, share, profit = own.terms(row)
            if self.is_turn_of(epoch, height_class) and (not self.size or berths.size_class(share) == self.size):
                paid = alpha + (price if wide else share * price)
                if paid / profit < self.threshold:
                    slacks[row] = profit - paid
        return slacks

    def is_turn_of(self, epoch: int, height_class: HeightClass) -> bool:
        """An instance contends only in its own epoch. The ratio rests on this."""
        return epoch == self.epoch and height_class is self.height_class

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with an unsatisfied instance in this epoch."""
        due = host.part(_Duals).indexes[self.height_class].due
        if not due or due.time != (self.epoch, self.stage, self.size):
            return {}
        return host.by_owner(due.rows, due.prices.tolist())


class _Candidacy(Driver):
    """A processor's nodes in the election of one contest, with their instances' slacks."""

    __slots__ = ("_contest", "_slacks")

    def __init__(
        self, context: NodeContext, nodes: list[ProtocolNode], contest: Contest, slacks: dict[int, float]
    ) -> None:
        super().__init__(context, nodes)
        self._contest, self._slacks = contest, slacks

    def hear(self, me: Processor, answers: Answers) -> Outbox:
        outbox = self.step(answers.round, answers.heard)
        return outbox if self.running else self.end(me, outbox)

    def end(self, me: Processor, outbox: Outbox) -> Outbox:
        """Raise the instance that has joined the independent set, if one has."""
        me.candidacy = None
        if (row := self.winner) is None:
            return outbox
        own, (wide, narrow) = me.input, me.alphas
        height_class, step = self._contest.height_class, self._contest.step
        critical = own.critical(row)
        delta, gain = me.parameters.rules[height_class].split(self._slacks[row], own.share(row), len(critical))
        me.alphas = (wide + delta, narrow) if height_class is _WIDE else (wide, narrow + delta)
        me.stack.append((step, row))
        outbox.posts = [(own.resource(row), Raise(height_class, critical, gain))]
        outbox.alarm, outbox.notes = me.alarm(), [Raised(step, row, delta, gain, critical)]
        return outbox


@attrs.frozen
class NextStage(Question[tuple[int, ...] | None]):
    """Which is the first (epoch, stage, size class) in which an instance of this class is unsatisfied?"""

    height_class: HeightClass

    def answer(self, host: LocalHost) -> tuple[int, ...] | None:
        """From the wake index."""
        index = host.part(_Duals).current().indexes[self.height_class]
        index.due = index.find_due(host.alarms.alphas[self.height_class])
        return host.earliest(index.due.time if index.due else None)


class FinalPrices(Question[Prices]):
    """What do the raises add up to? Divided by λ, the two runs' β are prices that prove the ratio."""

    def answer(self, host: LocalHost) -> Prices:
        """From the ledgers. Only the first rank gets the whole."""
        betas = np.array([beta.values() for beta in host.part(_Duals).current().betas])
        wide, narrow = host.highest(betas) / host.parameters.slackness
        return Prices(shared=narrow, exclusive=wide)


class _Duals:
    """A host's sum of the raises, and its wake index for each class."""

    def __init__(self, host: LocalHost) -> None:
        self._host = host
        self.betas = [PriceLedger(host.instances.position_count, host.parameters.largest_dual) for _ in HeightClass]
        self.indexes = {each: _SlackIndex(host, each, self.betas[each]) for each in host.parameters.stages}

    def current(self) -> "_Duals":
        """The same, with the latest raises added."""
        for _, (height_class, critical, gain) in self._host.take(Raise):
            self.betas[height_class].add(critical, gain)
        return self


class _Due(NamedTuple):
    time: tuple[int, ...]
    rows: Ints
    prices: Floats


class _SlackIndex:
    """Finds the processors that have an unsatisfied instance, so that the others can sleep.

    Satisfaction only grows, so an old reading is a lower bound, and only the lowest ones need reading again.
    """

    def __init__(self, host: LocalHost, height_class: HeightClass, beta: PriceLedger) -> None:
        self.due: _Due | None = None
        self._instances, self._beta, self._stages = host.instances, beta, host.parameters.stages[height_class]
        self._wide = height_class is HeightClass.WIDE
        self._by_size = host.parameters.berths and not self._wide
        rows = host.rows[host.instances.wide[host.rows] == self._wide]
        self._later_epochs = ((epoch, rows[at]) for epoch, at in groups(host.inputs.layers.epoch[rows]))
        self._epoch, self._rows, self._satisfaction, self._finished = 0, rows[:0], np.zeros(0), 0

    def find_due(self, alphas: Floats) -> _Due | None:
        """This host's earliest work. `alphas` is by demand, and infinite for a processor that is not to be woken."""
        at_least = 0
        while True:
            stage = self._stages.first_unmet(float(self._satisfaction.min(initial=1.0)))
            if stage is None:
                if not (group := next(self._later_epochs, None)):
                    return None
                self._epoch, self._rows = group
                self._satisfaction, self._finished, at_least = np.zeros(len(self._rows)), 0, 0
                continue
            threshold = self._stages.threshold(stage)
            picked = self._lowest(threshold, at_least)
            rows = self._rows[picked]
            prices, satisfaction = self._read(rows, alphas)
            self._update(picked, satisfaction)
            if (due := satisfaction < threshold).any():
                return self._first_size(stage, rows[due], prices[due])
            # All of those had moved on. Look further ahead each time, or thin stages would be crossed one by one.
            at_least = max(64, 4 * at_least)

    def _first_size(self, stage: int, rows: Ints, prices: Floats) -> _Due:
        if not self._by_size:
            return _Due((self._epoch, stage, 0), rows, prices)
        sizes = berths.size_classes(self._instances.share[rows])
        first = sizes == sizes.min()
        return _Due((self._epoch, stage, int(sizes.min())), rows[first], prices[first])

    def _lowest(self, threshold: float, at_least: int) -> Ints:
        picked = np.flatnonzero(self._satisfaction < threshold)
        if len(picked) >= at_least:
            return picked
        if at_least >= len(self._rows):
            return np.arange(len(self._rows))
        return np.sort(np.argpartition(self._satisfaction, at_least)[:at_least])

    def _read(self, rows: Ints, alphas: Floats) -> tuple[Floats, Floats]:
        instances = self._instances
        prices = self._beta.path_sums(*instances.gather_ranges(rows))
        paid = alphas[instances.demand[rows]] + (prices if self._wide else instances.share[rows] * prices)
        return prices, paid / instances.row_profit[rows]

    def _update(self, picked: Ints, satisfaction: Floats) -> None:
        self._satisfaction[picked] = satisfaction
        final = self._stages.threshold(self._stages.count)
        self._finished += int(np.count_nonzero(satisfaction >= final))
        if 4 * self._finished > len(self._rows):
            keep = self._satisfaction < final
            self._rows, self._satisfaction, self._finished = self._rows[keep], self._satisfaction[keep], 0
