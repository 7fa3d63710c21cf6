// A network's shape: where its vertices go, and which edges a demand's path takes.

import { range } from "../common/elements.js";
import {
  capacities,
  geometry,
  heightOf,
  heights,
  overloads,
  pinned,
  resources,
  resourcesOf,
  schedule,
} from "./model.js";

/**
 * The centre is on the left, each level is a column, and each leaf has a row. So no two edges cross.
 * Vertices are in preorder, and an edge goes by the number of its end that is further from the centre.
 */
class TreeLayout {
  constructor(resource) {
    const { vertices, parents, own } = geometry.trees[resource];
    Object.assign(this, { resource, parents, size: vertices.length, rowCount: 0, columnCount: 1 });
    this.own = new Map(own);
    this.names = vertices.map((label) => geometry.labels[label]);
    this.numbers = new Map(vertices.map((label, vertex) => [label, vertex]));
    this.columns = new Int32Array(this.size);
    this.rows = new Float64Array(this.size);
    for (let vertex = 0; vertex < this.size; vertex++) {
      if (vertex) this.columns[vertex] = this.columns[parents[vertex]] + 1;
      this.columnCount = Math.max(this.columnCount, this.columns[vertex] + 1);
      if (this.isLeaf(vertex)) this.rows[vertex] = this.rowCount++;
    }
    this.leaps = leapsOf(parents, this.columns);
    const lastChild = new Map(parents.map((parent, vertex) => [parent, vertex]));
    for (let vertex = this.size - 1; vertex >= 0; vertex--) {
      if (!this.isLeaf(vertex)) this.rows[vertex] = (this.rows[vertex + 1] + this.rows[lastChild.get(vertex)]) / 2;
    }
  }

  /** The edge's capacity, as it is written. */
  capacity(edge) {
    return this.own.get(edge) ?? resources[this.resource].capacity;
  }

  isLeaf(vertex) {
    return this.parents[vertex + 1] !== vertex;
  }

  /** The demand's two ends, or null if this network lacks one. */
  ends(demand) {
    const ends = [geometry.sources[demand], geometry.targets[demand]].map((label) => this.numbers.get(label));
    return ends.includes(undefined) ? null : ends;
  }

  path(demand) {
    const edges = [];
    let [one, other] = this.ends(demand) ?? [0, 0];
    while (one !== other) {
      // In preorder, the later of two vertices is never the other's ancestor.
      if (one < other) [one, other] = [other, one];
      edges.push(one);
      one = this.parents[one];
    }
    return edges;
  }

  /** The highest vertex on the path between two. Long paths are climbed in leaps, so that loads add up quickly. */
  summit(one, other) {
    let [first, vertex] = [Math.min(one, other), Math.max(one, other)];
    while (vertex > first) vertex = this.leaps[vertex] > first ? this.leaps[vertex] : this.parents[vertex];
    return vertex;
  }

  loads(bookings, weigh = heightOf) {
    const loads = new Float64Array(this.size);
    for (const { demand } of bookings) {
      const ends = this.ends(demand);
      for (const end of ends) loads[end] += weigh(demand);
      loads[this.summit(...ends)] -= 2 * weigh(demand);
    }
    for (let vertex = this.size - 1; vertex > 0; vertex--) loads[this.parents[vertex]] += loads[vertex];
    const noise = weigh === heightOf ? capacities[this.resource] * 1e-12 : 0;
    return loads.map((load) => (load > noise ? load : 0));
  }

  get scheduledLoads() {
    return (this.finalLoads ??= this.loads(schedule[this.resource]));
  }

  get pinnedEdges() {
    const counts = this.loads(
      schedule[this.resource].filter(({ demand }) => pinned.has(demand)),
      () => 1,
    );
    return range(this.size).filter((edge) => edge && counts[edge]);
  }

  get closedEdges() {
    return [...this.own.keys()].filter((edge) => !Number(this.capacity(edge)));
  }

  /** The edges of the demand's path that the schedule leaves too full for it. */
  blocking(demand) {
    return this.path(demand).filter((edge) =>
      overloads(this.scheduledLoads[edge] + heights[demand], this.capacity(edge)),
    );
  }

  edgeName(edge) {
    return `${this.names[this.parents[edge]]} – ${this.names[edge]}`;
  }
}

/** For each vertex an ancestor, such that any other is a logarithmic number of leaps and single steps away. */
function leapsOf(parents, depths) {
  const leaps = new Int32Array(parents.length);
  parents.forEach((parent, vertex) => {
    const [once, twice] = [leaps[parent], leaps[leaps[parent]]];
    leaps[vertex] = depths[parent] - depths[once] === depths[once] - depths[twice] ? twice : parent;
  });
  return leaps;
}

const layouts = [];
export const layoutOf = (resource) => (layouts[resource] ??= new TreeLayout(resource));
export const networksOpenTo = (demand) =>
  resourcesOf(geometry.access[demand]).filter((each) => layoutOf(each).ends(demand));
