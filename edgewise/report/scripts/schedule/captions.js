// What each frame of the run means, in words for somebody who has not read the paper.

import { counted, formatNumber } from "../common/elements.js";
import { countOf } from "../common/frames.js";
import { onLines } from "./model.js";

export const PHASES = {
  start: { name: "Start", look: "faint" },
  raise: { name: "Phase one", title: "Phase one: raising prices", look: "price" },
  pop: { name: "Phase two", title: "Phase two: unwinding the stacks", look: "deep" },
  merge: { name: "Merge", look: "faint" },
  fill: { name: "Fill", look: "light" },
  market: { name: "Market", look: "faint" },
  price: { name: "Prices", title: "Market: setting prices", look: "blocked" },
  dive: { name: "Dive", title: "Market: the dive", look: "dive" },
  trade: { name: "Trades", title: "Market: trades", look: "trade" },
  close: { name: "Roll call", look: "faint" },
  rerun: { name: "Rerun", look: "fault" },
  polish: { name: "Polish", title: "Polish (central)", look: "faint" },
};

export function titleOf(frame, run) {
  const { name, title = name } = PHASES[frame.phase];
  if (frame.phase === "market") return frame.market ? "The market closes" : "The market opens";
  return run.twoClasses && frame.heightClass ? `${title} (${frame.heightClass})` : title;
}

const CAPTIONS = {
  start: () => "Every agent wakes up knowing only its own demand. Nothing is booked, and every price is zero.",

  raise(frame) {
    const [raised, outvoted] = [countOf(frame, "raised"), countOf(frame, "outvoted")];
    if (!raised) return "No agent raised a price in this step.";
    const where = onLines ? "a few time slots that it wants" : "a few edges of its path";
    const contest = `${counted(raised + outvoted, "agent")} contended, as prices were still low against ${raised + outvoted > 1 ? "their profits" : "its profit"}.`;
    const election = outvoted ? ` An election chose ${formatNumber(raised)} with no clash among them.` : "";
    return `${contest}${election} ${raised > 1 ? "Each" : "It"} raised the price of ${where}, and put that attempt on its stack.`;
  },

  pop(frame) {
    const [booked, discarded] = [countOf(frame, "booked"), countOf(frame, "discarded")];
    const fitted = booked ? `${formatNumber(booked)} found room and ${booked > 1 ? "were" : "was"} booked.` : "";
    const who = booked
      ? `${formatNumber(discarded)} ${discarded > 1 ? "were" : "was"}`
      : discarded > 1
        ? "They were"
        : "It was";
    const dropped = discarded
      ? `${who} discarded: an attempt goes if it finds no room, or once its demand is booked.`
      : "";
    return `${counted(booked + discarded, "attempt")} came off the stacks, latest first. ${fitted} ${dropped}`;
  },

  merge: (frame) =>
    "Wide and narrow demands were scheduled apart, so together they may not fit. Each resource keeps the class that " +
    `earns more there, which undid ${counted(countOf(frame, "withdrawn"), "booking")}.`,

  fill: (frame) =>
    "Demands that were left out bid for the room that remains, best profit per unit of room first. " +
    `Of ${counted(countOf(frame, "bidders"), "bid")}, ${formatNumber(countOf(frame, "booked"))} won a booking.`,

  market: (frame) =>
    frame.market
      ? "The agents go back to the best schedule that they have had."
      : "The agents put their bookings aside, to come back to if nothing better is found, and start from an empty schedule.",

  price: () =>
    `Each agent leans towards the places where it earns most above the price. A price rises where more is wanted than ${onLines ? "a timeline" : "an edge"} ` +
    "can hold, and falls elsewhere. Any prices prove a bound, and better ones prove a lower one.",

  dive: (frame) =>
    `The agents that are surest of their place book it, and prices settle again for the rest. ${counted(countOf(frame, "booked"), "demand")} ${countOf(frame, "booked") === 1 ? "was" : "were"} booked.`,

  trade(frame) {
    const trades = countOf(frame, "trades");
    if (!trades) return "Agents made offers for each other's places, but no trade came of them.";
    return `An agent offers to move in where others move aside or leave. ${counted(trades, "trade")} ${trades > 1 ? "were" : "was"} made. Early trades may lose a little, to open the way for better ones.`;
  },

  close: (_frame, run) =>
    `The agents report their bookings, and their run is over. Their schedule earns ${formatNumber(run.agentsProfit)}.`,

  rerun: (frame) =>
    `${counted(countOf(frame, "lost"), "agent")} stayed silent for too long and ${countOf(frame, "lost") > 1 ? "were" : "was"} given up. ` +
    "The others forget all prices and bookings, and start again." +
    (frame.steps > 1 ? ` This happened ${formatNumber(frame.steps)} times in a row.` : ""),

  polish(_frame, run) {
    const [before, after] = [run.agentsProfit, run.polishProfit].map(formatNumber);
    const effect =
      before === after
        ? `It found none, so the profit stays at ${after}.`
        : `It took the profit from ${before} to ${after}.`;
    return `This step is not the agents' work: one process that sees the whole problem looks for a better schedule. ${effect}`;
  },
};

export function captionOf(frame, run) {
  if (frame.faults.lost && !Object.keys(frame.moves).length)
    return "This step never ended: it waited on an agent that had failed.";
  const several = frame.steps > 1 && frame.phase !== "rerun" ? `Summed over ${formatNumber(frame.steps)} steps: ` : "";
  return several + CAPTIONS[frame.phase](frame, run);
}

export function classNoteOf(frame, run) {
  if (!run.twoClasses || !frame.heightClass) return "";
  return frame.heightClass === "wide"
    ? "Wide demands take over half of a resource's capacity. They go first, on their own."
    : "Narrow demands take at most half of the capacity. They ignore the wide ones until the merge.";
}
