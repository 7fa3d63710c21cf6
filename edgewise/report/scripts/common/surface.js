// A canvas that fits its container, stays sharp, and has a tooltip.

import { clamp, element } from "./elements.js";

const pageStyle = getComputedStyle(document.body);
export const colours = Object.fromEntries(
  "ink muted faint rule wash paper deep booked light pale price glow band picked blocked fault dive trade"
    .split(" ")
    .map((name) => [name, pageStyle.getPropertyValue(`--${name}`).trim()]),
);
const font = (size, weight = 400) => `${weight} ${size}px ${pageStyle.fontFamily}`;

export class Surface {
  /** `height(width)` and `paint(pen, width, height)` are in CSS pixels. `tip(x, y)` gives text or nothing. */
  constructor({ label, height, paint, tip, className = "" }) {
    Object.assign(this, { heightFor: height, paint, width: 0, height: 0 });
    this.canvas = element("canvas", label ? { role: "img", "aria-label": label } : { "aria-hidden": true });
    this.tooltip = element("div", { className: "tooltip", hidden: true });
    this.node = element("div", { className: `surface ${className}` }, this.canvas, this.tooltip);
    new ResizeObserver(() => this.node.clientWidth !== this.width && this.redraw()).observe(this.node);
    if (!tip) return;
    this.canvas.addEventListener("pointermove", (event) => this.showTip(event, tip));
    this.canvas.addEventListener("pointerleave", () => (this.tooltip.hidden = true));
  }

  /** Draws before the next frame, however often it is called until then. */
  redraw() {
    this.pending ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    this.pending = null;
    this.tooltip.hidden = true;
    this.width = this.node.clientWidth;
    if (!this.width) return;
    this.height = this.heightFor(this.width);
    this.canvas.style.height = `${this.height}px`;
    this.canvas.width = Math.round(this.width * devicePixelRatio);
    this.canvas.height = Math.round(this.height * devicePixelRatio);
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.textBaseline = "middle";
    this.paint(pen, this.width, this.height);
  }

  showTip(event, tip) {
    const { offsetX: x, offsetY: y } = event;
    const text = !event.buttons && tip(x, y);
    this.tooltip.hidden = !text;
    if (!text) return;
    this.tooltip.textContent = text;
    this.tooltip.style.left = `${clamp(x + 12, 0, this.width - this.tooltip.offsetWidth)}px`;
    this.tooltip.style.top = `${y - this.tooltip.offsetHeight - 10}px`;
  }
}

export function box(pen, colour, x, y, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

export function write(
  pen,
  text,
  x,
  y,
  { colour = colours.muted, size = 12, weight = 400, align = "left", room, halo } = {},
) {
  Object.assign(pen, { font: font(size, weight), textAlign: align, fillStyle: colour });
  const fitted = room === undefined ? text : shortened(pen, text, room);
  if (halo) {
    Object.assign(pen, { strokeStyle: colours.paper, lineWidth: 3, lineJoin: "round" });
    pen.strokeText(fitted, x, y);
  }
  pen.fillText(fitted, x, y);
}

export function textWidth(pen, text, size = 12, weight = 400) {
  pen.font = font(size, weight);
  return pen.measureText(text).width;
}

function shortened(pen, text, room) {
  if (pen.measureText(text).width <= room) return text;
  const letters = [...text.slice(0, 120)];
  while (letters.length && pen.measureText(`${letters.join("")}…`).width > room) letters.pop();
  return `${letters.join("")}…`;
}

/** The least of 1, 2, 5, 10, 20, 50, … that is at least `least`. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return [1, 2, 5, 10].map((lead) => lead * power).find((step) => step >= least);
}
