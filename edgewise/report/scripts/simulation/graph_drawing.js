// What can be drawn of a graph: edges, messages on their way, vertices and faults.

import { clamp } from "../common/elements.js";
import { box, colours, write } from "../common/surface.js";
import { allVertices, names } from "./model.js";

const MOST_LINES = 40_000;
const MOST_NAMED = 150;
// Smaller vertices are plain squares, of which a hundred thousand are still quick to draw.
export const LEAST_ROUND = 2.5;

export class GraphDrawing {
  /** `xs` and `ys` are the vertices' places in pixels, and `spacing` is how far apart they usually are. */
  constructor(pen, xs, ys, spacing, { width, height }) {
    Object.assign(this, { pen, xs, ys, radius: clamp(spacing * 0.2, 0.7, 12) });
    this.inView = (vertex) =>
      xs[vertex] > -20 && ys[vertex] > -20 && xs[vertex] < width + 20 && ys[vertex] < height + 20;
    this.visible = allVertices.filter(this.inView);
  }

  /** `ends` holds the two ends of each line in turn. Returns whether they were few enough to draw. */
  lines(ends, colour, width, dashes = []) {
    const [{ pen, xs, ys }, shown] = [this, []];
    for (let index = 0; index < ends.length; index += 2)
      if (this.inView(ends[index]) || this.inView(ends[index + 1])) shown.push(index);
    if (shown.length > MOST_LINES) return false;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "butt" });
    pen.setLineDash(dashes);
    for (const index of shown) {
      pen.beginPath();
      pen.moveTo(xs[ends[index]], ys[ends[index]]);
      pen.lineTo(xs[ends[index + 1]], ys[ends[index + 1]]);
      pen.stroke();
    }
    pen.setLineDash([]);
    return true;
  }

  /** An arrowhead for each sender and receiver in `ends`, this `part` of the way from rim to rim. */
  arrows(ends, part, colour) {
    const { pen, xs, ys, radius } = this;
    const size = clamp(radius * 0.55, 1.8, 6);
    pen.fillStyle = colour;
    for (let index = 0; index < ends.length; index += 2) {
      const [from, to] = [ends[index], ends[index + 1]];
      if (!this.inView(from) && !this.inView(to)) continue;
      const length = Math.hypot(xs[to] - xs[from], ys[to] - ys[from]) || 1;
      const [dx, dy] = [(xs[to] - xs[from]) / length, (ys[to] - ys[from]) / length];
      const along = radius + part * Math.max(0, length - 2 * radius);
      const [x, y] = [xs[from] + dx * along, ys[from] + dy * along];
      pen.beginPath();
      pen.moveTo(x + dx * size, y + dy * size);
      pen.lineTo(x - (dx + dy * 0.7) * size, y - (dy - dx * 0.7) * size);
      pen.lineTo(x - (dx - dy * 0.7) * size, y - (dy + dx * 0.7) * size);
      pen.fill();
    }
  }

  circle(vertex, radius, { fill: inside, stroke, width = 1, dashes = [] }) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: inside, strokeStyle: stroke, lineWidth: width });
    pen.beginPath();
    pen.arc(this.xs[vertex], this.ys[vertex], radius, 0, 2 * Math.PI);
    if (inside) pen.fill();
    if (dashes.length) pen.setLineDash(dashes);
    if (stroke) pen.stroke();
    if (dashes.length) pen.setLineDash([]);
  }

  /** A vertex that has returned is square, and one with no colour is hollow. */
  vertices(colourOf, hasReturned) {
    const { pen, xs, ys, radius } = this;
    for (const vertex of this.visible) {
      const colour = colourOf(vertex);
      if (radius < LEAST_ROUND) {
        const side = 2.4 * radius;
        box(pen, colour ?? colours.rule, xs[vertex] - side / 2, ys[vertex] - side / 2, side, side);
      } else if (hasReturned(vertex)) {
        const shape = [xs[vertex] - radius * 0.9, ys[vertex] - radius * 0.9, radius * 1.8, radius * 1.8];
        box(pen, colour ?? colours.paper, ...shape);
        Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 1 }).strokeRect(...shape);
      } else {
        this.circle(vertex, radius, { fill: colour ?? colours.paper, stroke: colours.muted });
      }
    }
  }

  /** Each name goes below its vertex, unless another vertex is in the way. */
  names() {
    const { xs, ys, radius, visible } = this;
    if (visible.length > MOST_NAMED || radius < 7) return;
    for (const vertex of visible) {
      const [x, y] = [xs[vertex], ys[vertex] + radius + 9];
      if (visible.some((other) => other !== vertex && Math.hypot(xs[other] - x, ys[other] - y) < radius + 7)) continue;
      write(this.pen, names[vertex], x, y, {
        colour: colours.ink,
        size: 11,
        align: "center",
        halo: true,
        room: 6 * radius,
      });
    }
  }

  /** A cross on a vertex, or on the middle of an edge. It stays large enough to be found. */
  cross(ends, colour) {
    const [x, y] = [this.xs, this.ys].map((places) => (places[ends[0]] + places[ends.at(-1)]) / 2);
    const [{ pen }, reach] = [this, ends.length > 1 ? 4.5 : Math.max(6, this.radius)];
    for (const [strokeStyle, lineWidth] of [
      [colours.paper, 6],
      [colour, 3],
    ]) {
      Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round" });
      pen.beginPath();
      for (const side of [-1, 1]) {
        pen.moveTo(x - reach, y - side * reach);
        pen.lineTo(x + reach, y + side * reach);
      }
      pen.stroke();
    }
  }

  ring(vertex, stroke, dashes = []) {
    this.circle(vertex, Math.max(9, this.radius * 1.45 + 3), { stroke, width: 2.5, dashes });
  }

  vertexAt(x, y) {
    const distance = (vertex) => Math.hypot(this.xs[vertex] - x, this.ys[vertex] - y);
    const near = this.visible.filter((vertex) => distance(vertex) <= Math.max(12, this.radius + 2));
    return near.sort((a, b) => distance(a) - distance(b))[0] ?? null;
  }
}
