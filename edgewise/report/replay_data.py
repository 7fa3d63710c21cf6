"""What every replay's data holds, be it of a schedule or of a simulation. `scripts/common` reads it."""

from typing import Any

from edgewise.report.frames import Frame
from edgewise.report.recording import Recording
from edgewise.results.records import Stats


def why_unfit(recording: Recording | None, stats: Stats) -> str | None:
    """Why the recording cannot replay the run that had these counts, or None if it can."""
    if recording is None or not recording.frames:
        return "This run was not recorded, so there is no replay. To get one, let a Recording observe it."
    if (recording.rounds, sum(recording.messages)) != (stats.rounds, stats.messages):
        return "The recording is of another run than this result, so there is no replay."
    return None


def replay_outline(recording: Recording) -> dict[str, Any]:
    """The messages of the rounds, and how much the recording has summed up or left out."""
    return {
        "messages": recording.messages,
        "rounds": recording.rounds,
        "roundsPerBar": recording.rounds_per_bar,
        "stepsPerFrame": recording.steps_per_frame,
        "details": list(recording.details),
    }


def frame_outline(frame: Frame) -> dict[str, Any]:
    """When a frame was, and its totals."""
    return {
        "phase": frame.phase,
        "rounds": [frame.first_round, frame.last_round],
        "steps": frame.steps,
        "counts": frame.counts,
        "faults": frame.faults,
    }
