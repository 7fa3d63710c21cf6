// Starts the parts of the page, and ties them to the picked demand.

import { byId, element, fill } from "../common/elements.js";
import { showCard } from "./demand_card.js";
import { DemandTable } from "./demand_table.js";
import { Gantt } from "./gantt.js";
import { data, onLines, picking, resources } from "./model.js";
import { Networks } from "./networks.js";
import { startReplay } from "./replay.js";
import { Run } from "./replay_state.js";

const Chart = onLines ? Gantt : Networks;
const chartBox = byId("schedule-chart");
const scheduleChart = resources.length ? new Chart(chartBox) : null;
const demandTable = new DemandTable(byId("demands"));
if (!scheduleChart) fill(chartBox, element("p", { className: "lead" }, "The problem has no resources."));
if (data.replay) startReplay(new Run(data.replay), Chart);

/** On a narrow page the chart is far above the table. Somebody who moves through the table by keys stays there. */
function revealChart(demand, source) {
  const { top, bottom } = chartBox.getBoundingClientRect();
  const hidden = Math.min(bottom, innerHeight) - Math.max(top, 0) < Math.min(bottom - top, innerHeight) * 0.7;
  if (demand !== null && hidden && ["table", "replay"].includes(source))
    chartBox.parentNode.scrollIntoView({ block: "nearest" });
}

picking.listeners.push(
  showCard,
  (demand, source) => scheduleChart?.showPicked(demand, source),
  (demand, source) => demandTable.showPicked(demand, source),
  revealChart,
);
addEventListener("keydown", (event) => event.key === "Escape" && picking.pick(null, "keys"));
showCard(null);
