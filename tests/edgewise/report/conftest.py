import os
import shutil
from importlib.util import find_spec

import pytest

import edgewise
from edgewise.report import Recording, write_report

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


# Playwright keeps an asyncio loop running in this thread, which other modules' tests must not inherit.
@pytest.fixture(scope="module")
def chromium():
    names = (
        [os.environ["EDGEWISE_CHROMIUM"]] if os.environ.get("EDGEWISE_CHROMIUM") else ["chromium", "chromium-browser"]
    )
    program = next(filter(None, map(shutil.which, names)), None)
    if not program or not find_spec("playwright"):
        lack = "the report's browser tests need playwright, and chromium on PATH or in EDGEWISE_CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(lack)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(chromium):
    """One tab serves a whole module, as opening another costs more than most tests. It notes whatever goes wrong."""
    page, trouble = chromium.new_page(viewport={"width": 1280, "height": 1000}), []
    page.on("console", lambda message: trouble.append(f"console: {message.text}"))
    page.on("pageerror", lambda error: trouble.append(f"error: {error}"))
    page.on("dialog", lambda dialog: (trouble.append(f"dialog: {dialog.message}"), dialog.dismiss()))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(f"request: {request.url}"))
    return page, trouble


@pytest.fixture
def open_page(tab, tmp_path):
    """Writes a report, and opens it. The test fails if the page logs anything or asks for any other file."""
    page, trouble = tab
    trouble.clear()

    def open_(problem, result, recording=None, *, title=None, width=1280):
        write_report(problem, result, tmp_path / "report.html", recording, title=title)
        page.set_viewport_size({"width": width, "height": 1000})
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_
    page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    assert trouble == []


@pytest.fixture
def open_report(open_page):
    """Solves, and opens the report."""

    def open_(problem, *, title=None, width=1280, improve="fill", **options):
        recording = Recording()
        result = edgewise.solve(problem, observer=recording, improve=improve, **options)
        return open_page(problem, result, recording, title=title, width=width), result

    return open_
