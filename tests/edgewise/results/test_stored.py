"""The stored problems and results of format 2, which every later release must open whole."""

import json
from pathlib import Path

import pytest

import edgewise

STORED = Path(__file__).parents[1] / "stored" / "format-2"


@pytest.mark.parametrize(("kind", "run"), [("tree", "result"), ("line", "result"), ("line", "market-result")])
def test_files_of_format_2_open_whole(kind, run, tmp_path):
    names = f"{kind}-problem.json", f"{kind}-{run}.json"
    problem, result = edgewise.load(STORED / names[0]), edgewise.read_result(STORED / names[1])
    edgewise.verify(problem, result)
    edgewise.write_problem(problem, tmp_path / names[0])
    edgewise.write_result(result, tmp_path / names[1])
    for name in names:
        stored = json.loads((STORED / name).read_text())
        assert (stored["format"], json.loads((tmp_path / name).read_text())) == (2, stored)
