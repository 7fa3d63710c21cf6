"""The schedule as a table."""

import csv

import networkx as nx
import pytest

from algorithms.model.problem import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from edgewise.files.tables.writing import write_schedule
from edgewise.results.records import Booking, Rejection, Result


@pytest.fixture
def written(tmp_path):
    def written(problem, schedule=(), **others):
        result = Result(profit=0, upper_bound=0, guarantee=None, schedule=tuple(schedule), **others)
        write_schedule(problem, result, tmp_path / "schedule.csv")
        with open(tmp_path / "schedule.csv", encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file))

    return written


def test_every_demand_has_a_row(read, written):
    problem = read("id,start,end,duration,value\n007,0,9,2,1.5\nb,0,2,,3\nb,4,6,,\nc,1,2,,-4\n")
    rows = written(problem, [Booking("007", "resource", 3)], rejected=[Rejection("b", "no room")], lost=["c"])
    assert rows == [
        ["id", "status", "resource", "start", "end", "release", "deadline", "profit", "height", "reason"],
        ["007", "scheduled", "resource", "3", "5", "0", "9", "1.5", "1", ""],
        ["b", "rejected", "", "", "", "0 | 4", "2 | 6", "3", "1", "no room"],
        ["c", "lost", "", "", "", "1", "2", "-4", "1", "its processor failed for good"],
    ]


@pytest.mark.parametrize(
    ("start", "duration", "end", "options"),
    [
        ("2026-03-24", "2", "2026-03-26", {}),
        ("24.03.2026 08:00", "90min", "24.03.2026 09:30", {}),
        ("03/04/2026", "1", "03/05/2026", {"day_first": False}),
        ("2026-03-24T08:00:00Z", "1h", "2026-03-24T09:00:00Z", {}),
        ("2026-03-29 01:00", "2h", "2026-03-29 04:00", {"timezone": "Europe/Berlin"}),
        ("2026-10-25 01:30", "2h", "2026-10-25 02:30+01:00", {"timezone": "Europe/Berlin"}),
        ("20260324T080000Z", "1h", "20260324T090000Z", {}),
        ("23:00", "2h", "25:00", {}),
        ("0.5", "1.25", "1.75", {}),
    ],
)
def test_times_come_back_as_they_were_written(read, written, start, duration, end, options):
    problem = read(f"start,duration\n{start},{duration}\n", **options)
    booking = Booking("1", "resource", problem.demands[0].windows[0].release)
    assert written(problem, [booking])[1][3:5] == [start, end]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("name", ["x;=1+1;", "x\t=1+1\t", "x;", 'x";=1+1', "x\n=1+1", "x; @SUM(A1)"])
def test_no_separator_makes_a_formula_of_a_cell(written, tmp_path, name, separator):
    problem = LineProblem([Line(name)], [LineDemand(name, 0, 1), LineDemand("y;=1+1;", 0, 1)])
    rows = written(problem, [Booking(name, name, 0)], rejected=[Rejection("y;=1+1;", f"{name} is in the way")])
    assert [row[0] for row in rows[1:]] == [name, "y;=1+1;"]
    with open(tmp_path / "schedule.csv", newline="") as file:
        cells = [cell.strip() for row in csv.reader(file, delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.startswith(("=", "@"))] == []


def test_paths(written, tmp_path):
    problem = TreeProblem([Tree("net", nx.path_graph(["é", "b", "c"]))], [TreeDemand("d", "é", "c")])
    rows = written(problem, [Booking("d", "net", path=("é", "b", "c"))])
    assert rows[1] == ["d", "scheduled", "net", "é", "c", "é > b > c", "1", "1", ""]
    assert (tmp_path / "schedule.csv").read_bytes().startswith(b"\xef\xbb\xbf")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "\r=1"])
def test_a_cell_that_would_start_a_formula_stays_text(written, name):
    problem = LineProblem([Line(name)], [LineDemand(name, -2, 0)])
    assert written(problem, [Booking(name, name, -2)])[1][:4] == [f"'{name}", "scheduled", f"'{name}", "-2"]
