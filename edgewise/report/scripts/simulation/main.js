// Starts the parts of a simulation's page, and ties them to the round and to the picked agent.

import { chipGroup } from "../common/chips.js";
import { byId, fill, formatNumber } from "../common/elements.js";
import { strikeOf } from "../common/faults.js";
import { countOf } from "../common/frames.js";
import { Player } from "../common/player.js";
import { Gauge } from "../common/run_charts.js";
import { colours } from "../common/surface.js";
import { callText, showAgent } from "./agent_card.js";
import { fieldsOf } from "./fields.js";
import { GraphChart } from "./graph_chart.js";
import { data, fieldsText, names } from "./model.js";
import { finalScene, Run, returnsOf, toOutage } from "./run_state.js";

const MOST_LISTED = 12;

const run = data.replay && new Run(data.replay);
const shown = { scene: finalScene(), vertex: null };
const chart = new GraphChart(byId("replay-chart"), fieldsOf(run?.frames ?? []), pick);
const agents = {
  name: (ends) => ends.map((end) => names[end]).join(" – "),
  title: () => "Click to see what it holds.",
  pick: ([end]) => pick(end),
};

function pick(vertex) {
  shown.vertex = vertex;
  chart.showPicked(vertex);
  showAgent(shown.scene, vertex, () => pick(null));
}

/** Who did what in a frame. */
function castOf(frame, { calls, states, outputs }) {
  const group = (heading, vertices, remark) =>
    chipGroup(
      agents,
      heading,
      vertices.slice(0, MOST_LISTED).map((vertex) => [[vertex], ` ${remark(vertex)}`]),
      vertices.length,
    );
  const strikes = (heading, listed, count) =>
    chipGroup(
      agents,
      heading,
      listed.map(({ kind, ticks, ends }) => [ends, ` ${strikeOf(kind, ticks)}`]),
      count,
    );
  return [
    ...strikes("Struck by faults", frame.outages, frame.outages.length),
    ...group(
      "Returned",
      returnsOf(frame).map(([vertex]) => vertex),
      (vertex) => `→ ${fieldsText(outputs[vertex] ?? [])}`,
    ),
    ...group(
      "Changed state",
      frame.states.map(([vertex]) => vertex),
      (vertex) => fieldsText(states[vertex]),
    ),
    ...group("Sent", [...calls.keys()], (vertex) => callText(calls.get(vertex))),
    ...strikes("Faults in transmissions", frame.glitches.map(toOutage), countOf(frame, "glitch")),
  ];
}

function showFrame(index, pace) {
  shown.scene = run.scene(index);
  fill(byId("cast"), castOf(run.frames[index], shown.scene));
  chart.showScene(shown.scene, pace);
  showAgent(shown.scene, shown.vertex, () => pick(null));
}

if (run) {
  const gauges = [
    new Gauge(run, "awake", "Awake", colours.booked, (count) => formatNumber(Math.round(count))),
    new Gauge(run, "messages", "Messages", colours.price, formatNumber),
    new Gauge(run, "returned", "Returned", colours.deep, formatNumber),
  ];
  new Player(run, gauges, showFrame);
} else {
  chart.showScene(shown.scene);
}
addEventListener("keydown", (event) => event.key === "Escape" && pick(null));
