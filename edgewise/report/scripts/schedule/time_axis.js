// The ticks of a time axis: each is {at, text}, and for a date perhaps a `context`, such as the day of an hour.

import { clamp, range } from "../common/elements.js";
import { colours, roundStep, textWidth, write } from "../common/surface.js";
import { geometry, timeText } from "./model.js";

const TICK_GAP = 26;

export function timeTicks(pen, view, width) {
  const fits = (length, text) => (length / view.length) * width >= textWidth(pen, text) + TICK_GAP;
  return geometry.dateTicks ? dateTicks(view, fits) : numberTicks(view, width, fits);
}

function numberTicks(view, width, fits) {
  const [origin, unit] = [BigInt(geometry.origin), BigInt(geometry.unit)];
  const text = (offset) => elided(String(origin + BigInt(offset) * unit));
  let step = roundStep((view.length / width) * 50);
  while (!fits(step, text(Math.ceil(view.to))) && step < view.length) step = roundStep(step * 1.5);
  const phase = Number((origin / unit) % BigInt(step));
  const first = Math.ceil((view.from + phase) / step) * step - phase;
  const count = Math.max(0, Math.floor((view.to - first) / step) + 1);
  return range(count).map((index) => ({ at: first + index * step, text: text(first + index * step) }));
}

function elided(digits) {
  return digits.length > 24 ? `${digits.slice(0, 8)}…${digits.slice(-12)}` : digits;
}

/** The finest level of ticks that has room. Should that leave the view bare, the times that the demands name. */
function dateTicks(view, fits) {
  const inView = (tick) => tick.at >= view.from && tick.at <= view.to;
  const level = geometry.dateTicks.findLast(({ gap, texts }) => fits(gap, texts[0]));
  const ticks = (level?.offsets ?? []).map((at, index) => ({
    at,
    text: level.texts[index],
    context: level.contexts[level.contextOf[index]],
  }));
  const round = ticks.filter(inView);
  if (round.length >= 2) return round;
  const named = geometry.times.map((at, time) => ({ at, text: timeText(time) })).filter(inView);
  const spaced = [];
  for (const tick of named.sort((a, b) => a.at - b.at)) {
    if (!spaced.length || fits((tick.at - spaced.at(-1).at) / 1.5, tick.text)) spaced.push(tick);
  }
  return spaced.length ? spaced : round;
}

/** Writes the ticks' labels at height `y`, and each new context above them. */
export function drawTimeLabels(pen, ticks, toX, y, width) {
  let [context, taken, contextTaken] = [null, -Infinity, -Infinity];
  for (const tick of ticks) {
    const half = textWidth(pen, tick.text) / 2;
    const x = clamp(toX(tick.at), half, width - half);
    if (x - half < taken + 6) continue;
    write(pen, tick.text, x, y, { align: "center" });
    taken = x + half;
    if (!tick.context || tick.context === context) continue;
    const length = textWidth(pen, tick.context, 12, 600);
    const left = Math.min(x - half, width - length);
    if (left < contextTaken + 10) continue;
    write(pen, tick.context, left, y - 15, { weight: 600, colour: colours.ink });
    [context, contextTaken] = [tick.context, left + length];
  }
}
