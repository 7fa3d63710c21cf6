"""Reads profits that go by time booked, and warns of profits and heights that may not be what they were taken for."""

from collections.abc import Sequence
from fractions import Fraction

from algorithms.errors import quoted
from algorithms.model.fields import Exact
from edgewise.files.flags import column_flag
from edgewise.files.tables.headers import earns_by_time, header_keywords, header_rate
from edgewise.files.tables.options import ReadOptions
from edgewise.files.tables.table import Table
from edgewise.files.tables.times.ticks import Times
from edgewise.files.tables.times.timing import Timing
from edgewise.files.tables.values.cells import rows_named
from edgewise.files.tables.values.durations import DAY, HOUR, unit_name
from edgewise.files.tables.values.numerals import int_if_whole


def job_profits(table: Table, timing: Timing, rows: Sequence[Times], options: ReadOptions) -> list[Exact | None]:
    """Each row's profit: its cell or, where --column says so, its duration times its rate."""
    stated = table.amounts("profit")
    header = table.columns["profit"][0].header if "profit" in table.columns else ""
    if not earns_by_time(options.columns):
        if header_rate(header):
            mend = column_flag("profit", f"{header}*duration")
            table.notes.warn(f"Read {quoted(header)} as the whole profit; to earn it by time booked, give {mend}.")
        return stated
    unit = _unit_of_time(table, timing, header)
    each = unit_name(unit).removesuffix("s") if unit else "unit of time"
    table.notes.append(f"The profit is {quoted(header) if header else 1} for each {each} booked.")
    pairs = zip(timing.duration, rows, strict=True)
    # Plain numbers count the table's own unit, and dates and clocks count seconds.
    scale = Fraction(timing.lengths.stated or 1 if timing.lengths.in_numbers and unit else 1, unit or 1)
    lengths = [scale * (row.deadline - row.release if own is None else own) for own, row in pairs]
    if timing.has_clock and header_keywords(header) & {"night", "nightly"}:
        # From 15:00 to 11:00 is one night.
        lengths = [Fraction(max(1, round(length))) for length in lengths]
    if header:
        table.note_defaults("profit", [row for row, rate in zip(table.rows, stated, strict=True) if rate is None])
    rates = [1 if rate is None else rate for rate in stated]
    return [int_if_whole(length * rate) for length, rate in zip(lengths, rates, strict=True)]


def _unit_of_time(table: Table, timing: Timing, header: str) -> Exact | None:
    """The seconds that earn the rate: as its header says, or as bare durations count, or else an hour or a day."""
    if not timing.calendar:
        return header_rate(header) if timing.lengths.stated else None
    own = timing.lengths.unit_of(table.columns["duration"][0]) if "duration" in table.columns else None
    return header_rate(header) or own or timing.lengths.stated or (HOUR if timing.has_clock else DAY)


def warn_of_heights(table: Table, heights: Sequence[Exact | None], options: ReadOptions) -> None:
    """Warn where the heights and the capacity seem to be in different units, or the column to be no height."""
    if "height" not in table.columns:
        return
    column = table.columns["height"][0]
    stated = {options.capacity, *options.resources.values()} - {None}
    if "%" in column.first() and stated - {1}:
        table.notes.warn(f"A percentage such as {quoted(column.first())} is a share of 1, whatever the capacity.")
    tall = [row for row, height in zip(table.rows, heights, strict=True) if height and height > 1]
    if tall and not stated and not options.edge_capacity:
        table.notes.warn(
            f"{quoted(column.header)} is above the default capacity of 1 in {rows_named(tall)}; "
            "give --capacity, or leave the column unread with --column height=."
        )
