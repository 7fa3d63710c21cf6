"""The page's data names each repeated thing once, and refers to it by number."""

from typing import TypeVar

_Key = TypeVar("_Key")


class Numbering(dict[_Key, int]):
    """Numbers each key as it is first asked for. Iterating gives the keys in the order of their numbers."""

    def __missing__(self, key: _Key) -> int:
        self[key] = len(self)
        return self[key]
