"""How the controller reaches the processors: by signals, which the hosts deliver, and by questions about time."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import attrs

from agents.framework.coordinator import Election
from agents.framework.runtime import Attempt, Progress
from agents.host.local import LocalHost, Readings
from agents.processor import Processor
from transport.clock import Traffic
from transport.messages import Outbox, word_for

_Answer = TypeVar("_Answer", covariant=True)


class Signal(ABC):
    """The controller's word to all processors that a round begins, with the rule by which each answers.

    `phase` names the round in traces. `silence` is the reading that says that nobody has spoken.
    """

    phase: ClassVar[str]
    silence: ClassVar[Any] = None
    may_be_skipped: ClassVar[bool] = True
    is_last: ClassVar[bool] = False

    @abstractmethod
    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """The processor's rule. It must be right even if it is woken for nothing, or is read all of its instances."""

    def wake(self, host: LocalHost) -> Mapping[int, Readings]:
        """The processors whose answer may not be empty, in ascending order, with the readings that bear on it."""
        return host.everybody()

    def add_up(self, host: LocalHost) -> None:  # noqa: B027
        """After the round: what a host works out from its broadcasts, if that cannot wait until it is read."""


class Question(ABC, Generic[_Answer]):
    """What the controller may ask of the hosts between rounds, such as when a processor next has work."""

    @abstractmethod
    def answer(self, host: LocalHost) -> _Answer:
        """The answer, which must be the same on every rank if the controller's course depends on it."""


@attrs.define
class Prompt:
    """The message that wakes a processor."""

    signal: Signal
    readings: Readings

    def words(self) -> frozenset[str]:
        """The signal's name, for a fate function to match."""
        return frozenset([word_for(type(self.signal))])

    def unheard(self) -> "Prompt":
        """What the processor goes on if the prompt is lost with recovery off."""
        return Prompt(self.signal, dict.fromkeys(self.readings, self.signal.silence))


class Replies(NamedTuple):
    """What the controller hears of a round: the reports that are meant for it, and the number of broadcasts."""

    reports: list[Any]
    broadcasts: int


class Rounds:
    """Runs rounds for the controller, which hears times and totals from it, and never a demand or a dual."""

    def __init__(self, host: LocalHost, attempt: Attempt, progress: Progress) -> None:
        self._host, self._clock, self._coordinator = host, attempt.clock, attempt.coordinator
        self.progress = progress

    async def run(self, signal: Signal) -> Replies:
        """Run one round, unless nobody on any rank need wake for it."""
        prompts, replies = self._prompts(signal), Replies([], 0)
        if not signal.may_be_skipped or self._clock.cluster.total([len(prompts)])[0]:
            traffic = await self._round(signal.phase, prompts, signal.is_last)
            replies = Replies([report for _, report in traffic.reports], self._clock.broadcasts)
        signal.add_up(self._host)
        return replies

    async def elect(self, signal: Signal) -> Election:
        """Run the rounds of the election for which the signal makes the processors stand."""
        return await self._coordinator.elect(partial(self._round, signal.phase), self._prompts(signal))

    async def ask(self, question: Question[_Answer]) -> _Answer:
        """Put a question to the hosts. That takes no round."""
        return question.answer(self._host)

    def note(self, note: Any) -> None:
        """Tell the observers of something in the round that ran last."""
        self._clock.tell(note)

    def _prompts(self, signal: Signal) -> dict[int, Prompt]:
        bare, woken = Prompt(signal, {}), signal.wake(self._host)
        self._host.woken.update(woken)
        return {processor: Prompt(signal, readings) if readings else bare for processor, readings in woken.items()}

    async def _round(self, phase: str, inboxes: Mapping[int, Any], last: bool = False) -> Traffic:
        traffic = await self._clock.round(phase, inboxes, last)
        self._host.hear(traffic)
        return traffic
