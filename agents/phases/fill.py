"""Fill: the demands left out bid for the room that is left, in bands from the densest instances down."""

import math

import attrs
import numpy as np

from agents.host.local import LocalHost, Readings
from agents.phases.bidding import Settle, place_bid
from agents.processor import Processor
from agents.rounds import Question, Rounds, Signal
from algorithms.arrays import groups
from algorithms.randomness import scrambled, stream_key
from transport.messages import Outbox

_BANDS_PER_HALVING = 8


async def fill(rounds: Rounds, first_step: int) -> None:
    """The controller's part: bids in each band, until nothing in it fits."""
    step = first_step
    while (band := await rounds.ask(NextBand())) is not None:
        rounds.progress("fill", 0.0)
        step += bool((await rounds.run(Vacancy(step, band))).broadcasts)
        await rounds.run(Fill())


def band_floor(band: int) -> float:
    """The instances of this band and the earlier ones are those denser than this."""
    return math.pow(2, -(band + 1) / _BANDS_PER_HALVING)


class NextBand(Question[int | None]):
    """Which is the first band in which an instance of an unbooked demand fits?"""

    def answer(self, host: LocalHost) -> int | None:
        """From the wake index."""
        return host.earliest(host.part(_FitIndex).next_band())


@attrs.frozen
class Vacancy(Signal):
    """A round of bids. An instance's reading is the least room along it."""

    phase = "fill"
    silence = math.inf

    step: int
    band: int

    def answer(self, me: Processor, readings: Readings) -> Outbox:
        """Bid for the densest instance that fits, if its band has come."""
        own, floor = me.input, band_floor(self.band)
        height = own.height
        rows = [row for row, room in readings.items() if height <= room and own.density(row) > floor]
        if me.booking is not None or not rows:
            return Outbox()
        rank = scrambled(stream_key(0, self.step, own.demand))
        # Among equals the rank picks a resource, which spreads the bids.
        return place_bid(me, min(rows, key=lambda row: (-own.density(row), scrambled(rank ^ own.resource(row)))), rank)

    def wake(self, host: LocalHost) -> dict[int, Readings]:
        """Those with an instance of this band that fits."""
        index = host.part(_FitIndex)
        return host.by_owner(index.rows, index.room.tolist()) if index.band == self.band else {}


class Fill(Settle):
    """The round in which the bids of fill stand or fall."""

    phase = "fill"

    def settle(self, me: Processor, row: int, stands: bool) -> Outbox:
        """Book if the bid stands."""
        return me.book(row, by_fill=True) if stands else Outbox(alarm=me.alarm())


class _FitIndex:
    """Finds the processors that have an instance that fits, so that the others can sleep.

    Room only shrinks during fill, so an instance that does not fit is never looked at again.
    """

    def __init__(self, host: LocalHost) -> None:
        self._host, density = host, host.instances.density[host.rows]
        rough = -_BANDS_PER_HALVING * np.log2(density)
        # The floors themselves place each row, so that rounding cannot make the index and the rule disagree.
        bands = range(int(rough.min(initial=0)) - 2, int(rough.max(initial=0)) + 2)
        places = np.searchsorted([-band_floor(band) for band in bands], -density, side="right")
        self._later_bands = ((bands.start + place, host.rows[at]) for place, at in groups(places))
        self.band, self.rows, self.room = 0, host.rows[:0], host.instances.height[:0]

    def next_band(self) -> int | None:
        """The first band with `rows` that fit, each with the least `room` along it."""
        instances, room, unbooked = self._host.instances, self._host.resources.room(), self._host.alarms.unbooked()
        while True:
            rows = self.rows[unbooked[instances.demand[self.rows]]]
            least = instances.least(room, rows)
            fits = instances.height[instances.demand[rows]] <= least
            self.rows, self.room = rows[fits], least[fits]
            if len(self.rows):
                return self.band
            if not (group := next(self._later_bands, None)):
                return None
            self.band, self.rows = group
