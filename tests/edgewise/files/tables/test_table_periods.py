"""Downtime, turnaround, pins, windows with terms of their own, and scheduling around an earlier result."""

import csv
import json
import random
from datetime import date, datetime, timedelta

import attrs
import pytest

import edgewise
from edgewise import LineDemand, Period, Pin, Window

DAY = "id,release,deadline,duration,machine\na,2026-03-16 08:00,2026-03-18 18:00,2h,Lathe|Mill\n"


def closures(problem):
    def spelled(period):
        ends = (str(problem.moment(time)).removeprefix("2026-03-") for time in (period.start, period.end))
        return " ".join([*ends, *[str(period.capacity)] * bool(period.capacity)])

    return {line.id: list(map(spelled, line.periods)) for line in problem.resources if line.periods}


def best(problem):
    return edgewise.solve(problem, algorithm="exact")


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ("resource,start,end,capacity\nlathe,2026-03-16 10:00,2026-03-16 12:00,2", {"Lathe": ["16T10:00 16T12:00 2"]}),
        ("Asset;From;Until;Reason\nMill;16.03.2026 10:00;16.03.2026 12:00;oil", {"Mill": ["16T10:00 16T12:00"]}),
        ("machine,date,start,end,capacity\nMill,2026-03-16,22:00,06:00,closed", {"Mill": ["16T22:00 17T06:00"]}),
        ("machine,start,duration\nMill,2026-03-16 10:00,30min", {"Mill": ["16T10:00 16T10:30"]}),
        ("machine,start,end\nMill,2026-03-17,2026-03-17", {"Mill": ["17T00:00 18T00:00"]}),
        ("machine,start,end\nMill,18:00,08:00", {"Mill": ["16T18:00 17T08:00", "17T18:00 18T08:00"]}),
        ("machine,day,time\nMill,Tuesday,12:00-13:00", {"Mill": ["17T12:00 17T13:00"]}),
        ('machine,days,time\nMill,"Sat-Mon, Wed",12:00-13:00', {"Mill": ["16T12:00 16T13:00", "18T12:00 18T13:00"]}),
        ("day,machine\nTue/Sun,Mill", {"Mill": ["17T00:00 18T00:00"]}),
        ("date,reason\n2026-03-17,holiday", dict.fromkeys(("Lathe", "Mill"), ["17T00:00 18T00:00"])),  # noqa: RUF024
        ("room,start,end\nall,2026-03-17,2026-03-18", dict.fromkeys(("Lathe", "Mill"), ["17T00:00 18T00:00"])),  # noqa: RUF024
        ("resource,start,end", {}),
    ],
)
def test_periods(read, saved, periods, expected):
    assert closures(read(DAY, periods=saved("closed.csv", periods + "\n"))) == expected


def test_opening_hours_are_not_taken_for_closures_in_silence(read, saved, warned):
    read(DAY, periods=saved("closed.csv", "not available from,not available until\n08:00,18:00\n"))
    assert warned() == ""
    read(DAY, periods=saved("open.csv", "open from,open until\n08:00,18:00\n"))
    assert "'open from' begins a closure" in warned()


def test_periods_share_the_jobs_zone_order_of_dates_and_unit(read, saved):
    jobs = "start,end,duration\n28/03/2026 12:00,30/03/2026 12:00,1h\n"
    files = [saved("a.csv", "start,end\n01:00,04:00\n"), saved("b.csv", "start,end\n01/03/2026,02/03/2026\n")]
    assert closures(read(jobs, periods=files, timezone="Europe/Berlin"))["resource"] == [
        "29T01:00+01:00 29T04:00+02:00",
        "30T01:00+02:00 30T04:00+02:00",
        "01T00:00+01:00 02T00:00+01:00",
    ]
    problem = read("start,end\n0,10\n", periods=saved("c.csv", "start,end\n2.5,3\n"), turnaround="0.25")
    assert (problem.resources[0].periods, problem.resources[0].turnaround) == ((Period(250, 300),), 25)


def test_periods_on_another_sheet_of_the_workbook(saved, workbook):
    sheets = {"Jobs": [["start", "end"], [0, 9]], "Closed": [["from", "to"], [2, 3]]}
    book = saved("plan.xlsx", workbook(**sheets))
    assert edgewise.load(book, sheet="Jobs", periods=book).resources[0].periods == (Period(2, 3),)


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ("machine,start,end\nLaht,2026-03-16,2026-03-17", "(cell A2): there is no resource 'Laht'"),
        ("start,end\n2026-03-17,2026-03-16", "(cell B2): the end '2026-03-16' is before the start '2026-03-17'"),
        ("start,end\n2026-03-17,", "(cell B2): the end is empty"),
        ("start,end\n3,4", "these times are plain numbers, but those of the jobs are dates"),
        ("start,end\n2026-03-16T10:00Z,2026-03-16T11:00Z", "--timezone"),
        ("start,end,capacity\n2026-03-16,2026-03-17,-1", "(cell C2): capacity is -1"),
        ("start,end,capacity\n2026-03-16,2026-03-17,50%", "not a percentage"),
        ("machine,why\nMill,oil", "a period needs a start and an end"),
    ],
)
def test_bad_periods(refusal, saved, periods, words):
    message = refusal(DAY, periods=saved("closed.csv", periods + "\n"))
    assert ("closed.csv: " in message, "jobs.csv" in message) == (True, False)
    assert words in message


@pytest.mark.parametrize(
    ("periods", "words"),
    [("start,end\n2025-03-16,2025-03-17", "No period falls"), ("Gerät,start,end\nX,2026-03-16,2026-03-17", "'Gerät'")],
)
def test_periods_that_may_be_a_slip(read, saved, warned, periods, words):
    read(DAY, periods=saved("closed.csv", periods + "\n"))
    assert words in warned()


def test_a_year_of_nightly_closures_on_100_rooms(read, saved):
    days = [date(2026, 1, 1) + timedelta(count) for count in range(365)]
    nights = [f"R{room},{day} 22:00,{day + timedelta(1)} 06:00" for room in range(100) for day in days]
    rows = [f"{day} 20:00,{day + timedelta(1)} 09:00,3h,R{number % 100}" for number, day in enumerate(days)]
    problem = read(
        "\n".join(["release,deadline,duration,room", *rows]),
        periods=saved("n.csv", "\n".join(["room,start,end", *nights])),
    )
    assert [len(line.periods) for line in problem.resources] == [365] * 100
    result = edgewise.solve(problem, algorithm="greedy")
    assert [datetime.fromisoformat(problem.moment(each.start)).hour for each in result.schedule] == [6] * 365


def test_rows_that_share_an_id_may_differ(read, refusal, tmp_path):
    problem = read("id,release,deadline,duration,machine,value\na,0,6,3,x,10\na,0,6,5,y,12\nb,0,4,4,x,1\nb,0,4,4,x,2\n")
    assert problem.demands[0] == LineDemand(
        "a", duration=3, profit=10, windows=[Window(0, 6, ["x"]), Window(0, 6, ["y"], 5, 12)]
    )
    edgewise.write_schedule(problem, best(problem), tmp_path / "out.csv")
    with open(tmp_path / "out.csv") as file:
        rows = [(row["resource"], int(row["end"]) - int(row["start"]), row["profit"]) for row in csv.DictReader(file)]
    assert rows == [("y", 5, "12"), ("x", 4, "2")]
    assert "(cell D4): rows with the id 'a'" in refusal("id,start,end,value\na,0,1,5\na,2,3,6\na,4,5,\n")


def test_pins(read, warned):
    options = {"columns": {"pinned": "Fixed"}}
    table = "id,start,end,room,Fixed\na,0,6,Blue,TRUE\nb,0,2,Red,\nb,4,6,Red,x\nc,0,1,,no\n"
    assert [job.pinned for job in read(table, **options).demands] == [Pin("Blue", 0), Pin("Red", 4, 1), None]
    stated = read("id,release,deadline,duration,start,Fixed\na,0,20,4,7,yes\nb,0,20,4,,\n", **options)
    assert (stated.demands[0].pinned, stated.step, warned()) == (Pin("resource", 7), 1, "")
    assert read("release,deadline,duration,Fixed\n2,20,4,yes\n", **options).demands[0].pinned.start == 2
    assert "start at their release" in warned()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,0,6,x,yes\nb,5,8,x,yes", "'a' and 'b' do not fit together"),
        ("a,0,6,x|y,yes", "(cell E2): a pinned row must name one resource"),
        ("a,0,6,x,maybe", "(cell E2): 'maybe' is neither yes nor no"),
        ("a,0,1,x,yes\na,5,8,x,yes", "(cell E3): row 2 pins the same job"),
    ],
)
def test_bad_pins(refusal, rows, words):
    assert words in refusal(f"id,start,end,room,pin\n{rows}\n", columns={"pinned": "pin"})


def test_the_default_step_loses_nothing(read, saved):
    """Jobs lie on a coarse grid, and closures, pins and turnaround off it. Step 1 is the reference."""
    rng, coarser = random.Random(0), 0
    for _ in range(60):
        rows = ["id,release,deadline,duration,value,start,pin"]
        for name in range(4):
            release, length = 12 * rng.randrange(3), 12 * rng.randint(1, 2)
            rows.append(f"{name},{release},{release + length + rng.randrange(30)},{length},{rng.randint(1, 9)},,")
        if rng.random() < 0.4:
            rows.append(f"p,-12,0,{rng.choice([4, 6])},1,{rng.choice([-12, -9, -6])},yes")
        start = rng.choice([1, 2, 3, 4]) * rng.randrange(30) + 6
        periods = f"start,end,capacity\n{start},{start + rng.choice([4, 6, 12, 30])},{rng.choice([0, 0, 2])}\n"
        options = {
            "periods": saved("p.csv", periods),
            "turnaround": rng.choice([0, 0, 4, 6]),
            "columns": {"pinned": "pin"},
        }
        problem = read("\n".join(rows), **options)
        assert best(problem).profit == best(attrs.evolve(problem, step=1)).profit
        coarser += problem.step > 1
    assert coarser > 20


def test_a_period_that_no_job_can_meet_keeps_the_step(read, saved):
    periods = saved("p.csv", "start,end\n101,107\n")
    assert read("release,deadline,duration\n0,100,10\n", periods=periods).step == 10


def test_keeping_a_result_of_a_table(cli, saved):
    head = "id,release,deadline,duration,value\n"
    old = "a,2026-03-16 08:00,2026-03-16 12:00,2h,1\n"
    saved(
        "old.csv",
        f"{head}{old}gone,2026-03-16 08:00,2026-03-16 08:45,45min,1\nx,2026-03-16 10:45,2026-03-16 12:00,,1\n",
    )
    saved(
        "new.csv", f"{head}b,2026-03-16 08:00,2026-03-16 10:00,2h,50\n{old}c,2026-03-16 08:00,2026-03-16 12:00,1h,5\n"
    )
    assert cli("solve", "old.csv", "--algorithm", "exact", "--output", "plan.json").exit_code == 0
    run = cli("solve", "new.csv", "--keep", "plan.json", "--algorithm", "exact", "--output", "plan.json", "--json")
    starts = {each["demand"]: each["start"] for each in json.loads(run.stdout)["schedule"]}
    assert (starts.keys(), starts["a"]) == ({"a", "c"}, "2026-03-16T08:45")
    assert "books 2 demands that this problem lacks ('gone', 'x')" in run.stderr
    assert (
        "is both an input and --trace" in cli("solve", "new.csv", "--keep", "plan.json", "--trace", "plan.json").stderr
    )
    assert cli("solve", "new.csv", "--keep", "plan.json", "--improve", "fill", "--output", "out.csv").exit_code == 0
    with open("out.csv") as file:
        assert [row["pinned"] for row in csv.DictReader(file)] == ["no", "yes", "yes"]


@pytest.mark.parametrize("generate", [edgewise.generate_line, edgewise.generate_tree])
def test_keeping_a_result_of_a_problem_file(generate, tmp_path):
    problem = generate(30, seed=1)
    earlier = edgewise.solve(attrs.evolve(problem, demands=problem.demands[:15]), algorithm="greedy")
    edgewise.write_problem(problem, tmp_path / "all.json")
    edgewise.write_result(earlier, tmp_path / "earlier.json")
    for keep in (earlier, tmp_path / "earlier.json"):
        later = edgewise.solve(edgewise.load(tmp_path / "all.json", keep=keep), improve="fill")
        assert set(earlier.schedule) < set(later.schedule)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"resource": "y", "start": 0}, "'a': it is pinned to the unknown resource 'y'"),
        ({"resource": "x", "start": 8}, "'a': it is pinned to 'x' at 8, but no window"),
        ({"resource": "x", "start": "2026-03-16"}, "is not a time of this problem"),
        ({"resource": "x", "path": ["u", "v"]}, "another problem"),
    ],
)
def test_a_result_that_cannot_be_kept(refusal, saved, entry, words):
    result = {"format": 1, "profit": 1, "upper_bound": 1, "schedule": [{"demand": "a", **entry}]}
    assert words in refusal("id,start,end,room\na,0,5,x\n", keep=saved("old.json", json.dumps(result)))
    assert "RESULT.json" in refusal("id,start,end\na,0,5\n", keep=saved("old.csv", "id,status\n"))
