"""Files that are too large or too deep are refused quickly, and in little memory."""

import gzip
import json
import subprocess
import sys

import pytest

from algorithms.errors import InputError
from edgewise.files import documents
from edgewise.files.documents import parse_json

MANY = 5_100_000
PROBLEM = b'{"format": 1, "kind": "line", "resources": [], "demands": ['
# The name, what the file is given as, and its beginning, its repeated part and its end.
TOO_LARGE = [
    ("jobs.csv", "table", b"start,end\n", b"0,1\n", b""),
    ("jobs.csv.gz", "table", b"start,end\n", b"0,1\n", b""),
    ("problem.json", "table", PROBLEM, b'{"id":1},', b"{}]}"),
    ("net.txt", "network", b"", b"a b\n", b""),
    ("net.gml", "network", b"graph [", b"edge [ ]\n", b"]"),
    ("net.graphml", "network", b"<graphml><graph>", b"<edge />", b"</graph></graphml>"),
    ("net.json", "network", b'{"links": [', b"[1,2],", b"[1,2]]}"),
    ("closed.csv", "periods", b"start,end\n", b"0,1\n", b""),
]
# Reading any of them whole takes several times these limits, which are on the process and so do not depend on its load.
CAPPED = """
import resource, sys
import edgewise
load, InputError = edgewise.load, edgewise.InputError
with open("/proc/self/statm") as file:
    used = int(file.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for name, role in zip(sys.argv[1::2], sys.argv[2::2]):
    try:
        load(name) if role == "table" else load("few.csv", **{"periods" if role == "periods" else "networks": name})
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_millions_of_rows_are_refused_under_a_cap_on_memory_and_time(saved, tmp_path):
    saved("few.csv", "from,to\n0,1\n")
    for name, _, start, middle, end in TOO_LARGE:
        content = start + middle * MANY + end
        saved(name, gzip.compress(content, 1) if name.endswith(".gz") else content)
    words = [word for name, role, *_ in TOO_LARGE for word in (name, role)]
    run = subprocess.run([sys.executable, "-c", CAPPED, *words], cwd=tmp_path, capture_output=True, text=True)
    for name, *_ in TOO_LARGE:
        (tmp_path / name).unlink()
    refused = [line.partition(": it has more than the limit of 5,000,000 ")[0] for line in run.stdout.splitlines()]
    assert (refused, run.stderr) == ([name for name, *_ in TOO_LARGE], "")


@pytest.mark.parametrize("depth", [101, 600, 100_000])
@pytest.mark.parametrize(("opening", "closing"), [(b"[", b"]"), (b'{"]":', b"}")])
def test_deep_json_is_refused(depth, opening, closing):
    assert parse_json(opening * 100 + b"1" + closing * 100)
    with pytest.raises(InputError, match="nested too deeply"):
        parse_json(opening * depth + b"1" + closing * depth)


def test_the_lists_inside_an_entry_are_not_counted_as_entries(monkeypatch):
    monkeypatch.setattr(documents, "MOST_RECORDS", 100)
    assert len(parse_json(json.dumps([{"resources": ["a"], "windows": []}] * 100).encode())) == 100
    with pytest.raises(InputError, match="more than the limit of 100 entries"):
        parse_json(json.dumps([[1, 2]] * 102).encode())


@pytest.mark.parametrize("depth", [50, 900])
def test_deep_options_in_a_result_are_an_error_of_the_command(cli, saved, depth):
    saved("jobs.csv", "start,end\n0,1\n")
    options = '{"a": ' * depth + "1" + "}" * depth
    saved("result.json", f'{{"format": 1, "profit": 0, "upper_bound": 1, "schedule": [], "options": {options}}}')
    for words in (("verify", "jobs.csv"), ("solve", "jobs.csv", "--keep")):
        run = cli(*words, "result.json")
        assert (run.exit_code, "nested too deeply" in run.stderr) == (2, True)
