// The chart of a simulation: the graph, with its agents' colours, their messages and the faults of one round.

import { boundsOf, clamp, element, fill, legendItems, menu, range } from "../common/elements.js";
import { following } from "../common/following.js";
import { colours, Surface } from "../common/surface.js";
import { Extent, Viewport } from "../common/viewport.js";
import { factsOf } from "./agent_card.js";
import { mostTelling, paletteOf, valueAt } from "./fields.js";
import { GraphDrawing, LEAST_ROUND } from "./graph_drawing.js";
import { messagesOf } from "./messages.js";
import { allVertices, data, names } from "./model.js";

const MARGIN = 32;
// Following the action, neighbours are at least this many pixels apart.
const LEGIBLE_SPACING = 14;
const MOST_ANIMATED = 8000;
// At rest, a message stands this far along its edge, so that two opposite ones do not meet.
const RESTING = 0.72;

const OUTAGE_LOOKS = {
  crash: ["cross", "crashed"],
  lost: ["cross lost", "given up"],
  restart: ["ring", "restarted"],
  partition: ["ring dashed", "cut off"],
  "one-way partition": ["ring dashed", "cut off"],
  cut: ["line cut", "cut edge"],
  "one-way cut": ["line cut", "cut edge"],
  "lost edge": ["line cut", "cut edge"],
};

export class GraphChart {
  /** `onPick` hears of a click on a vertex, or beside all with null. */
  constructor(container, fields, onPick) {
    Object.assign(this, { x: new Extent(1, 1), y: new Extent(1, 1), picked: null });
    this.pointers = fields.filter(({ points }) => points).slice(0, 1);
    this.size = [data.xs, data.ys].map((places) => Math.max(1, boundsOf(places)[1]));
    this.spacing = usualSpacing(...this.size);
    this.surface = new Surface({
      label: "The graph in this round. Plus and minus zoom, and the arrow keys pan.",
      className: "zoomable network",
      height: (width) =>
        Math.round(clamp((width * this.size[1]) / this.size[0], 300, clamp(innerHeight - 300, 340, 640))),
      paint: (pen) => this.paint(pen),
      tip: (x, y) => this.tip(x, y),
    });
    this.viewport = new Viewport(this.surface, {
      x: this.x,
      y: this.y,
      plot: () => this.plot(),
      onClick: (x, y) => onPick(this.drawing.vertexAt(x, y)),
      onMove: () => following.stop(),
    });
    this.hint = element("span", { className: "hint" });
    this.legend = element("ul", { className: "legend" });
    const [first, labels] = [mostTelling(fields), fields.map(({ name }) => name)];
    const choice =
      fields.length > 1 &&
      menu("colouring", "Colour by", labels, fields.indexOf(first), (index) => this.colourBy(fields[index]));
    fill(
      container,
      element("div", { className: "toolbar" }, this.hint, choice, this.viewport.buttons),
      this.surface.node,
      this.legend,
    );
    this.colourBy(first);
  }

  colourBy(field) {
    this.field = field && { name: field.name, ...paletteOf(field) };
    this.surface.redraw();
  }

  plot() {
    const { width, height } = this.surface;
    return { left: MARGIN, top: MARGIN, width: Math.max(1, width - 2 * MARGIN), height: height - 2 * MARGIN };
  }

  /** Messages travel for most of the `pace`, unless there is too much to draw or the reader wants no motion. */
  showScene(scene, pace = 0) {
    Object.assign(this, { scene, messages: messagesOf(scene), wanted: following.on ? scene.active : [] });
    const still =
      matchMedia("(prefers-reduced-motion)").matches || names.length + data.edges.length / 2 > MOST_ANIMATED;
    Object.assign(this, { began: performance.now(), lasts: still || pace < 200 ? 0 : 0.8 * pace });
    this.surface.redraw();
  }

  showPicked(vertex) {
    this.picked = vertex;
    if (vertex !== null && !this.drawing?.inView(vertex)) this.wanted = [vertex];
    this.surface.redraw();
  }

  /** Both axes have one scale, so they span more than the graph where the chart has another shape. */
  fit({ width, height }) {
    const unit = Math.max(this.size[0] / width, this.size[1] / height);
    if (this.x.total !== unit * width || this.y.total !== unit * height) {
      const closest = Math.min(unit, this.spacing / 150);
      this.x.reset(unit * width, closest * width);
      this.y.reset(unit * height, closest * height);
    }
    return [(this.x.total - this.size[0]) / 2, (this.y.total - this.size[1]) / 2];
  }

  bringIntoView(vertices, offsets, { width, height }) {
    const [[left, right], [top, bottom]] = [data.xs, data.ys].map((places, axis) =>
      boundsOf(vertices.map((vertex) => places[vertex] + offsets[axis])),
    );
    const unit = Math.max(
      this.spacing / LEGIBLE_SPACING,
      (1.3 * (right - left)) / width,
      (1.3 * (bottom - top)) / height,
    );
    this.x.cover(left, right, unit * width);
    this.y.cover(top, bottom, unit * height);
    if (Math.abs(this.x.length / this.x.total - this.y.length / this.y.total) > 1e-9) {
      this.x.place((left + right) / 2, 0.5, unit * width);
      this.y.place((top + bottom) / 2, 0.5, unit * height);
    }
    this.surface.node.classList.toggle("zoomed", this.viewport.zoomed);
  }

  paint(pen) {
    const [{ scene, field }, plot] = [this, this.plot()];
    const offsets = this.fit(plot);
    if (this.wanted.length) this.bringIntoView(this.wanted, offsets, plot);
    this.wanted = [];
    const xs = data.xs.map((x) => plot.left + this.x.fraction(x + offsets[0]) * plot.width);
    const ys = data.ys.map((y) => plot.top + this.y.fraction(y + offsets[1]) * plot.height);
    const drawing = (this.drawing = new GraphDrawing(
      pen,
      xs,
      ys,
      (this.spacing * plot.width) / this.x.length,
      this.surface,
    ));
    const weight = clamp(drawing.radius / 6, 0.4, 1.5);

    const allEdges = drawing.lines(data.edges, colours.band, weight);
    const allMessages = this.messages && drawing.lines(this.messages, colours.glow, 1.4 * weight);
    const pointed = this.pointers.map((pointer) => pointedBy(scene, pointer));
    for (const ends of pointed) drawing.lines(ends, colours.muted, 2.2 * weight);
    const cuts = scene.outages.filter(({ ends }) => ends.length > 1).flatMap(({ ends }) => ends);
    drawing.lines(cuts, colours.paper, 4);
    drawing.lines(cuts, colours.fault, 2.5, [4, 3]);
    const moved = this.lasts ? Math.min(1, (performance.now() - this.began) / this.lasts) : 1;
    if (allMessages) drawing.arrows(this.messages, moved * RESTING, colours.blocked);
    if (this.picked !== null) drawing.circle(this.picked, drawing.radius * 1.4 + 6, { fill: colours.picked });
    drawing.vertices(
      (vertex) => field?.colourOf(valueAt(scene, vertex, field.name)),
      (vertex) => scene.outputs[vertex],
    );
    drawing.names();
    for (const { kind, ends } of scene.outages) {
      const [look] = OUTAGE_LOOKS[kind];
      if (look.startsWith("ring")) drawing.ring(ends[0], colours.fault, look.endsWith("dashed") ? [4, 3] : []);
      else drawing.cross(ends, kind === "lost" ? colours.ink : colours.fault);
    }
    if (moved < 1) this.surface.redraw();
    this.explain(allEdges && allMessages, pointed);
  }

  explain(complete, pointed) {
    const { scene } = this;
    const crowded =
      data.edges.length < 2 * data.edgeCount
        ? "There are too many edges to draw."
        : !complete && "Zoom in to see what is on the edges.";
    this.hint.textContent = [scene.hint, crowded].filter(Boolean).join(" ") || "Click an agent to see what it holds.";
    const shaped = this.drawing.radius >= LEAST_ROUND;
    fill(
      this.legend,
      legendItems([
        ...(this.field?.entries ?? []),
        shaped && ["dot hollow", "running"],
        shaped && ["hollow", "returned"],
        this.messages?.length > 0 && ["arrow", "a message"],
        ...this.pointers.map(({ name }, index) => pointed[index].length > 0 && ["line pointer", `to its ${name}`]),
        ...new Map(scene.outages.map(({ kind }) => OUTAGE_LOOKS[kind])),
      ]),
    );
  }

  tip(x, y) {
    const vertex = this.drawing?.vertexAt(x, y) ?? null;
    return vertex !== null && [names[vertex], ...factsOf(this.scene, vertex).map((fact) => fact.join(" "))].join("\n");
  }
}

/** The usual length of an edge, unless vertices lie closer together than that. */
function usualSpacing(width, height) {
  const { xs, ys, edges } = data;
  const lengths = Float64Array.from(range(edges.length / 2), (edge) =>
    Math.hypot(xs[edges[2 * edge]] - xs[edges[2 * edge + 1]], ys[edges[2 * edge]] - ys[edges[2 * edge + 1]]),
  ).sort();
  const spread = Math.max(
    Math.sqrt((width * height) / (names.length || 1)),
    Math.max(width, height) / (names.length || 1),
  );
  return Math.min(lengths[lengths.length >> 1] || Infinity, spread);
}

function pointedBy(scene, { name, numbers }) {
  return allVertices.flatMap((vertex) => {
    const other = numbers.get(valueAt(scene, vertex, name));
    return other === undefined ? [] : [vertex, other];
  });
}
