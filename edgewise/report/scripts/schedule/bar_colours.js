// What the colour of a bar in the Gantt chart stands for.

import { range } from "../common/elements.js";
import { WORTH } from "../common/ramps.js";
import { colours } from "../common/surface.js";
import { data, heights, schedule, windowsOf } from "./model.js";

const SHADES = 4;

function leewayUsed({ demand, resource, start, finish }) {
  const window = windowsOf(demand).find(
    ({ from, to, open }) => from <= start && finish <= to && open.includes(resource),
  );
  return window ? (start - window.from) / (window.to - window.from - (finish - start)) || 0 : 0;
}

const MEASURES = [
  {
    name: "profit rate",
    of: ({ demand, start, finish }) => data.profits[demand] / (heights[demand] * (finish - start)),
    meaning: "earns less, or more, for its room and time",
  },
  { name: "profit", of: ({ demand }) => Number(data.profits[demand]), meaning: "lower to higher profit" },
  { name: "delay", of: leewayUsed, meaning: "starts early, or late, in its window" },
];

/** Sorts the scheduled bookings into a few shades of about as many each. Null if this measure is the same for all. */
function shadesBy({ name, of, meaning }) {
  const measure = (booking) => Math.fround(of(booking));
  const values = Float64Array.from(schedule.flat(), measure).filter(Number.isFinite).sort();
  const distinct = [...new Set(values)];
  if (distinct.length < 2) return null;
  const limits = range(SHADES - 1).map((shade) => values[Math.floor(((shade + 1) * values.length) / SHADES)]);
  const steps = [...new Set([distinct[1], ...limits].filter((limit) => limit > distinct[0]))].slice(1 - SHADES);
  const colour = (booking) => WORTH.at(steps.filter((step) => measure(booking) >= step).length / steps.length);
  return { name, colour, entry: ["scale", meaning, WORTH.gradient] };
}

export const PLAIN = { colour: () => colours.light, entry: ["light", "scheduled"] };

/** The ways to colour this schedule that tell its bars apart: {name, colour(booking), entry of the legend}. */
export function colourings() {
  const useful = MEASURES.map(shadesBy).filter(Boolean);
  return useful.length ? useful : [PLAIN];
}
