"""The report as a person uses it, in headless Chromium."""

import re
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import pytest

import edgewise
from edgewise import Line, LineDemand, LineProblem, Tree, TreeDemand, TreeProblem
from edgewise.report import recording
from tests.edgewise.report.browsing import HOSTILE, computed, expect, go_to, pixels, total

PICKED, BLOCKED, PRICE, LOAD = [255, 216, 77], [194, 65, 12], [230, 159, 0], [156, 195, 230]
POOREST, RICHEST = [220, 239, 196], [79, 146, 209]
HOTTEST, INK = [201, 60, 44], [27, 36, 48]
HATCHING, TURNAROUND, PINNED = [170, 179, 191], [213, 229, 245], [23, 69, 122]


def listed(page):
    return page.locator("tbody button").all_text_contents()


def pick(page, name):
    page.fill("#search", name)
    page.locator("tbody button").first.click()


def small_tree():
    demands = [
        TreeDemand("rich", "a", "c", profit=9, height=2),
        TreeDemand("poor", "b", "d", profit=1, height=2),
        TreeDemand("aside", "c", "d", profit=2, height=1),
    ]
    return TreeProblem([Tree("east", nx.path_graph("abcd"), 3)], demands)


def test_the_table_is_searched_filtered_sorted_and_paged(open_report):
    problem = edgewise.generate_line(70, seed=1)
    page, result = open_report(problem)
    assert page.text_content("#profit") == f"{result.profit:,}"
    assert listed(page) == [f"j{number}" for number in range(50)]
    page.get_by_role("button", name="Next demands").click()
    assert listed(page) == [f"j{number}" for number in range(50, 70)]

    page.fill("#search", "J6")
    assert listed(page) == ["j6", *(f"j{number}" for number in range(60, 70))]
    page.fill("#search", "nothing like it")
    assert page.text_content("tbody") == "No demand matches."
    page.fill("#search", "")

    page.select_option("#outcome", "rejected")
    assert listed(page) == [each.demand for each in result.rejected]
    assert page.locator("td.account p:last-child").all_text_contents() == [each.reason for each in result.rejected]
    page.select_option("#outcome", "")
    page.get_by_role("button", name="Profit").click()
    assert listed(page)[0] == max(problem.demands, key=lambda demand: demand.profit).id


def test_picking_lights_a_path_and_shows_what_blocks_a_rejected_one(open_report):
    page, _ = open_report(small_tree())
    assert pixels(page, PICKED) == 0
    pick(page, "rich")
    assert "Scheduled on east, over 2 edges" in page.text_content("#card")
    two_edges = pixels(page, PICKED)
    pick(page, "aside")
    assert two_edges > pixels(page, PICKED) > 0 == pixels(page, BLOCKED)

    pick(page, "poor")
    assert "the edge b – c already carries 2 of 3" in page.text_content("#card")
    assert "1 edge too full" in page.text_content("#schedule-chart .thumbnails")
    assert pixels(page, BLOCKED) > 0
    page.keyboard.press("Escape")
    assert pixels(page, PICKED) == 0


def test_closures_turnaround_and_pins_are_drawn_in_proportion(open_report):
    def areas(period, turnaround):
        jobs = [LineDemand("kept", 0, 10, pinned=edgewise.Pin("lathe", 0)), LineDemand("late", 60, 100, 40, height=2)]
        page, _ = open_report(LineProblem([Line("lathe", 2, [period], turnaround)], jobs))
        return page, [pixels(page, colour) for colour in (HATCHING, TURNAROUND, PINNED)]

    _, (half, no_tail, pinned) = areas(edgewise.Period(30, 50, 1), 0)
    assert no_tail < 0.05 * pinned
    assert areas(edgewise.Period(30, 50), 0)[1][0] == pytest.approx(2 * half, rel=0.1)
    page, (_, tails, pinned) = areas(edgewise.Period(55, 70), 10)
    assert tails == pytest.approx(pinned, rel=0.15)
    assert all(word in page.text_content("#schedule-chart .legend") for word in ("pinned", "turnaround", "closed"))
    pick(page, "late")
    assert "'lathe' is closed from 55 to 70" in page.text_content("#card")
    assert pixels(page, BLOCKED) > 0


def test_an_edge_is_full_by_its_own_capacity(open_report):
    tree = Tree("east", nx.path_graph("abcd"), 9, {("b", "c"): 3, ("c", "d"): 0})
    demands = [TreeDemand("kept", "a", "c", height=2, pinned=edgewise.Pin("east")), TreeDemand("x", "a", "c", height=2)]
    page, _ = open_report(TreeProblem([tree], demands))
    assert "carries a pinned demand" in page.text_content("#schedule-chart .legend")
    assert "pinned on east" in page.text_content("tbody")
    pick(page, "x")
    assert "1 edge too full" in page.text_content("#schedule-chart .thumbnails")


def test_bars_are_stacked_by_height_and_picked_by_a_click(open_report):
    jobs = [
        LineDemand("low", 0, 10, height=3, profit=5),
        LineDemand("high", 2, 8, height=1),
        LineDemand("out", 4, 6, profit=0.1),
    ]
    page, _ = open_report(LineProblem([Line("dish", 4)], jobs))
    canvas, areas = page.locator("#schedule-chart canvas"), {}
    box = canvas.bounding_box()
    for name, y in [("low", box["height"] - 15), ("high", 30)]:
        canvas.click(position={"x": box["width"] / 2, "y": y})
        assert page.text_content("tr[aria-current=true] button") == name
        areas[name] = pixels(page, PICKED)
    assert areas["low"] / areas["high"] == pytest.approx(30 / 6, rel=0.1)
    pick(page, "out")
    assert pixels(page, BLOCKED) > 0


def test_stacked_bars_keep_their_heights_and_never_overlap(open_report):
    problem = edgewise.generate_line(400, resources=1, longest=60, heights="narrow")
    page, result = open_report(problem, algorithm="greedy")
    bars = computed(page, ["schedule/stacking.js"], "stackBookings(schedule[0], capacities[0])")
    assert len(bars) == len(result.schedule)
    assert any(len(bar["strips"]) > 1 for bar in bars)
    for bar in bars:
        assert sum(top - bottom for bottom, top in bar["strips"]) == problem.demands[bar["demand"]].height
    boxes = [(bar["start"], bar["end"], *strip) for bar in bars for strip in bar["strips"]]
    assert all(0 <= bottom < top <= 10 for _, _, bottom, top in boxes)
    assert not any(a[0] < b[1] and b[0] < a[1] and a[2] < b[3] and b[2] < a[3] for a, b in combinations(boxes, 2))


def test_the_loads_drawn_on_a_tree_are_those_of_the_schedule(open_report):
    problem = edgewise.generate_tree(300, networks=1, heights="narrow")
    page, result = open_report(problem, algorithm="greedy")
    heights, loads = {demand.id: demand.height for demand in problem.demands}, Counter()
    for booking in result.schedule:
        loads.update(dict.fromkeys(map(frozenset, pairwise(booking.path)), heights[booking.demand]))
    by_edge = "Array.from(layoutOf(0).scheduledLoads, (load, edge) => [layoutOf(0).edgeName(edge), load])"
    drawn = computed(page, ["schedule/tree_layout.js"], by_edge)
    assert {frozenset(name.split(" – ")): load for name, load in drawn if load} == loads


def test_the_keyboard_picks_zooms_and_steps(open_report):
    page, _ = open_report(edgewise.generate_line(20))
    page.locator("tbody button").first.press("Enter")
    page.keyboard.press("ArrowDown")
    assert page.text_content("#card b") == "j1"
    page.locator("#schedule-chart canvas").press("0")
    whole = pixels(page, POOREST)
    page.keyboard.press("+")
    assert pixels(page, POOREST) != whole
    page.keyboard.press("-")
    assert pixels(page, POOREST) == whole
    page.locator("#slider").press("Home")
    page.locator("#slider").press("ArrowRight")
    assert page.text_content("#position").startswith("Step 1 of")


@pytest.mark.parametrize("generate", [edgewise.generate_line, edgewise.generate_tree])
def test_the_slider_goes_through_the_run(open_report, generate):
    page, result = open_report(generate(30, heights="narrow"))
    assert page.text_content("#caption h3") == "Phase one: raising prices"
    assert total(page, "prices") > 0
    assert pixels(page, INK, "#replay-chart") > 0
    go_to(page, "Start")
    assert (total(page, "prices"), total(page, "stacked"), total(page, "booked")) == (0, 0, 0)
    go_to(page, "Phase two: unwinding the stacks")
    page.click("#back")
    assert "contended" in page.text_content("#caption")
    assert page.locator("#cast button").count() > 0
    assert total(page, "prices") > 0 == total(page, "booked")
    stacked = total(page, "stacked")
    page.click("#forward")
    assert total(page, "stacked") < stacked
    assert total(page, "booked") > 0

    page.locator("#slider").fill(page.get_attribute("#slider", "max"))
    assert (total(page, "stacked"), total(page, "booked")) == (0, len(result.schedule))
    assert f"earns {result.profit:,}" in page.text_content("#caption")
    expect(page.locator("#messages")).to_contain_text(f"{result.stats.messages:,} messages in {result.stats.rounds} ")
    page.locator("#slider").fill("0")
    assert pixels(page, LOAD, "#replay-chart") == 0
    page.click("#play")
    expect(page.locator("#position")).not_to_contain_text("Step 0 ")


def test_faults_and_reruns_are_found_and_named(open_report):
    faults = edgewise.Faults(crashes=[edgewise.Crash("j3", 4, ticks=5), edgewise.Crash("j7", 20)])
    page, _ = open_report(edgewise.generate_line(30, heights="unit"), faults=faults)
    page.click("#next-fault")
    assert "j3 crashed for 5 ticks" in page.text_content("#cast")
    assert pixels(page, PRICE, "#replay-chart") > 0
    go_to(page, "Rerun")
    assert "start again" in page.text_content("#caption")
    assert total(page, "prices") == 0
    page.select_option("#outcome", "lost")
    assert listed(page) == ["j7"]


def test_polish_is_the_last_step_and_is_called_central(open_report, monkeypatch):
    # The page is the same whatever polish finds, and compiling it takes long.
    monkeypatch.setattr("algorithms.polish.polish", lambda instances, solution, **options: solution)
    page, _ = open_report(small_tree(), improve="polish")
    assert "11 after polish (central)" in page.text_content("#stages")
    page.locator("#slider").press("End")
    assert page.text_content("#caption h3") == "Polish (central)"


@pytest.mark.parametrize("kind", ["line", "tree"])
def test_hostile_text_stays_text(open_report, kind):
    if kind == "line":
        problem = LineProblem(
            [Line(HOSTILE)], [LineDemand(HOSTILE, 0, 5), LineDemand("x", 0, 5, profit=0.5)], notes=[HOSTILE]
        )
    else:
        demands = [TreeDemand(HOSTILE, HOSTILE, "b"), TreeDemand("x", HOSTILE, "b", profit=0.5)]
        problem = TreeProblem([Tree(HOSTILE, nx.Graph([(HOSTILE, "b")]))], demands, notes=[HOSTILE])
    page, result = open_report(problem, title=HOSTILE)
    assert listed(page) == [HOSTILE, "x"]
    assert result.rejected[0].reason in page.text_content("tbody")
    page.locator("tbody button").first.click()
    page.locator("#schedule-chart .zoomable canvas").hover()
    for place in ("header", "#notes", "#card", "#cast"):
        assert HOSTILE in page.text_content(place)
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_many_bookings_are_summed_until_one_zooms_in(open_report):
    jobs = [LineDemand(number, number, number + 1) for number in range(4200)]
    page, _ = open_report(LineProblem([Line("dish")], jobs), algorithm="greedy")
    expect(page.locator("#schedule-chart")).to_contain_text("4,200 bookings are too many to draw")
    assert len(listed(page)) == 50
    page.get_by_role("button", name="Zoom in").click()
    expect(page.locator("#schedule-chart")).to_contain_text("Each bar is a scheduled demand")
    assert "central" in page.text_content("#no-replay")


def test_a_long_run_says_what_it_leaves_out(open_report, monkeypatch):
    monkeypatch.setattr(recording, "MOST_FRAMES", 20)
    monkeypatch.setattr(recording, "MOST_DETAILS", 10)
    page, _ = open_report(edgewise.generate_line(60, heights="narrow"))
    assert re.search(r"stands for up to \d+", page.text_content("#position"))
    expect(page.locator("#replay-chart")).to_contain_text("the prices and bookings are counted, but not drawn")


@pytest.mark.parametrize(
    ("generate", "many"), [(edgewise.generate_line, "resources"), (edgewise.generate_tree, "networks")]
)
def test_picking_turns_to_the_page_of_its_resource(open_report, generate, many):
    page, result = open_report(generate(30, **{many: 20}), width=380)
    pick(page, max(result.schedule, key=lambda booking: int(re.sub(r"\D", "", booking.resource))).demand)
    assert not page.text_content("#schedule-chart .pager").startswith("1–")
    assert pixels(page, PICKED) > 0
    expect(page.locator("#schedule-chart .zoomable")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


@pytest.mark.parametrize("far", [2**53 + 1, 10**400], ids=["2^53", "10^400"])
@pytest.mark.parametrize("near", [True, False])
def test_huge_times_are_shown_exactly(open_report, far, near):
    first = far - 10 if near else -7
    jobs = [LineDemand("early", first, first + 3), LineDemand("late", far, far + 2, profit=2**60 + 1)]
    page, _ = open_report(LineProblem([Line("dish")], jobs))
    pick(page, "late")
    assert f"from {far} to {far + 2}" in page.text_content("#card")
    assert f"{2**60 + 1:,}" in page.text_content("#card")
    assert pixels(page, PICKED) > 0


def test_dates_come_back_as_written(open_report, tmp_path):
    (tmp_path / "stays.csv").write_text("id,start,end\nAda,27/03/2026,30/03/2026\nBo,29/03/2026,14/04/2026\n")
    page, _ = open_report(edgewise.load(tmp_path / "stays.csv"))
    pick(page, "14/04/2026")
    assert "Bo · from 29/03/2026 to 14/04/2026" in page.text_content("#card")


@pytest.mark.parametrize(
    "problem",
    [
        LineProblem([], []),
        TreeProblem([], []),
        LineProblem([Line("dish")], []),
        TreeProblem([Tree("bare", nx.Graph())], []),
        LineProblem([], [LineDemand("homeless", 0, 3)]),
        LineProblem([Line("shut", 0)], [LineDemand("instant", 2, 2, height=0), LineDemand("nowhere", windows=[])]),
        TreeProblem([Tree("dot", nx.empty_graph(1))], [TreeDemand("stay", 0, 0)]),
    ],
)
def test_problems_with_next_to_nothing_in_them(open_report, problem):
    page, _ = open_report(problem)
    assert listed(page) == [demand.id for demand in problem.demands]
    for demand in problem.demands:
        pick(page, demand.id)
        assert page.text_content("#card b") == demand.id


def test_bars_are_coloured_by_what_is_chosen(open_report):
    jobs = [LineDemand("long", 0, 30, profit=9), LineDemand("short", 30, 40, profit=6)]
    page, _ = open_report(LineProblem([Line("dish")], jobs))
    assert pixels(page, POOREST) / pixels(page, RICHEST) == pytest.approx(3, rel=0.1)
    page.select_option("#colouring", "profit")
    assert pixels(page, RICHEST) / pixels(page, POOREST) == pytest.approx(3, rel=0.1)


def test_on_a_phone_the_bars_have_the_whole_width(open_report):
    page, _ = open_report(LineProblem([Line("A resource with a long name")], [LineDemand("a", 0, 9)]), width=360)
    canvas = page.locator("#schedule-chart canvas")
    box = canvas.bounding_box()
    assert box["x"] + box["width"] <= 360 == page.evaluate("document.documentElement.scrollWidth")
    for x in (4, box["width"] - 4):
        page.keyboard.press("Escape")
        canvas.click(position={"x": x, "y": box["height"] - 20})
        assert page.text_content("#card b") == "a"


def test_the_replay_follows_the_action_until_it_is_moved_by_hand(open_report):
    lines = [Line(number) for number in range(20)]
    far = LineDemand("far", 9000, 9002, resources=[19])
    page, _ = open_report(LineProblem(lines, [far, LineDemand("pin", 0, 2, pinned=edgewise.Pin(0, 0))]))
    expect(page.locator("#replay-chart .pager")).to_contain_text("17–20 of 20")
    assert "zoomed" in page.get_attribute("#replay-chart .zoomable", "class")
    go_to(page, "Phase two: unwinding the stacks")
    close = pixels(page, LOAD, "#replay-chart")
    page.locator("#replay-chart").get_by_role("button", name="Show all").click()
    page.click("#forward")
    assert not page.is_checked("#follow")
    assert close > 5 * pixels(page, LOAD, "#replay-chart")


@pytest.mark.parametrize("kind", ["line", "tree"])
def test_the_market_shows_its_heat_and_closes_its_gap(open_report, kind):
    problem = edgewise.generate_line(16, resources=1) if kind == "line" else edgewise.generate_tree(16, networks=1)
    page, result = open_report(problem, improve="market")

    def figures():
        return [float(page.text_content(f"#market-{name}").replace(",", "")) for name in ("profit", "bound")]

    assert page.text_content("#caption h3") == "Market: the dive"
    assert pixels(page, HOTTEST, "#replay-chart") > 0
    profit, bound = figures()
    go_to(page, "Market: setting prices")
    assert figures()[0] == result.stats.protocol_profit <= profit <= bound < figures()[1]
    page.locator("#slider").press("End")
    assert figures() == [result.profit, result.upper_bound]
    go_to(page, "The market opens")
    assert not page.is_visible("#market")
    assert total(page, "booked") == 0


@pytest.mark.parametrize("terms", [{"height": 2}, {"pinned": edgewise.Pin("lathe", 0)}], ids=["too tall", "pinned"])
def test_a_market_with_nothing_to_price_has_no_chart(open_report, terms):
    page, _ = open_report(LineProblem([Line("lathe")], [LineDemand("axle", 0, 3, **terms)]), improve="market")
    for key in ("Home", "End"):
        page.locator("#slider").press(key)
        assert not page.is_visible("#market")
