"""The phase controller: the order of the phases. It keeps time, and decides nothing about any demand."""

from typing import NamedTuple

from agents.phases import fill, merging, raising, roll_call, unwinding
from agents.phases.market.control import MarketOutcome, market
from agents.rounds import Rounds
from algorithms.model.certificate import Prices
from algorithms.primal_dual.parameters import Parameters


class Conclusion(NamedTuple):
    """What the controller has at the end of a run."""

    bookings: list[roll_call.Report]
    prices: Prices
    market: MarketOutcome | None
    steps: int
    longest_election: int


async def control(rounds: Rounds, parameters: Parameters, improve: str, time_limit: float | None) -> Conclusion:
    """The paper's Figure 7, once for the wide instances and once for the narrow, and then the improvement."""
    await rounds.run(roll_call.Start())
    elections: list[int] = []
    for height_class in parameters.stages:
        first_step = len(elections)
        elections += await raising.phase_one(rounds, parameters, height_class, first_step)
        await unwinding.phase_two(rounds, height_class, range(first_step, len(elections)))
    if len(parameters.stages) > 1:
        await merging.merge(rounds)
    prices = await rounds.ask(raising.FinalPrices())
    traded = await market(rounds, parameters, time_limit) if improve == "market" else None
    if improve != "none":
        await fill.fill(rounds, first_step=len(elections))
    bookings, _ = await rounds.run(roll_call.RollCall())
    return Conclusion(bookings, prices, traded, len(elections), max(elections, default=0))
