"""Puts the page together: the template, with its styles, scripts and data inlined."""

import base64
import hashlib
from typing import Any, overload

import networkx as nx

from algorithms.errors import InputError
from algorithms.model.problem import Problem
from edgewise.files.disk import PathLike, write_whole
from edgewise.framework.simulation import MisResult, SimulationResult
from edgewise.report import headline
from edgewise.report.data import PageData
from edgewise.report.graph_data import GraphData
from edgewise.report.linking import asset, linked
from edgewise.report.recording import Recording
from edgewise.report.replay_data import why_unfit
from edgewise.results import wording
from edgewise.results.records import Result
from edgewise.version import __version__

_STYLES = ("page", "controls", "schedule", "replay")


@overload
def write_report(
    problem: Problem, result: Result, path: PathLike, recording: Recording | None = None, *, title: str | None = None
) -> None: ...
@overload
def write_report(
    problem: "nx.Graph[Any]",
    result: SimulationResult | MisResult,
    path: PathLike,
    recording: Recording | None = None,
    *,
    title: str | None = None,
) -> None: ...
def write_report(
    problem: "Problem | nx.Graph[Any]",
    result: Result | SimulationResult | MisResult,
    path: PathLike,
    recording: Recording | None = None,
    *,
    title: str | None = None,
) -> None:
    """Write one self-contained page, whole or not at all. With a `recording` of the run, the page can replay it.

    Args:
        problem: What was given to `solve`, or the graph that was given to `simulate` or `run_mis`.
        result: What that returned.

    Raises:
        InputError: The file cannot be written, or the result is not this problem's.
    """
    if isinstance(problem, nx.Graph) and isinstance(result, SimulationResult | MisResult):
        page = _simulation_page(problem, result, recording, title)
    elif isinstance(problem, Problem) and isinstance(result, Result):
        page = _schedule_page(problem, result, recording, title)
    else:
        raise InputError(
            "write_report takes a problem and the result of solve, or a graph and the result of simulate or run_mis; "
            f"it was given a {type(problem).__name__} and a {type(result).__name__}"
        )
    # A file name that is not UTF-8 reaches the title as half a surrogate pair.
    write_whole(path, page.encode(errors="replace").decode())


def _schedule_page(problem: Problem, result: Result, recording: Recording | None, title: str | None) -> str:
    no_replay = _why_no_run(problem, result) or why_unfit(recording, result.stats)
    data = PageData(problem, result).document(None if no_replay else recording)
    return _page("schedule", data, title=title or "Schedule", problem=problem, result=result, no_replay=no_replay)


def _simulation_page(
    graph: "nx.Graph[Any]", result: SimulationResult | MisResult, recording: Recording | None, title: str | None
) -> str:
    no_replay = why_unfit(recording, result.stats)
    data = GraphData(graph, result).document(None if no_replay else recording)
    members = len(result.members) if isinstance(result, MisResult) else None
    title = title or ("Simulation" if members is None else "Maximal independent set")
    return _page("simulation", data, title=title, result=result, members=members, no_replay=no_replay)


def _page(kind: str, data: dict[str, Any], **values: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: asset(f"templates/{name}.html.j2")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals |= {"words": headline, "wording": wording, "version": __version__}
    style, script = "\n".join(asset(f"styles/{name}.css") for name in _STYLES), linked(f"{kind}/main.js")
    policy = _security_policy(style, script)
    return environment.get_template(kind).render(values, data=data, style=style, script=script, policy=policy)


def _why_no_run(problem: Problem, result: Result) -> str | None:
    if not wording.by_agents(result):
        algorithm = result.options.get("algorithm", "given")
        return f"The {algorithm} algorithm is central: it has no agents and sends no messages, so there is no replay."
    if not problem.demands or not problem.resources:
        return "There was nothing to compete for, so there is no replay."
    return None


def _security_policy(style: str, script: str) -> str:
    """Nothing loads, nothing runs but our own script, and no text can be turned into markup."""
    return (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
