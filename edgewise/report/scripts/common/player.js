// The player: a slider over the frames of a run, with its buttons, its caption and the chart of messages.

import { byId, clamp, element, fill, formatNumber } from "./elements.js";
import { faultsOf } from "./faults.js";
import { chaptersOf, hasFaults, hasOutage, lastAttemptOf, roundsOf } from "./frames.js";
import { MessageChart, trackChart } from "./run_charts.js";

const PLAY_SECONDS = 40;

export class Player {
  /**
   * The `run` has `frames`, each with a `title`; a {name, look} for each of their `phases`; the frame of its `opening`;
   * and `words(frame)`, which gives a {heading, caption, note}. `onShow(index, pace)` draws the rest of a frame.
   * `pace` is the milliseconds that it may take to move there.
   */
  constructor(run, gauges, onShow) {
    Object.assign(this, { run, gauges, onShow, slider: byId("slider"), menu: byId("chapter"), timer: null });
    this.chapters = chaptersOf(run.frames);
    this.last = run.frames.length - 1;
    this.pace = clamp((1000 * PLAY_SECONDS) / this.last, 60, 900);
    this.messages = new MessageChart(byId("messages"), run, (index) => this.goTo(index));
    fill(
      byId("gauges"),
      gauges.map(({ node }) => node),
    );
    fill(byId("track"), trackChart(run).node);
    const undone = ({ first, phase }) => first < lastAttemptOf(run.frames) && phase !== "rerun";
    const option = (chapter) =>
      element("option", { value: chapter.first }, chapter.title, undone(chapter) && ", later undone");
    fill(this.menu, this.chapters.map(option));
    this.menu.hidden = this.chapters.length < 2;

    this.slider.max = this.last;
    this.slider.oninput = this.slider.onchange = () => this.goTo(this.slider.valueAsNumber);
    this.menu.onchange = () => this.goTo(Number(this.menu.value));
    byId("back").onclick = () => this.goTo(this.now - 1);
    byId("forward").onclick = () => this.goTo(this.now + 1, 500);
    byId("play").onclick = () => (this.timer ? this.pause() : this.play());
    byId("follow").onchange = () => this.show(this.now);
    Object.assign(byId("next-fault"), { hidden: !run.frames.some(hasFaults), onclick: () => this.goToFault() });
    this.show(run.opening);
    this.untouched = true;
  }

  goTo(index, pace = 0) {
    this.pause();
    this.show(clamp(index, 0, this.last), pace);
  }

  /** Faults in transmissions can be in every step, so they are stops only where no agent failed. */
  goToFault() {
    const { frames } = this.run;
    const wanted = frames.some(hasOutage) ? hasOutage : hasFaults;
    const next = frames.findIndex((frame, index) => index > this.now && wanted(frame));
    this.goTo(next >= 0 && !this.untouched ? next : frames.findIndex(wanted));
  }

  /** The page opens in the midst of the run, but the first Play shows all of it. */
  play() {
    if (this.untouched || this.now === this.last) this.show(0, this.pace);
    const advance = () => (this.now < this.last ? this.show(this.now + 1, this.pace) : this.pause());
    this.timer = setInterval(advance, this.pace);
    byId("play").textContent = "Pause";
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    byId("play").textContent = "Play";
  }

  show(index, pace = 0) {
    const [{ run }, frame] = [this, this.run.frames[index]];
    const [{ heading, caption, note }, faults] = [run.words(frame), faultsOf(frame)];
    const grouped =
      run.stepsPerFrame > 1 ? ` · a long run, so each step here stands for up to ${run.stepsPerFrame}` : "";
    this.untouched = false;
    this.now = this.slider.value = index;
    this.menu.value = this.chapters.findLast(({ first }) => first <= index).first;
    this.slider.setAttribute("aria-valuetext", `${heading}. ${caption} ${faults}`);
    byId("position").textContent =
      `Step ${formatNumber(index)} of ${formatNumber(this.last)} · ${roundsOf(frame)}${grouped}`;
    fill(
      byId("caption"),
      element("h3", {}, heading),
      element("p", {}, caption),
      note !== "" && element("p", { className: "hint" }, note),
      faults !== "" && element("p", { className: "warning" }, faults),
    );
    for (const chart of [this.messages, ...this.gauges]) chart.show(index);
    this.onShow(index, pace);
  }
}
