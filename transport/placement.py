"""Which rank hosts each actor, and which other ranks must hear what it says."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import attrs

_Item = TypeVar("_Item", bound=tuple[Any, ...])

Listeners: TypeAlias = Mapping[int, Sequence[int]] | None
"""The other ranks that hear each speaker who has any. None means that all hear all."""


@attrs.frozen(eq=False)
class Placement:
    """One rank's view of where the actors are. By default they are dealt out in turn, and all ranks hear them all.

    `ranks` is by address, and so are the `listeners` of this rank's actors. With `public_posts`, those limit only who
    hears an actor's nodes.
    """

    ranks: Sequence[int] | None = None
    listeners: Listeners = None
    public_posts: bool = False

    def of_nodes(self, subscriptions: Iterable[tuple[Any, ...]]) -> Listeners:
        """The `listeners` by node, for the nodes of these subscriptions."""
        if (listeners := self.listeners) is None:
            return None
        return {each[0]: listeners[each[1]] for each in subscriptions if each[1] in listeners}


def addressed(items: list[_Item], listeners: Listeners, size: int) -> list[list[_Item]]:
    """For each other rank, those of this rank's items that it must hear. This rank's own entry means nothing."""
    if listeners is None:
        return [items] * size
    parcels: list[list[_Item]] = [[] for _ in range(size)]
    for item in items:
        if item[0] in listeners:
            for rank in listeners[item[0]]:
                parcels[rank].append(item)
    return parcels
