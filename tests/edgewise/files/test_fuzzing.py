"""A damaged file of any format is read, or refused with a message. What is read can be solved, written and verified.

For a long run: FUZZ_CASES=20000 pytest --timeout=0 tests/edgewise/files/test_fuzzing.py
"""

import json
import os
import random
from collections import Counter
from contextlib import suppress
from pathlib import Path

import networkx as nx
import pytest

import edgewise
from edgewise.files.problem_file import problem_to_document
from tests.edgewise.files.damage import WORDS, damaged

CASES = int(os.environ.get("FUZZ_CASES", 150))
HERE = Path(__file__).parent
EXAMPLES, STORED, SAMPLES = HERE.parents[2] / "examples", HERE.parent / "stored", HERE / "samples"
OPTIONS = {
    "timezone": ["Europe/Berlin", "America/Sao_Paulo", "+05:45"],
    "day_first": [True, False],
    "duration_unit": ["min", "h", "d"],
    "time_format": ["number", "hhmm", "hours", "unix", "serial"],
    "decimal": ["point", "comma"],
    "columns": [
        {"profit": "duration"},
        {"profit": "profit*duration"},
        {"deadline": "end+1d"},
        {"pinned": "pinned"},
        {"id": ""},
        {"release": "1"},
    ],
    "skip": [["status=cancelled"]],
    "turnaround": ["15min", "1", "1d", *WORDS[::9]],
    "step": ["1h", "1", *WORDS[1::9]],
    "capacity": ["3", *WORDS[2::19]],
}
PERIODS = [
    (EXAMPLES / "downtime.csv").read_bytes(),
    b"start,end,capacity\n12:00,12:30,2\n22:00,06:00,\n",
    b"day,from,to\nMon,09:00,10:00\nSun,23:00,01:00\n",
    b"date,name\n2026-03-16,holiday\n",
    b"resource,start,duration\nLathe,2026-03-16T09:00Z,1h\n",
]


def contents(folder, *patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(folder.glob(pattern))]


def networks():
    graph = nx.Graph([("A", "B", {"capacity": 2}), ("B", "C", {"capacity": 1.5}), ("C", "D"), ("D", "B")])
    lines = (nx.generate_gml(graph), nx.generate_graphml(graph), nx.generate_edgelist(graph))
    texts = [*map("\n".join, lines), json.dumps(nx.node_link_data(graph, edges="edges"))]
    texts += ["link,from,to,capacity\n1,A,B,2\n2,B,C,1\n3,C,D,\n", ",A,B,C\nA,0,1,0\nB,1,0,2\nC,0,2,0\n"]
    return [text.encode() for text in texts]


def some(options, rng):
    return {name: rng.choice(options[name]) for name in rng.sample(sorted(options), rng.choice((0, 0, 0, 1, 2)))}


def use(problem, path):
    """Take the problem through all that the command would, unless the damage made it large."""
    windows = [window for job in problem.demands for window in getattr(job, "windows", ())]
    if sum((window.deadline - window.release) // problem.step for window in windows) > 20_000:
        return
    result = edgewise.solve(problem, algorithm="greedy")
    edgewise.summary(problem, result)
    edgewise.write_schedule(problem, result, path.with_name("schedule.csv"))
    edgewise.write_result(result, path := path.with_name("result.json"))
    try:
        edgewise.verify(problem, edgewise.read_result(path, result.calendar))
    except edgewise.InputError as error:
        raise AssertionError("its own result is refused") from error


def table(path, rng):
    use(edgewise.load(path, **some(OPTIONS, rng)), path)


def periods(path, rng):
    options = some({name: OPTIONS[name] for name in ("timezone", "turnaround")}, rng)
    use(edgewise.load(EXAMPLES / "jobs.csv", periods=path, **options), path)


def network(path, rng):
    (demands := path.with_name("demands.csv")).write_text("from,to\nA,C\nB,C\n")
    options = rng.choice([{}, {"edge_capacity": "capacity"}])
    use(edgewise.load(demands, networks=path, spanning_trees=2, **options), path)


def demands(path, rng):
    use(edgewise.load(path, networks=EXAMPLES / "campus.gml", spanning_trees=1, capacity=10), path)


def problem(path, rng):
    use(edgewise.load(path), path)


def result(path, rng):
    answer = edgewise.read_result(path)
    stored = STORED / "format-1" / f"{'tree' if b'path' in path.read_bytes() else 'line'}-problem.json"
    with suppress(edgewise.VerificationError):
        edgewise.verify(edgewise.load(stored), answer)
    edgewise.load(stored, keep=path)


def problems_of_format_2():
    jobs = edgewise.load(SAMPLES / "pinned.csv", columns={"pinned": "pinned"})
    closed = edgewise.load(SAMPLES / "around-downtime.csv", periods=SAMPLES / "closed.csv", turnaround="1h")
    links = edgewise.load(SAMPLES / "flows-3.csv", networks=SAMPLES / "capacities.gml", edge_capacity="capacity")
    return [json.dumps(problem_to_document(each)).encode() for each in (jobs, closed, links)]


FORMATS = {
    "text table": (lambda: contents(SAMPLES, "*.[cpt]sv") + contents(EXAMPLES, "jobs.csv") * 3, table),
    "workbook": (lambda: contents(SAMPLES, "*.xlsx"), table),
    "periods": (lambda: PERIODS, periods),
    "network": (networks, network),
    "demands": (lambda: contents(EXAMPLES, "demands.csv"), demands),
    "problem": (lambda: contents(STORED, "*/*problem.json") + problems_of_format_2(), problem),
    "result": (lambda: contents(STORED, "format-1/*result.json"), result),
    "fault plan": (lambda: contents(STORED, "*/*plan.json"), lambda path, rng: edgewise.read_faults(path)),
    "trace": (lambda: contents(STORED, "*/*.jsonl"), lambda path, rng: list(edgewise.read_trace(path))),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_damaged_file_is_read_or_refused_with_a_message(name, tmp_path):
    find_originals, read = FORMATS[name]
    originals, outcomes = find_originals(), Counter()
    for seed in range(CASES):
        rng = random.Random(seed)
        (path := tmp_path / "damaged").write_bytes(content := damaged(rng.choice(originals), rng))
        try:
            read(path, rng)
            outcomes["read"] += 1
        except edgewise.InputError as error:
            outcomes["refused"] += 1
            assert 10 < len(str(error)) < 1500, (seed, content)  # noqa: PT017
        except BaseException as error:
            error.add_note(f"seed {seed}: {content[:2000]!r}")
            raise
    assert outcomes.keys() == {"read", "refused"}
