"""Greedy shrinking of a failing case."""

from collections.abc import Callable, Iterable
from typing import TypeVar

_Case = TypeVar("_Case")
_Failure = TypeVar("_Failure")


def smallest_failing(
    case: _Case,
    failure: _Failure,
    simpler: Callable[[_Case], Iterable[_Case]],
    attempt: Callable[[_Case], _Failure | None],
) -> tuple[_Case, _Failure]:
    """Take simpler cases for as long as one still fails. In the end, none that is one step simpler does."""
    while True:
        for candidate in simpler(case):
            if (found := attempt(candidate)) is not None:
                case, failure = candidate, found
                break
        else:
            return case, failure
