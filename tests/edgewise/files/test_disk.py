"""Output goes where it was sent, and a place that cannot take it is found before the run."""

import os
import subprocess
import sys

import pytest

from algorithms.errors import InputError
from edgewise.files.disk import check_writable, write_whole

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/fd")


@on_linux
def test_a_folder_that_takes_no_file_is_found_before_the_problem_is_read(cli, tmp_path):
    """Permissions do not stop root, but /proc does, even where the file itself may be written."""
    (tmp_path / "link.json").symlink_to("/proc/result.json")
    for output in ("/proc/result.json", "/proc/self/comm", "link.json"):
        run = cli("solve", "missing.csv", "--output", output)
        assert (run.exit_code, f"{output}: cannot be written: its folder" in run.stderr) == (2, True)


def test_names_that_cannot_be_written(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "nowhere" / "file")
    for path, words in ((tmp_path / ("x" * 300), "too long"), (tmp_path / "link", "nowhere does not exist")):
        with pytest.raises(InputError, match=words):
            check_writable(path)
    assert os.listdir(tmp_path) == ["link"]


@on_linux
@pytest.mark.parametrize("mode", ["a", "w"])
def test_a_trace_on_standard_output_keeps_its_place_in_the_log(saved, tmp_path, mode):
    saved("jobs.csv", "start,end\n0,1\n")
    with open(tmp_path / "log", mode) as log:
        print("before", file=log, flush=True)
        words = ["-m", "edgewise", "solve", "jobs.csv", "--improve", "none", "--trace", "/dev/stdout"]
        subprocess.run([sys.executable, *words], cwd=tmp_path, stdout=log, check=True)
    text = (tmp_path / "log").read_text()
    assert text.startswith('before\n{"format"')
    assert "Profit" in text.rpartition("}\n")[2]


@on_linux
def test_a_numbered_descriptor_is_appended_to(saved):
    with open(path := saved("log", "before\n"), "a") as log:
        write_whole(f"/dev/fd/{log.fileno()}", "after\n")
    assert path.read_text() == "before\nafter\n"
