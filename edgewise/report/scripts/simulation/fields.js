// The fields of the agents' states and outputs, and how each is shown: as colours, or as a pointer to a neighbour.

import { counted } from "../common/elements.js";
import { MAGNITUDE } from "../common/ramps.js";
import { colours } from "../common/surface.js";
import { data, entriesOf, names, neighbours, valueIn } from "./model.js";

const MOST_CATEGORIES = 16;
const CATEGORIES =
  "#3d7fc1 #f0a030 #3aa67c #d6604d #8e6cc0 #6fd0e0 #e8d84a #e88fc0 #8c6240 #17457a #a8d070 #707a88 #fcc9a0 #1d6b4a #c9b8f0 #8f1f3a".split(
    " ",
  );

/** A field's value at a vertex. An output's field carries on a state's of the same name. */
export const valueAt = ({ states, outputs }, vertex, name) =>
  valueIn(outputs[vertex], name) ?? valueIn(states[vertex], name);

/**
 * Every field of the run: {name, values, changes, points}. `values` counts each.
 * A field `points` if it only ever names a neighbour.
 */
export function fieldsOf(frames) {
  const [fields, numbers] = [new Map(), new Map(names.map((name, vertex) => [name, vertex]))];
  const meet = (vertex, held) => {
    for (const [name, value] of entriesOf(held)) {
      if (!fields.has(name)) fields.set(name, { name, values: new Map(), changes: 0, points: true, numbers });
      const field = fields.get(name);
      if (value === "None") continue;
      field.values.set(value, (field.values.get(value) ?? 0) + 1);
      field.changes++;
      field.points &&= neighbours[vertex].includes(numbers.get(value));
    }
  };
  for (const frame of frames) for (const [vertex, ...state] of frame.states) meet(vertex, state);
  data.outputs.forEach((output, vertex) => meet(vertex, output ?? []));
  return [...fields.values()].filter(({ values }) => values.size);
}

/** The field that tells most at first sight: one that varies, is no pointer, and is set most often. */
export function mostTelling(fields) {
  const worth = ({ values, points, changes }) => (points ? 0 : values.size > 1 ? changes : 0.5);
  return fields.reduce((best, field) => (worth(field) > worth(best) ? field : best), fields[0]);
}

/** {colourOf(value), entries of the legend}. A few values get a colour each, and many numbers a scale. */
export function paletteOf({ name, values, changes }) {
  const listed = [...values.keys()];
  const numeric = listed.every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
  listed.sort(numeric ? (a, b) => a - b : undefined);
  let colour = (index) => CATEGORIES[index % MOST_CATEGORIES];
  let entries = [
    [
      "scale",
      `${name}: ${counted(listed.length, "value")}, which share colours`,
      `linear-gradient(90deg, ${CATEGORIES})`,
    ],
  ];
  if (listed.every((value) => ["True", "False"].includes(value)))
    colour = (index) => (listed[index] === "True" ? colours.deep : colours.band);
  if (listed.length <= MOST_CATEGORIES) {
    entries = listed.map((value, index) => ["dot", index ? value : `${name}: ${value}`, colour(index)]);
  } else if (numeric) {
    // Common values get more of the scale, so that they can be told apart.
    let below = 0;
    const shares = listed.map((value) => ((below += values.get(value)) - values.get(value) / 2) / changes);
    colour = (index) => MAGNITUDE.at(shares[index]);
    entries = [["scale", `${name}, from ${listed[0]} to ${listed.at(-1)}`, MAGNITUDE.gradient]];
  }
  const byValue = new Map(listed.map((value, index) => [value, colour(index)]));
  return { colourOf: (value) => byValue.get(value), entries };
}
