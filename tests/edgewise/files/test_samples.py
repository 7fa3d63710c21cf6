"""Small files of the kinds that users bring, through the command. The index gives the right outcomes of each."""

import json
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "samples"
ENTRIES = json.loads((SAMPLES / "index.json").read_text())


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: " ".join([entry["file"], *entry["args"][:1]]))
def test_the_outcome_is_one_of_the_right_ones(entry, cli, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    run = cli("solve", entry["file"], *entry["args"], "--algorithm", "exact", "--json")
    said = run.stderr.replace(entry["file"], "")

    def says(key):
        return key in entry and all(word in said for word in entry[key])

    if run.exit_code:
        assert (run.exit_code, says("error") or says("warning")) == (2, True), said
    else:
        assert json.loads(run.stdout)["profit"] == entry.get("profit") or says("warning"), said
