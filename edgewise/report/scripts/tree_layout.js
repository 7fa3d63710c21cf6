// A network's shape: where its vertices go, and which edges a demand's path takes.

/**
 * The centre is on the left, each level is a column, and each leaf has a row. So no two edges cross.
 * Vertices are in preorder, and an edge goes by the number of its end that is further from the centre.
 */
class TreeLayout {
  constructor(resource) {
    const { vertices, parents } = geometry.trees[resource];
    Object.assign(this, { resource, parents, size: vertices.length, rowCount: 0, columnCount: 1 });
    this.names = vertices.map((label) => geometry.labels[label]);
    this.numbers = new Map(vertices.map((label, vertex) => [label, vertex]));
    this.columns = new Int32Array(this.size);
    this.rows = new Float64Array(this.size);
    for (let vertex = 0; vertex < this.size; vertex++) {
      if (vertex) this.columns[vertex] = this.columns[parents[vertex]] + 1;
      this.columnCount = Math.max(this.columnCount, this.columns[vertex] + 1);
      if (this.isLeaf(vertex)) this.rows[vertex] = this.rowCount++;
    }
    const lastChild = new Map(parents.map((parent, vertex) => [parent, vertex]));
    for (let vertex = this.size - 1; vertex >= 0; vertex--) {
      if (!this.isLeaf(vertex)) this.rows[vertex] = (this.rows[vertex + 1] + this.rows[lastChild.get(vertex)]) / 2;
    }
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

  loads(bookings) {
    const loads = new Float64Array(this.size);
    for (const { demand } of bookings) for (const edge of this.path(demand)) loads[edge] += heights[demand];
    return loads;
  }

  get scheduledLoads() {
    return (this.finalLoads ??= this.loads(schedule[this.resource]));
  }

  /** The edges of the demand's path that the schedule leaves too full for it. */
  blocking(demand) {
    return this.path(demand).filter((edge) => overloads(this.scheduledLoads[edge] + heights[demand], this.resource));
  }

  edgeName(edge) {
    return `${this.names[this.parents[edge]]} – ${this.names[edge]}`;
  }
}

const layouts = [];
const layoutOf = (resource) => (layouts[resource] ??= new TreeLayout(resource));
const networksOpenTo = (demand) => resourcesOf(geometry.access[demand]).filter((each) => layoutOf(each).ends(demand));
