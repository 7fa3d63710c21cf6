"""A rejection names what stands in the way."""

import networkx as nx
import pytest

import edgewise
from edgewise import Line, LineDemand, LineProblem, Period, Pin, Tree, TreeDemand, TreeProblem


def one_line(*jobs, **terms):
    return LineProblem([Line("lathe", **terms)], [LineDemand("wish", 10, 12), *jobs])


def one_tree(*demands, **terms):
    return TreeProblem([Tree("net", nx.path_graph("abc"), **terms)], [TreeDemand("wish", "a", "c"), *demands])


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (one_line(LineDemand("axle", 9, 14, profit=5)), "no room: 'lathe' is taken by 'axle' from 9 to 14"),
        (
            one_line(LineDemand("axle", 5, 10, profit=5), turnaround=2),
            "no room: 'lathe' is taken by 'axle' from 5 to 10, and needs a turnaround of 2 after each job",
        ),
        (
            one_line(LineDemand("a", 9, 11, profit=5), LineDemand("b", 8, 14, profit=5, height=2), capacity=3),
            "no room: 'lathe' is taken by 'b' and 1 other from 9 to 11",
        ),
        (one_line(periods=[Period(11, 13), Period(13, 15)]), "'lathe' is closed from 11 to 15"),
        (one_line(periods=[Period(0, 11, 0.5)]), "it needs 1, and 'lathe' has a capacity of 0.5 from 0 to 11"),
        (
            one_line(LineDemand("a", 0, 30, 5, pinned=Pin("lathe", 11))),
            "'lathe' is taken by the pinned 'a' from 11 to 16",
        ),
        (one_tree(edge_capacity={("b", "c"): 0}), "on 'net' the edge b – c is closed"),
        (one_tree(edge_capacity={("b", "c"): 0.5}), "it needs 1, and on 'net' the edge b – c has a capacity of 0.5"),
        (one_tree(TreeDemand("x", "b", "c", pinned=Pin("net"))), "on 'net' the edge b – c is taken by the pinned 'x'"),
    ],
)
def test_the_obstacle_is_named(problem, reason):
    result = edgewise.solve(problem, algorithm="exact")
    assert [(each.demand, each.reason) for each in result.rejected] == [("wish", reason)]


@pytest.mark.parametrize(
    ("start", "end", "when"),
    [
        ("10:00", "11:00", "from 10:00 to 11:00"),
        ("Tue 10:00", "Tue 11:00", "from Tue 10:00 to Tue 11:00"),
        ("2026-03-16 10:00", "2026-03-16 11:00", "from 10:00 to 11:00 on 2026-03-16"),
        ("16.03.2026 22:00", "17.03.2026 02:00", "from 2026-03-16 22:00 to 2026-03-17 02:00"),
        ("2026-03-16", "2026-03-18", "from 2026-03-16 to 2026-03-18"),
    ],
)
def test_a_tables_names_and_times_are_used(start, end, when, tmp_path):
    rows = f"name,start,end,room,value\nBoard meeting,{start},{end},Room 2,9\nLunch,{start},{end},Room 2,1\n"
    (tmp_path / "rooms.csv").write_text(rows)
    result = edgewise.solve(edgewise.load(tmp_path / "rooms.csv"), improve="fill")
    assert [each.reason for each in result.rejected] == [f"no room: 'Room 2' is taken by 'Board meeting' {when}"]


@pytest.mark.parametrize(
    ("problem", "why"),
    [
        (one_line(capacity=3, periods=[Period(11, 13, 2)]), "the capacity of 'lathe' varies"),
        (one_line(LineDemand("a", 11, 12, pinned=Pin("lathe", 11)), capacity=3), "the room that pins leave on 'lathe'"),
        (one_line(LineDemand("a", 0, 1, profit=-9, pinned=Pin("lathe", 0))), "the pinned demands make a loss"),
    ],
)
def test_the_summary_says_why_there_is_no_guarantee(problem, why):
    result = edgewise.solve(problem, algorithm="sequential", improve="none")
    assert result.guarantee is None
    assert f"no ratio is proved, as {why}" in edgewise.summary(problem, result)
