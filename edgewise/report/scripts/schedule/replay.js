// The player: a slider over the frames of the run, and everything that follows it.

import { button, byId, clamp, element, fill, formatNumber, formatRoughly } from "../common/elements.js";
import { countOf, hasFaults, hasOutage, roundsOf } from "../common/frames.js";
import { colours } from "../common/surface.js";
import { captionOf, classNoteOf, faultsOf, strikeOf, titleOf } from "./captions.js";
import { data, picking, wishOf } from "./model.js";
import { Gauge, MessageChart, trackChart } from "./run_charts.js";

const MOST_CHIPS = 24;
const PLAY_SECONDS = 40;
const CAST_HEADINGS = {
  raised: "Contended, and raised prices",
  outvoted: "Contended, but lost the election",
  booked: "Booked",
  discarded: "Had attempts discarded",
  withdrawn: "Withdrawn",
};

export class Player {
  constructor(run, Chart) {
    Object.assign(this, { run, slider: byId("slider"), menu: byId("chapter"), chapters: run.chapters(), timer: null });
    this.last = run.frames.length - 1;
    this.chart = new Chart(byId("replay-chart"), run.scene(0));
    this.messages = new MessageChart(byId("messages"), run, (index) => this.goTo(index));
    this.gauges = [
      new Gauge(run, "prices", "Sum of prices", colours.price, formatRoughly),
      new Gauge(run, "stacked", "On the stacks", colours.muted, formatNumber),
      new Gauge(run, "booked", "Booked", colours.booked, formatNumber),
    ];
    fill(
      byId("gauges"),
      this.gauges.map(({ node }) => node),
    );
    fill(byId("track"), trackChart(run).node);
    const lastRerun = run.frames.findLastIndex(({ phase }) => phase === "rerun");
    const option = ({ first, title, phase }) =>
      element("option", { value: first }, first < lastRerun && phase !== "rerun" ? `${title}, later undone` : title);
    fill(this.menu, this.chapters.map(option));

    this.slider.max = this.last;
    this.slider.oninput = this.slider.onchange = ({ type }) => this.goTo(this.slider.valueAsNumber, type === "change");
    this.menu.onchange = () => this.goTo(Number(this.menu.value));
    byId("back").onclick = () => this.goTo(this.now - 1);
    byId("forward").onclick = () => this.goTo(this.now + 1);
    byId("play").onclick = () => (this.timer ? this.pause() : this.play());
    Object.assign(byId("next-fault"), { hidden: !run.frames.some(hasFaults), onclick: () => this.goToFault() });
    this.show(0);
  }

  goTo(index, resting = true) {
    this.pause();
    this.show(clamp(index, 0, this.last), resting);
  }

  /** Faults in transmissions can be in every step, so they are stops only where no agent failed. */
  goToFault() {
    const { frames } = this.run;
    const wanted = frames.some(hasOutage) ? hasOutage : hasFaults;
    const next = frames.findIndex((frame, index) => index > this.now && wanted(frame));
    this.goTo(next >= 0 ? next : frames.findIndex(wanted));
  }

  play() {
    if (this.now === this.last) this.show(0);
    const advance = () => (this.now < this.last ? this.show(this.now + 1) : this.pause());
    this.timer = setInterval(advance, clamp((1000 * PLAY_SECONDS) / this.last, 60, 900));
    byId("play").textContent = "Pause";
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    byId("play").textContent = "Play";
  }

  show(index, resting = false) {
    const [{ run }, frame] = [this, this.run.frames[index]];
    const [title, caption, note, faults] = [titleOf, captionOf, classNoteOf, faultsOf].map((words) =>
      words(frame, run),
    );
    const grouped =
      run.stepsPerFrame > 1 ? ` · a long run, so each step here stands for up to ${run.stepsPerFrame}` : "";
    this.now = this.slider.value = index;
    this.menu.value = this.chapters.findLast(({ first }) => first <= index).first;
    this.slider.setAttribute("aria-valuetext", `${title}. ${caption} ${faults}`);
    byId("position").textContent =
      `Step ${formatNumber(index)} of ${formatNumber(this.last)} · ${roundsOf(frame)}${grouped}`;
    fill(
      byId("caption"),
      element("h3", {}, title),
      element("p", {}, caption),
      note !== "" && element("p", { className: "hint" }, note),
      faults !== "" && element("p", { className: "warning" }, faults),
    );
    fill(byId("cast"), castOf(frame));
    this.chart.showScene(run.scene(index), resting);
    for (const chart of [this.messages, ...this.gauges]) chart.show(index);
  }
}

/** Who did what in a frame. */
function castOf(frame) {
  const strikes = frame.strikes.map(([demand, kind, ticks]) => [demand, ` ${strikeOf(kind, ticks)}`]);
  const struck = chipGroup("Struck by faults", strikes, countOf(frame, "outage") + countOf(frame, "glitch"));
  const moves = Object.entries(CAST_HEADINGS).flatMap(([kind, heading]) =>
    chipGroup(
      heading,
      (frame.moves[kind] ?? []).map(([demand]) => [demand, ""]),
      countOf(frame, kind),
    ),
  );
  const lost = chipGroup(
    "Lost",
    frame.lost.map((demand) => [demand, ""]),
    countOf(frame, "lost"),
  );
  return hasOutage(frame) ? [...lost, ...struck, ...moves] : [...moves, ...struck];
}

/** `examples` are [demand, remark], and are the first few of `count`. A demand that comes up again is shown once. */
function chipGroup(heading, examples, count) {
  if (!count) return [];
  const times = new Map();
  for (const example of examples) times.set(String(example), [...example, (times.get(String(example))?.[2] ?? 0) + 1]);
  const shown = [...times.values()].slice(0, MOST_CHIPS);
  const chips = shown.map(([demand, remark, repeats]) => {
    const suffix = element("span", { className: "hint" }, `${remark}${repeats > 1 ? ` ×${repeats}` : ""}`);
    const chip = button([element("bdi", {}, data.ids[demand]), suffix], () => picking.pick(demand, "replay"));
    return Object.assign(chip, { title: `${wishOf(demand)}. Click to see it in the schedule.` });
  });
  const rest = count - shown.reduce((sum, [, , repeats]) => sum + repeats, 0);
  const more = rest > 0 && element("span", { className: "hint" }, `and ${formatNumber(rest)} more`);
  return [
    element("h4", {}, `${heading} (${formatNumber(count)})`),
    element("div", { className: "chips" }, chips, more),
  ];
}
