"""Time zones, and the instant that a wall-clock time stands for.

An abbreviation that the zone of --timezone uses means that zone.
"""

import re
import zoneinfo
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])([01]?\d|2[0-3])(?::?([0-5]\d))?(?: ?(?:\[.*\]|\(.*\)|[A-Z]{3,5}))?")
# Only abbreviations with one meaning in use: CST, IST and BST each have several.
_HOURS_AHEAD = {
    **dict.fromkeys(("Z", "UTC", "GMT", "WET"), 0),
    **{"WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "KST": 9},
    **{"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
    **{"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}
_REGIONS = {"ET": "America/New_York", "CT": "America/Chicago", "MT": "America/Denver", "PT": "America/Los_Angeles"}


@lru_cache(maxsize=256)
def zone_named(text: str) -> tzinfo | None:
    """The zone for an offset, an abbreviation or a name such as Europe/Berlin, if it is one."""
    upper = text.upper().replace("−", "-")
    if offset := _OFFSET.fullmatch(upper):
        sign, hours, minutes = offset.groups("0")
        return timezone(int(f"{sign}1") * timedelta(hours=int(hours), minutes=int(minutes)))
    if (name := upper.strip("[]()")) in _HOURS_AHEAD:
        return timezone(timedelta(hours=_HOURS_AHEAD[name]))
    if text.strip("[]()") in _REGIONS:
        return zoneinfo.ZoneInfo(_REGIONS[name])
    return zoneinfo.ZoneInfo(_zone_names()[name]) if "/" in name and name in _zone_names() else None


def zone_option(text: str) -> tzinfo:
    """The zone that --timezone names."""
    name = text.strip().upper()
    # As the zone of a whole table, CET means the region with its summer time.
    zone = zoneinfo.ZoneInfo(_zone_names()[name]) if name in _zone_names() else zone_named(name)
    if zone is None:
        hint = suggestion(text, sorted(_zone_names().values()))
        raise InputError(f"--timezone takes a name such as Europe/Berlin, or an offset, not {quoted(text)}{hint}")
    return zone


@lru_cache(maxsize=256)
def abbreviations(zone: tzinfo, year: int) -> set[str | None]:
    """What the zone calls its time in that year's winter and summer."""
    return {datetime(year, month, 15, tzinfo=zone).tzname() for month in (1, 7)}


def offset_at(wall: datetime, zone: tzinfo, abbreviation: str = "") -> int:
    """The zone's seconds ahead of UTC when its clocks show `wall`, and are known by the abbreviation, if any."""
    early, late = (wall.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    before, after = (int((each.utcoffset() or timedelta()).total_seconds()) for each in (early, late))
    if before < after:
        raise InputError(f"{wall} never happens in {zone}, as the clocks skip it; mend the time")
    if abbreviation:
        if abbreviation not in (early.tzname(), late.tzname()):
            raise InputError(f"{zone} is not on {quoted(abbreviation)} at {wall}; write an offset such as +01:00")
        return before if abbreviation == early.tzname() else after
    if before > after:
        raise InputError(
            f"{wall} happens twice in {zone}, as the clocks go back; write {early.isoformat()} or {late.isoformat()}"
        )
    return before


@lru_cache(maxsize=1)
def _zone_names() -> dict[str, str]:
    return {name.upper(): name for name in zoneinfo.available_timezones()}
