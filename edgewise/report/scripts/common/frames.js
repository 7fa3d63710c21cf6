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

/** Each longest stretch of frames with one title: {first, last, phase, title}. */
export function chaptersOf(frames) {
  const chapters = [];
  frames.forEach(({ title, phase }, index) => {
    if (chapters.at(-1)?.title === title) chapters.at(-1).last = index;
    else chapters.push({ first: index, last: index, phase, title });
  });
  return chapters;
}

/** The frames before this one were undone. */
export const lastAttemptOf = (frames) => frames.findLastIndex(({ phase }) => phase === "rerun") + 1;
