// What can be drawn of one network, large or as a thumbnail.

import { clamp, formatNumber, range } from "../common/elements.js";
import { HEAT } from "../common/ramps.js";
import { box, colours, textWidth, write } from "../common/surface.js";

const LOAD_SHADES = 8;
const MOST_LABELLED = 600;
const LABEL_SIZE = 11.5;
const LABEL_ROOM = 110;

export class TreeDrawing {
  /** The extents `x` and `y`, in columns and rows, span `plot`. */
  constructor(pen, layout, plot, x, y) {
    Object.assign(this, { pen, layout, plot, taken: [] });
    this.xs = Float64Array.from(layout.columns, (column) => plot.left + x.fraction(column) * plot.width);
    this.ys = layout.rows.map((row) => plot.top + y.fraction(row + 0.5) * plot.height);
    this.columnWidth = plot.width / x.length;
    this.rowHeight = plot.height / y.length;
    // Lines thin out as the rows close up.
    this.weight = clamp(Math.min(this.rowHeight, this.columnWidth) / 14, 0.2, 1);
  }

  static extents(layout) {
    return [Math.max(1, layout.columnCount - 1), Math.max(1, layout.rowCount)];
  }

  get edges() {
    return range(this.layout.size).slice(1);
  }

  /** An edge bends early and arrives level, which leaves room above it for its vertex's name. */
  trace(edge, shape) {
    const [parent, { xs, ys }] = [this.layout.parents[edge], this];
    const bend = Math.min(this.columnWidth * 0.5, 60);
    shape.moveTo(xs[parent], ys[parent]);
    shape.bezierCurveTo(
      xs[parent] + bend * 0.6,
      ys[parent],
      xs[parent] + bend * 0.1,
      ys[edge],
      xs[parent] + bend,
      ys[edge],
    );
    shape.lineTo(xs[edge], ys[edge]);
    return shape;
  }

  /** Of the edges that fall on the same half pixels, one is drawn. In a large tree that leaves few. */
  stroke(edges, colour, width, dashes = []) {
    const [{ pen, xs, ys, plot, layout }, drawn] = [this, new Set()];
    const cell = (vertex) => Math.round(xs[vertex] * 2) * 4099 + Math.round(ys[vertex] * 2);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: dashes.length ? "butt" : "round" });
    pen.setLineDash(dashes);
    for (const edge of edges) {
      const parent = layout.parents[edge];
      if (Math.max(ys[edge], ys[parent]) < 0 || Math.min(ys[edge], ys[parent]) > plot.top * 2 + plot.height) continue;
      if (xs[edge] < 0 || xs[parent] > plot.left * 2 + plot.width + LABEL_ROOM) continue;
      const shape = cell(parent) * 2 ** 25 + cell(edge);
      if (drawn.has(shape)) continue;
      drawn.add(shape);
      pen.beginPath();
      this.trace(edge, pen).stroke();
    }
    pen.setLineDash([]);
  }

  /** A heavier load is both thicker and darker. */
  drawLoads(loads, which = this.edges) {
    const shades = range(LOAD_SHADES + 1).map(() => []);
    for (const edge of which) {
      const capacity = Number(this.layout.capacity(edge)) || 1;
      shades[clamp(Math.ceil((loads[edge] / capacity) * LOAD_SHADES - 1e-6), 0, LOAD_SHADES)].push(edge);
    }
    shades.forEach((edges, shade) => {
      const share = shade / LOAD_SHADES;
      const colour = !shade ? colours.faint : share <= 0.5 ? colours.light : share < 1 ? colours.booked : colours.deep;
      this.stroke(edges, colour, shade ? Math.max(0.9, (1.5 + 4 * share) * this.weight) : Math.max(0.4, this.weight));
    });
  }

  /** `amounts` are {at, share}, drawn as bands beneath the edges. */
  drawBands(amounts, colour) {
    for (const { at, share } of amounts) this.stroke([at], colour, (2 + 11 * Math.sqrt(share)) * this.weight + 0.5);
  }

  /** The market's prices: a higher one is a wider and a hotter band. */
  drawHeat(prices) {
    for (const { at, share } of prices.toSorted((a, b) => a.share - b.share))
      this.stroke([at], HEAT.at(Math.sqrt(share)), (8 + 9 * Math.sqrt(share)) * this.weight);
  }

  drawStacks(left, full) {
    const [depths, fullDepths] = [left, full].map((attempts) => this.layout.loads(attempts, () => 1));
    const deepest = fullDepths.reduce((most, depth) => Math.max(most, depth), 1);
    this.drawBands(
      this.edges.filter((at) => depths[at]).map((at) => ({ at, share: depths[at] / deepest })),
      colours.band,
    );
  }

  drawPicked(path, loads) {
    this.stroke(path, colours.picked, 3 + 12 * this.weight);
    this.drawLoads(loads, path);
  }

  drawClosed(edges) {
    this.stroke(edges, colours.paper, 3);
    this.stroke(edges, colours.ink, Math.max(0.6, 1.5 * this.weight), [1.5, 3]);
  }

  drawBlocking(edges) {
    const width = 1.5 + 5 * this.weight;
    this.stroke(edges, colours.paper, width);
    this.stroke(edges, colours.blocked, width, this.weight > 0.5 ? [6, 2] : []);
  }

  inView(vertex) {
    const [x, y, { left, top, width, height }] = [this.xs[vertex], this.ys[vertex], this.plot];
    return x >= 0 && y >= 0 && x <= left + width + 40 && y <= 2 * top + height;
  }

  dot(vertex, radius, colour) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: colour, strokeStyle: colours.ink, lineWidth: 1 });
    pen.beginPath();
    pen.arc(this.xs[vertex], this.ys[vertex], radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }

  /** Names as many vertices as there is room for, `ends` first. Returns whether that was all of those in view. */
  drawVertices(ends) {
    const visible = range(this.layout.size).filter((vertex) => this.inView(vertex));
    const roomy = visible.length <= MOST_LABELLED && this.rowHeight >= 6 && this.columnWidth >= 8;
    if (roomy) for (const vertex of visible) this.dot(vertex, 1.5 + 1.5 * this.weight, colours.paper);
    for (const vertex of ends) this.dot(vertex, 5, colours.ink);
    for (const vertex of new Set(ends)) this.label(vertex, 700);
    if (!roomy) return false;
    const others = visible.filter((vertex) => !ends.includes(vertex));
    return others.map((vertex) => this.label(vertex, 400)).every(Boolean);
  }

  label(vertex, weight) {
    const [x, y, name] = [this.xs[vertex], this.ys[vertex], this.layout.names[vertex]];
    const width = Math.min(textWidth(this.pen, name, LABEL_SIZE, weight), LABEL_ROOM);
    const left = Math.max(3, x - width + 3);
    const spots = [
      [left, y - 11],
      [left, y + 12],
    ];
    if (this.layout.isLeaf(vertex)) spots.unshift([x + 8, y + 0.5]);
    else if (!vertex && x > width + 11) spots.unshift([x - width - 9, y + 0.5]);
    const fits = (spotX) => spotX + width < this.pen.canvas.width / devicePixelRatio;
    const spot = spots.find(([spotX, spotY]) => fits(spotX) && this.claim(spotX, spotY, width));
    if (spot)
      write(this.pen, name, ...spot, { colour: colours.ink, size: LABEL_SIZE, weight, room: LABEL_ROOM, halo: true });
    return Boolean(spot);
  }

  /** The load of each of these edges, as a tag on it. */
  drawTags(edges, loads, colour) {
    for (const edge of edges.slice(0, MOST_LABELLED)) {
      const text = `${formatNumber(loads[edge])}/${formatNumber(this.layout.capacity(edge))}`;
      const width = textWidth(this.pen, text, 10.5, 600) + 6;
      const [x, y] = [this.xs[edge] - width - 8, this.ys[edge]];
      if (width > this.columnWidth * 0.7 || !this.claim(x, y + 2, width)) continue;
      box(this.pen, colour, x, y - 5.5, width, 13);
      write(this.pen, text, x + 3, y + 1.5, { colour: colours.paper, size: 10.5, weight: 600 });
    }
  }

  claim(x, y, width) {
    const free = this.taken.every(
      ([left, middle, right]) => x > right + 3 || x + width < left - 3 || Math.abs(y - middle) >= 11.5,
    );
    if (free) this.taken.push([x, y, x + width]);
    return free;
  }

  edgeAt(x, y) {
    const { pen, xs, ys, layout } = this;
    const near = (edge) => {
      const parent = layout.parents[edge];
      return (
        x >= xs[parent] &&
        x <= xs[edge] + 4 &&
        y >= Math.min(ys[parent], ys[edge]) - 5 &&
        y <= Math.max(ys[parent], ys[edge]) + 5
      );
    };
    pen.lineWidth = 10;
    const hit = (edge) =>
      pen.isPointInStroke(this.trace(edge, new Path2D()), x * devicePixelRatio, y * devicePixelRatio);
    return this.edges
      .filter(near)
      .sort((a, b) => Math.abs(ys[a] - y) - Math.abs(ys[b] - y))
      .find(hit);
  }
}
