// The replay of a scheduling run: ties the player to the chart, the market and the lists of who did what.

import { chipGroup } from "../common/chips.js";
import { byId, fill, formatNumber, formatRoughly } from "../common/elements.js";
import { strikeOf } from "../common/faults.js";
import { countOf, hasOutage } from "../common/frames.js";
import { Player } from "../common/player.js";
import { Gauge } from "../common/run_charts.js";
import { colours } from "../common/surface.js";
import { MarketChart } from "./market_chart.js";
import { data, picking, wishOf } from "./model.js";

const CAST_HEADINGS = {
  raised: "Contended, and raised prices",
  outvoted: "Contended, but lost the election",
  booked: "Booked",
  discarded: "Had attempts discarded",
  withdrawn: "Gave up a booking",
};

const agents = {
  name: (demand) => data.ids[demand],
  title: (demand) => `${wishOf(demand)}. Click to see it in the schedule.`,
  pick: (demand) => picking.pick(demand, "replay"),
};

export function startReplay(run, Chart) {
  const chart = new Chart(byId("replay-chart"), run.scene(0));
  const market = run.frames.some(({ standing }) => standing) && new MarketChart(byId("market"), run);
  const gauges = [
    new Gauge(run, "prices", "Sum of prices", colours.price, formatRoughly),
    new Gauge(run, "stacked", "On the stacks", colours.muted, formatNumber),
    new Gauge(run, "booked", "Booked", colours.booked, formatNumber),
  ];
  return new Player(run, gauges, (index, pace) => {
    const inMarket = Boolean(market) && market.show(index);
    byId("market").hidden = !inMarket;
    byId("gauges").hidden = inMarket;
    fill(byId("cast"), castOf(run.frames[index]));
    chart.showScene(run.scene(index), pace);
  });
}

/** Who did what in a frame. */
function castOf(frame) {
  const plain = (heading, demands, kind) =>
    chipGroup(
      agents,
      heading,
      demands.map((demand) => [demand, ""]),
      countOf(frame, kind),
    );
  const strikes = frame.strikes.map(([demand, kind, ticks]) => [demand, ` ${strikeOf(kind, ticks)}`]);
  const struck = chipGroup(agents, "Struck by faults", strikes, countOf(frame, "outage") + countOf(frame, "glitch"));
  const moves = Object.entries(CAST_HEADINGS).flatMap(([kind, heading]) =>
    plain(
      heading,
      (frame.moves[kind] ?? []).map(([demand]) => demand),
      kind,
    ),
  );
  return hasOutage(frame) ? [...plain("Lost", frame.lost, "lost"), ...struck, ...moves] : [...moves, ...struck];
}
