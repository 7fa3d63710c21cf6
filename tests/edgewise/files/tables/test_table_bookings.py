"""Times as booking systems, timetables and logs export them: in parts, in code, or stated twice."""

import pickle
from datetime import date, datetime, time

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904


def spans(problem):
    """Each job's window without the year, and its length if it is shorter."""

    def spelled(job):
        (only,) = job.windows
        ends = [str(problem.moment(each)).removeprefix("2026-") for each in (only.release, only.deadline)]
        return " ".join([*ends, *[problem.span(job.duration)] * (job.duration != only.deadline - only.release)])

    return list(map(spelled, problem.demands))


MORNING = ["05-27T09:00 05-27T10:30"]
NIGHT = ["05-27T22:00 05-28T02:00"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Date,Day,From,To\n27.05.2026,Mi,9:00,10:30", MORNING),
        ("Event date,start,end\n2026-05-27,9am,10:30am", MORNING),
        ("date,start,end\n2026-05-27 00:00:00,09:00,10:30", MORNING),
        ("Start,Start,End,End\n2026-05-27,09:00,2026-05-27,10:30", MORNING),
        ("Start [time],Start [date],duration\n09:00,2026-05-27,90min", MORNING),
        ("Check-in,Check-in time,Check-out,Check-out time\n2026-05-27,22:00,2026-05-28,02:00", NIGHT),
        ("Release,Release time,Deadline,Deadline time\n2026-05-27,22:00,2026-05-28,02:00", NIGHT),
        ("Start date,Start time,End time\n2026-05-27,2026-05-27 09:00,2026-05-27 10:30", MORNING),
        ("start,end\n2026-05-27 22:00,02:00", NIGHT),
        ("start time,end date,end time\n22:00,2026-05-28,02:00", NIGHT),
        ("start date,start time,end date,end time\n2026-05-27,10:00 PM,,2:00 AM", NIGHT),
        ("date,start,end\n2026-05-27,22:00,02:00 (+1)", NIGHT),
        ("date,start,end\n2026-05-27,noon,midnight", ["05-27T12:00 05-28T00:00"]),
        ("date,start,end\n2026-05-27,24:30,25:15", ["05-28T00:30 05-28T01:15"]),
        ("date,start,end\n2026-05-27,09:00,10:30\n,22:00,02:00", MORNING + NIGHT),
        ("date,time,duration\n2026-05-27,09:00,1h30", MORNING),
        ("date,nights\n2026-05-27,2", ["05-27 05-29"]),
        ("start,end\n22:00,02:00", ["22:00 26:00"]),
        ("date,start,end\n2026-05-27,2200,200", NIGHT),
        ("date,start,end\n2026-05-27,0900 hrs,1030 hrs", MORNING),
        ("Date,Day,start,end\n46169,Wed,09:00,10:30", MORNING),
        ("start,end\n2026-147T22:00,2026/148 02:00:00", NIGHT),
        ("start,end,ticket\n09:00,10:30,2026-147", ["09:00 10:30"]),
        ("start,end,duration\n2026-05-27 09:00,0000-00-00 00:00:00,90min", MORNING),
        ('start,duration\n"1,779,872,400",90min', ["05-27T09:00+00:00 05-27T10:30+00:00"]),
        # What the headers say of the end.
        ("First day,Last day\n2026-05-27,2026-05-28", ["05-27 05-29"]),
        ("start,end (inclusive)\n46169,46170", ["05-27 05-29"]),
        ("check-in,check-out\n46169.9166666667,46170.0833333333", NIGHT),
        ("start,end (incl.)\n2026-05-27 09:00,2026-05-27 10:30", MORNING),
        ("earliest start,latest start,duration,unit\n2026-05-27,2026-05-28,2,h", ["05-27T00:00 05-28T02:00 2h"]),
        # Ranges.
        ("date,slot\n2026-05-27,9 – 10:30 AM\n2026-05-27,10pm to 2am", MORNING + NIGHT),
        ("date,hours\n2026-05-27,11-1pm", ["05-27T11:00 05-27T13:00"]),
        ("date,time\n2026-05-27,0900-1030\n2026-05-27,2200-0200", MORNING + NIGHT),
        ("when\n2026-05-27 09:00-10:30", MORNING),
        ("period\n2026-05-27T22:00/2026-05-28T02:00", NIGHT),
        ("stay\n27/05/2026 - 29/05/2026", ["05-27 05-29"]),
        ("window,duration\n09:00-17:00,2h", ["09:00 17:00 2h"]),
        # Whole days.
        ("date,start,end\n2026-05-27,09:00,10:30\n2026-05-28,All day,", [*MORNING, "05-28T00:00 05-29T00:00"]),
        ("start,end\n2026-05-27 09:00,2026-05-27 10:30\n2026-05-28,2026-05-28", [*MORNING, "05-28T00:00 05-29T00:00"]),
        ("start date,start time,end date,end time\n2026-05-27,,2026-05-28,", ["05-27 05-29"]),
        ("start,end,all_day\n2026-05-27 00:00,2026-05-29 00:00,TRUE", ["05-27 05-29"]),
        ("start,end,All day\n2026-05-27 08:00,2026-05-27 08:30,yes", ["05-27 05-28"]),
        # Days that are no dates.
        ("Weekday,start,end\nTue,22:00,02:00\nthu.,9:00,10:00", ["Tue 22:00 Wed 02:00", "Thu 09:00 Thu 10:00"]),
        ("day,start,end\nSunday,23:00,01:00", ["Sun 23:00 Mon 01:00"]),
        ("start,end\nFri 18:00,Mon 08:00", ["Fri 18:00 Sun 32:00"]),
        ("day,time\nDay 1,09:00-10:00\nDay 2,09:00-10:00", ["day 1 09:00 day 1 10:00", "day 2 09:00 day 2 10:00"]),
        ("day,start,end\nMon,9,11\nTue,9,11", ["Mon 09:00 Mon 11:00", "Tue 09:00 Tue 11:00"]),
        # Codes.
        ("date,start,end\n2026-05-27,900,1030\n2026-05-28,0,130", [*MORNING, "05-28T00:00 05-28T01:30"]),
        ("date;start;end\n2026-05-27;9;10,5\n2026-05-28;9,25;10", [*MORNING, "05-28T09:15 05-28T10:00"]),
        ("date,start,end\n2026-05-27,9.00,10.30\n2026-05-28,9.15,10.00", [*MORNING, "05-28T09:15 05-28T10:00"]),
        ("start date,start time,duration\n20260527,0900,90min", MORNING),
        ("start,end\n2200,0200", ["22:00 26:00"]),
        ("start,end\n9,10:30", ["09:00 10:30"]),
        ("start,minutes\n930,45\n1015,30", ["09:30 10:15", "10:15 10:45"]),
        ("start,duration (min)\n9.5,45\n10,90", ["09:30 10:15", "10:00 11:30"]),
        ("start,duration\n1779872400000,90min", ["05-27T09:00+00:00 05-27T10:30+00:00"]),
        ("start,duration (min)\n1779872400,90", ["05-27T09:00+00:00 05-27T10:30+00:00"]),
        ("start,duration (h)\n46169.375,1.5", MORNING),
        ("start,end\n202605270900,20260527103000", MORNING),
        ("start,end\n2026-05-27 0900,20260527 1030", MORNING),
        ("start,end\n2026-W22-3,2026-05-29 (Fri)", ["05-27 05-29"]),
        ("start (dd/mm/yyyy),days\n03/04/2026,1", ["04-03 04-04"]),
        # Numbers that stay as they are.
        ("start,end\n1779872400,1779877800", ["1779872400 1779877800"]),
        ("start,duration (s)\n1779872400,60", ["1779872400 1779872460"]),
        ("start,duration (s)\n46000,60", ["46000 46060"]),
        ("start,duration (min)\n540,45\n570,30", ["540 585", "570 600"]),
        ("start,duration (min)\n0,45\n10,30", ["0 45", "10 40"]),
        ("start,end\n930,1015", ["930 1015"]),
        ("start,end\n0005,0040", ["5 40"]),
        ("date,release,deadline\n2026-05-27,1,5\n2026-05-28,1,5", ["1 5", "1 5"]),
        # Lengths.
        *((f"start,duration\n2026-05-27 09:00,{cell}", MORNING) for cell in ("1½ h", "1 1/2 hours", "90'", "1:30 hrs")),
        *((f"start,duration\n2026-05-27,{cell}", ["05-27 05-29"]) for cell in ("2-00:00", "2.00:00:00", "2 edays?")),
        ("start,length m:ss\n2026-05-27 09:00,90:00", MORNING),
        ("start,duration,unit\n2026-05-27 09:00,1.5,hours\n2026-05-27 22:00,240,min", MORNING + NIGHT),
        ("start,end,duration\n2026-05-27 09:00,2026-05-27 10:30,90", MORNING),
        # A duration that says what the start and end do.
        (
            "start,end,hours\n09:00,09:20,0.3\n10:00,10:40,0.7\n11:00,12:00,1",
            ["09:00 09:20", "10:00 10:40", "11:00 12:00"],
        ),
        ("start,end,hours\n09:00,09:40,0.66", ["09:00 09:40"]),
        ("start,end,minutes\n09:00:10,09:40:50,41\n10:00:00,10:05:20,5", ["09:00:10 09:40:50", "10:00 10:05:20"]),
        ("start,end,duration\n09:00,09:59,1h", ["09:00 09:59"]),
        ("start,end,days\n2026-05-27 22:00,2026-05-28 02:00,0.17", NIGHT),
        ("start,end,duration\n0.1,0.3,0.19999999999999998", ["0.1 0.3"]),
        ("check-in,check-out,nights\n2026-05-27 15:00,2026-05-29 11:00,2", ["05-27T15:00 05-29T11:00"]),
        ("from,to,days\n2026-05-27,2026-05-29,3\n2026-06-01,2026-06-01,1", ["05-27 05-30", "06-01 06-02"]),
        ("start,finish,duration\n2026-05-27,2026-05-27,1d\n2026-05-29,2026-06-01,2d", ["05-27 05-28", "05-29 06-02"]),
        ("start,end,length\n1,3,3\n4,4,1", ["1 4", "4 5"]),
        # And one that does not.
        ("release,deadline,hours\n09:00,09:40,0.67\n10:00,12:00,0.5", ["09:00 09:40", "10:00 12:00 30min"]),
        ("release,deadline,duration\n09:00,09:59,1h", ["09:00 09:59 1h"]),
        ("start,end,duration\n09:00,10:05,1h\n09:00,11:30,2h", ["09:00 10:05 1h", "09:00 11:30 2h"]),
        ("start,end,duration\n09:00,11:30,3h", ["09:00 11:30 3h"]),
        ("release,due,days\n2026-05-27,2026-05-29,3", ["05-27 05-29 3d"]),
    ],
)
def test_times(read, table, expected):
    assert spans(read(table + "\n")) == expected


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        ("start_utc,duration\n2026-05-27 07:00,1h", {"timezone": "Europe/Berlin"}, "05-27T09:00+02:00"),
        ("Start (GMT-4),duration\n2026-05-27 03:00,1h", {"timezone": "Europe/Berlin"}, "05-27T09:00+02:00"),
        ("Start (CET),duration\n2026-05-27 09:00,1h", {"timezone": "Europe/Berlin"}, "05-27T09:00+02:00"),
        ("Start (est),duration\n2026-05-27 09:00,1h", {"timezone": "Europe/Berlin"}, "05-27T09:00+02:00"),
        ("Start (Europe/Berlin),duration\n2026-05-27 09:00,1h", {}, "05-27T09:00+02:00"),
        ("Start (ET),duration\n2026-05-27 09:00,1h", {}, "05-27T09:00-04:00"),
        ("Start (UTC),duration\n2026-05-27 09:00,1h", {}, "05-27T09:00"),
        ("start,duration,Time zone\n2026-05-27 09:00,1h,Asia/Tokyo", {}, "05-27T09:00+09:00"),
        ("start,duration\n2026-05-27 09:00 PST,1h", {"timezone": "Asia/Manila"}, "05-27T09:00+08:00"),
        ("start,duration\n2026-01-27 09:00 PST,1h", {"timezone": "UTC"}, "01-27T17:00+00:00"),
        ("start,duration\n1779872400,60", {"timezone": "Europe/Berlin"}, "05-27T11:00+02:00"),
        ("start,duration\n1779872400,60", {"time_format": "unix"}, "05-27T09:00+00:00"),
        ("start,minutes\n940,60", {"time_format": "hhmm"}, "09:40"),
        ("start,minutes\n0930,60", {"time_format": "number"}, "930"),
    ],
)
def test_zones_and_formats(read, table, options, expected):
    assert spans(read(table + "\n", **options))[0].split()[0] == expected


def test_an_added_day_follows_the_calendar_and_added_hours_the_clock(read):
    table, options = "start,end\n2026-03-28 09:00,2026-03-29 00:00\n", {"timezone": "Europe/Berlin"}
    assert spans(read(table, columns={"deadline": "end+1d"}, **options))[0].endswith("03-30T00:00+02:00")
    assert spans(read(table, columns={"deadline": "end+24h"}, **options))[0].endswith("03-30T01:00+02:00")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("start,days\n25-Dec-30,1\n26-Jan-02,1", "'25-Dec-30' in cell A2 as 2030, but it may be 2025"),
        ("start,end\n26/03/14,26/03/20", "'26/03/14'"),
        ("start,minutes\n940,45", "--time-format hhmm"),
        ("start,duration (min)\n09:00,12:30", "(mm:ss)"),
        ("date,start,end\n2026-05-27,9:00,5:00", "over 12 hours later"),
        ("date,start,end\n2026-05-27,08:00,08:00", "books no time"),
        ("Datum,start,end\n2026-05-27,08:00,09:00", "Took 'Datum' for the day"),
        ("day,start,end\nMon,01:00,02:00\nSun,23:00,02:00", "The week ends during row 3"),
        ("from,to\n2026-05-27,2026-05-27", "--column deadline=to+1d"),
        ("release,due,days\n2026-05-27,2026-05-29,3", "--column deadline=due+1d"),
        ("start,end,days\n2026-05-29,2026-06-01,2\n2026-05-28,2026-06-02,4", "working days"),
        ("start,end,hours\n09:00,17:00,7.5", "--column duration="),
        ("start,end,duration\n09:00,10:00,3h", "'3h' in cell C2"),
    ],
)
def test_a_doubt_is_a_warning(read, warned, table, words):
    read(table + "\n")
    assert words in warned()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("day,start,end\nMon,9:00,10:00\nMon/Wed,9:00,10:00", "(cell A3): 'Mon/Wed' is not one day of the week"),
        ("day,start,end\nMWF,9:00,10:00", "(cell A2): 'MWF'"),
        ("date,start,end\nsoon,9:00,10:00", "(cell A2): 'soon'"),
        ("date,time\n2026-05-27,9:00-10:00\n2026-05-27,11:00", "(cell B3): '11:00' is not a range"),
        ("date,start,end\n2026-05-27,9:00,", "(cell C2): the deadline is empty"),
        ("first date,other date,start,end\n2026-05-27,2026-05-28,9:00,10:00", "--column 'release=first date+start'"),
        ("start,start,end\n2026-05-27,2026-05-28,2026-05-29", "rename one"),
        ("departure,arrival\n2026-05-27 09:00,2026-05-27 11:00", "--column release=departure"),
        ("start,end\n03/04/2026 Fri,05/04/2026 Sun", "--day-first"),
    ],
)
def test_what_cannot_be_settled(refusal, table, words):
    assert words in refusal(table + "\n")


@pytest.mark.parametrize("row", ["Wed,22:00,02:00", "Sun,22:00,02:00:30", "3,09:00,11:00"])
def test_a_week_reads_back_what_it_writes(read, row):
    calendar = pickle.loads(pickle.dumps(read(f"day,start,end\n{row}\n").calendar))
    times = range(-90_000, 800_000, 7001)
    assert [calendar.parse(calendar.moment(each)) for each in times] == list(times)


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_a_workbooks_clock_past_24_hours(read, workbook, epoch):
    def edit(sheet):
        sheet.parent.epoch = epoch or sheet.parent.epoch
        for cell in ("C2", "C3", "D2", "D3"):
            sheet[cell].number_format = "h:mm"

    day = date(2026, 5, 27)
    rows = [["date", "start", "end", "duration"], [day, time(22), 26 / 24, 4 / 24], [day, time(1), 25 / 24, 1]]
    assert spans(read(workbook(edit, Jobs=rows), "jobs.xlsx")) == [*NIGHT, "05-27T01:00 05-28T01:00"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["start", "end"], [46169, 46171]], ["05-27 05-29"]),
        ([["start", "duration"], [46169.375, 0.0625]], MORNING),
        ([["start", "end"], [datetime(2026, 5, 27, 22), 46170.0833333333]], NIGHT),
        ([["date", "start", "end"], [46169, time(9), 0.4375]], MORNING),
        ([["start", "end"], [100, 46171]], ["100 46171"]),
    ],
)
def test_a_workbooks_serial_dates_come_back_as_dates(read, workbook, rows, expected):
    assert spans(read(workbook(Jobs=rows), "jobs.xlsx")) == expected


def test_a_booking_merged_over_two_rows_is_one(read, workbook):
    def merge(sheet):
        for cells in ("A2:A3", "B2:B3", "B4:B5"):
            sheet.merge_cells(cells)

    rows = [["start", "end", "guest"], [0, 5, "Ada"], [None, None, "Bo"], [6, 9, "Cy"], [7, None, "Di"]]
    assert spans(read(workbook(merge, Jobs=rows), "jobs.xlsx")) == ["0 5", "6 9", "7 9"]


def test_hidden_rows_are_read_with_a_warning(read, workbook, warned):
    content = workbook(
        lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), J=[["start", "end"], [0, 1], [1, 2]]
    )
    assert len(read(content, "jobs.xlsx").demands) == 2
    assert "hidden row 3" in warned()
