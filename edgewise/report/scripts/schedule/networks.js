// The chart of a tree problem: a thumbnail of each network, and the chosen one large. It shows the schedule or a scene.

import {
  boundsOf,
  button,
  clamp,
  counted,
  element,
  fill,
  formatNumber,
  formatRoughly,
  legendItems,
  Pager,
} from "../common/elements.js";
import { following } from "../common/following.js";
import { HEAT } from "../common/ramps.js";
import { colours, Surface } from "../common/surface.js";
import { Extent, Viewport } from "../common/viewport.js";
import {
  allResources,
  capacities,
  capacityText,
  data,
  heights,
  outcomeOf,
  picking,
  resources,
  schedule,
} from "./model.js";
import { TreeDrawing } from "./tree_drawing.js";
import { layoutOf, networksOpenTo } from "./tree_layout.js";

const THUMBNAILS_PER_PAGE = 8;
// Milliseconds.
const LEAST_STAY = 800;

export class Networks {
  /** With a `scene` of the replay it shows loads, prices and moves. Without, the schedule and the picked demand. */
  constructor(container, scene = null) {
    Object.assign(this, { scene, x: new Extent(1, 1), y: new Extent(1, 1), open: [] });
    const mostLeaves = Math.max(...allResources.slice(0, THUMBNAILS_PER_PAGE).map((each) => layoutOf(each).rowCount));
    this.surface = new Surface({
      label: "The chosen network and its loads. Plus and minus zoom, and the arrow keys pan.",
      className: "zoomable network",
      height: () => clamp(mostLeaves * 25 + 40, 260, scene ? 480 : 520),
      paint: (pen) => this.paint(pen),
      tip: (x, y) => this.tip(x, y),
    });
    const onClick = (x, y) => this.scene || this.pickOn(this.drawing.edgeAt(x, y));
    const onMove = () => this.scene && following.stop();
    this.viewport = new Viewport(this.surface, { x: this.x, y: this.y, plot: () => this.plot(), onClick, onMove });
    this.pager = new Pager(THUMBNAILS_PER_PAGE, "network", () => {
      onMove();
      this.choose(this.pager.first);
    });
    this.pager.reset(resources.length);
    this.strip = element("div", { className: "thumbnails", role: "group", "aria-label": "Networks" });
    this.hint = element("span", { className: "hint" });
    this.legend = element("ul", { className: "legend" });
    const toolbar = element("div", { className: "toolbar" }, this.hint, this.viewport.buttons);
    const paged = resources.length > THUMBNAILS_PER_PAGE;
    fill(container, this.strip, toolbar, this.surface.node, this.legend, paged && this.pager.node);
    this.choose(0);
  }

  plot() {
    const { width, height } = this.surface;
    const left = width > 500 ? clamp(20 + 6.5 * (this.layout.names[0]?.length ?? 0), 40, 126) : 20;
    return { left, top: 16, width: Math.max(1, width - left - (width > 500 ? 100 : 70)), height: height - 28 };
  }

  choose(resource) {
    if (resource !== this.layout?.resource) {
      this.layout = layoutOf(resource);
      const [columns, rows] = TreeDrawing.extents(this.layout);
      this.x.reset(columns, 2);
      this.y.reset(rows, 8);
    }
    this.pager.moveTo(resource);
    if (this.thumbnails?.[0].resource !== this.pager.first) {
      this.thumbnails = this.pager.shown.map((each) => this.thumbnail(each));
      fill(
        this.strip,
        this.thumbnails.map(({ node }) => node),
      );
    }
    for (const { resource: each, node, status, surface } of this.thumbnails) {
      node.setAttribute("aria-pressed", each === resource);
      status.textContent = this.statusOf(each);
      surface.redraw();
    }
    this.viewport.changed();
  }

  thumbnail(resource) {
    const layout = layoutOf(resource);
    const [x, y] = TreeDrawing.extents(layout).map((total) => new Extent(total, 1));
    const paint = (pen, width, height) =>
      this.paintEdges(new TreeDrawing(pen, layout, { left: 3, top: 2, width: width - 6, height: height - 4 }, x, y));
    const [surface, status] = [new Surface({ height: () => 42, paint }), element("span")];
    const node = button([surface.node, element("bdi", {}, resources[resource].id), status], () => {
      // A network that was asked for stays, wherever the run goes next.
      this.viewport.onMove();
      this.choose(resource);
    });
    node.title = resources[resource].id;
    return { resource, node, status, surface };
  }

  statusOf(resource) {
    const { demand } = picking;
    if (this.scene)
      return this.movesOn(resource).length
        ? "● in this step"
        : `${formatNumber(this.scene.bookings[resource].length)} booked`;
    if (demand === null) return counted(schedule[resource].length, "demand");
    if (data.bookedOn[demand] === resource) return "scheduled here";
    if (!this.open.includes(resource)) return "not open to it";
    if (outcomeOf(demand) !== "rejected") return "not used";
    const blocking = layoutOf(resource).blocking(demand).length;
    return blocking ? `${counted(blocking, "edge")} too full` : "has room";
  }

  movesOn(resource) {
    return [...this.scene.movers[resource], ...this.scene.dropped[resource]];
  }

  /** Follows the step to its busiest network. At a quick `pace` that would flicker, so it turns only now and then. */
  showScene(scene, pace) {
    this.scene = scene;
    const [here, moves] = [this.layout.resource, (resource) => this.movesOn(resource).length];
    const hurried = pace > 0 && performance.now() - this.turnedAt < LEAST_STAY;
    const stays = !following.on || hurried || (pace > 0 && moves(here) > 0);
    const busiest = stays ? here : allResources.reduce((best, each) => (moves(each) > moves(best) ? each : best), here);
    if (busiest !== here) this.turnedAt = performance.now();
    this.choose(busiest);
    if (following.on && moves(busiest)) this.bringIntoView(this.movesOn(busiest).map(({ demand }) => demand));
  }

  /** A rejected demand is shown where it comes closest to fitting, which is the network that its reason names. */
  showPicked(demand, source) {
    this.open = demand === null ? [] : networksOpenTo(demand);
    const excess = (resource) => {
      const layout = layoutOf(resource);
      const over = (edge) =>
        heights[demand] > layout.capacity(edge) ? Infinity : layout.scheduledLoads[edge] - layout.capacity(edge);
      return layout.path(demand).reduce((most, edge) => Math.max(most, over(edge)), -Infinity);
    };
    const closest = () => this.open.reduce((best, each) => (excess(each) < excess(best) ? each : best), this.open[0]);
    this.choose((data.bookedOn[demand] >= 0 ? data.bookedOn[demand] : closest()) ?? this.layout.resource);
    if (source !== "chart" && this.pickedOn(this.layout.resource) !== null) this.bringIntoView([demand]);
  }

  /** A small network is shown whole, and a large one around these demands' paths. */
  bringIntoView(demands) {
    const { layout } = this;
    const vertices = demands.flatMap((demand) => [...layout.path(demand), layout.summit(...layout.ends(demand))]);
    this.x.cover(...boundsOf(vertices.map((vertex) => layout.columns[vertex])), 16);
    this.y.cover(...boundsOf(vertices.map((vertex) => layout.rows[vertex] + 0.5)), 48);
    this.viewport.changed();
  }

  /** Each click on an edge picks the next of the demands that it carries. */
  pickOn(edge) {
    const carried = this.carriedBy(edge);
    picking.pick(carried[(carried.indexOf(picking.demand) + 1) % carried.length] ?? null, "chart");
  }

  carriedBy(edge) {
    const bookings = (this.scene?.bookings ?? schedule)[this.layout.resource];
    return bookings.map(({ demand }) => demand).filter((demand) => this.layout.path(demand).includes(edge));
  }

  /** The picked demand, if it is to be shown on this network. */
  pickedOn(resource) {
    const { demand } = picking;
    if (this.scene || demand === null) return null;
    const booked = data.bookedOn[demand];
    return (booked >= 0 ? booked === resource : this.open.includes(resource)) ? demand : null;
  }

  paintEdges(drawing) {
    const [{ layout, weight }, { scene }] = [drawing, this];
    const { resource } = layout;
    const loads = scene ? layout.loads(scene.bookings[resource]) : layout.scheduledLoads;
    const demand = this.pickedOn(resource);
    const path = demand === null ? [] : layout.path(demand);
    const blocking = demand !== null && outcomeOf(demand) === "rejected" ? layout.blocking(demand) : [];
    // Where the edges are packed tight, the loads would hide the prices beneath them.
    const loadsFirst = (scene?.prices || scene?.heat) && drawing.rowHeight < 2;
    const pinnedEdges = scene ? [] : layout.pinnedEdges;
    drawing.stroke(pinnedEdges, colours.band, 1 + 12 * weight);
    if (loadsFirst) drawing.drawLoads(loads);
    if (scene?.prices) drawing.drawBands(scene.prices[resource], colours.glow);
    if (scene?.heat) drawing.drawHeat(scene.heat[resource]);
    if (scene?.stacks) drawing.drawStacks(scene.stacks.left[resource], scene.stacks.full[resource]);
    if (!loadsFirst) drawing.drawLoads(loads);
    drawing.drawClosed(layout.closedEdges);
    drawing.drawPicked(path, loads);
    drawing.drawBlocking(blocking);
    if (scene) {
      const edgesOf = (moves) => new Set(moves[resource].flatMap((move) => layout.path(move.demand)));
      drawing.stroke(edgesOf(scene.dropped), colours.paper, 1 + 3 * weight);
      drawing.stroke(edgesOf(scene.dropped), colours.blocked, 1 + 2 * weight, [3, 3]);
      drawing.stroke(edgesOf(scene.movers), colours.paper, 1 + 4 * weight);
      drawing.stroke(edgesOf(scene.movers), colours.ink, 1 + 1.5 * weight);
    }
    return { loads, demand, path, blocking, pinnedEdges };
  }

  paint(pen) {
    const { scene, layout } = this;
    const drawing = (this.drawing = new TreeDrawing(pen, layout, this.plot(), this.x, this.y));
    const { loads, demand, path, blocking, pinnedEdges } = this.paintEdges(drawing);
    this.loads = loads;
    const moves = scene ? this.movesOn(layout.resource) : [];
    const featured = demand === null ? moves.slice(0, moves.length <= 3 ? 3 : 0).map((move) => move.demand) : [demand];
    const allNamed = drawing.drawVertices(featured.flatMap((each) => layout.ends(each)));
    drawing.drawTags(blocking, loads, colours.blocked);
    drawing.drawTags(path, loads, colours.ink);
    if (!scene && demand === null && allNamed) drawing.drawTags([...layout.own.keys()], loads, colours.muted);

    const capacity = capacityText(layout.resource);
    const advice =
      scene?.hint ?? `Each edge can carry ${capacity}. Point at one to see its load, or click it to pick a demand.`;
    const size = counted(layout.size, "vertex", "vertices");
    this.hint.textContent =
      allNamed || scene ? advice : `${size}, capacity ${capacity}. Zoom in to see all of their names.`;
    const unit = capacities[layout.resource] === 1 && heights.every((height) => height === 1);
    const entries = [
      scene?.prices && ["line price", "price of an edge"],
      scene?.heat && ["scale", "price of an edge, from low to high", HEAT.gradient],
      scene?.stacks && ["line stacked", "attempts still on the stacks"],
      ["line idle", "unused"],
      !unit && ["line light", "up to half full"],
      !unit && ["line booked", "over half"],
      ["line deep", unit ? "in use" : "full, or nearly"],
      layout.closedEdges.length > 0 && ["line closed", "closed"],
      pinnedEdges.length > 0 && ["line stacked", "carries a pinned demand"],
      demand !== null && ["picked", "the picked path"],
      blocking.length > 0 && ["line blocked", "too full for it"],
      scene?.moverName && ["line mover", scene.moverName],
      scene?.droppedName && ["line dropped", scene.droppedName],
    ];
    fill(this.legend, legendItems(entries));
  }

  tip(x, y) {
    const edge = this.drawing?.edgeAt(x, y);
    if (edge === undefined) return null;
    const { resource } = this.layout;
    const load = `${formatNumber(this.loads[edge])} of ${formatNumber(this.layout.capacity(edge))}`;
    const price = (this.scene?.prices ?? this.scene?.heat)?.[resource].find(({ at }) => at === edge)?.price;
    const lines = [
      this.layout.edgeName(edge),
      `carries ${load}, for ${counted(this.carriedBy(edge).length, "demand")}`,
    ];
    return [...lines, ...(price ? [`price ${formatRoughly(price)}`] : [])].join("\n");
  }
}
