"""Assertions for what edgewise promises under faults, with recovery on.

Each also warns of a fault that the user planned and that never struck, and with `strict` fails on it.
"""

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import networkx as nx

from algorithms.model.classes import ratio_obstacle
from algorithms.model.expansion import expand
from edgewise.framework.faults import Faults, as_faults
from edgewise.framework.simulation import MisResult, SimulationResult
from edgewise.outages import Outage
from edgewise.results.records import Result
from edgewise.results.verification import VerificationError, require, verify
from edgewise.testing.graphs import Graph
from edgewise.testing.subjects import AnyResult, Subject, run
from transport.faults.plan import HEAVIEST_PASSING_LOSS, FateFunction
from transport.mpi.pickling import dumps


class UnfiredWarning(UserWarning):
    """A planned fault never struck, so the test proves less than it seems to.

    With `strict=True` the assertions fail instead. Faults that the kit drew need not strike.
    """


def assert_promises(problem: Subject, faults: Faults | FateFunction, *, strict: bool = False, **options: Any) -> Any:
    """Run under the faults, hold the result to every promise, and return it.

    For a problem the options are `solve`'s, with `improve="fill"` by default. For a graph they are `simulate`'s if
    there is a `protocol`, and otherwise `run_mis`'s, with the backend as `mis`.
    """
    plan = as_faults(faults) or Faults()
    result = run(problem, plan, options)
    check_promises(problem, plan, result, partial(calm_run, problem, options))
    _check_fired(result, strict)
    return result


def assert_safe(problem: Subject, result: AnyResult, *, strict: bool = False) -> None:
    """The schedule is feasible, prices prove the bound, the guarantee holds, and every demand's fate is told.

    On a graph, every vertex has an output or is lost, and a set is maximal and independent in what is not lost.
    """
    _check_safe(problem, result)
    _check_fired(result, strict)


def assert_unchanged(result: AnyResult, calm: AnyResult, *, strict: bool = False) -> None:
    """The schedule and the bound, or the set, or the outputs, are those of the fault-free run."""
    _check_unchanged(result, calm)
    _check_fired(result, strict)


def assert_losses_accounted(
    result: AnyResult, faults: Faults, *, problem: "Subject | None" = None, strict: bool = False
) -> None:
    """Whoever went for good during the run is lost and holds nothing; and nothing is lost to passing faults.

    A pin outlives its processor. So if any demand is pinned, give the `problem`.
    """
    _check_losses(problem, result, faults)
    _check_fired(result, strict)


def calm_run(subject: Subject, options: Mapping[str, Any]) -> AnyResult:
    """The fault-free run, which nobody observes."""
    return run(subject, None, {name: value for name, value in options.items() if name not in ("observer", "trace")})


def check_promises(subject: Subject, plan: Faults, result: AnyResult, calm: Callable[[], AnyResult]) -> None:
    """Raise a VerificationError for the first promise that the result breaks."""
    _check_safe(subject, result)
    if plan.recover:
        _check_losses(subject, result, plan)
        if not result.lost and not _lost_edges(result):
            _check_unchanged(result, calm())


def _check_fired(result: AnyResult, strict: bool) -> None:
    if written := [outage for outage in result.unfired if not outage.drawn]:
        message = f"in a run of {result.stats.rounds:,} rounds, these faults never struck: {_some(written)}"
        require(not strict, message)
        warnings.warn(message, UnfiredWarning, stacklevel=3)


def _check_safe(subject: Subject, result: AnyResult) -> None:
    if isinstance(subject, nx.Graph) and not isinstance(result, Result):
        _check_safe_on_graph(subject, result)
        return
    if isinstance(subject, nx.Graph) or not isinstance(result, Result):
        raise VerificationError(f"a {type(result).__name__} is not the result of a run on a {type(subject).__name__}")
    verify(subject, result)
    ratio_is_owed = result.guarantee is None and not ratio_obstacle(expand(subject))
    require(result.prices is not None and not ratio_is_owed, "the result carries no proof")
    told = len(result.schedule) + len(result.rejected) + len(result.lost)
    require(told == len(subject.demands), f"the result accounts for {told} of {len(subject.demands)} demands")


def _check_safe_on_graph(graph: Graph, result: MisResult | SimulationResult) -> None:
    living = set(graph) - result.lost
    if isinstance(result, SimulationResult):
        wrong = living ^ set(result.outputs)
        require(not wrong, f"{_some(wrong)} must each have an output or be lost, and not both")
        return
    left: Graph = nx.Graph(graph.subgraph(living))
    left.remove_edges_from([*nx.selfloop_edges(left), *result.lost_edges])
    require(result.members <= living, f"{_some(result.members - living)} are members, but not living vertices")
    clashes = left.subgraph(result.members).edges
    require(not clashes, f"the set is not independent: it holds both ends of {_some(clashes)}")
    bare = living.difference(result.members, *(left[member] for member in result.members))
    require(not bare, f"the set is not maximal: {_some(bare)} are beside no member")


def _check_unchanged(result: AnyResult, calm: Any) -> None:
    if isinstance(result, MisResult):
        differing = result.members ^ calm.members
        require(not differing, f"the faults changed the membership of {_some(differing)}")
    elif isinstance(result, SimulationResult):
        for vertex, output in calm.outputs.items():
            require(vertex in result.outputs, f"the faults left {vertex!r} with no output")
            if not _same(changed := result.outputs[vertex], output):
                change = f"from {output!r:.60} to {changed!r:.60}"
                raise VerificationError(f"the faults changed the output of {vertex!r} {change}")
    else:
        demands = {booking.demand for booking in set(result.schedule) ^ set(calm.schedule)}
        require(not demands, f"the faults changed the bookings of {_some(demands)}")
        require(
            result.upper_bound == calm.upper_bound,
            f"the faults changed the bound from {calm.upper_bound} to {result.upper_bound}",
        )


def _same(first: Any, second: Any) -> bool:
    """`==` alone would fail arrays, NaN, and objects that do not define it."""
    with suppress(ValueError):
        if first == second:
            return True
    return dumps(first) == dumps(second)


def _check_losses(subject: "Subject | None", result: AnyResult, faults: Faults) -> None:
    def for_good(outage: Outage) -> bool:
        struck = outage not in result.unfired if outage.round is None else outage.round < result.stats.rounds
        return struck and outage.ticks is None

    lost: set[Hashable] = set(result.lost)
    gone = {crash.demand for crash in faults.crashes if for_good(crash)}
    gone.update(*(partition.demands for partition in faults.partitions if for_good(partition)))
    gone -= {demand.id for demand in getattr(subject, "demands", ()) if demand.pinned}
    require(gone <= lost, f"{_some(gone - lost)} went for good, but are not listed as lost")
    if isinstance(result, Result):
        require(lost.isdisjoint(booking.demand for booking in result.schedule), "a lost demand holds a booking")
    if faults.drop <= HEAVIEST_PASSING_LOSS and faults.fate is None and faults.patience is None:
        severed = {frozenset((cut.a, cut.b)) for cut in faults.cuts if for_good(cut)}
        wronged = [*(lost - gone), *(edge for edge in _lost_edges(result) if frozenset(edge) not in severed)]
        require(not wronged, f"{_some(wronged)} are listed as lost, though their faults would pass")


def _lost_edges(result: AnyResult) -> tuple[tuple[Hashable, Hashable], ...]:
    return () if isinstance(result, Result) else result.lost_edges


def _some(items: Iterable[object]) -> str:
    words = sorted(map(repr, items))
    return ", ".join(words[:8]) + (", …" if len(words) > 8 else "")
