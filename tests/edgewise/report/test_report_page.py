"""The written page, read without a browser."""

import json
import re
import subprocess
import sys
from datetime import datetime
from zoneinfo import ZoneInfo

import attrs
import pytest

import edgewise
from edgewise.files.tables.values.calendars import Dates, Decimals, TimesOfDay
from edgewise.report import Recording, headline, write_report
from edgewise.report.dates import date_ticks

PROBLEM = edgewise.generate_line(12)


def solved(problem=PROBLEM, **options):
    recording = Recording()
    return edgewise.solve(problem, observer=recording, improve="fill", **options), recording


def written(folder, result, recording=None, **options):
    write_report(PROBLEM, result, folder / "run.html", recording, **options)
    return (folder / "run.html").read_text(encoding="utf-8")


def replay_in(page):
    return json.loads(re.search(r'<script id="data" type="application/json">(.*?)</script>', page)[1])["replay"]


def test_importing_the_report_leaves_jinja_alone():
    code = "import sys, edgewise.report; print('jinja2' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def test_the_page_refers_to_nothing_outside_and_is_the_same_each_time(tmp_path):
    page = written(tmp_path, *solved())
    assert re.findall(r"""(?:src|href)="[^#]|url\(|@import|https?:""", page) == []
    assert "default-src &#39;none&#39;" in page
    assert "unsafe-" not in page
    assert page == written(tmp_path, *solved())


def test_without_a_fitting_recording_the_page_says_why_it_has_no_replay(tmp_path):
    result, recording = solved()
    assert replay_in(written(tmp_path, result, recording))["rounds"] == result.stats.rounds
    for given, words in [
        ((result, None), "was not recorded"),
        ((result, solved(edgewise.generate_line(30))[1]), "of another run"),
        (solved(algorithm="greedy"), "greedy algorithm is central"),
    ]:
        page = written(tmp_path, *given)
        assert words in page
        assert replay_in(page) is None


def test_a_result_of_another_problem_is_refused_and_the_old_file_stays(tmp_path):
    before = written(tmp_path, *solved())
    with pytest.raises(edgewise.InputError, match="other demands"):
        written(tmp_path, *solved(edgewise.generate_line(5)))
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [before]


def test_a_title_that_is_not_text_is_still_written(tmp_path):
    assert "<title>caf?.csv" in written(tmp_path, *solved(), title="caf\udce9.csv")


@pytest.mark.parametrize(
    ("profit", "bound", "words"),
    [(50, 50, "for the best profit"), (2, 3, "at least 66.6% of"), (99_999, 100_000, "at least 99.9% of")],
)
def test_the_headline_never_promises_more_than_is_proven(profit, bound, words):
    assert words in headline.verdict(PROBLEM, attrs.evolve(solved()[0], profit=profit, upper_bound=bound))


def test_a_fractional_bound_is_rounded_up():
    result = attrs.evolve(solved()[0], profit=6715.75, upper_bound=6761.7631)
    assert (headline.bound(result), headline.shortfall(result)) == ("6,761.77", "46.02")


def levels(calendar, first, last):
    """Each level as {(context, text): time}."""
    return [
        {
            (level["contexts"][context], text): time
            for time, text, context in zip(level["offsets"], level["texts"], level["contextOf"], strict=True)
        }
        for level in date_ticks(calendar, first, last, float)
    ]


def test_ticks_fall_on_months_mondays_and_days():
    days = Dates(86_400)
    found = levels(days, days.parse("2025-11-20"), days.parse("2026-02-03"))
    assert {("2025", "Dec"), ("2026", "Jan"), ("2026", "Feb")} in [set(level) for level in found]
    assert found[-1]["Jan 2026", "17"] == days.parse("2026-01-17")
    weeks = next(level for level in found if len(level) == 11)
    assert {datetime.fromisoformat(days.moment(int(time))).weekday() for time in weeks.values()} == {0}


def test_ticks_follow_the_wall_clock_across_a_change():
    minutes = Dates(60, ZoneInfo("Europe/Berlin"))
    found = levels(minutes, minutes.parse("2026-03-28T20:00+01:00"), minutes.parse("2026-03-30T04:00+02:00"))
    hours = next(level for level in found if ("29 Mar 2026", "01:00") in level)
    assert ("29 Mar 2026", "02:00") not in hours
    assert hours["29 Mar 2026", "03:00"] - hours["29 Mar 2026", "01:00"] == 60
    assert hours["30 Mar 2026", "00:00"] == minutes.parse("2026-03-30T00:00+02:00")


def test_times_of_day_and_decimals_get_round_ticks():
    assert {("", "09:00"): 540, ("", "10:00"): 600} in levels(TimesOfDay(60), 500, 610)
    assert {("", "0.5"): 50, ("", "1"): 100} in levels(Decimals(2), 7, 120)
