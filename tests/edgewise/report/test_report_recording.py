from collections import Counter

import networkx as nx
import pytest

import edgewise
from edgewise import events
from edgewise.report import Recording, recording


def record(problem, improve="fill", **options):
    recorded, heard = Recording(), []
    result = edgewise.solve(
        problem, observer=lambda event: (recorded(event), heard.append(event)), improve=improve, **options
    )
    return recorded, heard, result


def booked_by(frames):
    booked = {}
    for frame in frames:
        if frame.phase == "rerun":
            booked.clear()
        for move in frame.bookings:
            booked[move.demand] = move
    return {move for move in booked.values() if move.resource is not None}


def assert_tells_the_whole_run(recorded, result):
    assert booked_by(recorded.frames) == {(each.demand, each.resource, each.start) for each in result.schedule}
    assert (recorded.rounds, sum(recorded.messages)) == (result.stats.rounds, result.stats.messages)
    assert sum(frame.counts["messages"] for frame in recorded.frames) == result.stats.messages


@pytest.mark.parametrize("mis", ["luby", "coloring"])
@pytest.mark.parametrize("generate", [edgewise.generate_line, edgewise.generate_tree])
def test_a_frame_for_each_step_adds_up_to_the_result(generate, mis):
    recorded, heard, result = record(generate(40, seed=2), mis=mis)
    assert_tells_the_whole_run(recorded, result)
    steps = [event for event in heard if isinstance(event, events.StepEvent)]
    frames = [frame for frame in recorded.frames if frame.phase == "raise"]
    for step, frame in zip(steps, frames, strict=True):
        raised, outvoted = ({move.demand for move in frame.examples[kind]} for kind in ("raised", "outvoted"))
        assert (raised, raised | outvoted) == (set(step.chosen), set(step.contenders))
        assert (frame.last_round, frame.height_class) == (step.round, step.height_class)
    covered = [number for frame in recorded.frames for number in range(frame.first_round, frame.last_round + 1)]
    assert covered == list(range(result.stats.rounds))


def test_a_long_run_is_kept_within_limits_and_loses_no_total(monkeypatch):
    for limit, value in [("MOST_FRAMES", 30), ("MOST_ROUND_BARS", 16), ("MOST_EXAMPLES", 100)]:
        monkeypatch.setattr(recording, limit, value)
    recorded, heard, result = record(edgewise.generate_line(200))
    assert_tells_the_whole_run(recorded, result)
    assert len(recorded.frames) <= 30 < result.stats.steps
    assert len(recorded.messages) <= 16
    assert sum(len(examples) for frame in recorded.frames for examples in frame.examples.values()) <= 100
    raises = [event for event in heard if isinstance(event, events.RaiseEvent)]
    assert sum(frame.counts["raised"] for frame in recorded.frames) == len(raises)
    gained = sum(event.gain * len(event.critical) for event in raises)
    assert sum(sum(frame.prices.values()) for frame in recorded.frames) == pytest.approx(gained)


def test_details_that_outgrow_their_limit_are_given_up(monkeypatch):
    monkeypatch.setattr(recording, "MOST_DETAILS", 45)
    recorded, _, result = record(edgewise.generate_line(40, heights="narrow"))
    assert recorded.details.keys() & {"prices", "stacks", "bookings"} == {"bookings"}
    assert not any(frame.prices or frame.stacks for frame in recorded.frames)
    assert_tells_the_whole_run(recorded, result)


def test_many_reruns_share_a_frame_and_keep_their_faults(monkeypatch):
    monkeypatch.setattr(recording, "MOST_RERUNS", 2)
    crashes = [edgewise.Crash(f"j{number}", 25 * number + 3) for number in range(5)]
    recorded, heard, result = record(edgewise.generate_line(30), faults=edgewise.Faults(drop=0.05, crashes=crashes))
    reruns = [frame for frame in recorded.frames if frame.phase == "rerun"]
    assert len(reruns) == 2 < result.stats.reruns == sum(frame.steps for frame in reruns)
    assert {demand for frame in reruns for demand in frame.examples["lost"]} == set(result.lost)
    struck = Counter(event.kind for event in heard if isinstance(event, events.FaultEvent))
    assert sum((frame.faults for frame in recorded.frames), Counter()) == struck
    assert_tells_the_whole_run(recorded, result)


def test_a_recording_used_again_holds_the_latest_run():
    recorded = Recording()
    for size in (20, 10):
        result = edgewise.solve(edgewise.generate_line(size), observer=recorded, improve="fill")
    assert_tells_the_whole_run(recorded, result)


@pytest.mark.parametrize("most_frames", [1000, 40])
def test_a_market_is_kept_with_prices_that_prove_its_bound(monkeypatch, most_frames):
    monkeypatch.setattr(recording, "MOST_FRAMES", most_frames)
    problem = edgewise.generate_tree(24, networks=2, heights="unit", seed=3)
    recorded, heard, result = record(problem, "market")
    assert_tells_the_whole_run(recorded, result)
    assert len(recorded.frames) <= most_frames
    covered = [number for frame in recorded.frames for number in range(frame.first_round, frame.last_round + 1)]
    assert covered == list(range(result.stats.rounds))
    assert sum(frame.counts["trades"] for frame in recorded.frames) == sum(event.event == "trade" for event in heard)

    def proven_by(heat):
        prices = {(resource, frozenset(edge)): price for resource, edge, price in heat}

        def cost(demand, tree):
            path = nx.shortest_path(tree.graph, demand.source, demand.target)
            return sum(prices.get((tree.id, frozenset(edge)), 0) for edge in nx.utils.pairwise(path))

        def surplus(demand):
            trees = [tree for tree in problem.resources if demand.resources is None or tree.id in demand.resources]
            return max(0, *(demand.profit - cost(demand, tree) for tree in trees))

        return sum(prices.values()) + sum(map(surplus, problem.demands))

    blocks = [frame for frame in recorded.frames if frame.phase == "price" and frame.standing]
    assert len(blocks) > 2
    assert min(proven_by(frame.heat) for frame in blocks) == pytest.approx(blocks[-1].standing.bound)
