"""The manual's code runs, its files open, and its links lead somewhere."""

import doctest
import inspect
import json
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest
import trio

import edgewise

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def runnable(page):
    return [
        (language, code) for language, code in BLOCK.findall(page.read_text()) if language in ("python", "sh", "json")
    ]


@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=lambda page: page.name)
def test_the_code_runs(page, cli, tmp_path):
    """A page's Python shares one namespace. A block that opens with a file's name is saved under it too."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    namespace, problem = {}, None
    for language, code in runnable(page):
        if language == "python":
            if named := re.match(r"# (\w+\.py)\n", code):
                (tmp_path / named[1]).write_text(code)
            exec(compile(code, f"<{page.name}>", "exec"), namespace)
        elif language == "sh":
            for program, *words in map(shlex.split, code.splitlines()):
                run = cli(*words)
                assert (program, run.exit_code) == ("edgewise", 0), run.stderr
        else:
            (path := tmp_path / "block.json").write_text(code)
            if "kind" in json.loads(code):
                problem = edgewise.load(path)
                assert edgewise.solve(problem, improve="fill").rejected == ()
            elif "schedule" in json.loads(code):
                edgewise.verify(problem, edgewise.read_result(path))
            else:
                assert edgewise.solve(problem, faults=edgewise.read_faults(path), improve="fill").stats.restarts
    for name, function in namespace.items():
        if name.startswith("test_"):
            trio.run(function) if inspect.iscoroutinefunction(function) else function()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            assert anchor in [
                title.lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", target.read_text(), re.M)
            ]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


@pytest.mark.parametrize(
    "module",
    [
        "edgewise",
        "edgewise.framework.simulation",
        "edgewise.solver.stepping",
        *(f"algorithms.mis.{name}" for name in ("luby", "coloring", "decomposition", "ghaffari")),
    ],
)
def test_the_docstrings_examples_run(module):
    failed, attempted = doctest.testmod(import_module(module))
    assert (failed, attempted > 0) == (0, True)
