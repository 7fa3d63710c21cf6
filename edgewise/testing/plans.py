"""Random fault plans, and the plans that are one step simpler than a given one."""

import random
from collections.abc import Iterator
from typing import Any

import attrs
import networkx as nx

from edgewise.arguments import checked_integer
from edgewise.framework.faults import Faults
from edgewise.outages import CONTROLLER, OUTAGE_LISTS, Crash, Cut, Outage, Partition
from edgewise.testing.subjects import Subject, deeds, edges, names


def random_faults(
    problem: Subject, seed: int, rounds: int = 60, *, recover: bool = True, for_good: bool = True, aimed: bool = False
) -> Faults:
    """A plan with a random subset of the kinds of fault, whose outages begin within so many rounds.

    Without `for_good`, every fault passes. With `aimed`, as in a sweep, the same plan may also have crashes that wait
    for a deed, and restarts of the controller.
    """
    rng, ids, pairs = random.Random(f"plan/{seed}"), names(problem), edges(problem)
    mortal, rounds = rng.random() < 0.4 and for_good, checked_integer("rounds", rounds, least=1)

    def ticks(mortal: bool = mortal) -> int | None:
        return None if mortal and rng.random() < 0.5 else rng.choice([0, 1, rng.randint(2, 60), 10**6])

    def when() -> tuple[int, int | None]:
        length = ticks()
        return rng.randrange(rounds), length

    def several(possible: object) -> range:
        return range(rng.choice([0, 1, 1, 2, 5]) if possible else 0)

    # A seed's plan is fixed by the order of these draws, so a new kind of fault is drawn last.
    plan: dict[str, Any] = {
        "drop": rng.choice([0, 0, 0.05, 0.3, 0.7]) if rng.random() < 0.99 or not for_good else 1,
        "duplicate": rng.choice([0, 0.2, 1]),
        "delay": rng.choice([0, 1, 4, 20]),
        "reorder": rng.random() < 0.5,
        "partitions": [
            Partition(rng.sample(ids, rng.randint(1, (len(ids) + 1) // 2)), *when(), rng.random() < 0.5)
            for _ in several(ids)
        ],
        "crashes": [Crash(rng.choice(ids), *when()) for _ in several(ids)],
        "cuts": [Cut(*rng.choice(pairs), *when(), rng.random() < 0.5) for _ in several(pairs)],
    }
    if aimed:
        plan["crashes"] += [Crash(rng.choice(ids), None, ticks(), rng.choice(deeds(problem))) for _ in several(ids)]
        restarts = several(can_restart_controller(problem, recover))
        plan["crashes"] += [Crash(CONTROLLER, rng.randrange(rounds), ticks(mortal=False)) for _ in restarts]
    return as_drawn(Faults(recover=recover, **plan))


def as_drawn(plan: Faults) -> Faults:
    """The same plan, marked as drawn at random, so that no assertion warns of a fault that never strikes."""
    lists: dict[str, Any] = {
        field: [attrs.evolve(outage, drawn=True) for outage in getattr(plan, field)] for field in OUTAGE_LISTS
    }
    return attrs.evolve(plan, **lists)


def can_restart_controller(subject: Subject, recover: bool) -> bool:
    """A graph has no controller, and with recovery off its crash just ends the run."""
    return recover and not isinstance(subject, nx.Graph)


def simpler_plans(plan: Faults) -> Iterator[Faults]:
    """The plan less one fault, and then the plan with one fault milder or earlier."""
    places = [(field, index) for field in OUTAGE_LISTS for index in range(len(getattr(plan, field)))]

    def replaced(field: str, index: int, *outages: Outage) -> Faults:
        old = getattr(plan, field)
        new: Any = (*old[:index], *outages, *old[index + 1 :])
        return attrs.evolve(plan, **{field: new})

    for field in ("fate", "drop", "duplicate", "delay", "reorder", "patience"):
        if getattr(plan, field) != (default := getattr(Faults(), field)):
            yield attrs.evolve(plan, **{field: default})
    yield from (replaced(*place) for place in places)
    for field, index in places:
        yield from (replaced(field, index, each) for each in _simpler_outages(getattr(plan, field)[index]))
    for field in ("drop", "duplicate"):
        half: Any = round(getattr(plan, field) / 2, 2)
        if 0 < half < getattr(plan, field):
            yield attrs.evolve(plan, **{field: half})
    yield from (attrs.evolve(plan, delay=less) for less in _smaller(plan.delay))


def _simpler_outages(outage: Outage) -> Iterator[Outage]:
    if isinstance(outage, Partition) and len(outage.demands) > 1:
        for name in outage.demands:
            yield attrs.evolve(outage, demands=[other for other in outage.demands if other != name])
    yield from (attrs.evolve(outage, ticks=less) for less in _smaller(outage.ticks))
    yield from (attrs.evolve(outage, round=less) for less in _smaller(outage.round))


def _smaller(count: int | None) -> list[int]:
    """From 0 up to one less, by halving the distance, so that a threshold is found in few tries."""
    return [count - (count >> shift) for shift in range(count.bit_length())] if count else []
