// Faults, in words.

import { counted } from "./elements.js";

// For each kind of fault: how to count it, and what it did to one agent or edge.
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
  cut: [(count) => `${counted(count, "edge")} cut`, "cut"],
  "one-way cut": [(count) => `${counted(count, "edge")} cut one way`, "cut one way"],
  "lost edge": [(count) => `${counted(count, "edge")} given up`, "given up"],
  lost: [(count) => `${counted(count, "agent")} given up`, "given up"],
};

export function faultsOf(frame) {
  const kinds = Object.entries(frame.faults).map(
    ([kind, count]) => FAULT_WORDS[kind]?.[0](count) ?? `${count} ${kind}`,
  );
  return kinds.length ? `Faults: ${kinds.join(", ")}.` : "";
}

export function strikeOf(kind, ticks) {
  const lasting = /^crash$|partition$|cut$/.test(kind);
  const length = !lasting ? "" : ticks === null ? " for good" : ` for ${counted(ticks, "tick")}`;
  return `${FAULT_WORDS[kind]?.[1] ?? kind}${length}`;
}
