import json

import pytest

from edgewise.files.documents import to_json, write_json


@pytest.mark.parametrize("count", [0, 1, 499, 500, 501, 1000, 1001])
def test_a_long_list_is_written_in_pieces_with_one_entry_to_a_line(count, tmp_path):
    entries = [{"id": f'{number}}}, {{"id', "windows": [{"release": 0}, {"release": 1}]} for number in range(count)]
    document = {"format": 1, "demands": entries, "lost": [1, 2]}
    write_json(tmp_path / "file.json", document | {"demands": iter(entries)})
    text = (tmp_path / "file.json").read_text()
    assert (json.loads(text), text) == (document, to_json(document))
    assert [json.loads(line.rstrip(",")) for line in text.splitlines() if line.startswith("  ")] == entries


def test_an_entry_that_fails_late_leaves_the_old_file(tmp_path):
    (path := tmp_path / "file.json").write_text("old")
    with pytest.raises(ValueError, match="Out of range float"):
        write_json(path, {"prices": [{"shared": 0.0}] * 2000 + [{"shared": float("nan")}]})
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])
