"""How a problem's integer times read as dates, times of day or decimals, and back.

`moment` has one form whatever the table's spelling was, so that equivalent tables give the same result file.
`as_written` follows the table, for the schedule that goes back into the same spreadsheet.
"""

import math
import re
from bisect import bisect_right
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from fractions import Fraction

import attrs

from algorithms.errors import InputError, quoted
from algorithms.model.fields import Exact
from edgewise.files.tables.values.durations import DAY, HOUR, MINUTE, spelled

EPOCH = datetime(1970, 1, 1)
MICROSECOND = Fraction(1, 10**6)


@attrs.frozen
class Spelling:
    """How a table writes its dates.

    `clock`, `seconds` and `offset` say what is written even where it could be left out. `zulu` writes UTC as Z.
    """

    day: str = "{y:04}-{m:02}-{d:02}"
    joint: str = "T"
    clock: bool = False
    seconds: bool = False
    offset: bool = True
    zulu: bool = False


_ISO = Spelling()


@attrs.frozen
class Dates:
    """Times count ticks of `tick` seconds since 1970 began: in UTC if there is a zone or offsets, else on the wall.

    Without a `zone`, each of `offsets` is (the second from which it holds, seconds ahead of UTC), as the table showed.
    """

    tick: Exact
    zone: tzinfo | None = None
    offsets: tuple[tuple[int, int], ...] = ()
    spelling: Spelling = attrs.field(default=_ISO, eq=False)

    def moment(self, time: int) -> str:
        """The time in ISO 8601."""
        return self._written(time, _ISO)

    def as_written(self, time: int) -> str:
        """The time in the table's own spelling."""
        return self._written(time, self.spelling)

    def span(self, length: int) -> str:
        """The length with its units, as 1h30min."""
        return spelled(length * self.tick) if length or self.tick != DAY else "0d"

    def parse(self, moment: str) -> int:
        """The inverse of `moment`."""
        try:
            when = datetime.fromisoformat(moment)
        except ValueError:
            when = None
        if when is None or (when.tzinfo is None) != (self.zone is None and not self.offsets):
            raise InputError(f"{quoted(moment)} is not a time of this problem, which are like {self.moment(0)}")
        since = when.replace(tzinfo=None) - EPOCH - (when.utcoffset() or timedelta())
        return _ticks(since // timedelta(microseconds=1) * MICROSECOND, self.tick, moment)

    def _written(self, time: int, spelling: Spelling) -> str:
        seconds = time * self.tick
        since, zone = timedelta(microseconds=int(seconds * 10**6)), self.zone
        if self.offsets and not zone:
            latest = max(0, bisect_right(self.offsets, (seconds, math.inf)) - 1)
            zone = timezone(timedelta(seconds=self.offsets[latest][1]))
        when = (EPOCH + since).replace(tzinfo=UTC).astimezone(zone) if zone else EPOCH + since
        day = spelling.day.format(y=when.year, m=when.month, d=when.day)
        if self.tick == DAY and not spelling.clock:
            return day
        clock = when.time().isoformat("auto" if when.second or when.microsecond or spelling.seconds else "minutes")
        # A time that happens twice needs its offset, whatever the spelling.
        shows_offset = zone and (
            spelling.offset or self.offsets or when.utcoffset() != when.replace(fold=1 - when.fold).utcoffset()
        )
        offset = when.isoformat(timespec="minutes")[16:] if shows_offset else ""
        time_of_day = clock + ("Z" if spelling.zulu and offset == "+00:00" else offset)
        # ISO 8601 leaves out the separators in both halves or in neither.
        is_compact = day.isdigit() and spelling.joint == "T"
        return f"{day}{spelling.joint}{time_of_day.replace(':', '') if is_compact else time_of_day}"


@attrs.frozen
class TimesOfDay:
    """Times count ticks of `tick` seconds since midnight.

    The next day's hours run on from 24, unless it `has_days`: those are numbered from 0 (day 2 09:00), or are the
    `weekdays` in their order (Tue 09:00).
    """

    tick: Exact
    has_days: bool = False
    weekdays: tuple[str, ...] = ()

    def moment(self, time: int) -> str:
        """The time as 14:30, with its day and its seconds if it has any."""
        day, since = "", time * self.tick
        if self.has_days:
            number = max(0, min(since // DAY, 6)) if self.weekdays else since // DAY
            day = f"{self.weekdays[number]} " if self.weekdays else f"day {number} "
            since -= number * DAY
        minutes, seconds = divmod(-since if since < 0 else since, MINUTE)
        clock = f"{day}{'-' * (since < 0)}{minutes // 60:02}:{minutes % 60:02}"
        if not seconds:
            return clock
        return f"{clock}:{int(seconds):02}" + (f".{int(seconds % 1 / MICROSECOND):06}" if seconds % 1 else "")

    def span(self, length: int) -> str:
        """The length with its units, as 1h30min."""
        return spelled(length * self.tick)

    def parse(self, moment: str) -> int:
        """The inverse of `moment`."""
        found = re.fullmatch(r"(?:(.{1,310}) )?(-?)(\d{1,300}):(\d\d)(?::(\d\d(?:\.\d{1,6})?))?", moment)
        day = found and self._day_number(found[1] or "")
        if not found or day is None:
            example = self.moment(int((14 * HOUR + 30 * MINUTE) / self.tick))
            raise InputError(f"{quoted(moment)} is not a time of this problem, which are like {example}")
        seconds = int(found[3]) * HOUR + int(found[4]) * MINUTE + Fraction(found[5] or 0)
        return _ticks(day * DAY + (-seconds if found[2] else seconds), self.tick, moment)

    def _day_number(self, day: str) -> int | None:
        if self.weekdays:
            return self.weekdays.index(day) if day in self.weekdays else None
        if self.has_days:
            return int(day[4:]) if re.fullmatch(r"day -?[0-9]+", day) else None
        return None if day else 0


@attrs.frozen
class Decimals:
    """Times count the last of so many decimal places."""

    places: int

    def moment(self, time: int) -> str:
        """The time as a decimal number."""
        whole, fraction = divmod(abs(time), 10**self.places)
        return f"{'-' * (time < 0)}{whole}.{fraction:0{self.places}}".rstrip("0").rstrip(".")

    def span(self, length: int) -> str:
        """The length as a decimal number."""
        return self.moment(length)

    def parse(self, moment: str) -> int:
        """The inverse of `moment`."""
        if not re.fullmatch(r"-?\d{1,300}(\.\d{1,300})?", moment):
            raise InputError(f"{quoted(moment)} is not a time of this problem, which are numbers")
        return _ticks(Fraction(moment), Fraction(1, 10**self.places), moment)


def _ticks(amount: Exact, tick: Exact, moment: str) -> int:
    ticks, rest = divmod(amount, tick)
    if rest:
        raise InputError(f"{quoted(moment)} is finer than any time of this problem; was it read with other options?")
    return int(ticks)
