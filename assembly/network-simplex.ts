// The transport problem by the network simplex method, with block pricing (Grigoriadis, 1986) and strongly
// feasible trees (Cunningham, 1976). Masses are positive integers held in f64, so flows are exact, and every arc
// without flow points away from the root, so degenerate pivots cannot cycle.
//
// Nodes 0 … rows−1 are the sources, the others the sinks. A node holds the arc to its parent.
import { at64, getF64, setF64, setI32 } from './arrays';

/** What the masses on each side add up to: 2^52. */
const WHOLE_MASS: f64 = 4503599627370496;

/** A reduced cost counts as negative below this share of the two potentials that it is made of. */
const PRECISION: f64 = 1e-14;


@unmanaged class Node {
  flow: f64;
  cost: f64;
  parent: Node | null;
  firstChild: Node | null;
  next: Node | null;
  previous: Node | null;
  depth: i32;
  index: i32;
}
const NODE_BYTES = 40;


@unmanaged class Problem {
  costs: usize;
  stride: i32;
  rows: i32;
  columns: i32;
  potentials: usize;
  nodes: usize;
  nextRow: i32;
  enteringRow: i32;


  @inline node(index: i32): Node {
    return changetype<Node>(this.nodes + <usize>index * NODE_BYTES);
  }


  @inline cost(row: i32, column: i32): f64 {
    return getF64(this.costs, row * this.stride + column);
  }
}
const PROBLEM_BYTES = 32;


@inline function parentOf(node: Node): Node {
  return changetype<Node>(node.parent);
}


@inline function attach(node: Node, parent: Node, flow: f64, cost: f64): void {
  const sibling = parent.firstChild;
  node.parent = parent;
  node.flow = flow;
  node.cost = cost;
  node.previous = null;
  node.next = sibling;
  if (sibling) sibling.previous = node;
  parent.firstChild = node;
}


@inline function detach(node: Node): void {
  const previous = node.previous,
    next = node.next;
  if (previous) previous.next = next;
  else parentOf(node).firstChild = next;
  if (next) next.previous = previous;
}

/** Derives depths and potentials below `top` from the arcs, so that no rounding error builds up over pivots. */
function refresh(potentials: usize, top: Node): void {
  let node = top;
  for (;;) {
    const parent = parentOf(node);
    node.depth = parent.depth + 1;
    setF64(potentials, node.index, node.cost - getF64(potentials, parent.index));
    if (node.firstChild) {
      node = changetype<Node>(node.firstChild);
      continue;
    }
    while (node != top && !node.next) node = parentOf(node);
    if (node == top) return;
    node = changetype<Node>(node.next);
  }
}

/** The north-west corner rule. On a tie it moves to the next column, whose empty arc points away from the root. */
function startBasis(problem: Problem, supply: usize, demand: usize): void {
  let row = 0,
    column = 0,
    unsent = getF64(supply, 0),
    unmet = getF64(demand, 0);
  let child = problem.node(problem.rows),
    parent = problem.node(0);
  for (;;) {
    const flow = min(unsent, unmet);
    attach(child, parent, flow, problem.cost(row, column));
    refresh(problem.potentials, child);
    unsent -= flow;
    unmet -= flow;
    if (unmet == 0 && column + 1 < problem.columns) {
      unmet = getF64(demand, ++column);
      child = problem.node(problem.rows + column);
      parent = problem.node(row);
    } else if (row + 1 < problem.rows) {
      unsent = getF64(supply, ++row);
      child = problem.node(row);
      parent = problem.node(problem.rows + column);
    } else {
      assert(unsent == 0 && unmet == 0, 'supply and demand differ');
      return;
    }
  }
}


@inline function margins(costs: usize, potentials: usize, j: i32): v128 {
  const potential = v128.load(at64(potentials, j));
  return f64x2.add(
    f64x2.sub(v128.load(at64(costs, j)), potential),
    f64x2.mul(f64x2.abs(potential), f64x2.splat(PRECISION)),
  );
}


@inline function margin(costs: usize, potentials: usize, j: i32): f64 {
  return getF64(costs, j) - getF64(potentials, j) + abs(getF64(potentials, j)) * PRECISION;
}

function leastMargin(costs: usize, potentials: usize, columns: i32): f64 {
  let low = f64x2.splat(Infinity),
    high = low;
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    low = f64x2.pmin(low, margins(costs, potentials, j));
    high = f64x2.pmin(high, margins(costs, potentials, j + 2));
  }
  low = f64x2.pmin(low, high);
  let least = min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
  for (; j < columns; j++) least = min(least, margin(costs, potentials, j));
  return least;
}

/** The column of the most negative arc in the next block of rows that has one, or −1 at the optimum. */
function findEntering(problem: Problem): i32 {
  const rows = problem.rows,
    columns = problem.columns,
    sinkPotentials = at64(problem.potentials, rows);
  // As many arcs as the longer side has nodes, which is about what one pivot costs.
  const blockRows = (rows + columns - 1) / columns;
  let best: f64 = 0,
    bestMargin: f64 = 0;
  for (let seen = 0; seen < rows && (best == 0 || seen < blockRows); seen++) {
    const row = problem.nextRow;
    problem.nextRow = row + 1 < rows ? row + 1 : 0;
    const least = leastMargin(at64(problem.costs, row * problem.stride), sinkPotentials, columns);
    const potential = getF64(problem.potentials, row);
    const reduced = least - potential + abs(potential) * PRECISION;
    if (reduced < best) {
      best = reduced;
      bestMargin = least;
      problem.enteringRow = row;
    }
  }
  if (best == 0) return -1;
  const costs = at64(problem.costs, problem.enteringRow * problem.stride);
  let column = 0;
  while (margin(costs, sinkPotentials, column) != bestMargin) column++;
  return column;
}

function pivot(problem: Problem, row: i32, column: i32): void {
  const rows = problem.rows,
    source = problem.node(row),
    sink = problem.node(rows + column);
  // Flow runs from the apex down to the source, across, and up again. The first arc that it empties leaves.
  let sourceSide = source,
    sinkSide = sink,
    sourceBlock = source,
    sinkBlock = sink;
  let sourceRoom: f64 = Infinity,
    sinkRoom: f64 = Infinity;
  while (sourceSide != sinkSide) {
    if (sourceSide.depth > sinkSide.depth) {
      if (sourceSide.index < rows && sourceSide.flow <= sourceRoom) {
        sourceRoom = sourceSide.flow;
        sourceBlock = sourceSide;
      }
      sourceSide = parentOf(sourceSide);
    } else {
      if (sinkSide.index >= rows && sinkSide.flow < sinkRoom) {
        sinkRoom = sinkSide.flow;
        sinkBlock = sinkSide;
      }
      sinkSide = parentOf(sinkSide);
    }
  }
  const apex = sourceSide,
    onSourceSide = sourceRoom <= sinkRoom;
  let flow = onSourceSide ? sourceRoom : sinkRoom;
  if (flow > 0) {
    for (let node = source; node != apex; node = parentOf(node)) node.flow += node.index < rows ? -flow : flow;
    for (let node = sink; node != apex; node = parentOf(node)) node.flow += node.index < rows ? flow : -flow;
  }
  // The path from the entering arc to the leaving one turns over.
  const top = onSourceSide ? source : sink,
    leaving = onSourceSide ? sourceBlock : sinkBlock;
  let node = top,
    parent = onSourceSide ? sink : source,
    cost = problem.cost(row, column);
  while (parent != leaving) {
    const oldParent = parentOf(node),
      oldFlow = node.flow,
      oldCost = node.cost;
    detach(node);
    attach(node, parent, flow, cost);
    parent = node;
    node = oldParent;
    flow = oldFlow;
    cost = oldCost;
  }
  refresh(problem.potentials, top);
}

export function solveTransport(
  costs: usize,
  stride: i32,
  rows: i32,
  columns: i32,
  supply: usize,
  demand: usize,
  parents: usize,
  flows: usize,
  scratch: usize,
): f64 {
  const size = rows + columns,
    problem = changetype<Problem>(scratch);
  memory.fill(scratch, 0, <usize>(PROBLEM_BYTES + size * (8 + NODE_BYTES)));
  problem.costs = costs;
  problem.stride = stride;
  problem.rows = rows;
  problem.columns = columns;
  problem.potentials = scratch + PROBLEM_BYTES;
  problem.nodes = at64(problem.potentials, size);
  for (let index = 0; index < size; index++) problem.node(index).index = index;
  startBasis(problem, supply, demand);
  for (let column = findEntering(problem); column >= 0; column = findEntering(problem)) {
    pivot(problem, problem.enteringRow, column);
  }
  let total: f64 = 0;
  for (let index = 1; index < size; index++) {
    const node = problem.node(index);
    total += (node.flow / WHOLE_MASS) * node.cost;
    if (!parents) continue;
    setI32(parents, index, parentOf(node).index);
    setF64(flows, index, node.flow);
  }
  return total;
}
