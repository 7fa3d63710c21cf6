// Where each booking sits within its resource's capacity, and what bookings add up to.

import { clamp } from "../common/elements.js";
import { capacities, heightOf, overloads, ROUNDING, schedule, shortagesOf, sizeOf } from "./model.js";

const MOST_PACKINGS = 300;
const PACKING_WORK = 20_000;

/**
 * Gives each booking its `strips`: the [bottom, top] ranges of the capacity that it holds from start to end.
 * Rectangles cannot always be packed even when the load fits, so one that finds no gap tall enough takes several.
 * A few other packings are tried then, and the one with the fewest strips is kept.
 */
export function stackBookings(bookings, capacity, mostPackings = MOST_PACKINGS) {
  const real = bookings.filter((booking) => booking.end > booking.start && sizeOf(booking) > 0);
  const starting = real.toSorted((a, b) => a.start - b.start || b.end - a.end);
  const ending = real.toSorted((a, b) => a.end - b.end);
  const splits = (packing) => real.reduce((sum, booking) => sum + packing.get(booking).length - 1, 0);
  let best = pack(starting, ending, capacity, () => false);
  let seed = 1;
  const toss = () => (seed = (seed * 48271) % 2147483647) % 3 === 0;
  for (let tries = Math.min(mostPackings, Math.floor(PACKING_WORK / real.length)); tries > 0 && splits(best); tries--) {
    const other = pack(starting, ending, capacity, toss);
    if (splits(other) < splits(best)) best = other;
  }
  // One that takes no room, or too little time to measure here, is a hairline at the bottom.
  for (const booking of bookings) booking.strips = best.get(booking) ?? [[0, sizeOf(booking)]];
  return bookings;
}

/** `fromTop()` says for each booking in turn whether it goes as high as it can, or else as low. Shortages go high. */
function pack(starting, ending, capacity, fromTop) {
  const [free, strips] = [[[0, capacity]], new Map()];
  let ended = 0;
  for (const booking of starting) {
    while (ending[ended].end <= booking.start) strips.get(ending[ended++]).forEach((strip) => release(free, strip));
    strips.set(booking, take(free, sizeOf(booking), capacity * ROUNDING, booking.lacking > 0 || fromTop()));
  }
  return strips;
}

function take(free, height, slack, fromTop) {
  const [strips, size] = [[], ([bottom, top]) => top - bottom];
  let needed = height;
  while (free.length && (needed > slack || !strips.length)) {
    const fits = (gap) => size(gap) >= needed - slack;
    const tallest = () => free.reduce((best, gap) => (size(gap) > size(best) ? gap : best));
    const gap = (fromTop ? free.findLast(fits) : free.find(fits)) ?? tallest();
    const [bottom, top] = gap;
    const parts = fromTop
      ? [
          [top - needed, top],
          [bottom, top - needed],
        ]
      : [
          [bottom, bottom + needed],
          [bottom + needed, top],
        ];
    const [taken, ...left] = size(gap) <= needed + slack ? [gap] : parts;
    strips.push(taken);
    needed -= size(taken);
    free.splice(free.indexOf(gap), 1, ...left);
  }
  return strips;
}

/** `free` stays in order, with ranges that touch joined. */
function release(free, [bottom, top]) {
  const above = free.findIndex((gap) => gap[0] >= top);
  let index = above < 0 ? free.length : above;
  if (free[index]?.[0] === top) top = free.splice(index, 1)[0][1];
  if (free[index - 1]?.[1] === bottom) bottom = free.splice(--index, 1)[0][0];
  free.splice(index, 0, [bottom, top]);
}

/** The mean load in each of `columns` equal parts of the view. */
export function meanLoads(bookings, view, columns, weigh = heightOf) {
  const changes = new Float64Array(columns + 2);
  const add = (time, height) => {
    const x = clamp(view.fraction(time), 0, 1) * columns;
    changes[Math.floor(x)] += height * (1 - (x % 1));
    changes[Math.floor(x) + 1] += height * (x % 1);
  };
  for (const { demand, start, end } of bookings) {
    add(start, weigh(demand));
    add(end, -weigh(demand));
  }
  let load = 0;
  return changes.subarray(0, columns).map((change) => (load += change));
}

/** The stretches [from, to] of a window in which the resource has no room left for this height. */
export function fullStretches(resource, { from, to }, height) {
  const changes = new Map([
    [from, 0],
    [to, 0],
  ]);
  const add = (time, amount) => changes.set(time, (changes.get(time) ?? 0) + amount);
  for (const held of [...schedule[resource], ...shortagesOf(resource)]) {
    if (held.start >= to || held.end <= from) continue;
    add(Math.max(held.start, from), sizeOf(held));
    add(Math.min(held.end, to), -sizeOf(held));
  }
  const times = [...changes.keys()].sort((a, b) => a - b);
  let load = 0;
  return times.slice(0, -1).flatMap((time, index) => {
    load += changes.get(time);
    return overloads(load + height, capacities[resource]) ? [[time, times[index + 1]]] : [];
  });
}
