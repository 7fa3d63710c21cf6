"""Lengths of time with their units: 90min, 1h30, 1:30, PT1H30M."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact

MINUTE, HOUR, DAY = 60, 3600, 86_400

_SPELLINGS: dict[Exact, str] = {
    7 * DAY: "week weeks w wk wks",
    DAY: "day days d night nights",
    HOUR: "hour hours h hr hrs",
    MINUTE: "minute minutes m min mins",
    1: "second seconds s sec secs",
    Fraction(1, 1000): "millisecond milliseconds ms",
}
UNITS = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}

_NUMBER = r"\d+(?:[.,]\d+)*|[.,]\d+"
_PART = re.compile(rf"({_NUMBER}) ?([a-z]+)\.?,? ?(?:and )?")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))?")
# Days before a clock, as Slurm (2-01:00:00), .NET (2.01:00:00) and others (2:01:00:00) write them.
_DAYS_FIRST = re.compile(r"^(\d+)(?:-(?=\d\d?:\d\d(?::\d\d|$))|[.:](?=\d\d:\d\d:\d\d))")
_FRACTIONS = {"½": ".5", "1/2": ".5", "¼": ".25", "1/4": ".25", "¾": ".75", "3/4": ".75"}
_FRACTION = re.compile(r"^(\d+ |\d*(?=[½¼¾])|)(½|¼|¾|1/2|[13]/4)(?!\d)")
_ISO = re.compile(r"p(?:0+y)?(?:0+m)?((?:[\d.,]+[wd])*)(?:t((?:[\d.,]+[hms])+))?")
_UNEVEN = re.compile(r"p[^t]*[ym].*|.*\d ?(mo|mos|months?|y|yrs?|years?)\b.*")
_LONGEST = 100


def counts_days(text: str) -> bool:
    """Whether the text is a whole number of days or weeks, with that unit."""
    found = _PART.fullmatch(text.lower())
    return bool(found and found[1].isdigit() and UNITS.get(found[2], 0) >= DAY)


def unit_name(seconds: Exact) -> str:
    """The plural name of the unit that is this many seconds long."""
    return _SPELLINGS[seconds].split()[1]


def seconds_in(text: str, number: Callable[[str], Exact], colon_unit: Exact = HOUR) -> Exact:
    """Read a length of time. `number` reads a numeral, and `colon_unit` is what the 1 of 1:30 counts."""
    rest = " ".join(text.lower().split()) if len(text) <= _LONGEST else ""
    # Project planners mark an estimate with a question mark, and elapsed time with an e.
    rest = re.sub(r"(?<=[\d ])e(?=days?|hrs?|wks?|mins?)", "", rest.removesuffix("?"))
    rest = _FRACTION.sub(lambda found: f"{found[1].strip() or 0}{_FRACTIONS[found[2]]}", _DAYS_FIRST.sub(r"\1d ", rest))
    rest = re.sub(r"^(\d+)['′]$", r"\1min", rest)
    if iso := _ISO.fullmatch(rest):
        rest = "".join(iso.groups(""))
    total: Exact = 0
    unit: Exact | None = None
    is_valid = bool(rest)
    while (part := _PART.match(rest)) and part[2] in UNITS and (unit is None or UNITS[part[2]] < unit):
        unit, rest = UNITS[part[2]], rest[part.end() :]
        total += number(part[1]) * unit
    if clock := _CLOCK.fullmatch(re.sub(r" ?(h|hrs?|hours?)$", "", rest)):
        first, second, third, fraction = clock.groups()
        if third or unit or (colon_unit == HOUR and not fraction):
            total += int(first) * HOUR + int(second) * MINUTE + int(third or 0)
        else:
            total += int(first) * MINUTE + int(second)
        total += Fraction(f"0.{fraction}") if fraction else 0
    elif unit == HOUR and re.fullmatch(r"[0-5]\d", rest):
        total += int(rest) * MINUTE
    elif rest or not is_valid:
        if len(text) <= _LONGEST and _UNEVEN.fullmatch(text.lower()):
            raise InputError(f"{quoted(text)} has no fixed length, as months and years vary; give it in days")
        if text.startswith("-"):
            raise InputError(f"{quoted(text)} is negative; a length of time is zero or more")
        raise InputError(f"{quoted(text)} is not a length of time; write it as 90min, 1:30, 2d or PT1H30M")
    return total


def spelled(seconds: Exact) -> str:
    """The length as `seconds_in` reads it back."""
    parts = []
    for unit, word in ((DAY, "d"), (HOUR, "h"), (MINUTE, "min")):
        count, seconds = divmod(seconds, unit)
        parts.append(f"{count}{word}" if count else "")
    if seconds or not any(parts):
        parts.append(f"{Decimal(seconds.numerator) / seconds.denominator:f}s")
    return "".join(parts)
