// The account of the picked demand, under the chart.

import { button, byId, counted, element, fill, formatNumber, withDatesWhole } from "../common/elements.js";
import { allDemands, data, fateOf, onLines, outcomeOf, picking, wishOf } from "./model.js";
import { layoutOf } from "./tree_layout.js";

export const OUTCOME_NAMES = { scheduled: "Scheduled", rejected: "Rejected", lost: "Lost" };

export function outcomeLabel(demand) {
  const outcome = outcomeOf(demand);
  return element("span", { className: `outcome ${outcome}` }, OUTCOME_NAMES[outcome]);
}

export function showCard(demand) {
  const card = byId("card");
  card.classList.toggle("filled", demand !== null);
  if (demand === null) {
    const advice = "Pick a demand in the table to see where it went, or what kept it out.";
    fill(card, allDemands.length > 0 && element("p", { className: "hint" }, advice));
    return;
  }
  const amounts = `profit ${formatNumber(data.profits[demand])} · height ${formatNumber(data.heights[demand])}`;
  const outcome = outcomeOf(demand);
  const route =
    !onLines && outcome === "scheduled"
      ? `, over ${counted(layoutOf(data.bookedOn[demand]).path(demand).length, "edge")}`
      : "";
  fill(
    card,
    element(
      "div",
      { className: "toolbar" },
      button("Clear", () => picking.pick(null, "card")),
    ),
    element(
      "p",
      {},
      element("b", {}, element("bdi", {}, data.ids[demand])),
      withDatesWhole(` · ${wishOf(demand)} · ${amounts}`),
    ),
    element(
      "p",
      {},
      outcomeLabel(demand),
      withDatesWhole(`${outcome === "scheduled" ? "" : " –"} ${fateOf(demand)}${route}`),
    ),
  );
}
