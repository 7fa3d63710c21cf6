// What each frame of the run means, in words for somebody who has not read the paper.

import { counted, formatNumber } from "../common/elements.js";
import { countOf } from "../common/frames.js";
import { onLines } from "./model.js";

export const PHASE_NAMES = {
  start: "Start",
  raise: "Phase one",
  pop: "Phase two",
  merge: "Merge",
  fill: "Fill",
  close: "Roll call",
  rerun: "Rerun",
  polish: "Polish",
};

export function titleOf(frame, run) {
  const doing = { raise: ": raising prices", pop: ": unwinding the stacks", polish: " (central)" }[frame.phase] ?? "";
  const heightClass = run.twoClasses && frame.heightClass ? ` (${frame.heightClass})` : "";
  return `${PHASE_NAMES[frame.phase]}${doing}${heightClass}`;
}

const CAPTIONS = {
  start: () =>
    "Every agent wakes up knowing only its own demand. Nothing is booked, and every price is zero. " +
    "Press Play, or drag the slider.",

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

// For each kind of fault: how to count it, and what it did to one agent.
const FAULT_WORDS = {
  drop: [(count) => `${counted(count, "transmission")} dropped`, "drop"],
  duplicate: [(count) => `${counted(count, "transmission")} duplicated`, "duplicate"],
  delay: [(count) => `${counted(count, "transmission")} delayed`, "delay"],
  partition: [(count) => `${counted(count, "agent")} cut off`, "cut off"],
  "one-way partition": [(count) => `${counted(count, "agent")} cut off one way`, "cut off one way"],
  crash: [(count) => `${counted(count, "agent")} crashed`, "crashed"],
  restart: [(count) => `${counted(count, "agent")} restarted`, "restarted"],
  "controller crash": [(count) => counted(count, "controller failure")],
  "controller restart": [(count) => counted(count, "controller restart")],
  lost: [(count) => `${counted(count, "agent")} given up`, "given up"],
};

export function faultsOf(frame) {
  const kinds = Object.entries(frame.faults).map(
    ([kind, count]) => FAULT_WORDS[kind]?.[0](count) ?? `${count} ${kind}`,
  );
  return kinds.length ? `Faults: ${kinds.join(", ")}.` : "";
}

export function strikeOf(kind, ticks) {
  const lasting = kind === "crash" || kind.endsWith("partition");
  const length = !lasting ? "" : ticks === null ? " for good" : ` for ${counted(ticks, "tick")}`;
  return `${FAULT_WORDS[kind]?.[1] ?? kind}${length}`;
}
