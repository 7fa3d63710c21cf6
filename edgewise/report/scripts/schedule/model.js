// The data that data.py wrote, and the questions that the page asks of it. Demands and resources go by number.

import { byId, counted, formatNumber, range } from "../common/elements.js";

export const data = JSON.parse(byId("data").textContent);
export const geometry = data.geometry;
export const resources = data.resources;
export const onLines = data.kind === "line";
export const heights = data.heights.map(Number);
export const pinned = new Set(data.pinned);
export const allResources = range(resources.length);

/** A timeline's stretches of one capacity, each [start, end, capacity]. */
export const profileOf = (resource) => geometry.profiles[geometry.profileOf[resource]];

/** The capacities that a resource has anywhere, each once and rising, as they are written. */
export const levels = allResources.map((resource) => {
  const { own, parents } = onLines ? {} : geometry.trees[resource];
  const stated = (onLines ? profileOf(resource) : own).map((each) => each.at(-1));
  if (!onLines && own.length < Math.max(1, parents.length - 1)) stated.push(resources[resource].capacity);
  return [...new Set(stated)].sort((a, b) => a - b);
});
export const capacities = levels.map((each) => Number(each.at(-1)));

/** Closures apart, the resource's one capacity, or its least and its largest. */
export function capacityText(resource) {
  const open = levels[resource].filter((level) => level > 0).map(formatNumber);
  return open.length > 1 ? `${open[0]} to ${open.at(-1)}` : (open[0] ?? "0");
}

export const allDemands = range(data.ids.length);

/** Loads are added up in floating point here, so this fraction of a capacity is no difference. */
export const ROUNDING = 1e-9;
export const overloads = (load, capacity) => load > capacity * (1 + ROUNDING);
export const heightOf = (demand) => heights[demand];
export const resourcesOf = (access) => data.accesses[access] ?? allResources;

export function outcomeOf(demand) {
  if (data.bookedOn[demand] >= 0) return "scheduled";
  return data.rejectedFor[demand] >= 0 ? "rejected" : "lost";
}

/** `time` is a number in the list of times. */
export function timeText(time) {
  return geometry.texts?.[time] ?? String(BigInt(geometry.origin) + BigInt(geometry.times[time]));
}

export function windowsOf(demand) {
  const flat = geometry.windows[demand];
  return range(flat.length / 3).map((index) => {
    const [release, deadline, access] = flat.slice(3 * index, 3 * index + 3);
    return {
      release,
      deadline,
      from: geometry.times[release],
      to: geometry.times[deadline],
      open: resourcesOf(access),
    };
  });
}

/** What the demand asks for, in a few words. */
export function wishOf(demand) {
  if (!onLines) return `${geometry.labels[geometry.sources[demand]]} → ${geometry.labels[geometry.targets[demand]]}`;
  const [windows, duration] = [geometry.windows[demand], geometry.durations[demand]];
  if (windows.length !== 3) return `${duration && `lasts ${duration}, `}${counted(windows.length / 3, "window")}`;
  const [release, deadline] = [timeText(windows[0]), timeText(windows[1])];
  return duration ? `lasts ${duration}, between ${release} and ${deadline}` : `from ${release} to ${deadline}`;
}

/** Where the demand is booked, or why it is not. */
export function fateOf(demand) {
  const outcome = outcomeOf(demand);
  if (outcome === "rejected") return data.reasons[data.rejectedFor[demand]];
  if (outcome === "lost") return "its agent failed for good, and the others went on without it";
  const when = onLines ? ` from ${geometry.taken[demand].map(timeText).join(" to ")}` : "";
  return `${pinned.has(demand) ? "pinned " : ""}on ${resources[data.bookedOn[demand]].id}${when}`;
}

/** The list for each resource of some bookings or moves, each {demand, resource} and on lines {start, end}. */
export function byResource(moves) {
  const lists = resources.map(() => []);
  for (const move of moves) lists[move.resource].push(move);
  return lists;
}

/** On a line the job runs until `finish`, and its turnaround holds the resource until `end`. */
export function bookingOf(demand) {
  const resource = data.bookedOn[demand];
  if (!onLines) return { demand, resource };
  const [start, finish] = geometry.taken[demand].map((time) => geometry.times[time]);
  return { demand, resource, start, finish, end: finish + (finish > start ? geometry.turnarounds[resource] : 0) };
}

/** Where a timeline has less than its largest capacity: {start, end, lacking}. These are stacked like bookings. */
const shortages = [];
export const shortagesOf = (resource) =>
  (shortages[resource] ??= profileOf(resource)
    .map(([start, end, capacity]) => ({ start, end, lacking: capacities[resource] - capacity }))
    .filter(({ lacking }) => lacking > 0));
export const sizeOf = (held) => held.lacking ?? heights[held.demand];

export const schedule = byResource(allDemands.filter((demand) => data.bookedOn[demand] >= 0).map(bookingOf));

/** The one demand that is picked, or null. Listeners also hear which part of the page picked it. */
export const picking = {
  demand: null,
  listeners: [],
  pick(demand, source) {
    this.demand = demand;
    for (const listener of this.listeners) listener(demand, source);
  },
};
