"""Copies the values that nodes send, so that no two nodes ever share memory that can change."""

import copy
from typing import Any, NamedTuple


class _Sealed(NamedTuple):
    """A value that can change, of which each receiver gets a copy."""

    value: Any

    def __repr__(self) -> str:
        return repr(self.value)


def private(value: Any) -> Any:
    """The value itself if it is constant, and otherwise a copy."""
    return value if _is_constant(value) else copy.deepcopy(value)


def sealed(value: Any) -> Any:
    """The value as it stands now, ready to go to any number of receivers."""
    return value if _is_constant(value) else _Sealed(copy.deepcopy(value))


def unsealed(value: Any) -> Any:
    """The value that was sealed, to be looked at and not changed."""
    return value.value if type(value) is _Sealed else value


def opened(mail: dict[int, Any] | None) -> dict[int, Any]:
    """One receiver's own copies of the sealed values."""
    if not mail:
        return {}
    if _Sealed not in set(map(type, mail.values())):
        return mail.copy()
    return {sender: copy.deepcopy(value.value) if type(value) is _Sealed else value for sender, value in mail.items()}


def _is_constant(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return value is None or type(value).__hash__ is not object.__hash__
