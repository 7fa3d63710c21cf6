"""A phase is added as docs/architecture.md says: its own file, and one line in the controller."""

import inspect
import re
import sys
from pathlib import Path
from types import ModuleType

import pytest

import edgewise
from agents import controller
from edgewise import CONTROLLER, Faults, Line, LineDemand, LineProblem

PROBLEM = LineProblem([Line("r")], [LineDemand(n, 2 * n, 2 * n + 2, profit=n) for n in range(1, 10)])


@pytest.fixture(autouse=True)
def with_the_toy_phase(monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text()
    phase = ModuleType("pruning")
    monkeypatch.setitem(sys.modules, "pruning", phase)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], vars(phase))
    namespace = vars(controller) | {"prune": phase.prune}
    exec(
        inspect.getsource(controller.control).replace("    bookings, _", "    await prune(rounds)\n    bookings, _"),
        namespace,
    )
    monkeypatch.setattr("agents.scheduling.control", namespace["control"])


def test_it_runs_and_is_observed():
    events = []
    result = edgewise.solve(PROBLEM, improve="fill", observer=events.append)
    assert [booking.demand for booking in result.schedule] == [5, 6, 7, 8, 9]
    (pruning,) = [event for event in events if event.event == "round" and event.phase == "prune"]
    assert [each.demand for each in events if each.event == "withdraw" and each.round == pruning.round] == [1, 2, 3, 4]


async def test_it_can_be_stepped_and_survives_faults():
    async with edgewise.open_run(PROBLEM, improve="fill", faults=Faults(drop=0.3)) as run:
        await run.until(lambda event: event.event == "round" and event.phase == "prune")
        assert (run.agent(4).booking, run.agent(5).booking.start) == (None, 10)
        run.crash(4, ticks=2)
        run.crash(CONTROLLER, ticks=2)
        result = await run.finish()
    assert (result.profit, result.stats.restarts) == (35, 2)
