// The twin of assembly/network-simplex.ts and assembly/nested-distance.ts. It makes the same pivots.
import { WHOLE_MASS, type PlainKernels, type RangeKernels } from '../types.js';

const PRECISION = 1e-14;

class TreeNode {
  flow = 0;
  cost = 0;
  /** The root is its own parent. */
  parent: TreeNode = this;
  firstChild: TreeNode | null = null;
  next: TreeNode | null = null;
  previous: TreeNode | null = null;
  depth = 0;

  constructor(readonly index: number) {}

  attach(parent: TreeNode, flow: number, cost: number): void {
    this.parent = parent;
    this.flow = flow;
    this.cost = cost;
    this.previous = null;
    this.next = parent.firstChild;
    if (this.next) this.next.previous = this;
    parent.firstChild = this;
  }

  detach(): void {
    if (this.previous) this.previous.next = this.next;
    else this.parent.firstChild = this.next;
    if (this.next) this.next.previous = this.previous;
  }
}

class Simplex {
  readonly nodes: TreeNode[] = [];
  private nextRow = 0;
  private enteringRow = 0;

  constructor(
    private readonly costs: Float64Array,
    private readonly stride: number,
    private readonly rows: number,
    private readonly columns: number,
    private readonly potentials: Float64Array,
  ) {
    for (let index = 0; index < rows + columns; index++) this.nodes.push(new TreeNode(index));
    potentials[0] = 0;
  }

  solve(supply: Float64Array, demand: Float64Array): number {
    this.startBasis(supply, demand);
    for (let column = this.findEntering(); column >= 0; column = this.findEntering()) {
      this.pivot(this.enteringRow, column);
    }
    return this.nodes.reduce((total, node) => total + (node.flow / WHOLE_MASS) * node.cost, 0);
  }

  private refresh(top: TreeNode): void {
    const { potentials } = this;
    for (let node = top; ;) {
      node.depth = node.parent.depth + 1;
      potentials[node.index] = node.cost - potentials[node.parent.index];
      if (node.firstChild) {
        node = node.firstChild;
        continue;
      }
      while (node !== top && !node.next) node = node.parent;
      if (node === top) return;
      node = node.next!;
    }
  }

  private startBasis(supply: Float64Array, demand: Float64Array): void {
    const { nodes, rows, columns } = this;
    let row = 0,
      column = 0,
      unsent = supply[0],
      unmet = demand[0];
    let child = nodes[rows],
      parent = nodes[0];
    for (;;) {
      const flow = Math.min(unsent, unmet);
      child.attach(parent, flow, this.costs[row * this.stride + column]);
      this.refresh(child);
      unsent -= flow;
      unmet -= flow;
      if (unmet === 0 && column + 1 < columns) {
        unmet = demand[++column];
        child = nodes[rows + column];
        parent = nodes[row];
      } else if (row + 1 < rows) {
        unsent = supply[++row];
        child = nodes[row];
        parent = nodes[rows + column];
      } else {
        return;
      }
    }
  }

  private findEntering(): number {
    const { costs, stride, rows, columns, potentials } = this;
    const blockRows = Math.ceil(rows / columns);
    let best = 0;
    let bestColumn = -1;
    for (let seen = 0; seen < rows && (best === 0 || seen < blockRows); seen++) {
      const row = this.nextRow;
      this.nextRow = (row + 1) % rows;
      let least = Infinity;
      let leastColumn = 0;
      for (let j = 0; j < columns; j++) {
        const potential = potentials[rows + j];
        const margin = costs[row * stride + j] - potential + Math.abs(potential) * PRECISION;
        if (margin >= least) continue;
        least = margin;
        leastColumn = j;
      }
      const reduced = least - potentials[row] + Math.abs(potentials[row]) * PRECISION;
      if (reduced >= best) continue;
      best = reduced;
      bestColumn = leastColumn;
      this.enteringRow = row;
    }
    return bestColumn;
  }

  private pivot(row: number, column: number): void {
    const { rows } = this;
    const source = this.nodes[row];
    const sink = this.nodes[rows + column];
    let sourceSide = source,
      sinkSide = sink,
      sourceBlock = source,
      sinkBlock = sink;
    let sourceRoom = Infinity,
      sinkRoom = Infinity;
    while (sourceSide !== sinkSide) {
      if (sourceSide.depth > sinkSide.depth) {
        if (sourceSide.index < rows && sourceSide.flow <= sourceRoom) sourceRoom = (sourceBlock = sourceSide).flow;
        sourceSide = sourceSide.parent;
      } else {
        if (sinkSide.index >= rows && sinkSide.flow < sinkRoom) sinkRoom = (sinkBlock = sinkSide).flow;
        sinkSide = sinkSide.parent;
      }
    }
    const apex = sourceSide;
    let flow = Math.min(sourceRoom, sinkRoom);
    if (flow > 0) {
      for (let node = source; node !== apex; node = node.parent) node.flow += node.index < rows ? -flow : flow;
      for (let node = sink; node !== apex; node = node.parent) node.flow += node.index < rows ? flow : -flow;
    }
    const onSourceSide = sourceRoom <= sinkRoom;
    const top = onSourceSide ? source : sink;
    const leaving = onSourceSide ? sourceBlock : sinkBlock;
    let cost = this.costs[row * this.stride + column];
    for (let node = top, parent = onSourceSide ? sink : source; parent !== leaving;) {
      const { parent: oldParent, flow: oldFlow, cost: oldCost } = node;
      node.detach();
      node.attach(parent, flow, cost);
      parent = node;
      node = oldParent;
      flow = oldFlow;
      cost = oldCost;
    }
    this.refresh(top);
  }
}

export const solveTransport: PlainKernels['solveTransport'] = (
  costs,
  stride,
  rows,
  columns,
  supply,
  demand,
  parents,
  flows,
  scratch,
) => {
  const simplex = new Simplex(costs, stride, rows, columns, scratch);
  const total = simplex.solve(supply, demand);
  for (const node of simplex.nodes) {
    parents[node.index] = node.parent.index;
    flows[node.index] = node.flow;
  }
  return total;
};

export const addChildTransport: RangeKernels['addChildTransport'] = (
  start,
  end,
  scratch,
  costs,
  columns,
  childCosts,
  rowChildren,
  columnChildren,
  rowMasses,
  columnMasses,
) => {
  const stride = columnChildren[columns];
  for (let a = start; a < end; a++) {
    const top = rowChildren[a];
    const height = rowChildren[a + 1] - top;
    for (let b = 0; b < columns; b++) {
      const left = columnChildren[b];
      const width = columnChildren[b + 1] - left;
      const corner = top * stride + left;
      costs[a * columns + b] +=
        height * width === 1
          ? childCosts[corner]
          : new Simplex(childCosts.subarray(corner), stride, height, width, scratch).solve(
              rowMasses.subarray(top),
              columnMasses.subarray(left),
            );
    }
  }
};
