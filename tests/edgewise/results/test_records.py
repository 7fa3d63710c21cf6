"""Problems and results in a notebook: short reprs, HTML summaries, and pandas."""

import pickle

import attrs
import pandas as pd
import pytest
from hypothesis import given, settings

import edgewise
from edgewise.files.problem_file import problem_from_document, problem_to_document
from edgewise.generators import FEATURES
from edgewise.testing import problems


@pytest.fixture(scope="module", params=[edgewise.generate_line, edgewise.generate_tree])
def solved(request):
    problem = request.param(300, features="all")
    return problem, edgewise.solve(problem, algorithm="greedy")


def test_reprs_are_short(solved):
    problem, result = solved
    assert all(len(repr(each)) < 300 for each in (problem, result, *problem.resources))
    assert "demands=<300>" in repr(problem)
    assert f"profit={result.profit}" in repr(result)


def test_pandas_gives_a_column_for_each_field(solved):
    problem, result = solved
    for records in (result.schedule, result.rejected, result.prices, problem.demands):
        frame, fields = pd.DataFrame(records), list(attrs.fields_dict(type(records[0])))
        assert list(frame.columns) == fields
        assert frame[fields[0]].tolist() == [getattr(each, fields[0]) for each in records]


def test_records_are_still_plain_values(solved):
    problem, result = solved
    for record in (result.schedule[0], result.rejected[0], result.prices[0], problem.demands[0], problem.resources[0]):
        copies = attrs.evolve(record), pickle.loads(pickle.dumps(record))
        assert {record, *copies} == {record}
        assert record != attrs.astuple(record)
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            setattr(record, next(iter(attrs.asdict(record))), "other")


def test_the_html_summary_shows_markup_as_text():
    name = "<img src=x onerror=alert(1)>"
    problem = edgewise.LineProblem([edgewise.Line(name)], [edgewise.LineDemand(name, 0, 1, profit=1234)], notes=[name])
    result = attrs.evolve(edgewise.solve(problem, algorithm="greedy"), lost=(name,))
    for page in (problem._repr_html_(), result._repr_html_()):
        assert "<img" not in page
        assert "&lt;img" in page
    assert "1,234" in result._repr_html_()


@pytest.mark.parametrize("feature", FEATURES)
def test_each_generated_feature_needs_format_2(feature):
    assert problem_to_document(edgewise.generate_line(30, features=[feature]))["format"] == 2
    assert problem_to_document(edgewise.generate_line(30))["format"] == 1


def test_a_tree_has_no_turnaround():
    with pytest.raises(edgewise.InputError, match="a tree problem has no feature 'turnaround'"):
        edgewise.generate_tree(5, features=["turnaround"])


@settings(max_examples=60)
@given(problems(features="all"))
def test_a_file_holds_every_feature(problem):
    assert problem_from_document(problem_to_document(problem)) == problem
    edgewise.verify(problem, edgewise.solve(problem, algorithm="sequential", improve="fill"))
