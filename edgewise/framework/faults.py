"""Fault plans, as users write them. docs/faults.md has the failure model."""

from collections.abc import Collection, Container, Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.arguments import check_range
from edgewise.files.disk import PathLike, naming
from edgewise.files.documents import read_json, record, versioned, write_json
from edgewise.files.outage_entries import outage_from_entry, outage_to_entry
from edgewise.outages import (
    CONTROLLER,
    DECISIONS,
    OUTAGE_LISTS,
    Crash,
    Cut,
    Outage,
    Partition,
    as_tuple,
    check_count,
    check_flag,
)
from transport.faults import plan
from transport.faults.plan import CONTROLLER_ADDRESS, FateFunction, FaultPlan

FORMAT = 2
"""The newest format. It adds cuts, a crash's `after`, and the controller."""

_CHANCES = ("drop", "duplicate", "delay", "reorder", "recover", "patience")


@attrs.frozen(kw_only=True, repr=False)
class Faults:
    """What goes wrong in a run.

    Attributes:
        drop: The chance that a transmission is lost.
        duplicate: The chance that it comes twice.
        delay: The most ticks that it takes.
        reorder: Whether a later one may overtake it. That implies a delay of at least 1.
        recover: With False, the faults reach the protocol.
        partitions: Groups that are cut off from the rest.
        crashes: Processors, or the controller, whose task and memory are discarded, awake or asleep.
        cuts: On a graph, edges that let nothing pass.
        patience: The ticks of silence after which a processor or a cut edge is lost. By default, four times the sum of
            the plan's passing outages, plus enough tries that loss alone goes unanswered less than once in 10¹². That
            covers a `drop` of up to 0.999; above it the links count as dead. A fate function adds 10,000.
        fate: Gets each `Transmission`, and returns a `Fate`, or None to leave it to the chances. It may keep state.
            With several workers only the first calls it, in the order that one process would. Each worker then
            simulates every link, and local workers call a copy, so your own variables do not change.
    """

    drop: float = 0.0
    duplicate: float = 0.0
    delay: int = 0
    reorder: bool = False
    recover: bool = True
    partitions: Sequence[Partition] = ()
    crashes: Sequence[Crash] = ()
    cuts: Sequence[Cut] = ()
    patience: int | None = None
    fate: FateFunction | None = None

    def __attrs_post_init__(self) -> None:
        for chance in ("drop", "duplicate"):
            value = getattr(self, chance)
            value = float(value) if isinstance(value, Decimal) else value
            check_range(f"the chance {chance}", value, 0, 1)
            object.__setattr__(self, chance, float(value))
        check_count(self, "delay")
        check_count(self, "patience", optional=True)
        check_flag("reorder", self.reorder)
        check_flag("recover", self.recover)
        for field, kind in OUTAGE_LISTS.items():
            object.__setattr__(self, field, tuple(_records(kind, as_tuple(getattr(self, field), field))))
        if self.fate is not None and not callable(self.fate):
            raise InputError(f"fate must be a function, not {quoted(self.fate)}")

    def __repr__(self) -> str:
        values = {field: getattr(self, field.name) for field in attrs.fields(Faults)}
        given = {field.name: value for field, value in values.items() if value != field.default}
        words = (f"{name}={list(value) if name in OUTAGE_LISTS else value!r}" for name, value in given.items())
        return f"Faults({', '.join(words)})"

    @property
    def outages(self) -> tuple[Outage, ...]:
        """The crashes, the partitions and the cuts."""
        return (*self.crashes, *self.partitions, *self.cuts)

    def to_document(self) -> dict[str, Any]:
        """The plan as its file holds it, in the lowest format that can. A fate function is code, and is left out."""
        newer = self.cuts or any(each.after or each.demand is CONTROLLER for each in self.crashes)
        document: dict[str, Any] = {"format": FORMAT if newer else 1}
        for name, value in attrs.asdict(self, recurse=False).items():
            if name != "fate" and value is not None and (value or name != "cuts"):
                document[name] = list(map(outage_to_entry, value)) if name in OUTAGE_LISTS else value
        return document

    def addressed(
        self, names: Mapping[int, Hashable], adjacency: Mapping[int, Collection[int]] | None = None
    ) -> FaultPlan:
        """The plan for the transport, given each address's name and, in a run on a graph, its neighbours."""
        addresses = {name: address for address, name in names.items()}
        outages: list[plan.Outage] = []
        lists: list[Sequence[Outage]] = [self.partitions, self.crashes, self.cuts]
        for each in lists:
            for number, outage in enumerate(each, 1):
                try:
                    outages += addressed_outages(outage, number, addresses, adjacency)
                except InputError as error:
                    raise InputError(f"the fault plan's {outage.kind} number {number} {error}") from None
        chances = {name: getattr(self, name) for name in _CHANCES}
        return FaultPlan(**chances, outages=outages, fate=self.fate, names=names if self.fate else {})


def addressed_outages(
    outage: Outage, number: int, addresses: Mapping[Hashable, int], adjacency: Mapping[int, Collection[int]] | None
) -> list[plan.Outage]:
    """The transport's outages for the plan's `number`th of its kind. A complaint is a sentence less its subject."""
    when, source = (outage.round, outage.ticks), (outage.kind, number)

    def find(name: Hashable) -> int:
        try:
            return addresses[name]
        except (KeyError, TypeError):
            hint = suggestion(name, addresses)
            if str(name).lower().endswith("controller"):
                hint = '; the phase controller is edgewise.CONTROLLER, and in a file {"controller": true}'
            what = "demand" if adjacency is None else "vertex"
            raise InputError(f"names the unknown {what} {quoted(name)}{hint}") from None

    if isinstance(outage, Partition):
        kind = plan.ONE_WAY if outage.one_way else plan.PARTITION
        return [plan.Outage(kind, find(name), *when, source) for name in outage.demands]
    if isinstance(outage, Cut):
        if adjacency is None:
            raise InputError("needs a graph, as in simulate and run_mis; to cut processors off, use a partition")
        a, b = find(outage.a), find(outage.b)
        if b not in adjacency[a]:
            raise InputError(f"names {quoted(outage.a)} and {quoted(outage.b)}, which are not neighbours")
        return [plan.Outage(plan.ONE_WAY_CUT if outage.one_way else plan.CUT, a, *when, source, peer=b)]
    if adjacency is not None and outage.demand is CONTROLLER:
        raise InputError("names the controller, and a run on a graph has none")
    if adjacency is not None and outage.after in DECISIONS:
        raise InputError(f"waits for a {outage.after}, and a run on a graph has none; name a call, such as 'exchange'")
    address = CONTROLLER_ADDRESS if outage.demand is CONTROLLER else find(outage.demand)
    return [plan.Outage(plan.CRASH, address, *when, source, after=outage.after)]


def unfired(faults: Faults | None, fired: Container[Hashable]) -> tuple[Outage, ...]:
    """The plan's outages that never struck, given the sources of those that did."""
    lists = [getattr(faults, field) for field in OUTAGE_LISTS] if faults else []
    return tuple(each for some in lists for number, each in enumerate(some, 1) if (each.kind, number) not in fired)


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
        return Faults(**record(versioned(read_json(path), "fault plan", FORMAT), (), (*_CHANCES, *OUTAGE_LISTS)))


def write_faults(faults: Faults, path: PathLike) -> None:
    """Write a fault plan file. A plan with a fate function has none."""
    if faults.fate:
        raise InputError(f"{path}: a plan with a fate function cannot be written, as a data file never holds code")
    write_json(path, faults.to_document())


def _records(kind: type[Outage], entries: Sequence[Any]) -> Iterator[Outage]:
    """Each entry may be the record itself, or a mapping as in the file."""
    for number, entry in enumerate(entries, 1):
        try:
            yield entry if isinstance(entry, kind) else outage_from_entry(kind, entry)
        except InputError as error:
            raise InputError(f"{kind.kind} number {number}: {error}") from None
