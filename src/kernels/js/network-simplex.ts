// The twin of assembly/network-simplex.ts and assembly/nested-distance.ts. It makes the same pivots.
import type { PlainKernels, RangeKernels } from '../types.js';
import { Mass } from './masses.js';

const ROUNDING = 2 * Number.EPSILON;
const ACCURACY = 1e-10;
const NEGLIGIBLE_FLOW = 1e-6;
const UNLIMITED = new Mass(Infinity, 0);

class TreeNode {
  flow = UNLIMITED;
  cost = 0;
  potential = 0;
  slack = 0;
  /** The root is its own parent. */
  parent: TreeNode = this;
  firstChild: TreeNode | null = null;
  next: TreeNode | null = null;
  previous: TreeNode | null = null;
  depth = 0;

  constructor(readonly index: number) {}

  attach(parent: TreeNode, flow: Mass, cost: number): void {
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
    private readonly floors: Float64Array,
  ) {
    for (let index = 0; index < rows + columns; index++) this.nodes.push(new TreeNode(index));
    floors[0] = 0;
  }

  solve(supply: Float64Array, demand: Float64Array, arcs?: Float64Array): number {
    const { nodes, rows, columns } = this;
    this.startBasis(supply, demand);
    for (let column = this.findEntering(); column >= 0; column = this.findEntering()) {
      this.pivot(this.enteringRow, column);
    }
    const weightOf = (index: number): number =>
      (index < rows ? Mass.at(supply, index) : Mass.at(demand, index - rows)).probability;
    let total = 0;
    let doubt = 0;
    for (let index = 1; index < nodes.length; index++) {
      const node = nodes[index];
      const weight = weightOf(index);
      let flow = node.flow.probability;
      if (flow <= nodes.length * ROUNDING && flow < NEGLIGIBLE_FLOW * Math.min(weight, weightOf(node.parent.index))) {
        flow = 0;
      }
      total += flow * node.cost;
      doubt += 4 * weight * node.slack;
      arcs?.set([flow, node.potential, node.slack], 3 * index);
    }
    return total === 0 || rows === 1 || columns === 1 || doubt <= ACCURACY * total ? total : -1;
  }

  private refresh(top: TreeNode): void {
    const { floors } = this;
    for (let node = top; ;) {
      const { parent } = node;
      node.depth = parent.depth + 1;
      node.potential = node.cost - parent.potential;
      node.slack = parent.slack + ROUNDING * Math.abs(node.potential);
      floors[node.index] = node.potential - node.slack;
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
    let row = 0;
    let column = 0;
    let unsent = Mass.at(supply, 0);
    let unmet = Mass.at(demand, 0);
    let child = nodes[rows];
    let parent = nodes[0];
    for (;;) {
      const flow = (unsent.isLess(unmet) ? unsent : unmet).copy();
      child.attach(parent, flow, this.costs[row * this.stride + column]);
      this.refresh(child);
      unsent.add(flow, -1);
      unmet.add(flow, -1);
      if (unmet.probability === 0 && column + 1 < columns) {
        unmet = Mass.at(demand, ++column);
        child = nodes[rows + column];
        parent = nodes[row];
      } else if (row + 1 < rows) {
        unsent = Mass.at(supply, ++row);
        child = nodes[row];
        parent = nodes[rows + column];
      } else {
        return;
      }
    }
  }

  private findEntering(): number {
    const { costs, stride, rows, columns, floors } = this;
    const blockRows = Math.ceil(rows / columns);
    let best = 0;
    let bestColumn = -1;
    for (let seen = 0; seen < rows && (best === 0 || seen < blockRows); seen++) {
      const row = this.nextRow;
      this.nextRow = (row + 1) % rows;
      let least = Infinity;
      let leastColumn = 0;
      for (let j = 0; j < columns; j++) {
        const margin = costs[row * stride + j] - floors[rows + j];
        if (!(margin < least)) continue;
        least = margin;
        leastColumn = j;
      }
      const reduced = least - floors[row];
      if (!(reduced < best)) continue;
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
    let sourceSide = source;
    let sinkSide = sink;
    let sourceBlock = source;
    let sinkBlock = sink;
    let sourceRoom = UNLIMITED;
    let sinkRoom = UNLIMITED;
    while (sourceSide !== sinkSide) {
      if (sourceSide.depth > sinkSide.depth) {
        if (sourceSide.index < rows && !sourceRoom.isLess(sourceSide.flow)) {
          sourceBlock = sourceSide;
          sourceRoom = sourceSide.flow;
        }
        sourceSide = sourceSide.parent;
      } else {
        if (sinkSide.index >= rows && sinkSide.flow.isLess(sinkRoom)) {
          sinkBlock = sinkSide;
          sinkRoom = sinkSide.flow;
        }
        sinkSide = sinkSide.parent;
      }
    }
    const apex = sourceSide;
    const onSourceSide = !sinkRoom.isLess(sourceRoom);
    let flow = (onSourceSide ? sourceRoom : sinkRoom).copy();
    if (flow.probability > 0) {
      for (let node = source; node !== apex; node = node.parent) node.flow.add(flow, node.index < rows ? -1 : 1);
      for (let node = sink; node !== apex; node = node.parent) node.flow.add(flow, node.index < rows ? 1 : -1);
    }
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
  arcs,
  scratch,
) => {
  const simplex = new Simplex(costs, stride, rows, columns, scratch);
  const total = simplex.solve(supply, demand, arcs);
  for (const node of simplex.nodes) parents[node.index] = node.parent.index;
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
      const own = costs[a * columns + b];
      const onward =
        height * width === 1
          ? childCosts[corner]
          : new Simplex(childCosts.subarray(corner), stride, height, width, scratch).solve(
              rowMasses.subarray(2 * top),
              columnMasses.subarray(2 * left),
            );
      costs[a * columns + b] = onward < 0 ? -own : own + onward;
    }
  }
};
