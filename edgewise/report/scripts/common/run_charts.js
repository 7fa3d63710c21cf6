// The small charts of the run: the slider's track, the gauges, and the messages in each round.

import { clamp, counted, element, fill, formatNumber, formatRoughly, legendItems, range } from "./elements.js";
import { chaptersOf, countOf, hasFaults, hasOutage, roundsOf } from "./frames.js";
import { box, colours, roundStep, Surface, textWidth, write } from "./surface.js";

const phaseColour = (run, phase) => colours[run.phases[phase].look];

function triangle(pen, x, y) {
  pen.fillStyle = colours.fault;
  pen.beginPath();
  pen.moveTo(x - 4.5, y);
  pen.lineTo(x + 4.5, y);
  pen.lineTo(x, y + 8);
  pen.fill();
}

/** A triangle for an agent that failed or came back, and a tick for faults in transmissions. */
function markFaults(pen, frame, x, y) {
  if (hasOutage(frame)) triangle(pen, x, y);
  else if (hasFaults(frame)) box(pen, colours.fault, x - 0.5, y + 5, 1, 3);
}

export function trackChart(run) {
  const [last, faulty] = [Math.max(1, run.frames.length - 1), run.frames.some(hasFaults)];
  const paint = (pen, width, height) => {
    const toX = (index) => clamp(index / last, 0, 1) * width;
    for (const chapter of chaptersOf(run.frames)) {
      const [left, right] = [toX(chapter.first - 0.5), toX(chapter.last + 0.5)];
      box(pen, phaseColour(run, chapter.phase), left, height - 8, Math.max(1, right - left - 1), 8);
      const name = [chapter.title, run.phases[chapter.phase].name].find(
        (text) => textWidth(pen, text) < right - left - 4,
      );
      if (name) write(pen, name, left, 8);
    }
    run.frames.forEach((frame, index) => markFaults(pen, frame, toX(index), height - 19));
  };
  return new Surface({ height: () => (faulty ? 36 : 30), paint });
}

/** One of the frames' totals: its value now, over a sketch of the whole run that is filled in up to now. */
export class Gauge {
  constructor(run, total, label, colour, format) {
    Object.assign(this, { format, values: run.frames.map((frame) => frame.totals[total]), now: 0 });
    this.figure = element("b", { id: `total-${total}` });
    const paint = (pen, width, height) => {
      this.area(pen, width, height, this.values.length - 1, colours.rule);
      this.area(pen, width, height, this.now, colour);
      box(pen, colours.rule, 0, height - 1, width, 1);
    };
    this.surface = new Surface({ height: () => 32, paint });
    this.node = element("div", {}, element("span", { className: "hint" }, label), this.figure, this.surface.node);
  }

  area(pen, width, height, last, colour) {
    const [highest, step] = [Math.max(...this.values) || 1, width / this.values.length];
    pen.beginPath();
    pen.moveTo(0, height);
    this.values.slice(0, last + 1).forEach((value, index) => {
      for (const side of [index, index + 1]) pen.lineTo(side * step, height * (1 - value / highest));
    });
    pen.lineTo((last + 1) * step, height);
    pen.fillStyle = colour;
    pen.fill();
  }

  show(index) {
    this.now = index;
    this.figure.textContent = this.format(this.values[index]);
    this.surface.redraw();
  }
}

const MESSAGES_MARGIN = { left: 56, top: 16, bottom: 22 };

/** Rounds differ by orders of magnitude, so the scale is logarithmic. Clicking a round goes to its frame. */
export class MessageChart {
  constructor(container, run, goTo) {
    Object.assign(this, { run, now: 0, bars: [] });
    this.surface = new Surface({
      label: `Messages in each of ${counted(run.rounds, "round")}`,
      height: () => 170,
      paint: (pen, width, height) => this.paint(pen, width, height),
      tip: (x) => this.tip(x),
    });
    this.surface.canvas.onclick = ({ offsetX }) => this.barAt(offsetX) && goTo(this.frameOf(this.barAt(offsetX).first));
    this.hint = element("p", { className: "hint" });
    const phases = run.frames.filter((frame) => countOf(frame, "messages") && frame.phase !== "rerun");
    const names = new Map();
    for (const { name, look } of new Set(phases.map(({ phase }) => run.phases[phase])))
      names.set(look, [...(names.get(look) ?? []), name.toLowerCase()]);
    const entries = [
      ...(names.size > 1 ? [...names].map(([look, each]) => [look, each.join(", ")]) : []),
      run.frames.some(hasFaults) && ["fault", "faults: a triangle for an outage, a tick for transmissions"],
    ];
    fill(container, this.hint, this.surface.node, element("ul", { className: "legend" }, legendItems(entries)));
  }

  show(index) {
    this.now = index;
    this.surface.redraw();
  }

  frameOf(round) {
    return this.run.frames.findIndex(({ rounds }) => rounds && rounds[1] >= round);
  }

  barAt(x) {
    const round = ((x - MESSAGES_MARGIN.left) / this.plotWidth) * this.run.rounds;
    return this.bars.find(({ first, end }) => round >= first && round < end);
  }

  /** Groups the rounds so that a bar is at least two pixels wide. */
  group(plotWidth) {
    const { messages, rounds, roundsPerBar, frames } = this.run;
    const merged = Math.ceil(messages.length / Math.max(1, plotWidth / 2));
    const size = merged * roundsPerBar;
    this.plotWidth = plotWidth;
    this.bars = range(Math.ceil(rounds / size)).map((bar) => {
      const [first, end] = [bar * size, Math.min(rounds, (bar + 1) * size)];
      const sum = messages.slice(bar * merged, (bar + 1) * merged).reduce((a, b) => a + b, 0);
      return { first, end, mean: sum / (end - first), phase: frames[this.frameOf((first + end - 1) >> 1)].phase };
    });
    const total = `${counted(
      messages.reduce((a, b) => a + b, 0),
      "message",
    )} in ${counted(rounds, "round")}`;
    const grouped = size > 1 ? ` Each bar is the average of ${formatNumber(size)} rounds.` : "";
    this.hint.textContent = `${total}, on a logarithmic scale.${grouped} Click a bar to go there.`;
  }

  paint(pen, width, height) {
    const [{ left, top, bottom }, { run }] = [MESSAGES_MARGIN, this];
    if (this.plotWidth !== width - left - 6) this.group(width - left - 6);
    const highest = Math.max(10, ...this.bars.map(({ mean }) => mean));
    const floor = height - bottom;
    const toX = (round) => left + (round / run.rounds) * this.plotWidth;
    const toY = (count) => floor - (Math.log1p(count) / Math.log1p(highest)) * (floor - top);
    for (let count = 1; count <= highest; count *= 10) {
      box(pen, colours.rule, left, Math.round(toY(count)), this.plotWidth, 1);
      write(pen, formatNumber(count), left - 6, toY(count), { align: "right", size: 11 });
    }
    const gap = this.plotWidth / this.bars.length >= 4 ? 1 : 0;
    for (const { first, end, mean, phase } of this.bars) {
      const [x, next] = [Math.round(toX(first)), Math.round(toX(end))];
      box(pen, phaseColour(run, phase), x, toY(mean), Math.max(1, next - x - gap), floor - toY(mean));
    }
    box(pen, colours.faint, left, floor, this.plotWidth, 1);
    const step = roundStep((run.rounds / this.plotWidth) * 80);
    for (let round = 0; round < run.rounds && toX(round + 0.5) < width - 24; round += step) {
      write(pen, round ? formatNumber(round) : "round 0", toX(round + 0.5), floor + 13, { align: "center", size: 11 });
    }
    for (const frame of run.frames) if (frame.rounds) markFaults(pen, frame, toX(frame.rounds[1] + 0.5), 2);
    const now = run.frames[this.now].rounds?.[1] ?? run.rounds - 1;
    box(pen, colours.ink, toX(now + 0.5) - 0.75, top - 4, 1.5, floor - top + 8);
  }

  tip(x) {
    const bar = this.barAt(x);
    if (!bar) return null;
    const count =
      bar.end - bar.first > 1 ? `${formatRoughly(bar.mean)} messages a round` : counted(bar.mean, "message");
    return `${this.run.phases[bar.phase].name}, ${roundsOf({ rounds: [bar.first, bar.end - 1] })}\n${count}`;
  }
}
