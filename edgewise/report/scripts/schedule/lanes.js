// What can be drawn in one resource's lane of a Gantt chart.

import { clamp, element, range } from "../common/elements.js";
import { HEAT } from "../common/ramps.js";
import { box, colours, textWidth, write } from "../common/surface.js";
import { capacities, data, pinned, shortagesOf } from "./model.js";
import { meanLoads } from "./stacking.js";

function hatching(pen, colour) {
  const tile = element("canvas", { width: 6, height: 6 });
  for (const x of range(6)) for (const y of [5 - x, (6 - x) % 6]) box(tile.getContext("2d"), colour, x, y, 1, 1);
  return pen.createPattern(tile, "repeat");
}

export class Lane {
  /** `plot` gives the lane's `left` and `width`, across which `view` is shown. */
  constructor(pen, resource, view, plot, top, height) {
    Object.assign(this, { pen, resource, view, left: plot.left, width: plot.width, top, height, bottom: top + height });
  }

  withoutFoot(height) {
    return new Lane(this.pen, this.resource, this.view, this, this.top, this.height - height);
  }

  x(time) {
    return this.left + clamp(this.view.fraction(time), -0.01, 1.01) * this.width;
  }

  y(load) {
    return this.bottom - Math.min(1, load / (capacities[this.resource] || 1)) * this.height;
  }

  inView({ start, end }) {
    return end >= this.view.from && start <= this.view.to;
  }

  /** The [x, y, width, height] of each strip of a stacked booking. */
  rectangles({ start, end, strips }) {
    const x = this.x(start);
    return strips.map(([bottom, top]) => [x, this.y(top), this.x(end) - x, this.y(bottom) - this.y(top)]);
  }

  /** A pinned booking is dark, and a turnaround is a pale tail. */
  drawBars(bookings, colourOf) {
    for (const booking of bookings) {
      const [colour, ink] = pinned.has(booking.demand)
        ? [colours.deep, colours.paper]
        : [colourOf(booking), colours.ink];
      for (const [x, y, whole, height] of this.rectangles(booking)) {
        const [gapX, gapY] = [whole > 3 ? 1 : 0, height > 2.5 ? Math.min(1, height / 5) : 0];
        const width = this.x(booking.finish) - x;
        if (whole > width) box(this.pen, colours.pale, x, y + gapY, whole - gapX, height - gapY);
        box(this.pen, colour, x, y + gapY, Math.max(0.6, Math.min(width, whole - gapX)), height - gapY);
        this.label(data.ids[booking.demand], [x, y, width, height], ink);
      }
    }
  }

  /** A name in a bar: on one line, on several, upright, or at last cut short. */
  label(name, [x, y, width, height], colour) {
    const [{ pen }, style] = [this, { colour, size: 11 }];
    const left = Math.max(x, this.left) + 3;
    const room = Math.min(x + width, this.left + this.width) - 3 - left;
    if (height < 12 || room < 7) return;
    const [length, words] = [textWidth(pen, name, 11), name.split(" ")];
    const wraps = words.length * 13 <= height && words.every((word) => textWidth(pen, word, 11) <= room);
    if (length <= room || wraps) {
      const lines = length <= room ? [name] : words;
      lines.forEach((line, row) =>
        write(pen, line, left, y + height / 2 + 1 + 13 * (row - (lines.length - 1) / 2), style),
      );
    } else if (height - 6 > room && height - 6 >= Math.min(length, 50)) {
      pen.save();
      pen.translate(left + room / 2, y + height / 2);
      pen.rotate(-Math.PI / 2);
      write(pen, name, 0, 0.5, { ...style, align: "center", room: height - 6 });
      pen.restore();
    } else if (room >= 50) {
      write(pen, name, left, y + height / 2 + 1, { ...style, room });
    }
  }

  /** Closures and lower capacities: where they were `stacked` among the bars, or else from the top of the lane. */
  drawShortages(stacked, shortages = shortagesOf(this.resource)) {
    const [stripes, top] = [hatching(this.pen, colours.faint), capacities[this.resource]];
    for (const shortage of shortages.filter((each) => this.inView(each))) {
      const strips = stacked ? shortage.strips : [[top - shortage.lacking, top]];
      for (const shape of this.rectangles({ ...shortage, strips })) {
        box(this.pen, colours.rule, ...shape);
        box(this.pen, stripes, ...shape);
      }
    }
  }

  drawLoad(bookings, colour) {
    this.drawSkyline(
      meanLoads(bookings, this.view, this.width).map((load) => this.y(load)),
      this.bottom,
      colour,
    );
  }

  stackDepths(attempts) {
    return meanLoads(attempts, this.view, this.width, () => 1);
  }

  /** The attempts that are still on the stacks hang from the top of the lane. */
  drawStacks(attempts, deepest) {
    const reaches = this.stackDepths(attempts).map((depth) => this.top + (depth / deepest) * this.height * 0.7);
    this.pen.globalAlpha = 0.45;
    this.drawSkyline(reaches, this.top, colours.muted);
    this.pen.globalAlpha = 1;
  }

  /** Fills from the line `base` to the y of each column of pixels. */
  drawSkyline(ys, base, colour) {
    const { pen } = this;
    pen.beginPath();
    pen.moveTo(this.left, base);
    ys.forEach((y, column) => {
      pen.lineTo(this.left + column, y);
      pen.lineTo(this.left + column + 1, y);
    });
    pen.lineTo(this.left + this.width, base);
    pen.fillStyle = colour;
    pen.fill();
  }

  /** `prices` are {at, share}. Where several slots fall in one pixel, the highest shows. */
  drawPrices(prices) {
    const tallest = new Map();
    for (const { at, share } of prices) {
      if (!this.inView({ start: at, end: at + 1 })) continue;
      const x = Math.round(this.x(at));
      tallest.set(x, Math.max(share, tallest.get(x) ?? 0));
    }
    const slotWidth = this.width / this.view.length;
    const width =
      slotWidth > 5
        ? Math.min(24, Math.round(slotWidth) - 1)
        : Math.max(prices.length < this.width / 8 ? 4 : 2, Math.ceil(slotWidth));
    for (const [x, share] of tallest) {
      const height = Math.max(1, Math.sqrt(share) * this.height * 0.7);
      box(this.pen, colours.price, x, this.bottom - height, width, height);
    }
  }

  /** The market's prices, as colour over this much of the lane's foot. The highest is drawn last. */
  drawHeat(prices, height) {
    for (const { at, until, share } of prices.toSorted((a, b) => a.share - b.share)) {
      if (!this.inView({ start: at, end: until })) continue;
      const x = Math.floor(this.x(at));
      box(
        this.pen,
        HEAT.at(Math.sqrt(share)),
        x,
        this.bottom - height,
        Math.max(2, Math.ceil(this.x(until)) - x),
        height,
      );
    }
  }

  /** Instances that did something in this step, along the top of the lane: named if they are few, or else as rules. */
  drawMoves(movers, dropped) {
    const { pen } = this;
    const moves = [...movers, ...dropped].filter((move) => this.inView(move)).sort((a, b) => a.start - b.start);
    const [ends, gone] = [[], new Set(dropped)];
    const rows = moves.map(({ start, end }) => {
      const free = ends.findIndex((each) => each <= start);
      ends[free < 0 ? ends.length : free] = end;
      return free < 0 ? ends.length - 1 : free;
    });
    const pitch = Math.min(18, (this.height * 0.8) / ends.length);
    moves.forEach((move, index) => {
      const [x, colour] = [this.x(move.start), gone.has(move) ? colours.blocked : colours.ink];
      const [y, width] = [this.top + 2 + rows[index] * pitch, Math.max(3, this.x(move.end) - x - 1)];
      Object.assign(pen, { strokeStyle: colour, lineWidth: pitch < 15 ? clamp(pitch - 1, 1, 4) : 1.5 });
      pen.setLineDash(gone.has(move) ? [2, 2] : []);
      pen.beginPath();
      if (pitch < 15) {
        pen.moveTo(x, y + 2);
        pen.lineTo(x + width, y + 2);
      } else {
        box(pen, colours.paper, x, y, width, pitch - 3);
        pen.rect(x, y, width, pitch - 3);
        this.label(data.ids[move.demand], [x, y, width, pitch - 3], colour);
      }
      pen.stroke();
    });
    pen.setLineDash([]);
  }

  drawOutline(booking) {
    Object.assign(this.pen, { strokeStyle: colours.ink, lineWidth: 2 });
    for (const [x, y, width, height] of this.rectangles(booking)) this.pen.strokeRect(x, y + 1, width - 1, height - 1);
  }

  drawWindow({ from, to }, full) {
    const { pen } = this;
    const stripes = hatching(pen, colours.blocked);
    for (const [start, end] of full) {
      const x = Math.round(this.x(start));
      box(pen, stripes, x, this.top, Math.max(1, Math.round(this.x(end)) - x), this.height);
    }
    Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 1.25 });
    pen.setLineDash([4, 3]);
    pen.strokeRect(this.x(from), this.top + 0.5, Math.max(2, this.x(to) - this.x(from)), this.height - 1);
    pen.setLineDash([]);
  }

  drawPicked(booking) {
    const { pen } = this;
    for (const [x, y, width, height] of this.rectangles({ ...booking, end: booking.finish })) {
      const shape = [
        Math.min(x, this.left + this.width - 4),
        Math.min(y, this.bottom - 5),
        Math.max(4, width),
        Math.max(5, height),
      ];
      box(pen, colours.picked, ...shape);
      Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 1.25 });
      pen.strokeRect(...shape);
      this.label(data.ids[booking.demand], [x, y, width, height], colours.ink);
    }
  }
}
