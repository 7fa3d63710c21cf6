// The frames of the recorded run, and the prices and bookings as they stood after any one of them.

import { boundsOf, formatNumber } from "../common/elements.js";
import { countOf, lastAttemptOf } from "../common/frames.js";
import { captionOf, classNoteOf, PHASES, titleOf } from "./captions.js";
import { bookingOf, byResource, data, geometry, onLines, resources, schedule } from "./model.js";

function toMove([demand, resource, start, end]) {
  return { demand, resource, start, end, finish: onLines && Math.max(start, end - geometry.turnarounds[resource]) };
}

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
        heat: [],
        priceGain: 0,
      };
      this.frames.push({ ...nothing, phase: "polish", heightClass: "", steps: 1, rounds: null });
    }
    this.twoClasses = ["wide", "narrow"].every((name) => this.frames.some((frame) => frame.heightClass === name));
    this.phases = PHASES;
    this.addUp();
    for (const frame of this.frames) frame.title = titleOf(frame, this);
    this.forget();
    this.highestPrice = 0;
    for (const frame of this.frames) {
      if (frame.phase === "rerun") this.forget();
      this.raisePrices(frame);
    }
    this.forget();
  }

  /** A frame that has both prices and moves: of the market's dive if there is one, and otherwise of phase one. */
  get opening() {
    const frames = this.frames.slice(lastAttemptOf(this.frames));
    const best = (phase, score) =>
      frames.filter((frame) => frame.phase === phase && score(frame) > 0).sort((a, b) => score(b) - score(a))[0];
    const frame =
      best("dive", (each) => Math.sqrt(countOf(each, "booked")) * each.totals.booked ** 4) ??
      frames.findLast(({ phase }) => phase === "price") ??
      best("raise", (each) => countOf(each, "raised") * each.totals.prices ** 2);
    return this.frames.indexOf(frame ?? frames.at(-1));
  }

  words(frame) {
    return { heading: frame.title, caption: captionOf(frame, this), note: classNoteOf(frame, this) };
  }

  /** Gives each frame the `totals` after it, and once the market has begun, where that stands. */
  addUp() {
    let totals = { prices: 0, stacked: 0, booked: pins.length };
    let [market, attempt] = [null, 0];
    for (const frame of this.frames) {
      if (frame.standing) {
        const [profit, bound] = frame.standing;
        // What the two phases earned is known only of the attempt that was not undone.
        const earlier =
          market?.best ?? (this.frames.indexOf(frame) >= lastAttemptOf(this.frames) ? this.phasesProfit : 0);
        const [best, heat] = [
          Number(profit) > earlier ? profit : earlier,
          frame.heat.length ? frame.heat : market?.heat,
        ];
        market = { profit, best, bound: Number(bound), heat: heat ?? [], attempt };
      }
      if (frame.phase === "rerun") [market, attempt] = [null, attempt + 1];
      if (market && frame.phase === "close") market = { ...market, best: this.agentsProfit };
      frame.market = market;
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

  /** The market's prices. Its first ones overshoot, so shares are of the highest of its last ones. */
  heatByResource({ heat, attempt }) {
    const last = this.frames.findLast(({ market }) => market?.attempt === attempt).market.heat;
    const [, highest] = boundsOf((last.length ? last : heat).filter((_, index) => index % 2));
    const prices = resources.map(() => []);
    for (let index = 0; index < heat.length; index += 2) {
      const [[resource, at, until], price] = [this.places[heat[index]], heat[index + 1]];
      prices[resource].push({ at, until, price, share: Math.min(1, price / highest) });
    }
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
      heat: frame.market && this.details.includes("heat") ? this.heatByResource(frame.market) : null,
      raising: frame.phase === "raise",
      // Until the merge, each class has the resources to itself.
      overlaid: this.twoClasses && frame.heightClass === "narrow",
      stacks: shows("stacks", "pop") ? stacks() : null,
      bookings: this.isFinal(frame) ? schedule : byResource([...pins, ...this.booked.values()]),
      movers: byResource([...raised, ...booked].map(toMove)),
      dropped: byResource([...discarded, ...withdrawn].map(toMove)),
      moverName: countOf(frame, "raised") ? "raised now" : countOf(frame, "booked") > 0 && "booked now",
      droppedName: countOf(frame, "discarded") ? "discarded now" : countOf(frame, "withdrawn") > 0 && "given up now",
      hint: this.hint(frame),
    };
  }

  hint(frame) {
    const wanted = [{ raise: "prices", pop: "stacks" }[frame.phase], frame.market && "heat", "bookings"];
    const missing = wanted.filter((detail) => detail && !this.details.includes(detail));
    const kinds = ["raised", "booked", "discarded", "withdrawn"];
    const all = kinds.reduce((sum, kind) => sum + countOf(frame, kind), 0);
    const drawn = kinds.reduce((sum, kind) => sum + (frame.moves[kind]?.length ?? 0), 0);
    const sampled = drawn < all ? ` Of its ${formatNumber(all)} moves, ${formatNumber(drawn)} are marked.` : "";
    if (missing.length)
      return `In so large a run the ${missing.join(" and ").replace("heat", "prices")} are counted, but not drawn.${sampled}`;
    return `The ${onLines ? "timelines" : "network"} after this step.${sampled}`;
  }
}
