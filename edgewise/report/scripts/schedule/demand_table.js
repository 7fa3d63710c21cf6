// The table of demands: searched, filtered, sorted, and shown a page at a time.

import { byId, element, fill, formatNumber, Pager, withDatesWhole } from "../common/elements.js";
import { OUTCOME_NAMES, outcomeLabel } from "./demand_card.js";
import { allDemands, data, fateOf, onLines, outcomeOf, picking, wishOf } from "./model.js";

const ROWS_PER_PAGE = 50;
const OUTCOME_ORDER = { rejected: 0, lost: 1, scheduled: 2 };
// Each column's key, and the direction in which it sorts at first.
const SORTS = {
  number: [(demand) => demand, 1],
  profit: [(demand) => Number(data.profits[demand]), -1],
  outcome: [(demand) => OUTCOME_ORDER[outcomeOf(demand)], 1],
};

/** A job that had no choice of time is booked just when it asked, so saying both would repeat it. */
function accountOf(demand) {
  const [wish, fate] = [wishOf(demand), fateOf(demand)];
  if (outcomeOf(demand) !== "scheduled") return [wish, fate];
  if (!onLines) return [`${wish}, ${fate}`];
  return fate.endsWith(wish) ? [fate] : [wish, fate];
}

export class DemandTable {
  constructor(container) {
    Object.assign(this, { search: byId("search"), filter: byId("outcome"), column: "number", direction: 1 });
    this.body = container.querySelector("tbody");
    this.scroller = container.querySelector(".rows");
    this.sorters = [...container.querySelectorAll("[data-sort]")];
    this.pager = new Pager(ROWS_PER_PAGE, "demand", () => this.showPage());
    container.append(this.pager.node);

    const options = Object.entries(OUTCOME_NAMES).map(([value, name]) => {
      const count = allDemands.filter((demand) => outcomeOf(demand) === value).length;
      return count > 0 && element("option", { value }, `${name} (${formatNumber(count)})`);
    });
    fill(this.filter, element("option", { value: "" }, `All (${formatNumber(allDemands.length)})`), options);
    this.search.oninput = this.filter.onchange = () => this.list();
    for (const sorter of this.sorters) sorter.onclick = () => this.sortBy(sorter.dataset.sort);
    this.body.onclick = (event) => this.pickRow(event.target.closest("[data-demand]"));
    this.body.onkeydown = (event) => this.onKey(event);
    this.list();
  }

  sortBy(column) {
    this.direction = column === this.column ? -this.direction : SORTS[column][1];
    this.column = column;
    for (const sorter of this.sorters) {
      const order = this.direction > 0 ? "ascending" : "descending";
      sorter.parentNode.setAttribute("aria-sort", sorter.dataset.sort === column ? order : "none");
    }
    this.list();
  }

  /** Every word must occur somewhere in the row. A demand whose id is the whole query comes first. */
  list() {
    const query = this.search.value.trim().toLowerCase();
    const [words, outcome, [key]] = [query.split(/\s+/), this.filter.value, SORTS[this.column]];
    if (query)
      this.texts ??= allDemands.map((each) =>
        `${data.ids[each]} ${wishOf(each)} ${outcomeOf(each)} ${fateOf(each)}`.toLowerCase(),
      );
    const named = (demand) => data.ids[demand].toLowerCase() === query;
    const found = allDemands
      .filter((demand) => !outcome || outcomeOf(demand) === outcome)
      .filter((demand) => !query || words.every((word) => this.texts[demand].includes(word)))
      .sort((a, b) => this.direction * (key(a) - key(b)));
    this.listed = query ? [...found.filter(named), ...found.filter((demand) => !named(demand))] : found;
    this.pager.reset(this.listed.length);
    this.showPage();
  }

  showPage() {
    const rows = this.pager.shown.map((index) => this.row(this.listed[index]));
    const nothing = allDemands.length ? "No demand matches." : "The problem has no demands.";
    fill(
      this.body,
      rows.length ? rows : element("tr", {}, element("td", { colSpan: 4, className: "account" }, nothing)),
    );
    this.scroller.scrollTop = 0;
    this.markPicked();
  }

  row(demand) {
    // One stop for the Tab key serves all the rows; the arrow keys move among them.
    const id = element("button", { type: "button", tabIndex: -1 }, data.ids[demand] || "(no name)");
    return element(
      "tr",
      { "data-demand": demand },
      element("td", {}, id),
      element("td", { className: "number" }, formatNumber(data.profits[demand])),
      element("td", {}, outcomeLabel(demand)),
      element(
        "td",
        { className: "account" },
        accountOf(demand).map((line) => element("p", {}, withDatesWhole(line))),
      ),
    );
  }

  markPicked() {
    const rows = [...this.body.querySelectorAll("[data-demand]")];
    const picked = rows.find((row) => Number(row.dataset.demand) === picking.demand);
    for (const row of rows) {
      row.setAttribute("aria-current", row === picked);
      row.querySelector("button").tabIndex = row === (picked ?? rows[0]) ? 0 : -1;
    }
    return picked;
  }

  showPicked(demand, source) {
    const index = ["table", "keys"].includes(source) ? -1 : this.listed.indexOf(demand);
    if (index >= 0) this.pager.turnTo(index);
    const row = this.markPicked();
    if (index >= 0) this.scroller.scrollTop = row.offsetTop - this.scroller.clientHeight / 3;
  }

  pickRow(row, source = "table") {
    if (row) picking.pick(Number(row.dataset.demand), source);
  }

  onKey(event) {
    const row = event.target.closest("tr");
    const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    this.pickRow(next, "keys");
    next.querySelector("button").focus();
  }
}
