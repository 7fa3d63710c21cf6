"""Columns that are not what their header suggests, that matter though unread, or that are no table at all."""

import bz2
import io
import zipfile
from fractions import Fraction

import pytest

import edgewise


def access(problem):
    return [job.resources for job in problem.demands]


def test_a_count_of_machines_is_not_their_name(read, refusal, warned):
    table = "job,start,end,Machines\na,0,4,2\nb,0,4,3\n"
    assert "--column height=Machines" in refusal(table, capacity=4)
    assert "--column height=Machines" in refusal(table, resources={"shop": 4})
    assert "# Rooms" in refusal(table.replace("Machines", "# Rooms"))
    assert [job.height for job in read(table, capacity=4, columns={"height": "Machines"}).demands] == [2, 3]
    assert access(read(table, capacity=4, columns={"resources": "Machines"})) == [("2",), ("3",)]
    assert access(read("start,end,rooms\n0,1,101\n0,1,102\n", capacity=2)) == [("101",), ("102",)]
    assert warned() == ""
    assert access(read(table)) == [("2",), ("3",)]
    assert "was read as names" in warned()


@pytest.mark.parametrize(
    "cells",
    [
        ["M1;M2"],
        ["M1, M2", "M2, M3"],
        ["A/B", "B/A"],
        ["Hall + Foyer", "Hall", "Foyer"],
        ["Lab 1 and Lab 2", "Lab 1", "Lab 2"],
        ["M1 M2", "M1", "M2"],
        ["['a', 'b']"],
    ],
    ids=lambda cells: cells[0],
)
def test_a_list_is_not_one_resource(refusal, cells):
    message = refusal("start,end,machine\n" + "".join(f'0,1,"{cell}"\n' for cell in cells))
    assert "(cell C2)" in message
    assert "separate them with |" in message


def test_names_that_only_look_like_lists(read, warned):
    names = ["Gi1/2", "Gi2/1", "R&D", "Room 1", "Room 2"]
    assert access(read("start,end,room\n" + "".join(f"0,1,{name}\n" for name in names))) == [(each,) for each in names]
    assert access(read("start,end,room\n0,1,Blue or Red\n0,1,101.0\n0,1,101\n0,1,101\n"))[:2] == [
        ("Blue", "Red"),
        ("101",),
    ]
    assert warned() == ""
    assert access(read('start,end,room\n0,1,"Hall, east"\n0,1,"Hall, west"\n')) == [("Hall, east",), ("Hall, west",)]
    assert "'Hall, east'" in warned()


@pytest.mark.parametrize("word", ["Any", "*", "any room", "TBA", "n/a", "-", "?", "Unassigned", "ALL"])
def test_a_word_for_no_room_in_particular(read, word):
    table = f"start,end,room\n0,1,Blue\n0,1,{word}\n"
    assert (read(table).resources, access(read(table))) == ((edgewise.Line("Blue"),), [("Blue",), None])
    assert access(read(table, resources=["Blue", word])) == [("Blue",), (word,)]


def test_a_returning_guest_stays_twice(read, warned):
    table = "Name,Arrival,Departure\nAda,2026-03-01,2026-03-03\nBo,2026-03-04,2026-03-05\nAda,2026-04-01,2026-04-02\n"
    assert [job.id for job in read(table, columns={"id": "Name"}).demands] == ["Ada", "Bo"]
    assert warned() == ""
    assert [job.id for job in read(table).demands] == ["Ada", "Bo", "Ada#3"]
    assert "'Ada'" in warned()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,start,end\nYoga,0,1\nYoga,5,6\n", "'Yoga'; confirm with --column id=name"),
        ("order,start,end,value\nA7,0,1,5\nA7,5,6,9\n", "'A7'"),
        ("id,start,end\n1.23457E+11,0,1\n1.23457E+11,5,6\n", "1.23457E+11"),
        ("boat,arrival,departure,Length (m)\nx,2026-03-01,2026-03-04,12\n", "'Length (m)' is shorter"),
        ("start,end,State\n0,1,No show\n", "--skip 'State=No show'"),
        ("start,end,Buchung\n0,1,storniert\n", "--skip Buchung=storniert"),
        ("start,end,status\n0,1,tentative\n0,1,firm\n", "'status'"),
        ("start,end,is_canceled\n0,1,0\n0,1,1\n", "--skip is_canceled=1"),
        ("start,end,Total price\n0,1,$5\n", "--column 'profit=Total price'"),
        ("start,end,Room name\n0,1,a\n0,1,b\n", "--column 'resources=Room name'"),
        ("start,end,due date\n2026-03-01,2026-03-02,2026-04-01\n", "Ignored 'end'"),
        ("release,deadline,Run time needed\n0,9,2\n", "--column 'duration=Run time needed'"),
        ("start,end,week\n09:00,10:00,1\n09:00,10:00,2\n", "Ignored 'week'"),
        ("start,nights,time\n2026-03-01,2,14:00\n", "--column release=start+time"),
        ("start,end,room,capacity\n0,1,a,3\n", "--resource NAME=CAPACITY"),
        ("start,end,locked\n0,1,yes\n", "--column pinned=locked"),
        ("start,end,Setup time\n0,9,2\n", "--turnaround"),
        ("start,end,Repeat\n0,9,weekly\n", "each row is booked once"),
        ("start,end,cancelled on\n0,1,\n0,1,2026-01-01\n", "--skip 'cancelled on=*'"),
        ("start,end,Nightly rate\n2026-03-01,2026-03-03,80\n", "--column 'profit=Nightly rate*duration'"),
        ("start,end,value (EUR/h)\n09:00,11:00,80\n", "as the whole profit"),
        ("start,end,size\n0,1,1\n0,1,3\n", "above the default capacity of 1 in row 3"),
        ("start,end,room,site\n0,1,A,north\n0,1,A,south\n", "'A' is one resource"),
        ("id,step,release,due\n7,cut,0,1\n7,drill,1,2\n", "windows of one job"),
        ("earliest,latest,duration\n0,1,5\n", "--column deadline=latest+duration"),
        ("release,due,duration\n2026-03-01 08:00,2026-03-02,1h\n", "--column deadline=due+1d"),
        ("start,end,price,currency\n0,1,5,EUR\n0,1,5,JPY\n", "different currencies"),
    ],
)
def test_what_could_change_the_answer_is_a_warning(read, warned, table, words):
    assert words in " ".join(read(table).notes)
    assert words in warned()


@pytest.mark.parametrize(
    "table",
    [
        "id,start,end,notes,customer,phone\na,0,1,may cancel later on,Ada,555\nb,0,1,,Bo,556\n",
        "id,check-in,check-out,status,Booked on,nights\na,2026-03-01,2026-03-03,Confirmed,2026-01-01,2\n",
        "id,start,end,created\na,09:00,10:00,2026-01-01\nb,09:00,10:00,2026-01-02\n",
        "id,release,deadline,duration\na,0,9,2\na,10,19,2\nb,0,1,5\n",
        "id,start,end,duration\na,100,1000,300\nb,700,2000,600\n",
        "id,date,start,end\na,2026-03-01,22:00,02:00\n",
        "start,end,room,floor,half\n09:00,10:00,A,1,am\n14:00,15:00,B,2,pm\n",
    ],
)
def test_an_ordinary_table_has_no_warning(read, warned, table):
    read(table)
    assert warned() == ""


def test_percentages_beside_a_capacity(read, warned):
    read("start,end,load\n0,1,50%\n", capacity="100%")
    assert warned() == ""
    read("start,end,load\n0,1,50%\n", capacity=100)
    assert "'50%' is a share of 1" in warned()


@pytest.mark.parametrize(
    ("table", "profit"),
    [
        ("start,end,rate\n2026-03-01,2026-03-04,80", 240),
        ("start,end,rate\n09:00,10:30,80", 120),
        ("start,end,per night\n2026-03-01 15:00,2026-03-03 11:00,80", 160),
        ("start,end,PricePerWeek\n2026-03-01,2026-03-15,80", 160),
        ("start,duration (min),EUR/h\n0,45,80", 60),
        ("start,end,EUR/h\n0,3,80", 240),
    ],
)
def test_a_rate_is_earned_by_time_booked(read, table, profit):
    rate = table.partition("\n")[0].rpartition(",")[2]
    assert read(table, columns={"profit": f"{rate}*duration"}).demands[0].profit == profit


def test_a_zone_in_wide_brackets(read):
    wide, narrow = (f"start {zone},duration\n2026-03-01 09:00,1h\n" for zone in ("\uff08UTC\uff09", "(UTC)"))
    assert read(wide, timezone="Asia/Tokyo") == read(narrow, timezone="Asia/Tokyo")


def test_python_callers_get_the_warning_at_their_own_line(saved):
    with pytest.warns(edgewise.InputWarning, match=r"jobs\.csv: Ignored 'status'") as caught:
        edgewise.load(saved("jobs.csv", "start,end,status\n0,1,cancelled\n"))
    assert caught[0].filename == __file__


def test_skipped_rows_are_counted_and_change_no_id(read, refusal, warned):
    table = "start,end,Status,kind\n0,1,Cancelled,a\nx,y,no-show,a\n0,1,ok,a\n0,1,ok,\n"
    for skip in (
        {"status": ["cancelled", "no-show"]},
        ["status=cancelled", "Status=No-show"],
        "status=cancelled|no-show",
    ):
        assert [job.id for job in read(table, skip=skip).demands] == ["3", "4"]
    assert "Skipped 2 rows where 'Status' is 'cancelled|no-show'." in read(table, skip=skip).notes
    assert [job.id for job in read(table, skip=[skip, "kind="]).demands] == ["3"]
    assert warned() == ""
    read(table, skip=["status=no-show", "status=canceled"])
    assert "matches none; did you mean 'Cancelled'?" in warned()
    assert "there is no column 'state'" in refusal(table, skip=["state=ok"])
    assert "HEADER=VALUE" in refusal(table, skip=["status"])
    assert "every row" in refusal(table, skip=["kind=a", "kind="])


@pytest.mark.parametrize(
    ("table", "profits"),
    [
        ("start,end\n2,9\n", [7]),
        ("start,end\n0.5,2\n", [Fraction(3, 2)]),
        ("start,end\n2026-03-01 09:00,2026-03-01 09:20\n", [Fraction(1, 3)]),
        ("release,deadline,duration\n09:00,17:00,90min\n", [Fraction(3, 2)]),
        ("start,duration (min)\n09:00,45\n", [45]),
        ("release,deadline,duration\n0,9,4\n", [4]),
        ("check-in,check-out,nights\n2026-03-01 15:00,2026-03-04 11:00,3\n", [3]),
        ("id,start,end\na,0,2\na,5,9\n", [2, 4]),
    ],
)
def test_earning_by_time_booked(read, table, profits):
    (job,) = read(table, columns={"profit": "duration"}).demands
    assert [job.profit_in(window) for window in job.windows] == profits


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("HK$1,200.50", "1200.5"),
        ("1 200,50 Kč", "1200.5"),
        ("ZAR 80", "80"),
        ("Rs. 500", "500"),
        ("-₱20", "-20"),
        ("(NZ$40)", "-40"),
        ("12,- €", "12"),
        ("300 THB", "300"),
        ("10 points", "10"),
    ],
)
def test_amounts_with_a_currency_or_unit(read, cell, value):
    assert read(f"start;end;profit\n0;1;{cell}\n").demands[0].profit == Fraction(value)


def test_units_that_differ_are_not_dropped(refusal):
    assert "(cell C3): its currency or unit" in refusal("start,end,size\n0,1,500 Mbps\n0,1,1 Gbps\n")
    assert "(cell C2): '5k' is not a number" in refusal("start,end,value\n0,1,5k\n0,1,700\n")


@pytest.mark.parametrize(
    "headers", ["Planned Start,Planned End", "start_ts,end_ts", "PickupTime,ReturnTime", "AOS,LOS"]
)
def test_headers_with_more_words(read, headers):
    assert read(f"From the depot, to be checked\nid,{headers}\na,2,5\n").demands == (edgewise.LineDemand("a", 2, 5, 3),)


def test_a_space_after_a_closing_quote_changes_no_other_cell(read):
    problem = read('id,start,end\n"a" ,0,1\n"say ""hi"" , twice",0,1\n"two"" \nlines"  ,0,1\n6" ,0,1\n')
    assert [job.id for job in problem.demands] == ["a", 'say "hi" , twice', 'two" \nlines', '6"']


def test_a_pound_sign_is_no_polish_letter(read):
    (job,) = read("id,start,end,fee (£k),profit\nCafé,0,1,1,£ 7\n".encode("cp1252")).demands
    assert (job.id, job.profit) == ("Café", 7)
    assert read("id,start,end\nŁódź 2,0,1\n".encode("cp1250")).demands[0].id == "Łódź 2"


def archive(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as file:
        for name in names:
            file.writestr(zipfile.ZipInfo(name), "x")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a,0,5,3\nb,2,6,4\n", "no header"),
        ("a;2026-03-01;2026-03-03\n", "no header"),
        ("3\n1 4 10\n2 6 12\n5 9 3\n", "no header"),
        ("# jobs\n0\t5\n2\t6\n", "no header"),
        ("id,a,b\nstart,0,2\nend,5,6\n", "transpose"),
        ("id start end\na 0 5\n", "spaces between the columns"),
        ('"id,start,end"\n"a,0,5"\n', "each row is in one cell"),
        ("room,2026-03-01,2026-03-02,2026-03-03\nBlue,Ada,Ada,\n", "calendar grid"),
        ("Time,Monday,Tuesday,Wednesday\n09:00,Maths,Art,\n", "calendar grid"),
        ("from/to,X,Y\nX,0,3\nY,1,0\n", "matrix"),
        ('[{"id": "a", "start": 0, "end": 5}]', "JSON"),
        ('[\n {\n  "start": 0,\n  "end": 5\n }\n]', "JSON"),
        ("<html><body><table><tr><td>start</td></tr></table>", "HTML"),
        ('<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook>', "XML spreadsheet"),
        ("jobs:\n  - id: a\n    start: 0\n", "YAML"),
        ("begin:vcalendar\r\nRRULE:FREQ=WEEKLY;UNTIL=x;FROM=y\r\n", "iCalendar"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS"),
        ("{\\rtf1\\ansi start,end}", "RTF"),
        (b"%PDF-1.7\n\xe2\xe3\0", "PDF"),
        (b"PAR1\x15\x04\0", "Parquet"),
        (bz2.compress(b"start,end\n0,1\n"), "bzip2"),
        (archive("mimetype", "content.xml"), "ODS"),
        (archive("jobs.csv"), "unpack it"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_the_message_names_what_the_file_is(refusal, content, words):
    assert words in refusal(content)
