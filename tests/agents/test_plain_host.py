"""The processors make every decision: under a host that saves them nothing, they do just the same."""

import pytest

import edgewise
from agents.phases import fill, raising
from agents.processor import Processor
from algorithms.mis import BACKENDS
from tests import backends
from tests.agents.plain_market import PlainMarket
from tests.problems import random_problem


def small_problem(seed):
    heights = ["mixed", "mixed", "narrow", "unit"][seed // 2 % 4]
    return random_problem(["tree", "line"][seed % 2], seed, demands=8, size=8, heights=heights, capacities=(10, 13))


def decisions(problem, **options):
    """The result, and every decision on the way to it, but for the round in which it fell."""
    events = []
    result = edgewise.solve(problem, epsilon=12, observer=events.append, **options)
    made = [(each.event, each.demand, each.resource, each.start) for each in events if hasattr(each, "resource")]
    return (result.schedule, result.prices, result.upper_bound, made), result.stats.wakeups


def hosts_agree(problem, **options):
    real, few = decisions(problem, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("agents.scheduling.Rounds", PlainMarket)
        plain, many = decisions(problem, **options)
    assert many > few
    return plain == real


@pytest.mark.parametrize(("number", "mis"), list(enumerate([*BACKENDS, backends.talkative])))
def test_the_plain_host_gives_the_same_schedule_and_prices(number, mis):
    for seed in range(48 * number, 48 * number + 48):
        algorithm = "paper" if seed % 12 == 1 else "primal-dual"
        assert hosts_agree(small_problem(seed), mis=mis, seed=seed, algorithm=algorithm, improve="fill"), seed


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_it_gives_the_same_market(kind, monkeypatch):
    monkeypatch.setattr("agents.phases.market.control.PASSES", 15)
    trades = []
    for seed in range(3):
        problem = random_problem(kind, seed, demands=12, size=8, heights="mixed", capacities=(10, 13))
        assert hosts_agree(problem, seed=seed, improve="market"), seed
        edgewise.solve(problem, epsilon=12, seed=seed, improve="market", observer=trades.append)
    assert sum(event.event == "trade" and len(event.parties) > 2 for event in trades) >= 2


def test_it_does_not_without_the_processors_epoch_rule(monkeypatch):
    monkeypatch.setattr(
        raising.Contest, "is_turn_of", lambda self, epoch, height_class: height_class is self.height_class
    )
    assert not all(hosts_agree(small_problem(seed), improve="none") for seed in range(8))


def test_it_does_not_without_the_processors_bands(monkeypatch):
    answer = fill.Vacancy.answer
    monkeypatch.setattr(fill.Vacancy, "answer", lambda self, *rest: answer(fill.Vacancy(self.step, 999), *rest))
    assert not all(hosts_agree(small_problem(seed), improve="fill") for seed in range(24))


def test_only_a_processor_with_work_gets_a_task_unless_faults_may_strike(monkeypatch):
    problem, born, create = edgewise.generate_line(60, resources=1), [], Processor.__init__
    monkeypatch.setattr(
        Processor, "__init__", lambda self, own, *rest: (born.append(own.demand), create(self, own, *rest))[1]
    )
    events = []
    calm = edgewise.solve(problem, improve="none", observer=events.append)
    contenders = {each for event in events if event.event == "step" for each in event.contenders}
    assert {problem.demands[address].id for address in born} == contenders
    assert len(born) == len(contenders) < 60
    born.clear()
    assert edgewise.solve(problem, improve="none", faults=edgewise.Faults(drop=0.1)).schedule == calm.schedule
    assert sorted(born) == list(range(60))
