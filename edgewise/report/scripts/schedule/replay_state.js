// The frames of the recorded run, and the prices and bookings as they stood after any one of them.

import { formatNumber } from "../common/elements.js";
import { countOf } from "../common/frames.js";
import { titleOf } from "./captions.js";
import { bookingOf, byResource, data, onLines, resources, schedule } from "./model.js";

const toMove = ([demand, resource, start, end]) => ({ demand, resource, start, end });
const pins = data.pinned.map(bookingOf);

export class Run {
  constructor(replay) {
    Object.assign(this, replay);
    if (replay.polishProfit !== null) {
      const nothing = {
        counts: {},
        faults: {},
        moves: {},
        strikes: [],
        lost: [],
        prices: [],
        bookings: [],
        stacks: [],
        priceGain: 0,
      };
      this.frames.push({ ...nothing, phase: "polish", heightClass: "", steps: 1, rounds: null });
    }
    this.twoClasses = ["wide", "narrow"].every((name) => this.frames.some((frame) => frame.heightClass === name));
    this.addUp();
    this.forget();
    this.highestPrice = 0;
    for (const frame of this.frames) {
      if (frame.phase === "rerun") this.forget();
      this.raisePrices(frame);
    }
    this.forget();
  }

  /** Gives each frame the `totals` after it. */
  addUp() {
    let totals = { prices: 0, stacked: 0, booked: pins.length };
    for (const frame of this.frames) {
      totals = {
        prices: totals.prices + frame.priceGain,
        stacked: totals.stacked + countOf(frame, "raised") - countOf(frame, "popped"),
        booked: totals.booked + countOf(frame, "booked") - countOf(frame, "withdrawn"),
      };
      if (frame.phase === "rerun") totals = { prices: 0, stacked: 0, booked: pins.length };
      if (this.isFinal(frame)) totals.booked = schedule.reduce((sum, bookings) => sum + bookings.length, 0);
      frame.totals = totals;
    }
  }

  /** The last frame shows the result itself, which also holds the demands that need no room and so no agent. */
  isFinal(frame) {
    return frame === this.frames.at(-1);
  }

  forget() {
    Object.assign(this, {
      prices: new Float64Array(this.places.length),
      booked: new Map(),
      stacks: new Map(),
      pushed: [],
      played: 0,
    });
  }

  raisePrices({ prices }) {
    for (let index = 0; index < prices.length; index += 2) {
      this.highestPrice = Math.max(this.highestPrice, (this.prices[prices[index]] += prices[index + 1]));
    }
  }

  playTo(last) {
    if (last < this.played - 1) this.forget();
    for (let index = this.played; index <= last; index++) {
      const frame = this.frames[index];
      if (frame.phase === "rerun") this.forget();
      this.raisePrices(frame);
      for (const move of frame.bookings) {
        if (move.length > 1) this.booked.set(move[0], toMove(move));
        else this.booked.delete(move[0]);
      }
      // Each class starts with empty stacks.
      if (frame.phase === "raise" && this.frames[index - 1]?.phase !== "raise")
        Object.assign(this, { stacks: new Map(), pushed: [] });
      for (const move of frame.stacks) this.changeStack(move);
    }
    this.played = last + 1;
  }

  changeStack(move) {
    if (!this.stacks.has(move[0])) this.stacks.set(move[0], []);
    const stack = this.stacks.get(move[0]);
    if (move.length === 1) {
      stack.pop();
    } else {
      stack.push(toMove(move));
      this.pushed.push(stack.at(-1));
    }
  }

  pricesByResource() {
    const prices = resources.map(() => []);
    this.places.forEach(([resource, at], place) => {
      const price = this.prices[place];
      if (price > 0) prices[resource].push({ at, price, share: price / this.highestPrice });
    });
    return prices;
  }

  /** What a chart draws of a frame. Each list is by resource. Prices matter in phase one, and stacks in phase two. */
  scene(index) {
    this.playTo(index);
    const frame = this.frames[index];
    const { raised = [], booked = [], discarded = [], withdrawn = [] } = frame.moves;
    const shows = (detail, phase) => frame.phase === phase && this.details.includes(detail);
    const stacks = () => ({ left: byResource([...this.stacks.values()].flat()), full: byResource(this.pushed) });
    return {
      prices: shows("prices", "raise") ? this.pricesByResource() : null,
      stacks: shows("stacks", "pop") ? stacks() : null,
      bookings: this.isFinal(frame) ? schedule : byResource([...pins, ...this.booked.values()]),
      movers: byResource([...raised, ...booked].map(toMove)),
      dropped: byResource([...discarded, ...withdrawn].map(toMove)),
      moverName: { raise: "raised now", pop: "booked now", fill: "booked now" }[frame.phase],
      droppedName: { pop: "discarded now", merge: "withdrawn now" }[frame.phase],
      hint: this.hint(frame),
    };
  }

  hint(frame) {
    const wanted = [{ raise: "prices", pop: "stacks" }[frame.phase], "bookings"];
    const missing = wanted.filter((detail) => detail && !this.details.includes(detail));
    const kinds = ["raised", "booked", "discarded", "withdrawn"];
    const all = kinds.reduce((sum, kind) => sum + countOf(frame, kind), 0);
    const drawn = kinds.reduce((sum, kind) => sum + (frame.moves[kind]?.length ?? 0), 0);
    const sampled = drawn < all ? ` Of its ${formatNumber(all)} moves, ${formatNumber(drawn)} are marked.` : "";
    if (missing.length) return `In so large a run the ${missing.join(" and ")} are counted, but not drawn.${sampled}`;
    return `The ${onLines ? "timelines" : "network"} after this step.${sampled}`;
  }

  /** Each longest stretch of frames with one title: {first, last, phase, title}. */
  chapters() {
    const chapters = [];
    this.frames.forEach((frame, index) => {
      const title = titleOf(frame, this);
      if (chapters.at(-1)?.title === title) chapters.at(-1).last = index;
      else chapters.push({ first: index, last: index, phase: frame.phase, title });
    });
    return chapters;
  }
}
