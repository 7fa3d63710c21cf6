// Who hears whom in a round.

import { neighbours } from "./model.js";

const MOST_MESSAGES = 400_000;

/** Each message's sender and receiver in turn, or null if there are too many. Only the running get any. */
export function messagesOf({ calls, outputs, outages }) {
  const [ends, lost] = [
    [],
    new Set(outages.filter(({ kind }) => kind.startsWith("lost")).map((each) => String(each.ends.toSorted()))),
  ];
  for (const [sender, { kind, to }] of calls) {
    for (const receiver of kind === "send" ? to : neighbours[sender]) {
      const listens = ["send", "exchange"].includes(kind) ? !outputs[receiver] : calls.has(receiver);
      const reaches = !lost.size || !(lost.has(String(receiver)) || lost.has(String([sender, receiver].sort())));
      if (listens && reaches) ends.push(sender, receiver);
    }
    if (ends.length > 2 * MOST_MESSAGES) return null;
  }
  return ends;
}
