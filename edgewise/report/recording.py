"""An observer that keeps enough of a run to replay it. The longer the run, the coarser what it keeps."""

from collections.abc import Hashable
from itertools import zip_longest

from edgewise import events
from edgewise.outages import CONTROLLER
from edgewise.report.frames import Call, Frame, Move, Standing, Strike
from transport.messages import RETURN, WAIT

MOST_FRAMES = 1000
MOST_ROUND_BARS = 2048
MOST_EXAMPLES = 40_000
MOST_DETAILS = 200_000
MOST_RERUNS = 6

_EXAMPLES_AT_FIRST = 256
# These strike one transmission, and are too common to crowd out the faults that strike a processor.
_GLITCHES = ("drop", "duplicate", "delay")
_MARKET_STAGES = ("price", "dive", "trade")


class Recording:
    """An observer for `solve`, `simulate` or `run_mis`, from which `write_report` makes a replay.

    If used again, it holds the latest run. `messages[i]` counts the messages of `rounds_per_bar` rounds. `details`
    counts what the frames hold of each kind that can grow large. One that outgrows what a page can hold leaves it, and
    the frames then keep only its totals.
    """

    wants_details = True

    def __init__(self) -> None:
        self._forget()

    def _forget(self) -> None:
        self.frames: list[Frame] = []
        self.messages: list[int] = []
        self.rounds = 0
        self.rounds_per_bar = self.steps_per_frame = 1
        self.details = dict.fromkeys(("prices", "bookings", "stacks", "heat", "calls", "states"), 0)
        self._open = Frame()
        self._step_ended = self._diving = False
        self._height_class = ""
        self._examples_per_kind = _EXAMPLES_AT_FIRST
        self._examples = 0

    def __call__(self, event: events.Event) -> None:
        """Record one event. A new run's first round clears what was recorded before."""
        if isinstance(event, events.FailureEvent):
            return
        if event.round == 0 and self.rounds and not isinstance(event, events.RerunEvent):
            self._forget()
        match event:
            case events.RoundEvent():
                self._end_round(event)
            case events.StepEvent():
                self._end_step(event)
            case events.RaiseEvent():
                self._raise(event)
            case events.PopEvent(accepted=accepted):
                self._open.counts["popped"] += 1
                self._change("stacks", Move(event.demand))
                if not accepted:
                    self._note("discarded", Move(event.demand, event.resource, event.start))
            case events.AcceptEvent():
                self._note("booked", move := Move(event.demand, event.resource, event.start))
                self._change("bookings", move)
            case events.WithdrawEvent():
                self._note("withdrawn", Move(event.demand, event.resource, event.start))
                self._change("bookings", Move(event.demand))
            case events.MarketEvent():
                self._step_ended, self._open.standing = True, Standing(event.profit, event.bound)
            case events.PricesEvent() if "heat" in self.details:
                self._open.heat = list(event.prices)
                self.details["heat"] += len(event.prices)
            case events.TradeEvent():
                self._open.counts["trades"] += 1
            case events.NodeEvent():
                self._act(event)
            case events.ReturnEvent():
                self._open.returns.setdefault(event.vertex, "")
            case events.TickEvent():
                self._open.tick = event.tick
            case events.FaultEvent(kind=kind) if event.demand is CONTROLLER:
                self._open.faults[f"controller {kind}"] += 1
            case events.FaultEvent(kind=kind):
                self._open.faults[kind] += 1
                strike = Strike(event.demand, kind, event.ticks, event.tick)
                self._note("glitch" if kind in _GLITCHES else "outage", strike)
                if kind not in _GLITCHES:
                    self._open.outages.append(strike)
            case events.RerunEvent():
                self._rerun(event)

    def _note(self, kind: str, example: Hashable) -> None:
        self._open.counts[kind] += 1
        if len(examples := self._open.examples[kind]) < self._examples_per_kind:
            examples.append(example)
            self._examples += 1

    def _raise(self, event: events.RaiseEvent) -> None:
        self._note("raised", move := Move(event.demand, event.resource, event.start))
        self._change("stacks", move)
        self._open.price_gain += event.gain * len(event.critical)
        if "prices" in self.details:
            prices = self._open.prices
            for place in event.critical:
                prices[event.resource, place] = prices.get((event.resource, place), 0.0) + event.gain
            self.details["prices"] += len(event.critical)

    def _act(self, event: events.NodeEvent) -> None:
        frame = self._open
        frame.counts[event.call] += 1
        if event.call == RETURN:
            frame.returns[event.vertex] = event.value
        elif event.call != WAIT and "calls" in self.details:
            frame.calls[event.vertex] = Call(event.call, event.value, event.to)
            self.details["calls"] += 1
        if event.state is not None and "states" in self.details:
            frame.states[event.vertex] = event.state
            self.details["states"] += 1

    def _change(self, detail: str, move: Move) -> None:
        if detail in self.details:
            getattr(self._open, detail).append(move)
            self.details[detail] += 1

    def _end_step(self, event: events.StepEvent) -> None:
        self._step_ended, self._height_class, self._open.threshold = True, event.height_class, event.threshold
        chosen = set(event.chosen)
        for demand in event.contenders:
            if demand not in chosen:
                self._note("outvoted", Move(demand))

    def _end_round(self, event: events.RoundEvent) -> None:
        self._count_messages(event)
        frame = self._open
        # The dive has price rounds of its own.
        self._diving = event.phase == "dive" or (self._diving and event.phase == "price")
        frame.phase, frame.last_round = "dive" if self._diving else event.phase, event.round
        frame.counts.update(messages=event.messages, awake=event.awake)
        if frame.phase in _MARKET_STAGES:
            # Nothing announces a step that changed nothing, so rounds gather in a frame of no steps until one does.
            frame.steps = int(self._step_ended)
        if self._ends_step(event):
            if event.phase == "fill":
                frame.counts["bidders"] = event.awake
            self._close_frame()

    def _ends_step(self, event: events.RoundEvent) -> bool:
        """An election takes any number of rounds. Fill bids in one and books in the next, and phase two may too."""
        match event.phase:
            case "raise":
                return self._step_ended
            case "pop":
                return self._open.counts["popped"] > 0
            case "fill":
                return event.round > self._open.first_round
        return True

    def _count_messages(self, event: events.RoundEvent) -> None:
        self.rounds = event.round + 1
        while event.round // self.rounds_per_bar >= MOST_ROUND_BARS:
            self.messages = [sum(pair) for pair in zip_longest(self.messages[::2], self.messages[1::2], fillvalue=0)]
            self.rounds_per_bar *= 2
        self.messages += [0] * (event.round // self.rounds_per_bar + 1 - len(self.messages))
        self.messages[-1] += event.messages

    def _rerun(self, event: events.RerunEvent) -> None:
        if self._open.phase:
            self._close_frame()
        self._open.phase, self._open.first_round, self._open.last_round = "rerun", event.round, event.round
        self._height_class, self._diving = "", False
        for demand in event.lost:
            self._note("lost", demand)
        reruns = [index for index, frame in enumerate(self.frames) if frame.phase == "rerun"]
        if len(reruns) < MOST_RERUNS:
            self._close_frame()
            return
        # Any further attempts that come to nothing share the last rerun's frame.
        for frame in [*(each.abandoned() for each in self.frames[reruns[-1] + 1 :]), self._open]:
            self.frames[reruns[-1]].absorb(frame, self._examples_per_kind)
        del self.frames[reruns[-1] + 1 :]
        self._open = Frame(first_round=self.rounds)

    def _close_frame(self) -> None:
        frame, self._open, self._step_ended = self._open, Frame(first_round=self.rounds), False
        frame.height_class = self._height_class if frame.phase in ("raise", "pop") else ""
        self._append(frame)
        if len(self.frames) > MOST_FRAMES:
            frames, self.frames = self.frames, []
            self.steps_per_frame *= 2
            for each in frames:
                self._append(each)
        self._keep_within_limits()

    def _append(self, frame: Frame) -> None:
        last = self.frames[-1] if self.frames else None
        # The market has only a few blocks of price rounds, and each is worth seeing.
        most = 1 if frame.phase == "price" else self.steps_per_frame
        if last and frame.continues(last) and last.steps + max(1, frame.steps) <= most:
            last.absorb(frame, self._examples_per_kind)
        else:
            self.frames.append(frame)

    def _keep_within_limits(self) -> None:
        """The running counts miss what merging frames saves, so each is taken afresh before anything is given up."""
        if self._examples > MOST_EXAMPLES:
            lists = [examples for frame in self.frames for examples in frame.examples.values()]
            while sum(map(len, lists)) > MOST_EXAMPLES * 3 // 4 and self._examples_per_kind > 1:
                self._examples_per_kind //= 2
                for examples in lists:
                    del examples[self._examples_per_kind :]
            self._examples = sum(map(len, lists))
        for detail in [detail for detail, count in self.details.items() if count > MOST_DETAILS]:
            kept = [getattr(frame, detail) for frame in self.frames]
            self.details[detail] = sum(map(len, kept))
            if self.details[detail] > MOST_DETAILS:
                del self.details[detail]
                for each in kept:
                    each.clear()
