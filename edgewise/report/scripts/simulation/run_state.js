// The frames of a recorded simulation, and the graph as it stood after any one of them.

import { counted, formatNumber, range } from "../common/elements.js";
import { countOf, lastAttemptOf, roundsOf } from "../common/frames.js";
import { allVertices, data, names, texts } from "./model.js";

const PHASES = {
  protocol: { name: "Rounds", look: "booked" },
  elect: { name: "Rounds", look: "booked" },
  rerun: { name: "Rerun", look: "fault" },
};
const COMBINED_CALLS = ["minimum", "maximum", "sum", "any", "degree"];
const OUTPUT = texts.push("output") - 1;

const toCall = ([vertex, kind, value, ...to]) => [vertex, { kind: texts[kind], value: texts[value], to }];
export const toOutage = ([kind, tick, ticks, ...ends]) => ({ kind, tick, ticks, ends });
export const returnsOf = ({ returns }) =>
  range(returns.length / 2).map((index) => returns.slice(2 * index, 2 * index + 2));

/**
 * What the graph's drawing is given. `states` and `outputs` are by vertex, and only one that has returned has an output.
 * `calls` maps the senders to what they sent, and `outages` are those that last into this round.
 */
export function finalScene() {
  const lost = allVertices
    .filter((vertex) => !data.outputs[vertex])
    .map((vertex) => ({ kind: "lost", ends: [vertex] }));
  const outages = [...lost, ...data.lostEdges.map((ends) => ({ kind: "lost edge", ends }))];
  return { states: [], outputs: data.outputs, calls: new Map(), outages, active: [], hint: "" };
}

export class Run {
  constructor(replay) {
    Object.assign(this, replay, { phases: PHASES, lastAttempt: lastAttemptOf(replay.frames) });
    let [returned, tick] = [0, 0];
    for (const frame of this.frames) {
      returned = frame.phase === "rerun" ? 0 : returned + frame.returns.length / 2;
      tick = Math.max(tick, frame.tick);
      const totals = { awake: countOf(frame, "awake") / frame.steps, messages: countOf(frame, "messages"), returned };
      Object.assign(frame, { title: PHASES[frame.phase].name, totals, tick, outages: frame.outages.map(toOutage) });
    }
    this.rewind();
  }

  /** The round with messages by which half of all changes had been made, so that there is both a result and traffic. */
  get opening() {
    const frames = this.frames.slice(this.lastAttempt);
    const changes = (frame, index) => (index ? frame.states.length + frame.returns.length / 2 : 0);
    let left = frames.reduce((sum, frame, index) => sum + changes(frame, index), 0) / 2;
    const middle = frames.findIndex((frame, index) => (left -= changes(frame, index)) <= 0);
    const busy = frames.findLastIndex((frame, index) => index <= middle && countOf(frame, "messages") > 0);
    return Math.min(this.frames.length - 1, this.lastAttempt + Math.max(busy, 0));
  }

  words(frame) {
    const rounds = roundsOf(frame);
    const heading = frame.phase === "rerun" ? "Rerun" : `R${rounds.slice(1)}`;
    return { heading, caption: captionOf(frame), note: this.noteOn(frame) };
  }

  noteOn(frame) {
    if (frame.phase === "rerun") return "";
    if (this.frames.indexOf(frame) < this.lastAttempt - 1) return "A rerun will undo this round.";
    const combined = COMBINED_CALLS.find((kind) => countOf(frame, kind));
    return combined ? `A call of ${combined} counts as one message, however many neighbours hear it.` : "";
  }

  rewind() {
    Object.assign(this, { states: [], outputs: [], outages: [], played: 0 });
  }

  playTo(last) {
    if (last < this.played - 1) this.rewind();
    for (; this.played <= last; this.played++) {
      const frame = this.frames[this.played];
      if (frame.phase === "rerun") Object.assign(this, { states: [], outputs: [] });
      for (const [vertex, ...fields] of frame.states) this.states[vertex] = fields;
      for (const [vertex, text] of returnsOf(frame))
        this.outputs[vertex] = (this.played >= this.lastAttempt && data.outputs[vertex]) || [OUTPUT, text];
      this.outages = [...lasting(this.outages, frame.tick), ...frame.outages];
    }
  }

  scene(index) {
    this.playTo(index);
    const [{ states, outputs, outages }, frame] = [this, this.frames[index]];
    const calls = new Map(frame.calls.map(toCall));
    const changed = [...frame.states, ...returnsOf(frame)].map(([vertex]) => vertex);
    const active = [...calls.keys(), ...changed, ...frame.outages.flatMap(({ ends }) => ends)];
    const scene = { states, outputs, calls, outages, active, hint: this.hint() };
    if (frame !== this.frames.at(-1)) return scene;
    const end = finalScene();
    return { ...scene, outputs: end.outputs, outages: [...outages, ...end.outages] };
  }

  hint() {
    const missing = [!this.details.includes("calls") && "messages", !this.details.includes("states") && "states"];
    if (missing.some(Boolean)) return `In so large a run the ${missing.filter(Boolean).join(" and ")} are not drawn.`;
    const heard = this.frames.some(({ counts }) => counts.return);
    return heard || !names.length ? "" : "Messages and states were not recorded: the observer did not want details.";
  }
}

/** The outages that still hold at this tick. A crash ends with its restart, and any other after its ticks. */
function lasting(outages, now) {
  const restarts = new Map(outages.flatMap(({ kind, ends }, index) => (kind === "restart" ? [[ends[0], index]] : [])));
  return outages.filter(({ kind, tick, ticks, ends }, index) =>
    kind === "crash" ? !(restarts.get(ends[0]) > index) : kind !== "restart" && (ticks === null || now < tick + ticks),
  );
}

function captionOf(frame) {
  if (frame.phase === "rerun") {
    const lost = countOf(frame, "lost") ? counted(countOf(frame, "lost"), "agent") : "An edge";
    const again = frame.steps > 1 ? ` This happened ${formatNumber(frame.steps)} times in a row.` : "";
    return `${lost} stayed silent for too long. The rest forget everything, and start again without.${again}`;
  }
  if (frame.faults.lost && !countOf(frame, "awake"))
    return "This round never ended: it waited on an agent that had failed.";
  const awake = counted(countOf(frame, "awake"), frame.steps > 1 ? "wake-up" : "agent");
  const sent = counted(countOf(frame, "messages"), "message");
  const traffic = frame.steps > 1 ? `In ${awake}, the agents sent ${sent}.` : `${awake} woke, and sent ${sent}.`;
  const changed = frame.states.length ? ` ${formatNumber(frame.states.length)} changed state.` : "";
  return `${traffic}${changed}${frame.returns.length ? ` ${formatNumber(frame.returns.length / 2)} returned.` : ""}`;
}
