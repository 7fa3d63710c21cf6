"""From columns and options to jobs and resources."""

from fractions import Fraction

import pytest

from algorithms.model.problem import Line, LineDemand, Window


def test_two_of_the_three_times_give_the_third(read):
    problem = read("id,release,deadline,duration\na,2,7,\nb,2,-,5\nc,,7,5\n")
    assert problem.demands == tuple(LineDemand(name, 2, 7, 5) for name in "abc")


def test_rows_that_share_an_id_are_windows(read):
    problem = read("id,start,end,duration,value,resources\na,0,5,2,9,x\nb,1,2,,,\na,10,15,,,y\n")
    assert problem.demands[0] == LineDemand(
        "a", duration=2, profit=9, windows=[Window(0, 5, ["x"]), Window(10, 15, ["y"])]
    )
    assert "The profit is empty, and so 1, in row 3." in problem.notes
    assert read("id,start,end\na,0,5\na,10,12\n").demands[0].duration is None


def test_without_ids_rows_are_numbered(read):
    assert [job.id for job in read("A title\nstart,end\n0,1\n\n0,1\n").demands] == ["1", "2"]
    assert [job.id for job in read("id,start,end\na,0,1\na,0,1\n", columns={"id": ""}).demands] == ["1", "2"]


def test_bookings_under_their_own_headers(read):
    table = "arrival_date,weekend_nights,week_nights,avg_price,room_type,lead_time\n2016-07-02,2,5,81.9,a,248\n"
    columns = {
        "start": "Arrival Date",
        "duration": "weekend_nights+week_nights",
        "profit": "avg_price",
        "resources": "room_type",
    }
    problem = read(table, columns=columns)
    (job,) = problem.demands
    assert (problem.moment(job.windows[0].deadline), job.profit, job.resources) == (
        "2016-07-09",
        Fraction("81.9"),
        ("a",),
    )
    assert "Ignored 'lead_time'." in problem.notes


def test_a_fields_own_name_beats_a_synonym(read):
    problem = read("name,id,start,release,end\nx,a,1,2,3\n")
    assert problem.demands == (LineDemand("a", 2, 3, 1),)
    assert "Ignored 'name', 'start'." in problem.notes


def test_a_header_with_two_meanings_takes_the_open_one(read):
    assert read("start,end,value,weight\n0,1,5,3\n").demands[0].height == 3
    assert read("start,end,height,weight\n0,1,5,3\n").demands[0].profit == 3
    assert read("demand,start,end\nd1,0,1\n").demands[0].id == "d1"


def test_resources(read):
    table = "start,end,room\n0,1,room 10\n0,1,room 2\n"
    assert read(table).resources == (Line("room 2"), Line("room 10"))
    assert read("start,end\n0,1\n", capacity="2.5").resources == (Line("resource", 2.5),)
    expected = (Line("room 10", 4), Line("room 2", 3), Line("spare", 3))
    assert read(table, resources=["room 10=4", "room 2", "spare"], capacity=3).resources == expected
    assert read(table, resources={"room 10": 4, "room 2": None, "spare": "3"}, capacity=3).resources == expected
    apart = read("start,end,room\n0,1,a\n0,1,A\n", resources=["a", "A"])
    assert [job.resources for job in apart.demands] == [("a",), ("A",)]


def test_a_job_may_be_called_total(read):
    assert read("id,start,end\na,0,1\nb,0,1\nTotal,3,4\n").demands[2].id == "Total"


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("id,when,price\na,1,2\n", {}, "the headers are 'id', 'when', 'price'); name one with --column release=HEADER"),
        ("start,ende\n0,1\n", {"columns": {"deadline": "end"}}, "there is no column 'end'; did you mean 'ende'?"),
        ("start,end\n0,1\n", {"columns": {"proft": "end"}}, "did you mean 'profit'?"),
        ("start,end,value,revenue\n0,1,2,3\n", {}, "choose with --column profit=HEADER"),
        ("start,end,end\n0,1,2\n", {}, "rename one"),
        ("start,end,weight\n0,1,2\n", {}, "--column profit=weight or --column height=weight"),
        ("start,end\n5,1\n", {}, "(cell B2): the deadline '1' is before the release '5' in cell A2"),
        ("start,end\n5,\n", {}, "(cell B2): the deadline is empty"),
        ("start,end\n0,2026-03-24\n", {}, "(cell B2): '2026-03-24' is not a number"),
        ("id,start,end\n,0,1\n", {}, "(cell A2): the id is empty"),
        ("start,end,height\n0,1,-2\n", {}, "(cell C2): height is -2"),
        ("id,start,end,height\na,0,1,5\na,2,3,6\n", {}, "(cell D3): rows with the id 'a' are windows of one job"),
        ("start,end,room\n0,1,dsih\n", {"resources": ["dish"]}, "(cell C2): no --resource gives 'dsih'"),
        ('start,end,room\n0,1,a\n0,1,"a, b"\n', {}, "(cell C3): 'a, b' looks like several resources"),
        ("source,target\na,b\n", {}, "give --network FILE"),
        ("from,to\nBern,Basel\n", {}, "give --network FILE"),
        ("start,end\n0,1\n", {"resources": ["a=many"]}, "the capacity of 'a' must be a number"),
        ("start,end\n0,1\n", {"resources": ["a", "a=2"]}, "given twice"),
        ("start,end\n0,1\n", {"step": "0"}, "more than zero"),
        ("start,end\n08:00,09:00\n", {"step": "15"}, "write it as 15min"),
        ("start,end\n0,1\n", {"spanning_trees": 2}, "--spanning-trees needs --network"),
        ("start,end\n0,1\n", {"day_first": False}, "--month-first is for dates"),
        ("start,end\n0,1\n", {"sheet": "one"}, "--sheet is for XLSX"),
        ("start,end\n0,1\n", {"timezone": "Europe/Berln"}, "did you mean 'Europe/Berlin'?"),
        ("start,end\n0,1\n", {"encoding": "zip"}, "--encoding: there is none"),
    ],
)
def test_messages_name_the_place_and_the_mend(refusal, table, options, words):
    assert words in refusal(table, **options)


def test_only_the_step_applies_to_a_problem_file(read, refusal):
    wide = (
        '{"format": 1, "kind": "line", "resources": [{"id": "a"}],'
        ' "demands": [{"id": "j", "release": 0, "deadline": 1000000000, "duration": 1}]}'
    )
    assert "set step to" in refusal(wide, "wide.json")
    assert read(wide, "wide.json", step="1000").step == 1000
    assert "no unit" in refusal(wide, "wide.json", step="1h")
    assert "--capacity is for tables" in refusal(wide, "wide.json", capacity=2)
