"""The manual's code runs and prints what the page shows, its files open, and its links lead somewhere.

A page's blocks run in order, from an empty folder, and its Python shares one namespace. A block whose lead-in ends
with a file's name in backticks and a colon is saved under that name. A `text` block is the output of the block before
it, in which `...` stands for anything; if its lead-in says that figures may differ, they are not compared. Blocks of
`console`, `bash` and `toml` are for installing, benchmarks and clusters, and are not run.
"""

import doctest
import inspect
import io
import json
import re
import shlex
import shutil
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pytest
import trio

import edgewise

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    lead_in: str
    language: str
    code: str


def blocks(page):
    parts = BLOCK.split(page.read_text())
    return [Block(" ".join(text.split()), *rest) for text, *rest in zip(*[iter(parts)] * 3, strict=False)]


def has_code(page):
    return any(block.language in ("python", "sh", "json") for block in blocks(page))


def name_of(page):
    return str(page.relative_to(ROOT))


class Reader:
    """Does what a page says, in the current folder."""

    def __init__(self, cli):
        self.cli, self.namespace, self.problem = cli, {}, None

    def follow(self, block):
        """What the block prints, or None if it is not one to run."""
        if named := re.search(r"`([\w.]+\.(?:py|csv))`:$", block.lead_in):
            Path(named[1]).write_text(block.code)
        run = {"python": self._python, "sh": self._commands, "json": self._file}.get(block.language)
        return run and run(block.code)

    def _python(self, code):
        known = set(self.namespace)
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, "<page>", "exec"), self.namespace)
            for name, function in self.namespace.items():
                if name.startswith("test_") and name not in known:
                    trio.run(function) if inspect.iscoroutinefunction(function) else function()
        return printed.getvalue()

    def _commands(self, code):
        printed = ""
        for line in code.splitlines():
            program, *words = shlex.split(line, comments=True)
            if program == "cat":
                printed += Path(*words).read_text()
            else:
                run = self.cli(*words)
                assert (program, run.exit_code != 0) == ("edgewise", line.endswith("# fails")), run.output
                printed += run.output
        return printed

    def _file(self, code):
        (path := Path("block.json")).write_text(code)
        if "kind" in json.loads(code):
            self.problem = edgewise.load(path)
            assert edgewise.solve(self.problem, improve="fill").rejected == ()
        elif "schedule" in json.loads(code):
            edgewise.verify(self.problem, edgewise.read_result(path))
        else:
            assert edgewise.solve(self.problem, faults=edgewise.read_faults(path), improve="fill").stats.restarts
        return ""


def assert_shown(block, printed):
    shown = block.code
    if "figures may differ" in block.lead_in:
        shown, printed = (re.sub(r" *\d+([.,]\d+)*", " 0", text) for text in (shown, printed))
    assert printed == shown or (
        "..." in shown and doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
    )


@pytest.mark.parametrize("page", list(filter(has_code, PAGES)), ids=name_of)
def test_the_code_runs_and_prints_what_is_shown(page, cli, tmp_path):
    if page.parent.name != "tutorials":
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    reader, printed = Reader(cli), None
    for block in blocks(page):
        if block.language == "text" and printed is not None:
            assert_shown(block, printed)
        printed = reader.follow(block)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / file if file else page
        assert target.exists()
        # The site's build checks the anchors that come from docstrings.
        if anchor and target.parent.name != "api":
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_the_readme_lists_every_page():
    assert [name for name in map(name_of, PAGES[1:]) if f"({name})" not in README.read_text()] == []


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
