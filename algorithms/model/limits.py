"""The limit on a problem's size, checked by arithmetic before any instance is built."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, Name
from algorithms.model.starts import Starts

MOST_INSTANCES = 5_000_000
# Past this many windows on resources, finding which are closed would make the refusal slow.
_MOST_EXAMINED = 10 * MOST_INSTANCES


def tall_enough_counter(capacities: Mapping[Name, Exact]) -> Callable[[Sequence[Name] | None, Exact], int]:
    """A quick count of the resources in an access list (None means all) whose capacity is at least a height."""

    @cache
    def rising(access: Sequence[Name] | None) -> list[Exact]:
        return sorted(capacities.values() if access is None else map(capacities.__getitem__, access))

    return lambda access, height: len(listed := rising(access)) - bisect_left(listed, height)


def check_tree_size(networks_per_demand: Iterable[int]) -> None:
    """Refuse a tree problem with too many instances."""
    _check_placements(sum(networks_per_demand))


def check_line_size(
    leeways: Sequence[tuple[int, int, Name]], step: int, span: Callable[[int], str], starts: Callable[[], Starts] | None
) -> None:
    """Refuse a line problem with too many instances, and suggest a step that fits.

    `leeways` holds, for each window: how far its job can slide, on how many resources, and the job's id. `starts` is
    given where periods or pins may leave fewer instances than that.
    """

    def instances(step: int) -> int:
        return sum((leeway // step + 1) * resources for leeway, resources, _ in leeways)

    count = instances(step)
    if count <= MOST_INSTANCES:
        return
    placements = sum(resources for _, resources, _ in leeways)
    if starts and placements <= _MOST_EXAMINED and _few_enough(starts()):
        return
    _check_placements(placements)
    widest, _, demand = max(leeways, key=lambda window: window[0] * window[1])
    # No step below this can fit; multiples of the present one keep to the present grid.
    factor = max(2, (count - placements) // MOST_INSTANCES)
    while instances(step * (factor := _round_up(factor))) > MOST_INSTANCES:
        factor += 1
    raise InputError(
        f"the windows make more than the limit of {MOST_INSTANCES:,} instances. The widest is demand {quoted(demand)}, "
        f"whose release and deadline allow {quoted(widest // step + 1)} start times; "
        f"narrow it, or set step to {span(step * factor)}, which fits"
    )


def _few_enough(starts: Starts) -> bool:
    totals = accumulate(int(np.minimum(runs.size, MOST_INSTANCES + 1).sum()) for runs in starts.runs())
    return all(total <= MOST_INSTANCES for total in totals)


def _check_placements(count: int) -> None:
    if count > MOST_INSTANCES:
        raise InputError(
            f"the demands and their resources make {count:,} instances, above the limit of {MOST_INSTANCES:,}; "
            "split the problem, or list fewer resources for each demand"
        )


def _round_up(number: int) -> int:
    """The next of 1, 2, 5, 10, 20, 50, ..."""
    power: int = 10 ** (len(str(number)) - 1)
    return next(power * lead for lead in (1, 2, 5, 10) if power * lead >= number)
