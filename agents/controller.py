"""The phase controller. It keeps time, and hears only when somebody has work: never a demand, nor a dual."""

from collections.abc import Callable
from itertools import count
from typing import TypeAlias

from agents.host.local import LocalHost
from agents.messages import Report
from algorithms.primal_dual.parameters import Parameters

Progress: TypeAlias = Callable[[str, float], None]
"""Called with what is going on, and how far along that is, from 0 to 1."""


async def conduct(site: LocalHost, parameters: Parameters, fill: bool, progress: Progress) -> list[Report]:
    """The paper's Figure 7, once for each class, going straight to the next stage that has work."""
    steps = count()
    await site.start()
    for height_class, stages in parameters.stages.items():
        name, first_step = height_class.name.lower(), site.steps
        while work := site.next_stage(height_class):
            epoch, stage = work
            progress(f"phase one, {name}", (epoch + (stage - 1) / stages.count) / parameters.epochs)
            await site.contest(next(steps), height_class, epoch, stage)
        while (step := site.top_step()) is not None:
            progress(f"phase two, {name}", (site.steps - 1 - step) / (site.steps - first_step))
            await site.unwind(step, height_class)
    if len(parameters.stages) > 1:
        await site.merge()
    while fill and site.next_band() is not None:
        progress("fill", 0.0)
        await site.fill(next(steps))
    return await site.roll_call()
