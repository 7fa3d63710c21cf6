"""Decides which column holds which field, from the headers and --column.

Where names and synonyms are not enough, a short header with a telling word will do, as `Planned start`. `weight` may be
the profit or the height, and `demand` the id or the height. Each takes the meaning that no other column has; if both
are open, --column must choose. Without a deadline, a `latest start` plus the duration is the deadline.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import pairwise

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact, suggestion
from edgewise.files.tables.values.cells import column_letters, listing
from edgewise.files.tables.values.durations import UNITS
from edgewise.files.tables.values.zones import zone_named

LINE_FIELDS = ("id", "release", "deadline", "duration", "profit", "height", "resources", "pinned")
TREE_FIELDS = ("id", "source", "target", "profit", "height", "resources", "pinned")
PERIOD_FIELDS = ("release", "deadline", "duration", "capacity", "resources")
TIME_FIELDS = ("release", "deadline", "duration")
POINT_FIELDS = ("release", "deadline")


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
    "capacity": ("capacity", "cap available newcapacity remainingcapacity", "units"),
    "pinned": ("pinned", "pin fixed locked"),
}
# Where the headers above are not enough, a short header will do that has one of these words, as `Planned start`.
KEYWORDS = {
    field: set(words.split())
    for field, words in {
        "release": "start starts started starting begin begins from since release earliest arrival arrive checkin "
        "pickup dtstart aos firstday firstnight",
        "deadline": "end ends ended ending finish stop to until till deadline due latest departure depart checkout "
        "return dropoff dtend los lastday lastnight",
        "duration": "duration dur runtime processing elapsed nights",
        "source": "source src from origin",
        "target": "target dst dest destination to sink",
    }.items()
}
# An end under such a header is part of the booking.
LAST_DAY_WORDS = {"inclusive", "incl", "included", "lastday", "lastnight"}
_RANKS = {
    field: {word: rank for rank, words in enumerate(ranks) for word in words.split()}
    for field, ranks in _SYNONYMS.items()
}
# Headers that people use for either of two fields.
AMBIGUOUS_HEADERS = {"weight": ("profit", "height"), "demand": ("id", "height")}
_QUALIFIERS = {
    "in",
    "utc",
    "local",
    "eur",
    "usd",
    "gbp",
    "chf",
    "kbps",
    "mbps",
    "gbps",
    "hh",
    "mm",
    "ss",
    "hhmm",
    *UNITS,
}
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_BY_TIME = re.compile(r"(?:^| ?\* ?)duration$", re.IGNORECASE)
_RATE = re.compile(r"(?:(?<![a-z])per[ _-]?|/ ?)([a-z]+)|(hour|dai|night|week)ly")
_LONGEST_HEADER = 200


@attrs.define
class HeaderMatch:
    """What a row's cells mean if it is the header. A field's terms add up; each is a column's index, or a constant."""

    headers: Sequence[str]
    terms: dict[str, list[int | str]] = attrs.field(factory=dict)
    complaints: list[str] = attrs.field(factory=list)
    # Fields with a column, counting those that are still tied.
    found: set[str] = attrs.field(factory=set)
    # The fields that were found only by a word in their header.
    by_keyword: list[str] = attrs.field(factory=list)
    # Two columns that tie for a time may be its date and its clock, which only their cells can show.
    tied: dict[str, tuple[int, str]] = attrs.field(factory=dict)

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
    words = header_words(_BRACKETED.sub(" ", _plain(header)))
    zone = header_zone(header).casefold() if len(words) > 1 else ""
    while len(words) > 1 and (words[-1] in _QUALIFIERS or words[-1] == zone) and words[-2:] != ["check", "in"]:
        words.pop()
    return "".join(words)


def header_words(header: str) -> list[str]:
    """The header's words, in lower case."""
    return re.findall(r"[^\W_]+", _plain(header).casefold())


def header_keywords(header: str) -> set[str]:
    """The header's words, with `PlannedStart` as two and `Check-in` as one too."""
    words = header_words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _plain(header)))
    return {*words, *map("".join, pairwise(words)), *header_words(header)}


def header_unit(header: str) -> Exact | None:
    """The unit, in seconds, that a header states, as do `duration (min)`, `hours booked` and `length (mm:ss)`."""
    words = header_words(header)
    if len("".join(words)) < 2:
        return None
    if words[-1] == "ss" and not {"h", "hh"}.intersection(words):
        return 1
    spelled_out = [word for word in words if word in ("seconds", "minutes", "hours", "days", "nights", "weeks")]
    return UNITS.get(words[-1]) or (UNITS[spelled_out[0]] if len(spelled_out) == 1 else None)


def header_rate(header: str) -> Exact | None:
    """The unit of time, in seconds, for which an amount is stated, as in `price per night`, `EUR/h` or `daily rate`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _plain(header)).casefold()
    words = (found[1] or found[2].replace("dai", "day") for found in _RATE.finditer(text))
    return next((UNITS[word] for word in words if word in UNITS and word != "m"), None)


def header_zone(header: str) -> str:
    """The zone that a header states, as do `Start (UTC+2)` and `start_utc`; or nothing."""
    bracketed = [each[1:-1].strip() for each in _BRACKETED.findall(_plain(header))]
    words = re.split(r"[\s_,;()\[\]]+|(?<=[a-z])(?=UTC|Utc|GMT)", _plain(header))[1:]
    # In small letters, est is an estimate.
    likely = (text for text in (*bracketed, *words) if re.match(r"(?i:utc|gmt)|(?!WEST|WET)[A-Z]{2,4}$|\w+/", text))
    return next(filter(zone_named, likely), "")


def header_day_first(header: str) -> bool | None:
    """The order of day and month that a header states, as does `Date (dd/mm/yyyy)`."""
    found = re.search(r"\b(?:(dd?[-/.]mm?)|mm?[-/.]dd?)[-/.]yy", _plain(header).lower())
    return bool(found[1]) if found else None


def header_rank(header: str, field: str) -> int | None:
    """How well the header names the field: 0 for its own name, more for a synonym, and None if not at all."""
    return _RANKS[field].get(header_key(header))


def field_named(word: str, fields: Sequence[str]) -> str | None:
    """The one of `fields` that the word names, itself or as a synonym."""
    key = header_key(word)
    return next((field for field in fields if key in _RANKS[field]), None)


def match_headers(headers: Sequence[str], fields: Sequence[str], chosen: Mapping[str, str]) -> HeaderMatch:
    """Match a row's cells to `fields`: by the headers that --column has `chosen`, and else by synonyms."""
    match = HeaderMatch(headers)
    for field, wanted in chosen.items():
        try:
            if named := _BY_TIME.sub("", wanted) if field == "profit" and "duration" in fields else wanted:
                match.terms[field] = _terms(field, named, headers)
                match.found.add(field)
        except InputError as error:
            match.complaints.append(f"--column {field}={wanted}: {error}")
    # A pin overrules the search, so only --column turns pins on.
    fields = [field for field in fields if field not in chosen and field != "pinned"]
    keys = {index: header_key(headers[index]) for index in match.unused if headers[index]}
    for field in fields:
        if ranks := {index: _RANKS[field][key] for index, key in keys.items() if key in _RANKS[field]}:
            _assign(match, field, [index for index in ranks if ranks[index] == min(ranks.values())])
    if not match.is_enough:
        _match_keywords(match, [field for field in fields if field in KEYWORDS])
    return match


def earns_by_time(chosen: Mapping[str, str]) -> bool:
    """Whether --column says profit=duration, or profit=RATE*duration."""
    return bool(_BY_TIME.search(chosen.get("profit", "")))


def find_header(wanted: str, headers: Sequence[str]) -> int:
    """The index of the column that an option names."""
    if (index := _find(wanted, headers)) is None:
        raise InputError(f"there is no column {quoted(wanted)}{suggestion(wanted, filter(None, headers))}")
    return index


def _plain(header: str) -> str:
    """The header's beginning, with wide letters and brackets as plain ones."""
    return unicodedata.normalize("NFKC", header[:_LONGEST_HEADER])


def _assign(match: HeaderMatch, field: str, best: list[int]) -> None:
    match.found.add(field)
    match.terms[field] = [best[0]]
    if len(best) > 1:
        rivals = listing(f"{quoted(match.headers[index])} (column {column_letters(index)})" for index in best)
        same = len({match.headers[index] for index in best}) == 1
        mend = "rename one" if same else f"choose with --column {field}=HEADER"
        complaint = f"{field} could be any of {rivals}; {mend}"
        if len(best) == 2 and field in POINT_FIELDS:
            match.tied[field] = best[1], complaint
        else:
            match.complaints.append(complaint)


def _match_keywords(match: HeaderMatch, fields: Sequence[str]) -> None:
    meanings: dict[str, list[int]] = {}
    for index in match.unused:
        header = match.headers[index]
        if 0 < len(header_words(header)) <= 4 and not re.search(r"\d", header):
            named = [field for field in fields if KEYWORDS[field] & header_keywords(header)]
            if len(named) == 1 and named[0] not in match.found:
                meanings.setdefault(named[0], []).append(index)
    if HeaderMatch((), found=match.found.union(meanings)).is_enough:
        for field, best in meanings.items():
            _assign(match, field, best)
            match.by_keyword.append(field)


def _terms(field: str, wanted: str, headers: Sequence[str]) -> list[int | str]:
    if (index := _find(wanted, headers)) is not None:
        return [index]
    adds_up = field in (*TIME_FIELDS, "profit", "height")
    terms: list[int | str] = []
    for part in map(str.strip, wanted.split("+") if adds_up else [wanted]):
        is_constant = adds_up and part[:1].isdigit() and _find(part, headers) is None
        terms.append(part if is_constant else find_header(part, headers))
    return terms


def _find(wanted: str, headers: Sequence[str]) -> int | None:
    found = [index for index, header in enumerate(headers) if header and header == wanted]
    if not found and "+" not in wanted and (key := "".join(header_words(wanted))):
        found = [index for index, header in enumerate(headers) if "".join(header_words(header)) == key]
    if len(found) > 1:
        raise InputError(f"columns {listing(map(column_letters, found))} all have that header; rename one")
    return found[0] if found else None
