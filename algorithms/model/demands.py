"""What the processors want: a path on a tree network, or a stretch of time on a timeline."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model import fields
from algorithms.model.fields import Exact, Name
from algorithms.model.records import Number, as_record, as_records, store, tabular, unchecked
from algorithms.model.resources import Vertex


@tabular
@attrs.frozen
class Pin:
    """The one place where a demand must be booked: a `resource` and, on a line, a `start`.

    Where several windows allow that start, `window` says which is meant, counting from 0. By default it is the
    shortest, and then the richest.
    """

    resource: Name
    start: int | None = None
    window: int | None = None

    def __attrs_post_init__(self) -> None:
        store(self, "resource", fields.name(self.resource, "resource"))
        for field in ("start", "window"):
            if (value := getattr(self, field)) is not None:
                store(self, field, fields.whole(value, field))


def _unchecked_pin(pin: Pin | Mapping[str, Any] | None) -> Pin | None:
    return pin  # type: ignore[return-value]


def _checked_profit(profit: Number | None) -> Exact | None:
    return None if profit is None else fields.exact(profit, "profit")


@tabular
@attrs.frozen
class TreeDemand:
    """A wish for the path from `source` to `target` on one of `resources` (by default, any), or just where `pinned`."""

    id: Name
    source: Vertex
    target: Vertex
    profit: Exact = attrs.field(default=1, converter=unchecked)
    height: Exact = attrs.field(default=1, converter=unchecked)
    resources: Sequence[Name] | None = None
    pinned: Pin | None = attrs.field(default=None, converter=_unchecked_pin)

    def __attrs_post_init__(self) -> None:
        try:
            _check_demand(self)
            if self.pinned and (self.pinned.start, self.pinned.window) != (None, None):
                raise InputError("pinned: on a tree a pin has a resource alone; remove its start and window")
        except InputError as error:
            raise InputError(f"demand {quoted(self.id)}: {error}") from None


@tabular
@attrs.frozen
class Window:
    """A stretch [release, deadline) in which a job may run.

    Its `resources`, `duration` and `profit`, where given, replace the job's.
    """

    release: int
    deadline: int
    resources: Sequence[Name] | None = None
    duration: int | None = None
    profit: Exact | None = attrs.field(default=None, converter=_checked_profit)

    def __attrs_post_init__(self) -> None:
        store(self, "release", fields.whole(self.release, "release"))
        store(self, "deadline", fields.whole(self.deadline, "deadline"))
        if self.resources is not None:
            store(self, "resources", fields.names(self.resources, "resources"))
        if self.duration is not None:
            store(self, "duration", fields.length(self.duration, "duration"))
        if self.deadline < self.release:
            raise InputError(f"deadline {quoted(self.deadline)} is before release {quoted(self.release)}")

    @property
    def has_own_terms(self) -> bool:
        """Whether it states a duration or a profit."""
        return self.duration is not None or self.profit is not None


@tabular
@attrs.frozen(init=False)
class LineDemand:
    """A job that runs once, for `duration`, inside one of its windows. With no duration it takes the whole window.

    `release` and `deadline` are short for a single window. A job that is `pinned` is booked just there.
    """

    id: Name
    windows: tuple[Window, ...]
    duration: int | None
    profit: Exact
    height: Exact
    resources: Sequence[Name] | None
    pinned: Pin | None

    def __init__(
        self,
        id: Name,
        release: int | None = None,
        deadline: int | None = None,
        duration: int | None = None,
        profit: Number = 1,
        height: Number = 1,
        resources: Sequence[Name] | None = None,
        windows: Iterable[Window | Mapping[str, Any]] | None = None,
        pinned: Pin | Mapping[str, Any] | None = None,
    ) -> None:
        try:
            duration = None if duration is None else fields.length(duration, "duration")
            given = (id, _windows(release, deadline, windows), duration, profit, height, resources, pinned)
            self.__attrs_init__(*given)  # type: ignore[arg-type]
            _check_demand(self)
            if self.pinned and self.pinned.start is None:
                raise InputError("pinned: start is missing")
        except InputError as error:
            raise InputError(f"demand {quoted(id)}: {error}") from None

    def length_in(self, window: Window) -> int:
        """How long the job runs in this window."""
        if window.duration is not None:
            return window.duration
        return window.deadline - window.release if self.duration is None else self.duration

    def profit_in(self, window: Window) -> Exact:
        """What the job earns in this window."""
        return self.profit if window.profit is None else window.profit

    def resources_in(self, window: Window) -> Sequence[Name] | None:
        """The resources open to the job in this window; None means all."""
        return self.resources if window.resources is None else window.resources

    @property
    def terms_differ(self) -> bool:
        """Whether windows state durations or profits that differ, so that a booking has to say which one it uses."""
        windows = self.windows
        return (
            len(windows) > 1
            and any(window.has_own_terms for window in windows)
            and len({(self.length_in(window), self.profit_in(window)) for window in windows}) > 1
        )

    def window_at(self, resource: Name, start: int, step: int, stated: int | None = None) -> int | None:
        """The number of the window that a booking or a pin means, or None if no window allows it.

        Of several it is the `stated` one, or else the shortest, and then the richest.
        """
        allowing = [
            (length, -self.profit_in(window), number)
            for number, window in enumerate(self.windows)
            if stated in (None, number)
            if window.release <= start <= window.deadline - (length := self.length_in(window))
            if (start - window.release) % step == 0
            if (access := self.resources_in(window)) is None or resource in access
        ]
        return min(allowing)[2] if allowing else None


Demand: TypeAlias = TreeDemand | LineDemand


def _check_demand(demand: Demand) -> None:
    store(demand, "id", fields.name(demand.id, "id"))
    store(demand, "profit", fields.exact(demand.profit, "profit"))
    store(demand, "height", fields.amount(demand.height, "height"))
    if demand.resources is not None:
        store(demand, "resources", fields.names(demand.resources, "resources"))
    if demand.pinned is not None:
        store(demand, "pinned", as_record(Pin, demand.pinned, "pinned"))


def _windows(release: int | None, deadline: int | None, windows: object) -> tuple[Window, ...]:
    if windows is None:
        if release is None or deadline is None:
            missing = "release" if release is None else "deadline"
            raise InputError(f"{missing} is missing; give release and deadline, or windows")
        return (Window(release, deadline),)
    if release is not None or deadline is not None:
        raise InputError("it has both windows and a release or deadline; give one or the other")
    return as_records(Window, windows, "window")
