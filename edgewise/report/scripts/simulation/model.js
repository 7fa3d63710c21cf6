// The data that graph_data.py wrote, and the questions that the page asks of it. Vertices and texts go by number.

import { byId, range } from "../common/elements.js";

export const data = JSON.parse(byId("data").textContent);
export const names = data.names;
export const texts = data.texts;
export const allVertices = range(names.length);

export const neighbours = allVertices.map(() => []);
for (let index = 0; index < data.edges.length; index += 2) {
  neighbours[data.edges[index]].push(data.edges[index + 1]);
  neighbours[data.edges[index + 1]].push(data.edges[index]);
}

/** A state or an output holds its fields' names and values in turn. These are its [name, value] pairs, as texts. */
export function entriesOf(fields) {
  return range(fields.length / 2).map((index) => [texts[fields[2 * index]], texts[fields[2 * index + 1]]]);
}

/** The text of one field, or undefined. */
export function valueIn(fields, name) {
  for (let index = 0; index < fields?.length; index += 2)
    if (texts[fields[index]] === name) return texts[fields[index + 1]];
}

/** "3" for a plain output, and "parent 2, depth 1" for a record or a state. */
export function fieldsText(fields) {
  return entriesOf(fields)
    .map(([name, value]) => (name === "output" ? value : `${name}: ${value}`))
    .join(", ");
}
