// The market's profit and its bound, closing in on each other.

import { element, fill, formatNumber, legendItems } from "../common/elements.js";
import { box, colours, Surface, write } from "../common/surface.js";
import { PHASES } from "./captions.js";

const STAGE_WIDTHS = { price: 1, dive: 1, trade: 2 };
const PLOT = { top: 4, bottom: 18 };

export class MarketChart {
  constructor(container, run) {
    Object.assign(this, { run, points: [], now: 0 });
    this.figures = ["profit", "bound", "gap"].map((name) => element("b", { id: `market-${name}` }));
    const figure = (label, look, index) =>
      element(
        "div",
        {},
        element("span", { className: "hint" }, look && element("i", { className: `swatch line ${look}` }), label),
        this.figures[index],
      );
    this.surface = new Surface({
      label: "The market's profit and its bound, step by step",
      height: () => 150,
      paint: (pen, width, height) => this.paint(pen, width, height),
    });
    this.legend = element("ul", { className: "legend" }, legendItems([["line trade", "the market's own schedule"]]));
    const figures = [figure("Best profit", "deep", 0), figure("Bound", "bound", 1), figure("Gap", false, 2)];
    fill(container, element("div", { className: "gauges" }, figures), this.surface.node, this.legend);
  }

  /** Returns whether the market has anything to show at this frame. A rerun has a market of its own. */
  show(index) {
    const { frames } = this.run;
    const { market } = frames[index];
    if (!market) return false;
    const points = frames.flatMap((frame, at) =>
      frame.market?.attempt === market.attempt && frame.phase in STAGE_WIDTHS
        ? [{ ...frame.market, at, phase: frame.phase }]
        : [],
    );
    // Where no demand has an instance, the market has a bound but no rounds.
    if (!points.length) return false;
    Object.assign(this, { points, now: index });
    this.legend.hidden = !this.points.some(({ phase }) => phase === "dive");
    const gap = market.bound > 0 ? Math.max(0, 1 - market.best / market.bound) : 0;
    const texts = [formatNumber(market.best), formatBound(market.bound), `${(100 * gap).toFixed(2)}%`];
    texts.forEach((text, place) => (this.figures[place].textContent = text));
    this.surface.redraw();
    return true;
  }

  /** The first bound may be twice the last, and the last gap 1% of it. So the scale spans only where they end up. */
  scale() {
    const [first, { bound }] = [this.points[0], this.points.at(-1)];
    const dived = this.points.findLast(({ phase }) => phase === "dive")?.profit ?? bound;
    const gap = bound - Math.min(Number(first.best) || bound, Number(dived));
    const reach = Math.max(gap, Math.min(first.bound - bound, bound / 4), Math.abs(bound) / 100) || 1;
    return [bound - Math.max(1.3 * gap, 0.4 * reach), bound + 0.6 * reach];
  }

  /** Trades take far more steps than prices and the dive, so each stage has a fixed share of the width. */
  stages(width) {
    const stages = Object.keys(STAGE_WIDTHS)
      .map((phase) => ({ phase, points: this.points.filter((point) => point.phase === phase) }))
      .filter(({ points }) => points.length);
    const unit = width / stages.reduce((sum, { phase }) => sum + STAGE_WIDTHS[phase], 0);
    let from = 0;
    for (const stage of stages) {
      const length = unit * STAGE_WIDTHS[stage.phase];
      stage.points.forEach((point, index) => (point.x = from + (length * (index + 1)) / stage.points.length));
      Object.assign(stage, { from, length });
      from += length;
    }
    return stages;
  }

  paint(pen, width, height) {
    const [[low, high], floor] = [this.scale(), height - PLOT.bottom];
    const toY = (value) => floor - ((value - low) / (high - low)) * (floor - PLOT.top);
    for (const { phase, from, length } of this.stages(width - 5)) {
      box(pen, colours.wash, from, PLOT.top, length - 2, floor - PLOT.top);
      write(pen, PHASES[phase].name, from, floor + 11, { size: 11 });
    }
    pen.beginPath();
    pen.rect(0, PLOT.top, width, floor - PLOT.top);
    pen.clip();
    const trace = (points, key) => {
      pen.beginPath();
      pen.moveTo(0, toY(this.points[0][key]));
      for (const point of points) pen.lineTo(point.x, toY(point[key]));
    };
    const past = this.points.filter(({ at }) => at <= this.now);
    trace(past, "bound");
    for (const point of past.toReversed()) pen.lineTo(point.x, toY(point.best));
    pen.lineTo(0, toY(this.points[0].best));
    Object.assign(pen, { fillStyle: colours.glow, globalAlpha: 0.25, lineJoin: "round" });
    pen.fill();
    for (const [key, colour] of [
      ["bound", colours.blocked],
      ["profit", colours.trade],
      ["best", colours.deep],
    ]) {
      for (const [points, globalAlpha] of [
        [this.points, 0.25],
        [past, 1],
      ]) {
        Object.assign(pen, { strokeStyle: colour, lineWidth: 2, globalAlpha });
        trace(points, key);
        pen.stroke();
      }
    }
    const [before, { bound }] = [this.points[0].best, this.points.at(-1)];
    const label = { size: 11, align: "right", halo: true };
    if (before) {
      for (let x = 0; x < width; x += 6) box(pen, colours.muted, x, Math.round(toY(before)), 3, 1);
      write(pen, `the two phases earned ${formatNumber(before)}`, width - 10, toY(before) + 10, label);
    }
    const limit = this.run.shortlisted ? "on the shortlist, none earns" : "none can earn";
    write(pen, `${limit} over ${formatBound(bound)}`, width - 10, toY(bound) - 10, label);
    box(pen, colours.ink, (past.at(-1)?.x ?? 0) - 0.75, PLOT.top, 1.5, floor - PLOT.top);
  }
}

/** Rounded up, so that it stays a bound. */
function formatBound(bound) {
  const scale = 10 ** Math.max(0, 5 - Math.floor(Math.log10(Math.abs(bound) || 1)));
  return formatNumber(Math.ceil(bound * scale - 1e-6) / scale);
}
