"""What processors and the controller tell an observer. Notes are not messages: nothing in the protocol reads them."""

from collections.abc import Sequence
from typing import NamedTuple

from algorithms.model.classes import HeightClass


class Raised(NamedTuple):
    step: int
    row: int
    delta: float
    gain: float
    critical: Sequence[int]


class Popped(NamedTuple):
    step: int
    row: int
    accepted: bool


class Accepted(NamedTuple):
    row: int
    by_fill: bool


class Withdrawn(NamedTuple):
    row: int


class StepEnded(NamedTuple):
    step: int
    height_class: HeightClass
    epoch: int
    stage: int
    threshold: float
    contenders: Sequence[int]
    chosen: Sequence[int]


class Rerun(NamedTuple):
    """These processors are lost, and the others start again without them."""

    lost: Sequence[int]
