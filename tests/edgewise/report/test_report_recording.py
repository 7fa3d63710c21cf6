from collections import Counter

import pytest

import edgewise
from edgewise import events
from edgewise.report import Recording, recording


def record(problem, **options):
    recorded, heard = Recording(), []
    result = edgewise.solve(
        problem, observer=lambda event: (recorded(event), heard.append(event)), improve="fill", **options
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
    assert list(recorded.details) == ["bookings"]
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
