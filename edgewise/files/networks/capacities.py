"""Gives each link its own capacity, from the attribute that --edge-capacity names."""

import re
import shlex
from collections.abc import Mapping
from fractions import Fraction

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, plain, suggestion
from edgewise.files.networks.network import Network
from edgewise.files.notes import Notes
from edgewise.files.tables.headers import header_keywords
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.values.cells import Column, loose_key
from edgewise.files.tables.values.numerals import (
    Numerals,
    bit_rate,
    int_if_whole,
    values_if_number,
    without_bit_rate,
    without_labels,
)
from edgewise.results.wording import counted

_CAPACITY_WORDS = {"capacity", "cap", "bandwidth", "bw", "speed", "rate", "mbps", "gbps", "throughput"}
_UNSTATED = {"", "-", "n/a", "na", "nan", "none", "null", "unknown", "?"}


@attrs.frozen(eq=False)
class _EdgeValues(Column):
    """An attribute's value on each edge, read as a column is. Messages name the edge."""

    edges: list[tuple[str, str]] = attrs.field(factory=list)

    def address(self, at: int) -> str:
        """The edge at this index."""
        return "the edge {} – {}".format(*map(quoted, self.edges[at]))

    def error(self, at: int, complaint: object) -> InputError:
        """An error that names the edge at this index."""
        return InputError(f"{quoted(self.header)} of {self.address(at)}: {complaint}")


def link_capacities(
    network: Network, names: Mapping[str, str], unit: int | None, options: ReadOptions, notes: Notes
) -> tuple[Exact, dict[frozenset[str], Exact]]:
    """The capacity of a link that states none, and that of each link that does, by the `names` of its ends.

    If the heights have a `unit`, in bits a second, speeds are converted to it.
    """
    usual = 1 if options.capacity is None else options.capacity
    if not network.capacity_name:
        _warn_of_unread(network, usual, notes)
        return usual, {}
    edges = [(names[source], names[target]) for source, target in network.edges]
    by_direction: dict[tuple[str, ...], Exact] = {}
    parallel = set()
    for edge, value in zip(edges, _values(network, edges, unit, options, notes), strict=True):
        if value is not None and edge[0] != edge[1]:
            key = edge if network.is_directed or network.is_symmetric else tuple(sorted(edge))
            if key in by_direction:
                parallel.add(frozenset(edge))
            by_direction[key] = max(value, by_direction.get(key, value))
    stated: dict[frozenset[str], Exact] = {}
    for key, value in by_direction.items():
        if stated.setdefault(frozenset(key), value) != value:
            stated[frozenset(key)] = min(value, stated[frozenset(key)])
            notes.warn("Where the two directions of a link differ in capacity, it has the smaller both ways.")
    notes.append(f"Each link has the capacity in {quoted(network.capacity_name)}.")
    if parallel:
        notes.warn(
            f"Parallel links join {counted(len(parallel), 'pair')} of vertices, which have the largest of their "
            "capacities, since a demand is not split; to use the sum, write it on one link."
        )
    if unstated := {frozenset(edge) for edge in edges if edge[0] != edge[1]}.difference(stated):
        links = f"{counted(len(unstated), 'link')} with no stated capacity"
        if options.capacity is None:
            usual = min(filter(None, stated.values()), default=usual)
            notes.warn(f"Gave {links} the least that is stated, {plain(usual)}; --capacity sets another.")
        else:
            notes.append(f"Gave {links} that of --capacity, {plain(usual)}.")
    return usual, stated


def _values(
    network: Network, edges: list[tuple[str, str]], unit: int | None, options: ReadOptions, notes: Notes
) -> list[Exact | None]:
    name = network.capacity_name or ""
    cells = ["" if cell.lower() in _UNSTATED else cell for cell in network.capacities]
    if edges and not any(cells):
        numbered = all(map(str.isdigit, network.attributes)) and network.attributes
        mend = "; without a header, give the column's number, as in --edge-capacity 3" if numbered else ""
        raise InputError(f"no edge has a value for {quoted(name)}{mend or suggestion(name, network.attributes)}")
    for other, values in network.attributes.items():
        if len(values) > 1 and re.fullmatch(rf"{re.escape(loose_key(name))}[ _]?units?", loose_key(other)):
            others = [each for each in _likely_capacities(network) if loose_key(each) != loose_key(name)]
            mend = f"give --edge-capacity {shlex.quote(others[0])}" if others else "write all in one unit"
            raise InputError(f"{quoted(name)} is in different units, as {quoted(other)} shows; {mend}")
    rates = {cell: bit_rate(cell) or bit_rate(name) for cell in set(cells) - {""}} if unit else {}
    scales = None
    if unit and rates and all(rates.values()):
        scales, cells = [Fraction(rates.get(cell) or 0, unit) for cell in cells], list(map(without_bit_rate, cells))
    column = without_labels(_EdgeValues(name, 0, cells, range(len(cells)), edges), notes)
    amounts = Numerals(options.decimal, [column], False, notes).read(column)
    for at, amount in enumerate(amounts):
        if amount is not None and amount < 0:
            raise column.error(at, f"the capacity is {plain(amount)}; it must be zero or more, or empty")
    if scales is None or set(scales) <= {0, 1}:
        return amounts
    notes.append("The links' speeds were converted to the unit of the heights.")
    return [amount and int_if_whole(amount * scale) for amount, scale in zip(amounts, scales, strict=True)]


def _likely_capacities(network: Network) -> list[str]:
    """The attributes that hold numbers under a name for a capacity. One in a single unit, as LinkSpeedRaw, is first."""
    names = [
        name
        for name, values in network.attributes.items()
        if _CAPACITY_WORDS & header_keywords(name) and any(value[:1].isdigit() for value in values)
    ]
    return sorted(names, key=lambda name: "raw" not in header_keywords(name))


def _warn_of_unread(network: Network, usual: Exact, notes: Notes) -> None:
    for name in _likely_capacities(network):
        if any(usual not in values_if_number(value).values() for value in network.attributes[name]):
            word = shlex.quote(name)
            notes.warn(f"Ignored the edges' {quoted(name)}; to give each link its own, give --edge-capacity {word}.")
            return
