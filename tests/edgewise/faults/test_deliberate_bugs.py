"""The sweep finds bugs that are put in on purpose, one at a time, and shrinks each to at most three faults."""

import pytest

from agents.controller_task import ControllerTask
from agents.phases.market.commit import MakePledges, Trade
from edgewise.testing import SweepError, assert_promises, random_problem, sweep
from transport.faults.journal import Journal
from transport.faults.links import ReliableLink
from transport.faults.plan import FaultPlan
from transport.faults.reliable import ReliableTransport


def a_link_takes_a_second_copy_for_news(patch):
    patch(ReliableLink, "is_new", lambda link, sequence: sequence >= link.accepted)


def a_restart_misses_the_last_entry_of_the_journal(patch):
    crash = ReliableTransport._crash

    def crash_and_forget(transport, address):
        crash(transport, address)
        del transport._journals[address].entries[-1:]

    patch(ReliableTransport, "_crash", crash_and_forget)


def the_controller_misses_the_last_entry_of_its_journal(patch):
    restart = ControllerTask.restart

    async def forget_and_restart(task):
        del task._journal.entries[-1:]
        await restart(task)

    patch(ControllerTask, "restart", forget_and_restart)


def the_patience_does_not_outlast_an_outage(patch):
    usual = property(lambda plan: 2 * plan.tries_per_wait * (plan.longest_delay + 1))
    patch(FaultPlan, "ticks_of_patience", usual)


def a_pledge_does_not_survive_a_crash(patch):
    answered = Journal.answered

    def answered_but_for_pledges(journal, outbox):
        answered(journal, outbox)
        if isinstance(getattr(journal.entries[-1].message, "signal", None), MakePledges):
            journal.entries.pop()

    patch(Journal, "answered", answered_but_for_pledges)


def only_the_offerer_hears_of_the_commit(patch):
    wake = Trade.wake

    def wake_offerers(signal, host):
        def is_offerer(party, readings):
            return any(claim.rank[1] == party for claims in readings.values() for claim in claims)

        return {party: readings for party, readings in wake(signal, host).items() if is_offerer(party, readings)}

    patch(Trade, "wake", wake_offerers)


# Most small problems are settled before any trade, and this one is not.
IN_THE_MARKET = {"problem": random_problem(20), "improve": "market"}


@pytest.mark.parametrize(
    ("bug", "options"),
    [
        (a_link_takes_a_second_copy_for_news, {}),
        (a_restart_misses_the_last_entry_of_the_journal, {}),
        (the_controller_misses_the_last_entry_of_its_journal, {}),
        (the_patience_does_not_outlast_an_outage, {}),
        (a_pledge_does_not_survive_a_crash, IN_THE_MARKET),
        (only_the_offerer_hears_of_the_commit, IN_THE_MARKET),
    ],
)
def test_a_sweep_finds_the_bug(bug, options, monkeypatch, tmp_path):
    with monkeypatch.context() as patches:
        bug(patches.setattr)
        with pytest.raises(SweepError) as caught:
            sweep(seeds=40, folder=tmp_path, mis_patience=0.01, **options)
    failure, plan = caught.value, caught.value.faults
    print(failure)
    assert len(plan.outages) + sum(map(bool, (plan.drop, plan.duplicate, plan.delay, plan.reorder))) <= 3
    assert_promises(faults=plan, seed=failure.seed, **{"problem": failure.problem} | options)
