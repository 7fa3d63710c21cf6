"""Dates, zones, durations and the grid of starts."""

import pickle
from datetime import timedelta

import pytest

from algorithms.errors import InputError


def window(problem, number=0):
    (only,) = problem.demands[number].windows
    return problem.moment(only.release), problem.moment(only.deadline)


def length(problem):
    return problem.span(problem.demands[0].duration)


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-03-24", "2026/3/24", "2026.03.24", "20260324", "2026年3月24日", "2026-03-24 00:00:00"),
        *("24/03/2026", "3/24/2026", "24.03.2026", "24-03-2026", "3/24/26", "Tue 24/03/2026"),
        *("24 Mar 2026", "March 24, 2026", "24-Mar-26", "Tuesday, March 24th, 2026", "24MAR2026"),
    ],
)
def test_dates(read, cell):
    assert window(read(f"start;duration\n{cell};2d\n")) == ("2026-03-24", "2026-03-26")


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2026-03-24 14:30", "2026-03-24T14:30"),
        ("2026-03-24T14:30:00.000", "2026-03-24T14:30"),
        ("2026-03-24T14:30:05.25", "2026-03-24T14:30:05.250000"),
        ("24.03.2026 14.30", "2026-03-24T14:30"),
        ("24/03/2026 14h30", "2026-03-24T14:30"),
        ("3/24/2026 2:30 PM", "2026-03-24T14:30"),
        ("3/24/2026 12:30 a.m.", "2026-03-24T00:30"),
        ("Mar 24, 2026 at 2pm", "2026-03-24T14:00"),
        ("Tue Mar 24 14:30:00 2026", "2026-03-24T14:30"),
        ("2026-03-24 24:00", "2026-03-25T00:00"),
        ("2026-03-24T14:30Z", "2026-03-24T14:30+00:00"),
        ("20260324T143000Z", "2026-03-24T14:30+00:00"),
        ("2026-03-24 14:30:00 UTC", "2026-03-24T14:30+00:00"),
        ("2026-03-24 14:30:00+01", "2026-03-24T14:30+01:00"),
        ("2026-03-24T14:30+05:30", "2026-03-24T14:30+05:30"),
        ("Tue, 24 Mar 2026 14:30:00 -0400", "2026-03-24T14:30-04:00"),
        ("2026-03-24 14:30 GMT+2", "2026-03-24T14:30+02:00"),
        ("2026-03-24 14:30 CET", "2026-03-24T14:30+01:00"),
        ("2026-03-24 14:30 America/New_York", "2026-03-24T14:30-04:00"),
        ("14:30", "14:30"),
        ("2:30 PM", "14:30"),
    ],
)
def test_timestamps(read, cell, moment):
    assert window(read(f"start;duration\n{cell};1h\n"))[0] == moment


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("2026-02-30", "no such date"),
        ("March 2026", "not a whole date"),
        ("24 March", "not a whole date"),
        ("2026-03-24 25:00", "not a date or a time"),
        ("2026-03-24 14:75", "not a date or a time"),
        ("soon", "not a date or a time"),
        ("26-03-04", "its day, month or year"),
        ("2026-03-24 14:30 IST", "--timezone"),
    ],
)
def test_bad_times(refusal, cell, words):
    message = refusal(f"start;duration\n{cell};1h\n")
    assert "cell A2" in message
    assert words in message


@pytest.mark.parametrize(
    "cell",
    ["90min", "90 Minutes", "1:30", "01:30:00", "PT1H30M", "P0DT1.5H", "1.5h", "1,5 h", "1h30", "1h 30m", "5400s"],
)
def test_durations(read, cell):
    assert length(read(f"start;duration\n2026-03-24 08:00;{cell}\n")) == "1h30min"


@pytest.mark.parametrize("cell", ["1 day, 2:00:00", "1 days 02:00:00", "26:00", "P1DT2H", "1d 2h"])
def test_durations_beyond_a_day(read, cell):
    assert length(read(f"start;duration\n2026-03-24 08:00;{cell}\n")) == "1d2h"


@pytest.mark.parametrize(
    ("cell", "words"),
    [("P1M", "no fixed length"), ("2 months", "no fixed length"), ("-1h", "negative"), ("x", "90min")],
)
def test_bad_durations(refusal, cell, words):
    assert words in refusal(f"start;duration\n2026-03-24 08:00;{cell}\n")


def test_a_bare_duration(read, refusal):
    table = "start,duration\n2026-03-24 00:00,90\n"
    assert "(cell B2): '90' has no unit" in refusal(table)
    assert "--duration-unit" in refusal(table)
    assert length(read(table, duration_unit="min")) == "1h30min"
    assert length(read(table.replace("duration", "Duration (min)"))) == "1h30min"
    beside_dates = read("start,duration\n2026-03-24,3\n")
    assert window(beside_dates) == ("2026-03-24", "2026-03-27")
    assert "Numbers in 'duration' count days." in beside_dates.notes


def test_units_beside_plain_numbers(read, refusal):
    assert "--duration-unit" in refusal("start,duration\n0,1h\n")
    assert read("start,duration\n0,1h\n", duration_unit="min").demands[0].duration == 60
    assert "different units" in refusal("start (h),duration (min)\n1,30\n")


def test_the_order_of_day_and_month(read, refusal):
    table = "start,duration\n03/04/2026,1\n"
    assert "(cell A2): '03/04/2026' could be 3 April (--day-first) or March 4 (--month-first)" in refusal(table)
    assert window(read(table, day_first=True))[0] == "2026-04-03"
    assert window(read(table, day_first=False))[0] == "2026-03-04"
    proven = read(table + "25/04/2026,1\n")
    assert window(proven)[0] == "2026-04-03"
    assert "Dates have the day first, as '25/04/2026' in cell A3 shows." in proven.notes
    assert "(cell A4): '04/25/2026' has the month first" in refusal(table + "25/04/2026,1\n04/25/2026,1\n")
    assert "with the month first" in refusal(table + "25/04/2026,1\n", day_first=False)


def test_lengths_are_real_time_across_a_clock_change(read):
    with_offsets = read("start,end\n2026-03-29T01:00+01:00,2026-03-29T04:00+02:00\n")
    table = "start,end\n2026-03-29 01:00,2026-03-29 04:00\n"
    in_a_zone = read(table, timezone="Europe/Berlin")
    assert with_offsets.demands == in_a_zone.demands
    assert window(with_offsets) == window(in_a_zone) == ("2026-03-29T01:00+01:00", "2026-03-29T04:00+02:00")
    assert (length(in_a_zone), length(read(table))) == ("2h", "3h")
    assert length(read("start,end\n2026-03-28,2026-03-30\n", timezone="Europe/Berlin")) == "2d"


def test_zones_need_no_database_on_the_system(spawn, saved):
    saved("jobs.csv", "start,end\n2026-07-01 09:00,2026-07-01 10:00\n")
    run = spawn("solve", "jobs.csv", "--timezone", "Europe/Berlin", "--algorithm", "greedy", "--json", PYTHONTZPATH="")
    assert "2026-07-01T09:00+02:00" in run.communicate()[0]


def test_what_a_zone_cannot_settle(read, refusal):
    assert "never happens" in refusal("start,duration\n2026-03-29 02:30,1h\n", timezone="Europe/Berlin")
    assert "2026-10-25T02:30:00+02:00 or" in refusal("start,duration\n2026-10-25 02:30,1h\n", timezone="Europe/Berlin")
    mixed = "start,end\n2026-07-01T08:00Z,2026-07-01 12:00\n"
    assert "cell B2" in refusal(mixed)
    assert "--timezone" in refusal(mixed)
    assert length(read(mixed, timezone="Europe/Berlin")) == "2h"
    assert window(read("start,duration\n2026-07-01 12:00 BST,1h\n", timezone="Europe/London"))[0].endswith("+01:00")


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("2026-10-24 22:00,2026-10-25 06:00,15min", {"timezone": "Europe/Berlin"}),
        ("2026-10-24T22:00+02:00,2026-10-25T06:00+01:00,15min", {}),
        ("2026-03-28 22:00,2026-03-29 06:00,0.25s", {}),
        ("1969-12-20,1970-01-10,2", {}),
        ("22:00,26:00,30s", {}),
        ("-1.25,3,0.5", {}),
    ],
)
def test_a_calendar_reads_back_what_it_writes(read, row, options):
    table = f"start,end,duration\n{row}\n"
    problem = pickle.loads(pickle.dumps(read(table, **options)))
    assert problem == read(table, **options)
    (only,), calendar = problem.demands[0].windows, problem.calendar
    times = range(only.release, only.deadline + 1, (only.deadline - only.release) // 499 + 1)
    assert [calendar.parse(calendar.moment(time)) for time in times] == list(times)
    for step in (problem.step, problem.step * 50):
        assert read(table, step=calendar.span(step), **options).step == step
    with pytest.raises(InputError, match="not a time of this problem"):
        calendar.parse("noon")


def test_the_grid_is_the_coarsest_that_loses_nothing(read):
    table = "start,end,duration\n2026-03-24 08:10,2026-03-24 12:07,1h\n2026-03-24 08:55,2026-03-24 12:00,90min\n"
    problem = read(table)
    assert problem.span(problem.step) == "15min"
    assert read("start,end,duration\n100,1000,300\n700,2000,600\n").step == 300
    for step in ("1h", "1:00", timedelta(hours=1)):
        coarser = read(table, step=step)
        assert coarser.span(coarser.step) == "1h"
        assert "steps of 15min may earn more" in coarser.notes[-1]


def test_a_step_finer_than_the_dates(read):
    problem = read("start,end,duration\n2026-03-24,2026-03-27,1\n", step="12h")
    assert problem.moment(problem.demands[0].windows[0].release + problem.step) == "2026-03-24T12:00"


def test_a_window_too_wide_gets_a_step_that_fits(read, refusal):
    table = "start,end,duration\n2026-01-01 00:00,2027-01-01 00:00,1s\n"
    step = refusal(table).split("--step ")[1].split(",")[0]
    assert read(table, step=step).step == 10


def test_dates_and_times_in_columns_of_their_own(read):
    expected = ("2026-03-24T14:30", "2026-03-24T16:00")
    assert window(read("date,start,end\n2026-03-24,2:30 PM,16:00\n")) == expected
    assert window(read("start time,start date,duration\n14:30,2026-03-24,90min\n")) == expected
    assert window(read("on,at,duration\n2026-03-24,14:30,90min\n", columns={"release": "on+at"})) == expected


def test_a_last_day_that_counts(read):
    problem = read("start,end\n2026-03-24,2026-03-24\n", columns={"deadline": "end+1d"})
    assert window(problem) == ("2026-03-24", "2026-03-25")


def test_the_end_of_the_calendar(read, refusal):
    assert window(read("start,end\n0001-01-01,9999-12-31\n")) == ("0001-01-01", "9999-12-31")
    assert "row 2: the job reaches outside the years" in refusal("start,duration\n9999-12-31,5\n")
