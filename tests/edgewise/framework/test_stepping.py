"""`open_run` and `open_simulation`, in the test's own trio loop."""

import threading
import warnings

import networkx as nx
import pytest
import trio

import edgewise
from edgewise import Crash, Faults, open_run, open_simulation
from tests import backends
from tests.problems import random_problem
from tests.protocols import distances, largest_id, road_map, shortest_paths

STORM = Faults(drop=0.2, duplicate=0.2, delay=3, crashes=[Crash("d3", 4, 20), Crash("d4", 9)])
PROBLEM = random_problem("line", 3, demands=20)


def is_raise(event):
    return event.event == "raise"


def living_tasks():
    return trio.lowlevel.current_statistics().tasks_living


@pytest.mark.parametrize("kind", ["tree", "line"])
@pytest.mark.parametrize(
    "options", [{"improve": "none"}, {"improve": "fill", "faults": STORM, "mis": "ghaffari"}, {"seed": 4}]
)
async def test_stepping_gives_the_very_result_events_and_trace_of_solve(kind, options, tmp_path):
    problem, expected, stepped, observed = random_problem(kind, 1, demands=20), [], [], []
    result = edgewise.solve(problem, observer=expected.append, trace=tmp_path / "solved", **options)
    async with open_run(problem, observer=observed.append, trace=tmp_path / "stepped", **options) as run:
        while not run.done:
            before = run.round
            events = await run.step()
            assert {event.round for event in events} == {run.round} == {before + 1}
            stepped += events
            run.agent("d1")
        assert await run.finish() == await run.finish() == result
    assert stepped == observed == expected
    assert (tmp_path / "stepped").read_bytes() == (tmp_path / "solved").read_bytes()


@pytest.mark.parametrize("kind", ["tree", "line"])
async def test_an_agent_holds_what_its_events_add_up_to(kind):
    problem = random_problem(kind, 2, demands=12)
    alphas, raises = ({demand.id: start for demand in problem.demands} for start in (0, ()))
    async with open_run(problem, improve="fill") as run:
        assert run.agent("d0") == edgewise.AgentState("d0")
        while not run.done:
            for event in filter(is_raise, await run.step()):
                alphas[event.demand] += event.delta
                raises[event.demand] += (edgewise.StackEntry(event.step, event.resource, event.start),)
                assert run.agent(event.demand).stack[-1] == raises[event.demand][-1]
            assert {name: run.agent(name).alpha for name in alphas} == pytest.approx(alphas)
        bookings = [run.agent(name).booking for name in alphas]
        assert tuple(filter(None, bookings)) == (await run.finish()).schedule
        with pytest.raises(AttributeError):
            run.agent("d0").alpha = 0


@pytest.mark.parametrize("ticks", [5, None])
async def test_a_crash_by_hand_is_the_crash_of_a_plan(ticks):
    async with open_run(PROBLEM, improve="fill") as run:
        event = await run.until(is_raise)
        assert (run.round, run.agent(event.demand).alpha) == (event.round, event.delta)
        run.crash(event.demand, ticks=ticks)
        assert "crash" in [each.kind for each in await run.step() if each.event == "fault"]
        result = await run.finish()
        assert run.agent(event.demand).down == (ticks is None)
    plan = Faults(crashes=[Crash(event.demand, event.round + 1, ticks)])
    assert result == edgewise.solve(PROBLEM, improve="fill", faults=plan)
    assert (result.stats.restarts, result.lost) == ((0, (event.demand,)) if ticks is None else (1, ()))


async def test_a_simulation_shows_copies_of_its_nodes_states():
    graph, inputs = nx.path_graph("abcd"), dict.fromkeys("abcd", 3)
    async with open_simulation(graph, largest_id, inputs=inputs) as run:
        seen = []
        while not run.done:
            await run.step()
            seen.append(run.agent("a").state.get("best"))
            run.agent("a").state.clear()
        assert seen == [None, 1, 2, 3]
        assert run.agent("a") == edgewise.NodeState("a", {"best": 3}, returned=True, output=3)
        assert await run.finish() == edgewise.simulate(graph, largest_id, inputs=inputs)


async def test_a_value_that_cannot_be_copied_is_shown_with_the_rest():
    async def counts(node):
        node.state.update(seen=[node.id], numbers=(number for number in range(3)))
        await node.exchange(0)
        return node.state["numbers"]

    async with open_simulation(nx.path_graph(2), counts) as run:
        await run.step()
        run.agent(1).state["seen"].clear()
        assert run.agent(1).state["seen"] == [1]
        await run.finish()
        assert list(run.agent(1).output) == [0, 1, 2]


@pytest.mark.parametrize("round_", range(4))
async def test_a_node_that_is_crashed_by_hand_comes_back_with_its_state(round_):
    graph, inputs, source = road_map(0)
    async with open_simulation(graph, shortest_paths, inputs=inputs) as run:
        await run.until(lambda event: event.round == round_)
        for vertex in graph[source]:
            run.crash(vertex, ticks=50)
        result = await run.finish()
        assert {vertex: run.agent(vertex).state["distance"] for vertex in graph} == result.outputs
    assert (result.outputs, result.stats.restarts) == (distances(graph, source), graph.degree[source])


async def test_the_agents_are_tasks_of_this_loop_and_end_with_the_block():
    threads, before = set(), living_tasks()

    async def backend(node):
        threads.add(threading.current_thread())
        return await backends.richest_first(node)

    with warnings.catch_warnings(action="error"):
        async with open_run(PROBLEM, mis=backend) as run:
            await run.until(is_raise)
            await run.step()
            assert living_tasks() > before + len(PROBLEM.demands)
    assert (living_tasks(), threads) == (before, {threading.current_thread()})
    for late in (run.step, run.finish):
        with pytest.raises(edgewise.RunError, match="inside the block"):
            await late()


async def test_leaving_the_block_ends_each_nodes_protocol():
    ended = []

    async def tidy(node):
        try:
            await backends.talks_for_ever(node)
        finally:
            ended.append(node.id)

    async with open_simulation(nx.path_graph(3), tidy) as run:
        await run.step()
    assert sorted(ended) == [0, 1, 2]


@pytest.mark.parametrize("error", [AssertionError, KeyboardInterrupt])
async def test_an_error_in_the_block_comes_out_as_itself(error):
    async def fail():
        async with open_run(PROBLEM) as run:
            await run.step()
            raise error

    with pytest.raises(error):
        await fail()


async def test_ctrl_c_inside_a_protocol_is_not_blamed_on_it():
    async def interrupted(node):
        if node.id == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        async with open_simulation(nx.path_graph(3), interrupted) as run:
            await run.finish()


async def test_a_backends_error_comes_out_as_itself_and_stays(tmp_path):
    with pytest.raises(edgewise.BackendError, match="ZeroDivisionError"):
        async with open_run(PROBLEM, mis=backends.divides_by_zero, trace=tmp_path / "trace") as run:
            await run.finish()
    assert list(edgewise.read_trace(tmp_path / "trace"))[-1].event == "failure"
    async with open_run(PROBLEM, mis=backends.always_joins) as run:
        for _ in range(2):
            with pytest.raises(edgewise.BackendError, match="not independent"):
                await run.finish()


async def test_a_cancel_scope_around_the_block_ends_an_endless_run():
    before = living_tasks()
    with trio.move_on_after(0.05) as scope:
        async with open_simulation(nx.path_graph(3), backends.talks_for_ever, max_rounds=10**12) as run:
            await run.finish()
    assert (scope.cancelled_caught, living_tasks()) == (True, before)


@pytest.mark.parametrize("last", ["raise", "close"])
async def test_a_run_goes_on_unchanged_after_a_cancelled_call(last):
    scope = trio.CancelScope()

    def cancel(event):
        if last in (event.event, getattr(event, "phase", None)):
            scope.cancel()

    async with open_run(PROBLEM, observer=cancel) as run:
        with scope:
            await run.finish()
        assert scope.cancelled_caught
        assert await run.finish() == edgewise.solve(PROBLEM)


async def test_polish_outlives_a_cancelled_call_and_not_the_block():
    polishing, resume, stop = threading.Event(), threading.Event(), threading.Event()

    def hold_polish(label, fraction):
        if threading.current_thread() is not threading.main_thread():
            polishing.set()
            resume.wait(60)

    async def finish_until_polish(run):
        async with trio.open_nursery() as nursery:
            nursery.start_soon(run.finish)
            await trio.to_thread.run_sync(polishing.wait, 60)
            nursery.cancel_scope.cancel()

    async with open_run(PROBLEM, progress=hold_polish, stop=stop) as run:
        await finish_until_polish(run)
        resume.set()
        assert await run.finish() == edgewise.solve(PROBLEM)
    assert not stop.is_set()
    polishing.clear()
    resume.clear()
    async with open_run(PROBLEM, progress=hold_polish, stop=stop) as run:
        await finish_until_polish(run)
    resume.set()
    assert stop.is_set()


async def test_a_run_takes_no_time_on_a_mock_clock_and_waits_while_its_caller_sleeps(autojump_clock):
    with trio.fail_after(3601):
        async with open_run(PROBLEM, faults=STORM) as run:
            event = await run.until(is_raise)
            await trio.sleep(3600)
            assert run.round == event.round
            result = await run.finish()
        assert await edgewise.solve_async(PROBLEM, faults=STORM) == result
    assert trio.current_time() == 3600


async def test_two_runs_can_be_stepped_side_by_side():
    async with open_run(PROBLEM, improve="none") as first, open_run(PROBLEM, improve="none") as second:
        while not first.done:
            assert await first.step() == await second.step()


async def test_misuse_is_named():
    async with open_run(PROBLEM, improve="none") as run:
        for call in (run.agent, run.crash):
            with pytest.raises(edgewise.InputError, match="no agent 'd1x'; did you mean 'd1'"):
                call("d1x")
        with pytest.raises(edgewise.InputError, match="until takes a plain function"):
            await run.until(backends.always_joins)
        with pytest.raises(edgewise.RunError, match="no event was the one"):
            await run.until(lambda event: False)
        with pytest.raises(edgewise.RunError, match="no round left"):
            await run.step()
        assert await run.finish() == edgewise.solve(PROBLEM, improve="none")
    for options, complaint in [({"workers": 2}, "takes no workers"), ({"algorithm": "greedy"}, "no rounds to step")]:
        with pytest.raises(edgewise.InputError, match=complaint):
            async with open_run(PROBLEM, **options):
                pass
