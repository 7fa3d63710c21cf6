"""Puts the page together: the template, with its styles, scripts and data inlined."""

import base64
import hashlib

from algorithms.model.problem import Problem
from edgewise.files.disk import PathLike, write_whole
from edgewise.report import headline
from edgewise.report.data import PageData
from edgewise.report.linking import asset, linked
from edgewise.report.recording import Recording
from edgewise.results import wording
from edgewise.results.records import Result

_STYLES = ("page", "controls", "schedule", "replay")


def write_report(
    problem: Problem, result: Result, path: PathLike, recording: Recording | None = None, *, title: str | None = None
) -> None:
    """Write one self-contained page, whole or not at all. With a `recording` of the run, the page can replay it.

    Raises:
        InputError: The file cannot be written, or the result is not this problem's.
    """
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    style = "\n".join(asset(f"styles/{name}.css") for name in _STYLES)
    script = linked("schedule/main.js")
    no_replay = _why_no_replay(problem, result, recording)
    page = environment.from_string(asset("page.html.j2")).render(
        title=title or "Schedule",
        problem=problem,
        result=result,
        words=headline,
        wording=wording,
        no_replay=no_replay,
        data=PageData(problem, result).document(None if no_replay else recording),
        style=style,
        script=script,
        policy=_security_policy(style, script),
    )
    # A file name that is not UTF-8 reaches the title as half a surrogate pair.
    write_whole(path, page.encode(errors="replace").decode())


def _why_no_replay(problem: Problem, result: Result, recording: Recording | None) -> str | None:
    if not wording.by_agents(result):
        algorithm = result.options.get("algorithm", "given")
        return f"The {algorithm} algorithm is central: it has no agents and sends no messages, so there is no replay."
    if not problem.demands or not problem.resources:
        return "There was nothing to compete for, so there is no replay."
    if recording is None or not recording.frames:
        return "This run was not recorded, so there is no replay. To get one, solve with --report, or with a Recording."
    if (recording.rounds, sum(recording.messages)) != (result.stats.rounds, result.stats.messages):
        return "The recording is of another run than this result, so there is no replay."
    return None


def _security_policy(style: str, script: str) -> str:
    """Nothing loads, nothing runs but our own script, and no text can be turned into markup."""
    return (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
