// The account of one agent in one round.

import { button, byId, element, fill } from "../common/elements.js";
import { strikeOf } from "../common/faults.js";
import { fieldsText, names } from "./model.js";

export const callText = ({ kind, value }) => `${kind}(${value})`;

/** [label, text] for all that is known of the vertex in this scene. */
export function factsOf({ states, outputs, calls, outages }, vertex) {
  const struck = outages.filter(({ ends }) => ends.length === 1 && ends[0] === vertex);
  return [
    struck.length > 0 && ["fault", [...new Set(struck.map(({ kind, ticks }) => strikeOf(kind, ticks)))].join(", ")],
    states[vertex]?.length > 0 && ["holds", fieldsText(states[vertex])],
    calls.has(vertex) && ["calls", callText(calls.get(vertex))],
    outputs[vertex] && ["returned", fieldsText(outputs[vertex])],
  ].filter(Boolean);
}

export function showAgent(scene, vertex, onClear) {
  const card = byId("agent");
  card.hidden = vertex === null;
  if (vertex === null) return;
  const facts = factsOf(scene, vertex).flatMap(([label, text]) => [element("dt", {}, label), element("dd", {}, text)]);
  fill(
    card,
    element("div", { className: "toolbar" }, button("Clear", onClear)),
    element("b", {}, element("bdi", {}, names[vertex])),
    facts.length
      ? element("dl", { className: "facts" }, facts)
      : element("p", {}, "It sends nothing, and shows no state."),
  );
}
