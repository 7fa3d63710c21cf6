"""Which rank hosts each actor, and which other ranks must hear what it says."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import attrs

_Item = TypeVar("_Item", bound=tuple[Any, ...])


@attrs.frozen(eq=False)
class Placement:
    """One rank's view of where the actors are. By default they are dealt out in turn, and all ranks hear them all.

    `ranks` is by address. `listeners` gives the other ranks that hear an actor of this rank, if there are any.
    With `public_posts`, they limit only who hears its nodes.
    """

    ranks: Sequence[int] | None = None
    listeners: Mapping[int, Sequence[int]] | None = None
    public_posts: bool = False

    def addressed(self, items: Iterable[_Item], actor_of: Callable[[_Item], int], size: int) -> list[list[_Item]]:
        """For each other rank, those of this rank's items that it must hear. This rank's own entry means nothing."""
        if self.listeners is None:
            return [list(items)] * size
        parcels: list[list[_Item]] = [[] for _ in range(size)]
        for item in items:
            for rank in self.listeners.get(actor_of(item), ()):
                parcels[rank].append(item)
        return parcels
