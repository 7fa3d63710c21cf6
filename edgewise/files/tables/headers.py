"""Decides which column holds which field, from the headers and --column."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, suggestion
from edgewise.files.tables.values.cells import column_letters, listing
from edgewise.files.tables.values.durations import UNITS

LINE_FIELDS = ("id", "release", "deadline", "duration", "profit", "height", "resources")
TREE_FIELDS = ("id", "source", "target", "profit", "height", "resources")
TIME_FIELDS = ("release", "deadline", "duration")


def _with_endings(stems: str) -> str:
    endings = ("", "time", "date", "datetime", "timestamp", "at")
    return " ".join(stem + ending for stem in stems.split() for ending in endings)


# For each field, the headers that mean it, best first. Two columns of one rank are a tie for the user to break.
_SYNONYMS = {
    "id": (
        "id",
        "jobid taskid demandid requestid bookingid orderid flowid identifier",
        "job task request booking order flow jobname taskname",
        "name",
    ),
    "release": (
        "release",
        _with_endings("release earliest earlieststart windowstart ready") + " notbefore availablefrom",
        _with_endings("start starts begin from arrival checkin"),
    ),
    "deadline": (
        "deadline",
        _with_endings("deadline due latest latestend latestfinish windowend") + " notafter",
        _with_endings("end ends finish stop to until departure checkout"),
    ),
    "duration": ("duration", "length runtime processingtime", "seconds minutes hours days nights"),
    "source": ("source", "from src origin sourcenode fromnode", "start"),
    "target": ("target", "to dst dest destination sink targetnode tonode", "end"),
    "profit": ("profit", "value revenue reward benefit", "price"),
    "height": ("height", "size load bandwidth traffic", "quantity units"),
    "resources": ("resources", "resource", "machine machines room rooms network networks"),
}
_RANKS = {
    field: {word: rank for rank, words in enumerate(ranks) for word in words.split()}
    for field, ranks in _SYNONYMS.items()
}
# Headers that people use for either of two fields.
AMBIGUOUS_HEADERS = {"weight": ("profit", "height"), "demand": ("id", "height")}
_QUALIFIERS = {"in", "utc", "local", "eur", "usd", "gbp", "chf", "kbps", "mbps", "gbps", *UNITS}
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LONGEST_HEADER = 200


@attrs.define
class HeaderMatch:
    """What a row's cells mean if it is the header. A field's terms add up; each is a column's index, or a constant."""

    headers: Sequence[str]
    terms: dict[str, list[int | str]] = attrs.field(factory=dict)
    complaints: list[str] = attrs.field(factory=list)
    # Fields with a column, counting those that are still tied.
    found: set[str] = attrs.field(factory=set)

    @property
    def is_enough(self) -> bool:
        """Whether the fields found are enough to describe a demand."""
        return len(self.found.intersection(TIME_FIELDS)) >= 2 or self.found >= {"source", "target"}

    @property
    def unused(self) -> list[int]:
        """The indexes of the columns that hold no field."""
        used = {term for terms in self.terms.values() for term in terms}
        return [index for index in range(len(self.headers)) if index not in used]


def header_key(header: str) -> str:
    """The header without case, spaces, punctuation, or a trailing unit: `Start_Time (UTC)` is `starttime`."""
    words = _words(_BRACKETED.sub(" ", header[:_LONGEST_HEADER]))
    while len(words) > 1 and words[-1] in _QUALIFIERS and words[-2:] != ["check", "in"]:
        words.pop()
    return "".join(words)


def header_unit(header: str) -> Exact | None:
    """The unit, in seconds, that ends a header such as `duration (min)`."""
    words = _words(header[:_LONGEST_HEADER])
    return UNITS.get(words[-1]) if words and len("".join(words)) > 1 else None


def field_named(word: str, fields: Sequence[str]) -> str | None:
    """The one of `fields` that the word names, itself or as a synonym."""
    key = header_key(word)
    return next((field for field in fields if key in _RANKS[field]), None)


def match_headers(headers: Sequence[str], fields: Sequence[str], chosen: Mapping[str, str]) -> HeaderMatch:
    """Match a row's cells to `fields`: by the headers that --column has `chosen`, and else by synonyms."""
    match = HeaderMatch(headers)
    for field, wanted in chosen.items():
        try:
            if wanted:
                match.terms[field] = _terms(field, wanted, headers)
                match.found.add(field)
        except InputError as error:
            match.complaints.append(f"--column {field}={wanted}: {error}")
    keys = {index: header_key(headers[index]) for index in match.unused if headers[index]}
    for field in fields:
        ranks = {index: _RANKS[field][key] for index, key in keys.items() if key in _RANKS[field]}
        if field in chosen or not ranks:
            continue
        least = min(ranks.values())
        best = sorted((index for index in ranks if ranks[index] == least), key=lambda at: keys[at].endswith("time"))
        match.found.add(field)
        if len(best) == 1 or (len(best) == 2 and _are_date_and_time(keys[best[0]], keys[best[1]])):
            match.terms[field] = list(best)
        else:
            rivals = listing(f"{quoted(headers[index])} (column {column_letters(index)})" for index in best)
            same = len({headers[index] for index in best}) == 1
            mend = "rename one" if same else f"choose with --column {field}=HEADER"
            match.complaints.append(f"{field} could be any of {rivals}; {mend}")
    return match


def _are_date_and_time(first: str, second: str) -> bool:
    return first.endswith("date") and second == first.removesuffix("date") + "time"


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold())


def _terms(field: str, wanted: str, headers: Sequence[str]) -> list[int | str]:
    if (index := _find(wanted, headers)) is not None:
        return [index]
    adds_up = field in (*TIME_FIELDS, "profit", "height")
    terms: list[int | str] = []
    for part in map(str.strip, wanted.split("+") if adds_up else [wanted]):
        if (index := _find(part, headers)) is not None:
            terms.append(index)
        elif adds_up and part[:1].isdigit():
            terms.append(part)
        else:
            raise InputError(f"there is no column {quoted(part)}{suggestion(part, filter(None, headers))}")
    return terms


def _find(wanted: str, headers: Sequence[str]) -> int | None:
    found = [index for index, header in enumerate(headers) if header and header == wanted]
    if not found and "+" not in wanted and (key := "".join(_words(wanted))):
        found = [index for index, header in enumerate(headers) if "".join(_words(header[:_LONGEST_HEADER])) == key]
    if len(found) > 1:
        raise InputError(f"columns {listing(map(column_letters, found))} all have that header; rename one")
    return found[0] if found else None
