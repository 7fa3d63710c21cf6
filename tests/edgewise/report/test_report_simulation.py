"""The report of a simulation as a person uses it, in headless Chromium."""

from typing import NamedTuple

import networkx as nx
import pytest

import edgewise
from edgewise import Crash, Cut, Faults, Recording
from edgewise.report import recording as limits
from tests.edgewise.report.browsing import HOSTILE, computed, expect, go_to, pixels, total

MESSAGE, FAULT, MEMBER, POINTER = [194, 65, 12], [162, 59, 132], [23, 69, 122], [91, 102, 117]
SCRIPTS = ["simulation/run_state.js", "simulation/messages.js"]


class Place(NamedTuple):
    parent: object
    depth: int


async def wave(node):
    callers = {} if node.input else await node.wait(node.id_limit)
    node.state["depth"] = node.round
    await node.exchange(node.vertex)
    return Place(min(callers.values(), default=None), node.state["depth"])


@pytest.fixture
def open_wave(open_page):
    def open_(graph, width=1280, **options):
        recording, inputs = Recording(), dict.fromkeys(list(graph)[:1], True)
        run = edgewise.simulate(graph, wave, inputs=inputs, observer=recording, **options)
        return open_page(graph, run, recording, width=width), run

    return open_


def drawn(page, colour):
    return pixels(page, colour, "#replay-chart")


def test_it_opens_in_mid_wave_and_steps_to_the_tree(open_wave):
    page, run = open_wave(nx.grid_2d_graph(3, 4), width=360)
    assert page.text_content("h1").split() == f"12 agents sent 17 messages in {run.stats.rounds} rounds.".split()
    assert 0 < total(page, "returned") < 12
    assert drawn(page, MESSAGE) > 0
    page.locator("#slider").fill("1")
    page.locator("#cast button", has_text="exchange((0, 1))").click()
    assert page.locator("#agent dd").all_text_contents() == ["depth: 1", "exchange((0, 1))"]
    page.locator("#slider").press("End")
    assert page.locator("#agent dd").last.text_content() == "parent: (0, 0), depth: 1"
    assert (total(page, "returned"), drawn(page, MESSAGE)) == (12, 0)
    expect(page.locator("#replay-chart .legend")).to_contain_text("to its parent")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_each_round_draws_as_many_messages_as_it_sent(open_wave):
    page, _ = open_wave(nx.connected_watts_strogatz_graph(30, 4, 0.3, seed=1))
    counts = "run.frames.map((frame, index) => [messagesOf(run.scene(index)).length / 2, frame.counts.messages])"
    shown, sent = zip(*computed(page, SCRIPTS, f"((run) => {counts})(new Run(data.replay))"), strict=True)
    assert shown == sent
    assert sum(sent) > 60


def test_a_click_picks_the_vertex_that_stands_there(open_wave):
    page, _ = open_wave(nx.grid_2d_graph(3, 3))
    page.locator("#replay-chart canvas").click()
    assert page.text_content("#agent b") == "(1, 1)"
    page.keyboard.press("Escape")
    assert not page.is_visible("#agent")


def test_faults_are_drawn_for_as_long_as_they_last(open_wave):
    faults = Faults(crashes=[Crash(6, 1, ticks=1)], cuts=[Cut(0, 1, 2, ticks=3)], recover=False)
    page, _ = open_wave(nx.path_graph(7), faults=faults)
    kinds = "run.frames.map((_, index) => run.scene(index).outages.map(({ kind }) => kind).join())"
    outages = computed(page, SCRIPTS, f"((run) => {kinds})(new Run(data.replay))")
    assert outages == ["", "crash", "crash,cut", "crash,cut", "crash,cut", "crash", "crash,lost"]
    page.click("#next-fault")
    assert "6 crashed for 1 tick" in page.text_content("#cast")
    crashed = drawn(page, FAULT)
    page.click("#next-fault")
    assert "0 – 1 cut for 3 ticks" in page.text_content("#cast")
    assert drawn(page, FAULT) > crashed > 0


def test_an_election_starts_again_after_a_loss_and_ends_with_its_set(open_page):
    graph, recording = nx.petersen_graph(), Recording()
    run = edgewise.run_mis(graph, observer=recording, faults=Faults(crashes=[Crash(4, 1)]))
    page = open_page(graph, run, recording)
    assert f"an independent set of {len(run.members)}" in page.text_content("h1")
    go_to(page, "Rerun")
    assert "1 agent stayed silent" in page.text_content("#caption")
    assert drawn(page, MEMBER) == 0
    page.locator("#slider").press("End")
    members = drawn(page, MEMBER)
    assert members == pytest.approx(len(run.members) * 20**2, rel=0.2)
    page = open_page(graph, run)
    assert "was not recorded" in page.text_content("#no-replay")
    assert drawn(page, MEMBER) == pytest.approx(members, rel=0.1)


def test_a_long_path_is_followed_and_the_page_says_what_it_leaves_out(open_wave, monkeypatch):
    monkeypatch.setattr(limits, "MOST_FRAMES", 50)
    page, _ = open_wave(nx.path_graph(300))
    assert "stands for up to 8" in page.text_content("#position")
    assert drawn(page, POINTER) > 0
    assert "zoomed" in page.get_attribute("#replay-chart .zoomable", "class")
    monkeypatch.setattr(limits, "MOST_DETAILS", 5)
    page, _ = open_wave(nx.path_graph(9))
    expect(page.locator("#replay-chart")).to_contain_text("the messages and states are not drawn")


def test_hostile_text_stays_text_on_a_graph(open_page):
    async def shout(node):
        node.state[HOSTILE] = HOSTILE
        await node.exchange(HOSTILE)
        return HOSTILE

    graph, recording = nx.Graph([(HOSTILE, "__proto__")]), Recording()
    page = open_page(graph, edgewise.simulate(graph, shout, observer=recording), recording, title=HOSTILE)
    page.locator("#cast button").first.click()
    for place in ("header", "#agent", "#cast", "#colouring", "#replay-chart .legend"):
        assert HOSTILE in page.text_content(place)
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(1), nx.MultiDiGraph([(0, 0), (0, 1), (0, 1)])], ids=str)
def test_graphs_with_next_to_nothing_in_them(open_wave, graph):
    page, _ = open_wave(graph)
    assert f"{max(0, len(graph) - 1)} edge" in page.text_content("header")
    expect(page.locator("#replay-chart .legend")).to_contain_text("returned")
