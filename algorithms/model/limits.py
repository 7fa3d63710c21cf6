"""The limit on a problem's size, checked by arithmetic before any instance is built."""

from collections.abc import Callable, Iterable, Sequence

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Name

MOST_INSTANCES = 5_000_000


def check_tree_size(networks_per_demand: Iterable[int]) -> None:
    _check_placements(sum(networks_per_demand))


def check_line_size(leeways: Sequence[tuple[int, int, Name]], step: int, span: Callable[[int], str]) -> None:
    """`leeways` holds, for each window: how far its job can slide, on how many resources, and the job's id."""

    def instances(step: int) -> int:
        return sum((leeway // step + 1) * resources for leeway, resources, _ in leeways)

    count = instances(step)
    if count <= MOST_INSTANCES:
        return
    _check_placements(sum(resources for _, resources, _ in leeways))
    widest, _, demand = max(leeways, key=lambda window: window[0] * window[1])
    # No step below this can fit; multiples of the present one keep to the present grid.
    factor = max(2, (count - sum(resources for _, resources, _ in leeways)) // MOST_INSTANCES)
    while instances(step * (factor := _round_up(factor))) > MOST_INSTANCES:
        factor += 1
    raise InputError(
        f"the windows make more than the limit of {MOST_INSTANCES:,} instances. The widest is demand {quoted(demand)}, "
        f"whose release and deadline allow {quoted(widest // step + 1)} start times; "
        f"narrow it, or set step to {span(step * factor)}, which fits"
    )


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
