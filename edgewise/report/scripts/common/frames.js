// Questions about a frame, which is one position of a replay's slider.

import { formatNumber } from "./elements.js";

export const countOf = (frame, kind) => frame.counts[kind] ?? 0;
export const hasFaults = (frame) => frame.phase === "rerun" || Object.keys(frame.faults).length > 0;
export const hasOutage = (frame) => frame.phase === "rerun" || countOf(frame, "outage") > 0;

export function roundsOf(frame) {
  if (!frame.rounds) return "after the last round";
  const [first, last] = frame.rounds.map(formatNumber);
  return first === last ? `round ${first}` : `rounds ${first}–${last}`;
}
