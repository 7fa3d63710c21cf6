"""One copy per process of what the broadcasts add up to. Nothing but broadcasts ever changes it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from agents.messages import Bid, Claim, Raise, Tally
from algorithms.arrays import ExactInts
from algorithms.model.certificate import Prices
from algorithms.model.classes import HeightClass
from algorithms.model.fields import Exact
from algorithms.model.instances import Instances
from algorithms.model.ledgers import LoadLedger, PriceLedger
from algorithms.primal_dual.parameters import Parameters


class ResourceState:
    """Each class has its own β and its own load, as the two runs ignore each other until the merge."""

    def __init__(self, instances: Instances, parameters: Parameters) -> None:
        self.beta = [PriceLedger(instances.position_count, parameters.largest_dual) for _ in HeightClass]
        self.load = [LoadLedger.empty(instances) for _ in HeightClass]
        self._earned: defaultdict[tuple[int, HeightClass], Exact] = defaultdict(int)
        self._bids: list[tuple[int, int, Bid]] = []
        self._slackness = parameters.slackness

    def hear(self, posts: Iterable[tuple[int, int, Any]]) -> None:
        for sender, resource, content in posts:
            match content:
                case Raise():
                    self.beta[content.height_class].add(content.critical, content.gain)
                case Claim():
                    self.load[content.height_class].add(content.ranges, content.height)
                    self._earned[resource, content.height_class] += content.profit
                case Bid():
                    self._bids.append((content.rank, sender, content))

    def tally(self, resource: int) -> Tally:
        return Tally(*(self._earned[resource, height_class] for height_class in HeightClass))

    def total_load(self) -> ExactInts:
        total: ExactInts = self.load[HeightClass.WIDE].values + self.load[HeightClass.NARROW].values
        return total

    def take_crowding(self) -> dict[int, int]:
        """For each bidder, the peak on its path of the load plus all bids of a lower rank, fit or not. A plain scan."""
        bids, self._bids = sorted(self._bids), []
        ahead = LoadLedger(self.total_load())
        crowding: dict[int, int] = {}
        for _, sender, bid in bids:
            # With recovery off a bid may come twice, and must not crowd itself out for ever.
            crowding.setdefault(sender, ahead.peak(bid.ranges))
            ahead.add(bid.ranges, bid.height)
        return crowding

    def prices(self) -> Prices:
        wide, narrow = (ledger.values() / self._slackness for ledger in self.beta)
        return Prices(shared=narrow, exclusive=wide)
