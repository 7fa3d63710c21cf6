"""Reads a table's resources column: which timelines there are, and which of them each row may use.

A name matches whatever its letter case, unless both spellings are declared, and one given by --resource is taken as it
is. What looks like a list with another separator is an error. Small numbers under `Rooms` or `Machines` may be a count,
so if they would fit the capacity, --column must choose.
"""

import re
from collections import Counter
from collections.abc import Collection

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, plain, suggestion
from edgewise.files.flags import column_flag
from edgewise.files.tables.headers import header_key, header_words
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table, names_in
from edgewise.files.tables.values.cells import Column, listing, loose_key, natural_order
from edgewise.results.wording import counted

_ONLY_RESOURCE = "resource"
_ANY = re.compile(r"\*|any(?:where| one| room| machine| resource)?|either|whichever|no preference")
_UNSTATED = re.compile(
    r"all(?: rooms| machines| resources)?|tb[acd]|t\.b\.[acd]|n/?a|#n/a|n\.a|nan|null|none|\(none\)|\(blank\)|"
    r"unassigned|not assigned|unallocated|unknown|to be (?:decided|determined|confirmed|announced|assigned)|[-–—?]+"
)
_STRONG_JOINT = re.compile(r"[,;\n]")
_WEAK_JOINT = re.compile(r"[/&+]| and |\s", re.IGNORECASE)
_MOST_COUNTED = 20


def means_any(name: str) -> bool:
    """Whether the word stands in place of a resource's name, as `any` or `TBD` do."""
    return bool(_ANY.fullmatch(loose_key(name)) or _UNSTATED.fullmatch(loose_key(name)))


def read_resources(table: Table, options: ReadOptions) -> tuple[dict[str, Exact], list[tuple[str, ...] | None]]:
    """Each timeline's capacity, and the names that each row allows; None allows all."""
    meant: dict[str, str | None] = {}
    access: list[tuple[str, ...] | None] = [None] * len(table.rows)
    if "resources" in table.columns:
        (column,) = table.columns["resources"]
        _doubt_counts(table, column, options)
        column = column.rewritten(lambda cell: cell if cell in options.resources else re.sub(" or ", "|", cell))
        meant = _meanings(table, column, options)

        def allowed(cell: str) -> tuple[str, ...] | None:
            names = [meant[name] for name in names_in(cell)]
            return None if None in names else tuple(filter(None, names)) or None

        access = column.read(allowed)
    default = 1 if options.capacity is None else options.capacity
    named = sorted(set(filter(None, meant.values())), key=natural_order)
    if not options.resources:
        found = f"The table names {counted(len(named), 'resource')} ({listing(map(quoted, named))})"
        table.notes.append(
            f"{found if named else 'There is one resource'}, of capacity {plain(default)}; "
            "--resource NAME=CAPACITY sets others."
        )
    capacities = options.resources or dict.fromkeys(named or [_ONLY_RESOURCE])
    return {name: default if each is None else each for name, each in capacities.items()}, access


def _is_plural(column: Column) -> bool:
    return header_key(column.header).endswith("s")


def _doubt_counts(table: Table, column: Column, options: ReadOptions) -> None:
    """Under `Rooms`, small numbers may say how many are wanted, and not which."""
    cells = set(column.cells) - {""}
    is_counted = "#" in column.header or not {"count", "number", "qty"}.isdisjoint(header_words(column.header))
    if "resources" in options.columns or cells <= {"1"} or not cells.isdisjoint(options.resources):
        return
    if not (_is_plural(column) and all(cell.isdecimal() and len(cell) < 5 for cell in cells)):
        return
    largest = max(filter(None, (options.capacity, *options.resources.values())), default=0)
    fits = min(map(int, cells)) <= largest > 1 and "height" not in table.columns
    doubt = (
        f"column {quoted(column.header)} could count how many a row needs ({column_flag('height', column.header)}) "
        f"or name which it may use ({column_flag('resources', column.header)})"
    )
    if is_counted or (fits and header_key(column.header) != "resources"):
        raise InputError(f"{doubt}; give one of those options")
    if fits or (max(map(int, cells)) <= _MOST_COUNTED and header_key(column.header) != "resources"):
        table.notes.warn(f"The {doubt}, and was read as names.")


def _meanings(table: Table, column: Column, options: ReadOptions) -> dict[str, str | None]:
    """The resource that each name in the column means: the one of --resource, its commonest spelling, or any."""
    uses = Counter(name for cell in column.cells for name in names_in(cell))
    spellings: dict[str, list[str]] = {}
    for name in options.resources or dict(uses.most_common()):
        spellings.setdefault(loose_key(name), []).append(name)
    lists = _lists(uses.keys() - options.resources.keys(), spellings.keys(), _is_plural(column))
    meant: dict[str, str | None] = {}
    for name in uses:
        alike, complaint = spellings.get(loose_key(name), []), ""
        if name in options.resources:
            alike = [name]
        elif means_any(name) and not (options.resources and alike):
            meant[name] = None
            note = f"{quoted(name)} in {quoted(column.header)} allows any resource"
            if _ANY.fullmatch(loose_key(name)):
                table.notes.add(f"{note}.")
            elif len(table.notes.warnings) < 20:
                table.notes.warn(f"{note}; if it is a name, list the resources with --resource.")
            continue
        elif name in lists:
            complaint = (
                f"{quoted(name)} looks like several resources; separate them with | if any one of them will do, "
                "or give --resource if it is one name"
            )
        elif options.resources and len(alike) != 1:
            complaint = f"no --resource gives {quoted(name)}, so add one{suggestion(name, options.resources)}"
        if complaint:
            raise column.error(next(at for at, cell in column.filled() if name in names_in(cell)), complaint)
        meant[name] = alike[0]
    if not options.resources and (joined := [quoted(name) for name in uses if _may_be_list(name, spellings)]):
        table.notes.warn(f"Read {listing(joined, 3)} as one resource each; separate several with |.")
    if respelled := [
        f"{quoted(name)} as {quoted(other)}" for name, other in meant.items() if other not in (name, None)
    ]:
        table.notes.append(f"Read {listing(respelled, 3)}; a --resource for each spelling keeps them apart.")
    return meant


def _parts(name: str, joint: re.Pattern[str]) -> list[str]:
    return [key for part in joint.split(name) if (key := loose_key(part.strip(" []{}'\"")))]


def _may_be_list(name: str, known: Collection[str]) -> bool:
    return "," in name or any(part in known and part != loose_key(name) for part in _parts(name, re.compile("[/&+]")))


def _lists(names: Collection[str], known: Collection[str], is_plural: bool) -> set[str]:
    """The names that are lists. `Hall, east` need not be, unless a part is a name too, or changes its place."""
    lists = {name for name in names if ";" in name or ("," in name and (is_plural or name.startswith("[")))}
    places: dict[str, set[int]] = {}
    by_parts: dict[frozenset[str], set[tuple[str, ...]]] = {}
    for name in names:
        for place, part in enumerate(_parts(name, _STRONG_JOINT)):
            places.setdefault(part, set()).add(place)
        if re.search("[/&+]", name):
            by_parts.setdefault(frozenset(parts := _parts(name, _WEAK_JOINT)), set()).add(tuple(parts))
    for name in names:
        strong, weak = _parts(name, _STRONG_JOINT), _parts(name, _WEAK_JOINT)
        phrases = _parts(name, re.compile(r"[/&+]| and ", re.IGNORECASE))
        if (
            (len(strong) > 1 and any(part in known or len(places[part]) > 1 for part in strong))
            or any(len(parts) > 1 and all(part in known for part in parts) for parts in (weak, phrases))
            or (len(by_parts.get(frozenset(weak), ())) > 1 and not all(map(str.isdigit, weak)))
        ):
            lists.add(name)
    return lists
