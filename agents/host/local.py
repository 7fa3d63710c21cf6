"""One process's share of a scheduling run. A host adds up broadcasts and lets the idle sleep; it decides nothing."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

from agents.framework.runtime import RunContext
from agents.host.alarms import Alarms
from agents.host.inputs import LocalInputs
from agents.host.resource_state import Booked, ResourceState
from algorithms.arrays import Floats, Ints
from algorithms.primal_dual.parameters import Parameters
from transport.clock import Traffic
from transport.cluster import hosts

_Part = TypeVar("_Part")
_Post = TypeVar("_Post")
_Time = TypeVar("_Time", int, tuple[int, ...])

Readings: TypeAlias = dict[int, Any]
"""What the broadcasts add up to along some of a processor's own instances, by row."""

NO_READINGS: Readings = {}


class LocalHost:
    """Keeps what every phase needs. `processors` are those that live here, and `rows` are their instances.

    `woken` are those that have had work. Until the host `has_schedule`, setting `stop` ends the run with an error. From
    then on it is for the controller to heed.
    """

    def __init__(
        self, inputs: LocalInputs, parameters: Parameters, processors: Sequence[int], rows: Ints, context: RunContext
    ) -> None:
        self.inputs, self.instances, self.parameters = inputs, inputs.instances, parameters
        self.processors, self.rows, self._cluster = processors, rows, context.cluster
        self.stop, self.has_schedule = context.stop, False
        self.resources, self.alarms = ResourceState(self.instances), Alarms(self.instances.demand_count, processors)
        self.woken: set[int] = set()
        self._heard: defaultdict[type, list[tuple[int, Any]]] = defaultdict(list)
        self._parts: dict[Callable[..., Any], Any] = {}

    def hear(self, traffic: Traffic) -> None:
        """Take in a round's broadcasts and alarms."""
        for sender, _, post in traffic.posts:
            self._heard[type(post)].append((sender, post))
        if bookings := self.take(Booked):
            own = [post for sender, post in bookings if self.is_here(sender)] if self._cluster.size > 1 else None
            self.resources.hear([post for _, post in bookings], own)
        self.alarms.set(traffic.alarms)

    def take(self, kind: type[_Post]) -> list[tuple[int, _Post]]:
        """The broadcasts of this kind since the last call, each with its sender."""
        return self._heard.pop(kind, [])

    def part(self, kind: Callable[["LocalHost"], _Part]) -> _Part:
        """This host's one ledger or wake index of a kind that a phase defines. It is built on first use."""
        if kind not in self._parts:
            self._parts[kind] = kind(self)
        part: _Part = self._parts[kind]
        return part

    def is_here(self, processor: int) -> bool:
        """Whether the processor belongs to this rank."""
        return hosts(self._cluster, processor)

    def gather(self, item: _Part) -> list[_Part]:
        """What the hosts of all ranks give."""
        return self._cluster.gather(item)

    def earliest(self, time: _Time | None) -> _Time | None:
        """The least of the times that the hosts of all ranks give. None stands for never."""
        return min((each for each in self.gather(time) if each is not None), default=None)

    def highest(self, values: Floats) -> Floats:
        """On the first rank, each entry's highest value on any rank: that of a rank that has heard all its raises."""
        flat, places = values.flatten(), np.flatnonzero(values)
        parcels = [(places, flat[places]), *[None] * (self._cluster.size - 1)]
        for places, theirs in self._cluster.exchange(parcels)[0]:
            flat[places] = np.maximum(flat[places], theirs)
        return flat.reshape(values.shape)

    def everybody(self) -> dict[int, Readings]:
        """Wake all processors, with nothing to read."""
        return dict.fromkeys(self.processors, NO_READINGS)

    def by_owner(self, rows: Ints, values: Sequence[Any]) -> dict[int, Readings]:
        """Wake the owners of these rows, given in ascending order, each with its own rows' values."""
        woken: dict[int, Readings] = {}
        for owner, row, value in zip(self.instances.demand[rows].tolist(), rows.tolist(), values, strict=True):
            if owner in woken:
                woken[owner][row] = value
            else:
                woken[owner] = {row: value}
        return woken
