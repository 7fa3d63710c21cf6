// Zooming and panning, by buttons, keys and pointer.

import { button, clamp } from "./elements.js";

/** The part in view of an axis that runs from 0 to `total`. It is never shorter than `least`. */
export class Extent {
  constructor(total, least) {
    this.reset(total, least);
  }

  reset(total, least) {
    Object.assign(this, { total, least, from: 0, length: total });
  }

  get to() {
    return this.from + this.length;
  }

  get zoomed() {
    return this.length < this.total;
  }

  fraction(value) {
    return (value - this.from) / this.length;
  }

  /** Puts `value` at the fraction `anchor` of a view of this length. */
  place(value, anchor, length) {
    this.length = Math.min(this.total, Math.max(this.least, length));
    this.from = clamp(value - anchor * this.length, 0, this.total - this.length);
  }

  /** Shows `from` to `to`, and `least` in all. A view that does so, and is not far too long, holds still. */
  cover(from, to, least) {
    const length = Math.max(least, (to - from) * 1.3);
    const holds = Math.max(0, from) >= this.from && Math.min(this.total, to) <= this.to;
    if (!holds || this.length > 3 * length) this.place((from + to) / 2, 0.5, length);
  }

  zoom(factor, anchor) {
    this.place(this.from + anchor * this.length, anchor, this.length / factor);
  }

  pan(fraction) {
    this.place(this.from + fraction * this.length, 0, this.length);
  }
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5, 0: 0 };
const CLICK_SLACK = 4;

/** Lets a person move the extents `x` and, if given, `y`, which span the surface's `plot()`. `onMove` hears of it. */
export class Viewport {
  constructor(surface, { x, y, plot, onClick, onMove }) {
    Object.assign(this, { surface, x, y, plot, onMove });
    this.buttons = [
      button("+", () => this.zoom(2), "Zoom in"),
      button("−", () => this.zoom(0.5), "Zoom out"),
      button("Show all", () => this.zoom(0)),
    ];
    const { canvas } = surface;
    canvas.tabIndex = 0;
    canvas.addEventListener("keydown", (event) => this.onKey(event));
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener("dblclick", (event) => this.zoom(2, event));
    canvas.addEventListener("pointerdown", (event) => this.startDrag(event));
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("click", (event) => this.travel <= CLICK_SLACK && onClick(event.offsetX, event.offsetY));
  }

  get zoomed() {
    return this.x.zoomed || Boolean(this.y?.zoomed);
  }

  changed() {
    this.surface.node.classList.toggle("zoomed", this.zoomed);
    this.surface.redraw();
  }

  zoom(factor, pointer = null) {
    const { left, top, width, height } = this.plot();
    this.x.zoom(factor, pointer ? clamp((pointer.offsetX - left) / width, 0, 1) : 0.5);
    this.y?.zoom(factor, pointer ? clamp((pointer.offsetY - top) / height, 0, 1) : 0.5);
    this.onMove();
    this.changed();
  }

  pan(across, down) {
    this.x.pan(across);
    this.y?.pan(down);
    if (this.zoomed && (across || down)) this.onMove();
    this.changed();
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (event.key in ZOOM_KEYS) this.zoom(ZOOM_KEYS[event.key]);
    else if (arrow && (arrow[0] ? this.x : this.y)?.zoomed) this.pan(arrow[0] / 5, arrow[1] / 5);
    else return;
    event.preventDefault();
  }

  /** The plain wheel is left to scroll the page. A pinch on a touchpad arrives as Ctrl and the wheel. */
  onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoom(2 ** clamp(-event.deltaY / 60, -1, 1), event);
  }

  startDrag(event) {
    this.surface.canvas.setPointerCapture(event.pointerId);
    Object.assign(this, { held: event, travel: 0 });
  }

  drag(event) {
    if (!this.surface.canvas.hasPointerCapture(event.pointerId)) return;
    const [across, down] = [this.held.clientX - event.clientX, this.held.clientY - event.clientY];
    const { width, height } = this.plot();
    Object.assign(this, { held: event, travel: this.travel + Math.hypot(across, down) });
    this.pan(across / width, down / height);
  }
}
