"""Small problems with a catch: each has a known optimum, or an error that must name certain things."""

import json

import pytest

import edgewise
from edgewise.files.problem_file import problem_from_document


def line(*jobs, capacities=(1,), **top):
    """A job is (release, deadline, profit), then perhaps a dict of other keys."""
    demands = [
        {"id": f"j{n}", "release": release, "deadline": deadline, "profit": profit, **dict(*more)}
        for n, (release, deadline, profit, *more) in enumerate(jobs)
    ]
    resources = [{"id": f"r{n}", "capacity": capacity} for n, capacity in enumerate(capacities)]
    return {"format": 1, "kind": "line", "resources": resources, "demands": demands, **top}


def tree(networks, *paths):
    """A network is text such as "a-b b-c". A path is (source, target, profit), then perhaps a dict of other keys."""
    resources = [
        {"id": f"t{n}", "edges": [edge.split("-") for edge in text.split()]} for n, text in enumerate(networks)
    ]
    demands = [
        {"id": f"d{n}", "source": str(source), "target": str(target), "profit": profit, **dict(*more)}
        for n, (source, target, profit, *more) in enumerate(paths)
    ]
    return {"format": 1, "kind": "tree", "resources": resources, "demands": demands}


def tall(height):
    return {"height": height}


FIGURE_2 = "1-4 2-4 12-4 4-5 5-3 5-13 5-6 6-7 7-10 6-8 8-9 9-11"
TRILLION, HUGE = 10**12, 10**400

OPTIMA = {
    "touching ends": (line((0, 4, 3), (4, 8, 3), (2, 6, 5)), 6),
    "tied deadlines": (line((0, 6, 8), (3, 6, 7), (5, 6, 6), (0, 3, 4), (3, 5, 2), (6, 9, 1)), 13),
    "equal profits and lengths": (line(*((start, start + 2, 1) for start in range(7))), 4),
    "a job too tall": (line((0, 5, 4), (0, 5, 90, tall(7)), (5, 9, 2), capacities=[2]), 6),
    "decimals that fill the capacity": (line((0, 3, 1, tall(0.1)), (0, 3, 2, tall(0.2)), capacities=[0.3]), 3),
    "more jobs than room": (line(*((0, 4, profit, {"duration": 2}) for profit in range(1, 6))), 9),
    "a resource stays empty": (line((0, 1, 1), (0, 1, 1), capacities=[2, 2]), 2),
    "wide here and narrow there": (
        line(*((*job, tall(3)) for job in [(0, 4, 5), (0, 4, 4), (1, 3, 3), (2, 6, 2)]), capacities=[4, 8]),
        12,
    ),
    "times in the trillions": (
        line((0, 3 * TRILLION, 5), (TRILLION, 2 * TRILLION, 3), (2 * TRILLION, 4 * TRILLION, 4)),
        7,
    ),
    "times beyond any float": (line((-HUGE, HUGE, 5), (-HUGE, 1, 3), (0, HUGE, 4, {"duration": HUGE - 1})), 7),
    "a job of no length": (line((0, 6, 4), (2, 2, 1)), 5),
    "a job of no length in a vast window": (line((0, HUGE, 4, {"duration": 0})), 4),
    "a job of no height": (line((0, 6, 4), (0, 6, 1, tall(0))), 5),
    "a window shorter than its job": (line((0, 3, 9, {"duration": 5}), (0, 3, 2, {"duration": 3})), 2),
    "starts keep to the step": (line((0, 7, 2, {"duration": 3}), (0, 4, 3), step=3), 3),
    "no demands": (line(), 0),
    "no resources": (line((0, 1, 1), capacities=[]), 0),
    "no profit": (line((0, 1, 0), (1, 2, -4), (2, 3, 0.5)), 0.5),
    "heights beyond 64 bits": (
        line((0, 2, 2, tall(10**30)), (0, 2, 3, tall(1)), (0, 2, 4, tall(1e-30)), capacities=[10**30 + 1]),
        7,
    ),
    "profits far apart": (line((0, 2, 1e-20), (2, 4, 1e20), (3, 5, 1e19), (5, 6, 1e-20)), 1e20),
    "two hundred thin jobs": (line(*[(0, 5, 1)] * 200, capacities=[200]), 200),
    "three paths over one edge": (tree([FIGURE_2], (1, 10, 3), (2, 3, 4), (12, 13, 2)), 4),
    "those paths with heights": (
        tree([FIGURE_2], (1, 10, 3, tall(0.4)), (2, 3, 3, tall(0.7)), (12, 13, 2, tall(0.3))),
        5,
    ),
    "a shared vertex but no shared edge": (tree(["0-1 0-2 0-3 0-4"], (1, 2, 2), (3, 4, 2), (2, 3, 3)), 4),
    "source equals target": (tree(["0-1"], (0, 0, 2), (0, 1, 3)), 5),
    "trees on different vertices": (tree(["a-b", "c-d", ""], ("a", "b", 1), ("a", "d", 9), ("d", "c", 2, tall(0))), 3),
}

ERRORS = {
    "deadline before release": (line((0, 2, 1), (9, 4, 1)), ["j1", "deadline"]),
    "an id twice": (line((0, 2, 1), (2, 4, 1, {"id": "j0"})), ["j0", "twice"]),
    "an unknown resource": (line((0, 2, 1, {"resources": ["r9"]})), ["j0", "r9"]),
    "a misspelt key": (line((0, 2, 1, {"proffit": 1})), ["j0", "proffit", "did you mean 'profit'"]),
    "a negative height": (line((0, 2, 1, tall(-1))), ["j0", "height"]),
    "a negative capacity": (line(capacities=[-1]), ["r0", "capacity"]),
    "NaN": (line((0, 2, float("nan"))), ["j0", "profit", "NaN"]),
    "a number as text": (line((0, 2, "5")), ["j0", "profit", "must be a number"]),
    "true as a number": (line((0, True, 5)), ["j0", "deadline"]),
    "half a slot": (line((0.5, 2, 1)), ["j0", "release", "whole"]),
    "a vast profit": (line((0, 2, 1e300)), ["j0", "profit", "out of range"]),
    "windows beside a release": (line((0, 2, 1, {"windows": []})), ["j0", "both"]),
    "resources as text": (line((0, 2, 1, {"resources": "r0"})), ["j0", "list"]),
    "a step of nought": (line(step=0), ["step"]),
    "a window too wide": (line((0, TRILLION, 1, {"duration": 1})), ["j0", "5,000,000", "step to 200000,"]),
    "a newer format": (line(format=3), ["format is 3"]),
    "an unknown kind": (line(kind="ring"), ["kind", "ring"]),
    "a cycle": (tree(["0-1 1-2 2-0"], (0, 1, 1)), ["t0", "cycle"]),
    "a loop": (tree(["0-1 1-1"]), ["t0", "cycle"]),
    "an edge twice": (tree(["0-1 1-0"]), ["t0", "twice"]),
    "a forest": (tree(["0-1 2-3"]), ["t0", "do not connect"]),
    "an end on no network": (tree(["0-1"], (0, 77, 1)), ["d0", "target", "77"]),
}


@pytest.mark.parametrize(("document", "optimum"), OPTIMA.values(), ids=OPTIMA)
@pytest.mark.parametrize("algorithm", ["primal-dual", "paper", "sequential", "greedy"])
def test_the_result_is_valid(document, optimum, algorithm):
    problem = problem_from_document(document)
    result = edgewise.solve(problem, algorithm=algorithm, improve="none")
    edgewise.verify(problem, result)
    assert result.profit <= optimum <= result.upper_bound
    assert len(result.schedule) + len(result.rejected) == len(problem.demands)


@pytest.mark.parametrize(("document", "optimum"), OPTIMA.values(), ids=OPTIMA)
@pytest.mark.parametrize("options", [{}, {"algorithm": "exact"}], ids=["default", "exact"])
def test_the_optimum_is_reached(document, optimum, options):
    problem = problem_from_document(document)
    result = edgewise.solve(problem, **options)
    edgewise.verify(problem, result)
    assert result.profit == optimum


@pytest.mark.parametrize(("document", "mentions"), ERRORS.values(), ids=ERRORS)
def test_the_error_names_the_place_and_the_cause(document, mentions, cli, tmp_path):
    (tmp_path / "bad.json").write_text(json.dumps(document))
    run = cli("solve", "bad.json", "--output", "result.json")
    assert run.exit_code == 2
    assert [word for word in ["bad.json", *mentions] if word not in run.stderr] == []
    assert [path.name for path in tmp_path.iterdir()] == ["bad.json"]


def test_phase_two_tests_capacity_and_not_overlap():
    problem = problem_from_document(OPTIMA["two hundred thin jobs"][0])
    events = []
    result = edgewise.solve(problem, improve="fill", observer=events.append)
    assert 1 < sum(event.event == "raise" for event in events) == result.stats.protocol_profit
    assert result.profit == 200


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (line((0, 5, 9, tall(7)), capacities=[2, 3]), "its height is 7, but the largest capacity open to it is 3"),
        (line((0, 3, 9, {"duration": 5})), "it lasts 5, but its longest window is 3"),
        (line((0, 3, 0)), "its profit is 0, so it adds nothing"),
        (line((0, 3, 1, {"resources": []})), "no resource is open to it"),
        (tree(["a-b", "c-d"], ("a", "d", 1)), "no network open to it holds both a and d"),
        (
            line((0, 9, 1, tall(0.6)), (4, 6, 9, tall(0.7)), (4, 5, 9, tall(1.5)), capacities=[1, 2]),
            "no room: it needs 0.6, and 'r1' already carries 1.5 of 2 for 'j2' from 4 to 5; "
            "its other options are no better",
        ),
        (
            tree(["a-b b-c"], ("a", "c", 1), ("b", "c", 9)),
            "no room: on 't0' the edge b – c is taken by 'd1'",
        ),
    ],
)
def test_a_rejection_says_why(document, reason):
    result = edgewise.solve(problem_from_document(document), algorithm="exact")
    assert [rejection.reason for rejection in result.rejected] == [reason]
