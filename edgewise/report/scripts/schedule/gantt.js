// The chart of a line problem: a lane for each resource, as tall as its capacity. It shows the schedule or a scene.

import {
  boundsOf,
  clamp,
  element,
  fill,
  formatNumber,
  formatRoughly,
  legendItems,
  menu,
  Pager,
} from "../common/elements.js";
import { following } from "../common/following.js";
import { HEAT } from "../common/ramps.js";
import { box, colours, Surface, textWidth, write } from "../common/surface.js";
import { Extent, Viewport } from "../common/viewport.js";
import { colourings, PLAIN } from "./bar_colours.js";
import { Lane } from "./lanes.js";
import {
  allResources,
  capacities,
  capacityText,
  data,
  fateOf,
  geometry,
  heights,
  levels,
  outcomeOf,
  picking,
  pinned,
  profileOf,
  resources,
  schedule,
  shortagesOf,
  windowsOf,
} from "./model.js";
import { fullStretches, stackBookings } from "./stacking.js";
import { drawTimeLabels, timeTicks } from "./time_axis.js";

const LANES_PER_PAGE = 16;
const LANE_GAP = 8;
const LANES_HEIGHT = 440;
const MOST_BARS = 4000;
const MOST_SCENE_BARS = 1500;
// Below this width the resources' names go above their lanes, which then have all of it.
const NARROW = 560;
const NAME_HEIGHT = 16;
// Following the action, a usual booking is at least this many pixels long.
const LEGIBLE_BAR = 14;

export class Gantt {
  /** With a `scene` of the replay it shows loads, prices and moves. Without, the schedule and the picked demand. */
  constructor(container, scene = null) {
    Object.assign(this, { scene, lanes: [], stacked: new Set(), windows: [], left: 0 });
    const booked = Float64Array.from(schedule.flat(), ({ demand }) => heights[demand]).sort();
    this.typicalHeight = booked[booked.length >> 1];
    this.typicalLength = Float64Array.from(schedule.flat(), ({ start, end }) => end - start).sort()[booked.length >> 1];
    const ways = scene ? [PLAIN] : colourings();
    this.colouring = ways[0];
    this.view = new Extent(geometry.span, 4);
    this.axisHeight = geometry.dateTicks?.some(({ contexts }) => contexts[0]) ? 36 : 20;
    this.surface = new Surface({
      label: "Gantt chart. Plus and minus zoom, and the arrow keys pan. The table of demands holds the same facts.",
      className: "zoomable",
      height: (width) =>
        this.laneHeights().reduce(
          (sum, height) => sum + height + LANE_GAP + (width < NARROW ? NAME_HEIGHT : 0),
          this.axisHeight,
        ),
      paint: (pen, width) => this.paint(pen, width),
      tip: (x, y) => this.tip(x, y),
    });
    const onClick = (x, y) => this.scene || picking.pick(this.bookingAt(x, y)?.demand ?? null, "chart");
    const onMove = () => this.scene && following.stop();
    this.viewport = new Viewport(this.surface, { x: this.view, plot: () => this.plot(), onClick, onMove });
    this.pager = new Pager(LANES_PER_PAGE, "resource", () => {
      onMove();
      this.surface.redraw();
    });
    this.pager.reset(resources.length);
    this.hint = element("span", { className: "hint" });
    this.legend = element("ul", { className: "legend" });
    const recolour = (index) => {
      this.colouring = ways[index];
      this.surface.redraw();
    };
    const choice =
      ways.length > 1 &&
      menu(
        "colouring",
        "Colour by",
        ways.map(({ name }) => name),
        0,
        recolour,
      );
    const toolbar = element("div", { className: "toolbar" }, this.hint, choice, this.viewport.buttons);
    fill(container, toolbar, this.surface.node, this.legend, resources.length > LANES_PER_PAGE && this.pager.node);
  }

  plot() {
    return { left: this.left, width: Math.max(1, this.surface.width - this.left - 1) };
  }

  /** A lane that can hold more bookings at once is taller, though not in proportion. */
  laneHeights() {
    const weights = this.pager.shown.map(
      (resource) => clamp(capacities[resource] / this.typicalHeight || 1, 1, 60) ** 0.7,
    );
    const scale = Math.min(84, (LANES_HEIGHT - LANE_GAP * weights.length) / weights.reduce((a, b) => a + b, 0));
    return weights.map((weight) => Math.round(clamp(weight * scale, 28, 320)));
  }

  stackedOn(resource) {
    if (!this.stacked.has(resource))
      stackBookings([...shortagesOf(resource), ...schedule[resource]], capacities[resource]);
    this.stacked.add(resource);
    return schedule[resource];
  }

  showScene(scene) {
    this.scene = scene;
    if (following.on) this.follow(allResources.map((each) => [...scene.movers[each], ...scene.dropped[each]]));
    this.viewport.changed();
  }

  /** Turns to the busiest resource unless this page has moves of its own, and brings the page's moves into view. */
  follow(moves) {
    const shown = () => this.pager.shown.flatMap((resource) => moves[resource]);
    const busiest = allResources.reduce((best, each) => (moves[each].length > moves[best].length ? each : best));
    if (!moves[busiest].length) return;
    if (!shown().length) this.pager.moveTo(busiest);
    const [from, to] = boundsOf(shown().flatMap(({ start, end }) => [start, end]));
    const width = this.surface.node.clientWidth;
    this.view.cover(from, to, ((this.typicalLength || geometry.span) * width) / LEGIBLE_BAR);
  }

  showPicked(demand, source) {
    const rejected = demand !== null && outcomeOf(demand) === "rejected";
    this.windows = (demand === null ? [] : windowsOf(demand)).map((window) => ({ ...window, rejected }));
    if (this.windows.length && source !== "chart") this.bringIntoView(demand);
    this.viewport.changed();
  }

  bringIntoView(demand) {
    const resource = data.bookedOn[demand] >= 0 ? data.bookedOn[demand] : this.windows[0].open[0];
    if (resource !== undefined) this.pager.moveTo(resource);
    const [from, to] = boundsOf(this.windows.flatMap((window) => [window.from, window.to]));
    // Close enough for the windows to be seen, and far enough for all of them.
    this.view.place((from + to) / 2, 0.5, clamp(this.view.length, (to - from) * 1.3, Math.max(1, to - from) * 20));
  }

  paint(pen, width) {
    const shown = this.pager.shown;
    const captions = shown.map((resource) => `capacity ${capacityText(resource)}`);
    const captioned = capacities.some((capacity) => capacity !== 1);
    const labelWidths = shown.map((resource) => textWidth(pen, resources[resource].id, 12, 600));
    if (captioned) labelWidths.push(...captions.map((caption) => textWidth(pen, caption, 11)));
    const narrow = width < NARROW;
    this.left = narrow ? 1 : Math.ceil(Math.min(Math.max(20, ...labelWidths), 150, width / 4)) + 12;

    let top = this.axisHeight;
    this.lanes = this.laneHeights().map((height, index) => {
      top += height + LANE_GAP + (narrow ? NAME_HEIGHT : 0);
      return new Lane(pen, shown[index], this.view, this.plot(), top - height - LANE_GAP, height);
    });
    if (!this.lanes.length) return;
    const toX = (time) => this.lanes[0].x(time);
    const ticks = timeTicks(pen, this.view, this.plot().width);
    drawTimeLabels(pen, ticks, toX, this.axisHeight - 11, width);
    this.lanes.forEach((lane, index) => {
      const [middle, room] = [lane.top + lane.height / 2 + 1, this.left - 10];
      const [name, bold] = [resources[lane.resource].id, { colour: colours.ink, weight: 600 }];
      if (narrow) {
        const taken = captioned ? textWidth(pen, captions[index], 11) + 12 : 0;
        write(pen, name, 0, lane.top - 8, { ...bold, room: width - taken });
        if (captioned) write(pen, captions[index], width, lane.top - 8, { size: 11, align: "right" });
      } else {
        write(pen, name, 0, captioned ? middle - 7 : middle, { ...bold, room });
        if (captioned) write(pen, captions[index], 0, middle + 7, { size: 11, room });
      }
      box(pen, colours.wash, lane.left, lane.top, lane.width, lane.height);
      for (const { at } of ticks) box(pen, colours.rule, Math.round(toX(at)), lane.top, 1, lane.height);
    });
    for (const { at } of ticks) box(pen, colours.faint, Math.round(toX(at)), this.axisHeight - 4, 1, 4);

    pen.beginPath();
    pen.rect(this.left - 1, 0, width, top);
    pen.clip();
    if (this.scene) this.paintScene();
    else this.paintSchedule();
  }

  paintSchedule() {
    const visible = this.lanes.map((lane) => schedule[lane.resource].filter((booking) => lane.inView(booking)));
    const count = visible.reduce((sum, bookings) => sum + bookings.length, 0);
    this.summed = count > MOST_BARS;
    this.lanes.forEach((lane, index) => {
      if (this.summed) lane.drawLoad(visible[index], colours.light);
      else
        lane.drawBars(
          this.stackedOn(lane.resource).filter((booking) => lane.inView(booking)),
          this.colouring.colour,
        );
      lane.drawShortages(!this.summed);
      this.paintPicked(lane);
    });
    this.hint.textContent = this.summed
      ? `Showing the average load, as ${formatNumber(count)} bookings are too many to draw. Zoom in to see each one.`
      : "Each bar is a scheduled demand. Click to pick.";
    const outcome = picking.demand === null ? null : outcomeOf(picking.demand);
    const bars = this.summed ? [] : visible.flat();
    const split = bars.some(({ strips }) => strips.length > 1);
    const entries = [
      this.summed ? ["light", "load"] : this.colouring.entry,
      split && ["none", "some bars are drawn in pieces, to fit"],
      bars.some(({ demand }) => pinned.has(demand)) && ["deep", "pinned"],
      bars.some(({ finish, end }) => end > finish) && ["turnaround", "turnaround"],
      this.shortageEntry(),
      ["room", "room left"],
      outcome === "scheduled" && ["picked", "the picked demand"],
      outcome && ["window", "where it may run"],
      outcome === "rejected" && ["blocked", "too full for it"],
    ];
    fill(this.legend, legendItems(entries));
  }

  shortageEntry() {
    const shown = this.lanes.map(({ resource }) => resource).filter((resource) => shortagesOf(resource).length);
    const lowered = shown.some((resource) => levels[resource].filter((level) => level > 0).length > 1);
    return shown.length > 0 && ["closed", lowered ? "closed, or a lower capacity" : "closed"];
  }

  paintPicked(lane) {
    const [{ demand }, { resource }] = [picking, lane];
    for (const window of this.windows.filter(({ open }) => open.includes(resource))) {
      lane.drawWindow(window, window.rejected ? fullStretches(resource, window, heights[demand]) : []);
    }
    const booking =
      data.bookedOn[demand] === resource && this.stackedOn(resource).find((each) => each.demand === demand);
    if (booking) lane.drawPicked(booking);
  }

  paintScene() {
    const { bookings, prices, heat, stacks, movers, dropped, moverName, droppedName, raising, overlaid } = this.scene;
    const deepest =
      stacks && Math.max(1, ...this.lanes.map((lane) => Math.max(...lane.stackDepths(stacks.full[lane.resource]))));
    const count = this.lanes.reduce((sum, { resource }) => sum + bookings[resource].length, 0);
    const asBars = count <= MOST_SCENE_BARS && !overlaid;
    for (const lane of this.lanes) {
      const [{ resource }, colour] = [lane, prices ? colours.pale : colours.light];
      if (heat) lane.drawHeat(heat[resource], lane.height);
      // The heat stays in sight beneath the bookings.
      const above = heat ? lane.withoutFoot(clamp(Math.round(lane.height / 6), 5, 12)) : lane;
      if (asBars) this.paintBookings(above, colour);
      else {
        above.drawLoad(bookings[resource], colour);
        above.drawShortages(false);
      }
      if (prices) lane.drawPrices(prices[resource]);
      if (stacks) lane.drawStacks(stacks.left[resource], deepest);
      lane.drawMoves(asBars && !raising ? [] : movers[resource], dropped[resource]);
    }
    this.hint.textContent = this.scene.hint;
    const entries = [
      prices && ["price", "price of a time slot"],
      stacks && ["stacked", "attempts still on the stacks"],
      heat && ["scale", "price, from low to high", HEAT.gradient],
      count > 0 && [prices ? "turnaround" : "light", "booked so far"],
      this.shortageEntry(),
      moverName && ["outlined", moverName],
      droppedName && ["outlined dropped", droppedName],
    ];
    fill(this.legend, legendItems(entries));
  }

  /** The scene's bookings as bars, with the new ones outlined. Stacking marks them, so it is given copies. */
  paintBookings(lane, colour) {
    const [{ resource }, { scene }] = [lane, this];
    const [shortages, bars] = [shortagesOf(resource), scene.bookings[resource]].map((held) =>
      held.map((each) => ({ ...each })),
    );
    stackBookings([...shortages, ...bars], capacities[resource], 0);
    const visible = bars.filter((bar) => lane.inView(bar));
    const fresh = new Set(scene.raising ? [] : scene.movers[resource].map(({ demand }) => demand));
    lane.drawBars(visible, () => colour);
    lane.drawShortages(true, shortages);
    for (const bar of visible) if (fresh.has(bar.demand)) lane.drawOutline(bar);
  }

  laneAt(x, y) {
    return x >= this.left ? this.lanes.find((lane) => y >= lane.top && y <= lane.bottom) : undefined;
  }

  bookingAt(x, y) {
    const lane = this.laneAt(x, y);
    if (!lane || this.summed) return undefined;
    const holds = ([left, top, width, height]) => x >= left - 1 && x <= left + width && y >= top && y <= top + height;
    return this.stackedOn(lane.resource).findLast(
      (booking) => lane.inView(booking) && lane.rectangles(booking).some(holds),
    );
  }

  tip(x, y) {
    const lane = this.laneAt(x, y);
    if (!lane) return null;
    const { demand } = (!this.scene && this.bookingAt(x, y)) || {};
    if (demand !== undefined)
      return `${data.ids[demand]}, profit ${formatNumber(data.profits[demand])}\n${fateOf(demand)}`;
    const time = this.view.from + ((x - lane.left) / lane.width) * this.view.length;
    const running = (this.scene?.bookings ?? schedule)[lane.resource].filter(
      ({ start, end }) => start <= time && time < end,
    );
    const load = running.reduce((sum, booking) => sum + heights[booking.demand], 0);
    const { id } = resources[lane.resource];
    const [, , capacity] = profileOf(lane.resource).findLast(([start]) => start <= time) ?? profileOf(lane.resource)[0];
    if (!Number(capacity)) return `${id} is closed here`;
    const price = this.scene?.heat?.[lane.resource].find(({ at, until }) => at <= time && time < until)?.price;
    return `${id} carries ${formatNumber(load)} of ${formatNumber(capacity)} here${price ? `\nprice ${formatRoughly(price)}` : ""}`;
  }
}
