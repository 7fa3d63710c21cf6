"""Fault plans, as users write them. docs/faults.md has the failure model."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.arguments import check_range, checked_integer
from edgewise.files.disk import PathLike, naming, write_whole
from edgewise.files.documents import read_json, record, to_json, versioned
from transport.faults.plan import CRASH, ONE_WAY, PARTITION, FateFunction, FaultPlan, Outage

FORMAT = 1

# Simulated time meets floats, in delays and in "for good".
_MOST_TICKS = 10**15


@attrs.frozen
class Crash:
    """The demand's processor crashes as `round` begins, and restarts `ticks` later; with no `ticks`, never."""

    demand: Hashable
    round: int = 0
    ticks: int | None = None

    def __attrs_post_init__(self) -> None:
        _check_timing(self)


@attrs.frozen
class Partition:
    """These processors are cut off from the rest as `round` begins, for `ticks` or for good.

    With `one_way` they still hear, but are not heard.
    """

    demands: Sequence[Hashable]
    round: int = 0
    ticks: int | None = None
    one_way: bool = False

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "demands", _listed(self.demands, "demands"))
        _check_timing(self)
        _check_flag("one_way", self.one_way)


@attrs.frozen(kw_only=True)
class Faults:
    """What goes wrong in a run.

    `drop` and `duplicate` are chances per transmission, `delay` is the most ticks that one takes, and with `reorder`
    a later one may overtake it. `fate` decides for each transmission before the chances do. A processor that is silent
    for `patience` ticks is lost; by default that outlasts every passing fault of the plan. With `recover` off, the
    faults reach the protocol.
    """

    drop: float = 0.0
    duplicate: float = 0.0
    delay: int = 0
    reorder: bool = False
    recover: bool = True
    partitions: Sequence[Partition] = ()
    crashes: Sequence[Crash] = ()
    patience: int | None = None
    fate: FateFunction | None = None

    def __attrs_post_init__(self) -> None:
        for chance in ("drop", "duplicate"):
            value = getattr(self, chance)
            value = float(value) if isinstance(value, Decimal) else value
            check_range(f"the chance {chance}", value, 0, 1)
            object.__setattr__(self, chance, float(value))
        _check_count(self, "delay")
        if self.patience is not None:
            _check_count(self, "patience")
        _check_flag("reorder", self.reorder)
        _check_flag("recover", self.recover)
        object.__setattr__(self, "partitions", _records(Partition, self.partitions, "partitions", "demands"))
        object.__setattr__(self, "crashes", _records(Crash, self.crashes, "crashes", "demand"))
        if self.fate is not None and not callable(self.fate):
            raise InputError(f"fate must be a function, not {quoted(self.fate)}")

    def to_document(self) -> dict[str, Any]:
        """The plan as its file holds it. A fate function is code, and is left out."""
        document = attrs.asdict(self, filter=lambda field, value: field.name != "fate" and value is not None)
        partitions = [each | {"demands": list(each["demands"])} for each in document["partitions"]]
        return {"format": FORMAT, **document, "partitions": partitions, "crashes": list(document["crashes"])}

    def addressed(self, names: Mapping[int, Hashable]) -> FaultPlan:
        """The plan for the transport, given each address's name."""
        addresses = {name: address for address, name in names.items()}

        def find(name: Hashable, place: str) -> int:
            if not isinstance(name, Hashable) or name not in addresses:
                raise InputError(f"{place} names the unknown demand {quoted(name)}{suggestion(name, addresses)}")
            return addresses[name]

        outages = [
            Outage(
                ONE_WAY if each.one_way else PARTITION,
                find(name, f"the fault plan's partition number {number}"),
                each.round,
                each.ticks,
            )
            for number, each in enumerate(self.partitions, 1)
            for name in each.demands
        ] + [
            Outage(CRASH, find(each.demand, f"the fault plan's crash number {number}"), each.round, each.ticks)
            for number, each in enumerate(self.crashes, 1)
        ]
        shared = {
            name: value
            for name, value in attrs.asdict(self, recurse=False).items()
            if name not in ("partitions", "crashes")
        }
        return FaultPlan(**shared, outages=outages, names=names if self.fate else {})


def as_faults(faults: Faults | FateFunction | None) -> Faults | None:
    """The plan for a `faults` argument, which may be a bare fate function."""
    if faults is None or isinstance(faults, Faults):
        return faults
    if not callable(faults):
        raise InputError(f"faults must be a Faults or a function, not {quoted(faults)}; read_faults reads a plan file")
    return Faults(fate=faults)


def read_faults(path: PathLike) -> Faults:
    """Read a fault plan file."""
    with naming(path):
        keys = [name for name in attrs.fields_dict(Faults) if name != "fate"]
        return Faults(**record(versioned(read_json(path), "fault plan", FORMAT), (), keys))


def write_faults(faults: Faults, path: PathLike) -> None:
    """Write a fault plan file. A plan with a fate function has none."""
    if faults.fate:
        raise InputError(f"{path}: a plan with a fate function cannot be written, as a data file never holds code")
    write_whole(path, to_json(faults.to_document()))


_Record = TypeVar("_Record", Crash, Partition)


def _records(kind: type[_Record], entries: object, field: str, required: str) -> tuple[_Record, ...]:
    """Each entry may be the record itself, or a mapping as in the file."""
    records = []
    for number, entry in enumerate(_listed(entries, field), 1):
        try:
            optional = [name for name in attrs.fields_dict(kind) if name != required]
            records.append(entry if isinstance(entry, kind) else kind(**record(entry, [required], optional)))
        except InputError as error:
            raise InputError(f"{kind.__name__.lower()} number {number}: {error}") from None
    return tuple(records)


def _listed(values: object, field: str) -> tuple[Any, ...]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{field} must be a list, not {quoted(values)}")
    return tuple(values)


def _check_timing(outage: Crash | Partition) -> None:
    _check_count(outage, "round")
    if outage.ticks is not None:
        _check_count(outage, "ticks")


def _check_count(owner: object, field: str) -> None:
    count = checked_integer(field, getattr(owner, field), least=0)
    if count > _MOST_TICKS:
        raise InputError(f"{field} is {quoted(count)}; it must be at most {_MOST_TICKS:.0e}")
    object.__setattr__(owner, field, count)


def _check_flag(field: str, value: object) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{field} must be true or false, not {quoted(value)}")
