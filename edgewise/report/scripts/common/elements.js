// Building elements and wording numbers. Users' text only ever becomes text nodes.

export const byId = (id) => document.getElementById(id);
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** The least and the greatest of a list, which may be too long to spread. */
export function boundsOf(values) {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** Properties that start with "aria-" or "data-" become attributes. Children that are false are left out. */
export function element(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (/^(aria|data)-/.test(name)) node.setAttribute(name, value);
    else node[name] = value;
  }
  fill(node, ...children);
  return node;
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat().filter((child) => child !== false));
}

export function button(text, onclick, label = null) {
  return element("button", { type: "button", onclick, ...(label && { title: label, "aria-label": label }) }, text);
}

/** `entries` are [the swatch's classes, its meaning, perhaps its background], or false. */
export function legendItems(entries) {
  const item = ([look, meaning, background = ""]) => {
    const swatch = element("i", { className: `swatch ${look}` });
    swatch.style.background = background;
    return element("li", {}, swatch, element("bdi", {}, meaning));
  };
  return entries.filter(Boolean).map(item);
}

/** A menu of `names` under a label. `onChoice` gets the place in the list of the one that is chosen. */
export function menu(id, label, names, chosen, onChoice) {
  const select = element(
    "select",
    { id },
    names.map((name) => element("option", {}, name)),
  );
  Object.assign(select, { selectedIndex: chosen, onchange: () => onChoice(select.selectedIndex) });
  return element("label", { className: "menu" }, label, select);
}

/** The text as children in which no line breaks at a date's hyphens. */
export function withDatesWhole(text) {
  const parts = text.split(/(\d{4}-\d\d-\d\d(?:[T ][\d:+-]{5,14})?)/);
  return parts.map((part, index) => (index % 2 ? element("span", { className: "unbroken" }, part) : part));
}

const preciseFormat = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 12 });
const roughFormat = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });

/** Whole numbers beyond 2^53 arrive as strings of digits. */
export function formatNumber(value) {
  const whole = typeof value === "string" || Number.isSafeInteger(value);
  return whole ? BigInt(value).toLocaleString("en-US") : preciseFormat.format(value);
}

export const formatRoughly = (value) => roughFormat.format(value);
export const counted = (count, noun, plural = `${noun}s`) => `${formatNumber(count)} ${count === 1 ? noun : plural}`;

/** Shows a long list `size` items at a time. */
export class Pager {
  constructor(size, noun, onTurn) {
    Object.assign(this, { size, noun, onTurn, first: 0, count: 0 });
    this.status = element("span", { className: "hint", role: "status" });
    this.previous = button("Previous", () => this.turnTo(this.first - size), `Previous ${noun}s`);
    this.next = button("Next", () => this.turnTo(this.first + size), `Next ${noun}s`);
    this.node = element("div", { className: "toolbar pager" }, this.status, this.previous, this.next);
  }

  /** The places in the list of the items on this page. */
  get shown() {
    return range(Math.min(this.size, this.count - this.first)).map((index) => this.first + index);
  }

  reset(count) {
    this.count = count;
    this.moveTo(0);
  }

  moveTo(item) {
    this.first = item - (item % this.size);
    const last = Math.min(this.count, this.first + this.size);
    const part = this.count > this.size ? `${formatNumber(this.first + 1)}–${formatNumber(last)} of ` : "";
    this.status.textContent = part + counted(this.count, this.noun);
    this.previous.disabled = this.first === 0;
    this.next.disabled = last === this.count;
    this.previous.hidden = this.next.hidden = this.count <= this.size;
  }

  turnTo(item) {
    this.moveTo(item);
    this.onTurn();
  }
}
