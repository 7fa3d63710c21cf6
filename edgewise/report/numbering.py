"""Numbers for the page's data: each repeated thing is named once and referred to by number, and amounts stay exact."""

from typing import TypeVar

from algorithms.model.fields import Exact, plain

_LARGEST_EXACT = 2**53
_Key = TypeVar("_Key")


class Numbering(dict[_Key, int]):
    """Numbers each key as it is first asked for. Iterating gives the keys in the order of their numbers."""

    def __missing__(self, key: _Key) -> int:
        self[key] = len(self)
        return self[key]


def amount(value: Exact | float) -> int | float | str:
    """A profit, height or capacity for the page. A whole number that a browser would round goes as its digits."""
    number = plain(value)
    return str(number) if isinstance(number, int) and abs(number) > _LARGEST_EXACT else number
