// Short lists of agents, each of which is a button.

import { button, element, formatNumber } from "./elements.js";

const MOST_CHIPS = 24;

/**
 * `examples` are [agent, remark], and are the first few of `count`. One that comes up again is shown once.
 * `agents` gives an agent's `name` and `title`, and can `pick` it.
 */
export function chipGroup(agents, heading, examples, count) {
  if (!count) return [];
  const times = new Map();
  for (const example of examples) times.set(String(example), [...example, (times.get(String(example))?.[2] ?? 0) + 1]);
  const shown = [...times.values()].slice(0, MOST_CHIPS);
  const chips = shown.map(([agent, remark, repeats]) => {
    const suffix = element("span", { className: "hint" }, `${remark}${repeats > 1 ? ` ×${repeats}` : ""}`);
    const chip = button([element("bdi", {}, agents.name(agent)), suffix], () => agents.pick(agent));
    return Object.assign(chip, { title: agents.title(agent) });
  });
  const rest = count - shown.reduce((sum, [, , repeats]) => sum + repeats, 0);
  const more = rest > 0 && element("span", { className: "hint" }, `and ${formatNumber(rest)} more`);
  return [
    element("h4", {}, `${heading} (${formatNumber(count)})`),
    element("div", { className: "chips" }, chips, more),
  ];
}
