"""Turns wall-clock times into seconds since 1970, by each one's zone, and builds the calendar that turns them back."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo
from itertools import groupby

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from edgewise.files.tables.values.calendars import EPOCH, Dates, Spelling
from edgewise.files.tables.values.cells import Column
from edgewise.files.tables.values.durations import DAY
from edgewise.files.tables.values.timestamps import Timestamp
from edgewise.files.tables.values.zones import abbreviations, offset_at, zone_named


class Instants:
    """Places timestamps in real time. Those that name no zone are in `zone`, or on a clock that never changes."""

    def __init__(self, zone: tzinfo | None) -> None:
        self._zone = zone
        self._offsets: dict[int, int] = {}

    def of_column(self, column: Column, stamps: Sequence[Timestamp | None], days: Sequence[int]) -> list[Exact | None]:
        """Each time in seconds, after it is moved on by so many `days` of the calendar."""
        instants: list[Exact | None] = []
        try:
            for stamp, count in zip(stamps, days, strict=True):
                instants.append(stamp and self._instant(stamp, count))
        except InputError as error:
            raise column.error(len(instants), error) from None
        return instants

    def calendar(self, spelling: Spelling) -> Dates:
        """The calendar, counting seconds, for the times placed so far."""
        changes = groupby(sorted(self._offsets.items()), key=lambda pair: pair[1])
        return Dates(1, self._zone, () if self._zone else tuple(next(run) for _, run in changes), spelling)

    def _instant(self, stamp: Timestamp, days: int) -> Exact:
        clock = (stamp.clock or 0) + days * DAY
        if not stamp.day:
            if stamp.zone:
                raise InputError("the time has a zone but no date; add the date, or remove the zone")
            return clock
        seconds = (stamp.day.toordinal() - EPOCH.toordinal()) * DAY + clock
        own_zone = zone_named(stamp.zone) if stamp.zone else None
        # PST is the time of Manila too, and the zone of the table says which is meant.
        if own_zone and self._zone and stamp.zone in abbreviations(self._zone, stamp.day.year):
            own_zone = own_zone if own_zone.utcoffset(None) in _offsets_of(self._zone, stamp.day.year) else None
        if not (zone := own_zone or self._zone):
            if stamp.zone:
                mend = "give the place, as in --timezone Asia/Tokyo"
                raise InputError(f"the zone {quoted(stamp.zone)} is unclear; {mend}")
            return seconds
        if own_zone and (fixed := own_zone.utcoffset(None)) is not None:
            offset = int(fixed.total_seconds())
        else:
            wall = datetime.combine(stamp.day, datetime.min.time())
            wall += timedelta(seconds=int(min(clock, (datetime.max - wall).total_seconds() - 1)))
            offset = offset_at(wall, zone, "" if own_zone or days else stamp.zone)
        instant = seconds - offset
        self._offsets[math.floor(instant)] = max(offset, self._offsets.get(math.floor(instant), offset))
        return instant


def _offsets_of(zone: tzinfo, year: int) -> set[timedelta | None]:
    return {datetime(year, month, 15, tzinfo=zone).utcoffset() for month in (1, 7)}
