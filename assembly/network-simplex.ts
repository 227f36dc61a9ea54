// Solves the transport problem by the network simplex method. It searches for the entering arc in blocks of rows
// (Grigoriadis, 1986), and keeps its trees strongly feasible (Cunningham, 1976).
//
// It ends on any input. Flows are exact, and an arc enters only if its exact reduced cost is negative, whatever the
// rounding of the potentials was. So each pivot is one of the method in exact arithmetic, which cannot cycle while
// every arc without flow points away from the root.
//
// Nodes 0 … rows−1 are the sources, and the others the sinks. Each node holds the arc to its parent in the basis tree.
import { at64, getF64, setF64, setI32 } from './arrays';
import { getMass, isLess, isNothing, minus, plus, toProbability } from './masses';

/**
 * A bound on the relative error that one subtraction adds to a potential, with room for subtracting that bound in turn.
 */
const ROUNDING: f64 = 2 * f64.EPSILON;
/** A total is certain if rounding can hide no plan that is cheaper by this share. */
const ACCURACY: f64 = 1e-10;
/** A flow below this share of both its ends may come from rounding the probabilities. */
const NEGLIGIBLE_FLOW: f64 = 1e-6;


@unmanaged class Node {
  flow: v128;
  cost: f64;
  potential: f64;
  /** The exact potential lies within this of the computed one. */
  slack: f64;
  parent: Node | null;
  firstChild: Node | null;
  next: Node | null;
  previous: Node | null;
  depth: i32;
  index: i32;
}
const NODE_BYTES = 64;


@unmanaged class Problem {
  costs: usize;
  stride: i32;
  rows: i32;
  columns: i32;
  /** For each node, a number that is at most its exact potential. */
  floors: usize;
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


@inline function attach(node: Node, parent: Node, flow: v128, cost: f64): void {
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
  const previous = node.previous;
  const next = node.next;
  if (previous) previous.next = next;
  else parentOf(node).firstChild = next;
  if (next) next.previous = previous;
}

/** Derives depths and potentials below `top` from the arcs, so that no rounding error builds up over pivots. */
function refresh(floors: usize, top: Node): void {
  let node = top;
  for (;;) {
    const parent = parentOf(node);
    node.depth = parent.depth + 1;
    node.potential = node.cost - parent.potential;
    node.slack = parent.slack + ROUNDING * abs(node.potential);
    setF64(floors, node.index, node.potential - node.slack);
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
  let row = 0;
  let column = 0;
  let unsent = getMass(supply, 0);
  let unmet = getMass(demand, 0);
  let child = problem.node(problem.rows);
  let parent = problem.node(0);
  for (;;) {
    const flow = isLess(unsent, unmet) ? unsent : unmet;
    attach(child, parent, flow, problem.cost(row, column));
    refresh(problem.floors, child);
    unsent = minus(unsent, flow);
    unmet = minus(unmet, flow);
    if (isNothing(unmet) && column + 1 < problem.columns) {
      unmet = getMass(demand, ++column);
      child = problem.node(problem.rows + column);
      parent = problem.node(row);
    } else if (row + 1 < problem.rows) {
      unsent = getMass(supply, ++row);
      child = problem.node(row);
      parent = problem.node(problem.rows + column);
    } else {
      assert(isNothing(unsent) && isNothing(unmet), 'supply and demand differ');
      return;
    }
  }
}


@inline function margins(costs: usize, floors: usize, j: i32): v128 {
  return f64x2.sub(v128.load(at64(costs, j)), v128.load(at64(floors, j)));
}


@inline function margin(costs: usize, floors: usize, j: i32): f64 {
  return getF64(costs, j) - getF64(floors, j);
}

function leastMargin(costs: usize, floors: usize, columns: i32): f64 {
  let low = f64x2.splat(Infinity);
  let high = low;
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    low = f64x2.pmin(low, margins(costs, floors, j));
    high = f64x2.pmin(high, margins(costs, floors, j + 2));
  }
  low = f64x2.pmin(low, high);
  let least = min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
  for (; j < columns; j++) least = min(least, margin(costs, floors, j));
  return least;
}

/** The column of the most negative arc in the next block of rows that has one, or −1 at the optimum. */
function findEntering(problem: Problem): i32 {
  const rows = problem.rows;
  const columns = problem.columns;
  const sinkFloors = at64(problem.floors, rows);
  // As many arcs as the longer side has nodes, which is about what one pivot costs.
  const blockRows = (rows + columns - 1) / columns;
  let best: f64 = 0;
  let bestMargin: f64 = 0;
  for (let seen = 0; seen < rows && (best == 0 || seen < blockRows); seen++) {
    const row = problem.nextRow;
    problem.nextRow = row + 1 < rows ? row + 1 : 0;
    const least = leastMargin(at64(problem.costs, row * problem.stride), sinkFloors, columns);
    // Rounding keeps the order of numbers, so this is negative only if the exact difference is.
    const reduced = least - getF64(problem.floors, row);
    if (reduced < best) {
      best = reduced;
      bestMargin = least;
      problem.enteringRow = row;
    }
  }
  if (best == 0) return -1;
  const costs = at64(problem.costs, problem.enteringRow * problem.stride);
  let column = 0;
  while (margin(costs, sinkFloors, column) != bestMargin) column++;
  return column;
}

function pivot(problem: Problem, row: i32, column: i32): void {
  const rows = problem.rows;
  const source = problem.node(row);
  const sink = problem.node(rows + column);
  // Flow runs from the apex down to the source, across, and up again. The first arc that it empties leaves.
  let sourceSide = source;
  let sinkSide = sink;
  let sourceBlock = source;
  let sinkBlock = sink;
  let sourceRoom = f64x2(Infinity, 0);
  let sinkRoom = sourceRoom;
  while (sourceSide != sinkSide) {
    if (sourceSide.depth > sinkSide.depth) {
      if (sourceSide.index < rows && !isLess(sourceRoom, sourceSide.flow)) {
        sourceRoom = sourceSide.flow;
        sourceBlock = sourceSide;
      }
      sourceSide = parentOf(sourceSide);
    } else {
      if (sinkSide.index >= rows && isLess(sinkSide.flow, sinkRoom)) {
        sinkRoom = sinkSide.flow;
        sinkBlock = sinkSide;
      }
      sinkSide = parentOf(sinkSide);
    }
  }
  const apex = sourceSide;
  const onSourceSide = !isLess(sinkRoom, sourceRoom);
  let flow = onSourceSide ? sourceRoom : sinkRoom;
  if (!isNothing(flow)) {
    for (let node = source; node != apex; node = parentOf(node)) {
      node.flow = node.index < rows ? minus(node.flow, flow) : plus(node.flow, flow);
    }
    for (let node = sink; node != apex; node = parentOf(node)) {
      node.flow = node.index < rows ? plus(node.flow, flow) : minus(node.flow, flow);
    }
  }
  // The subtree below the leaving arc now hangs from the entering one, so parent and child change places on the path
  // between the two.
  const top = onSourceSide ? source : sink;
  const leaving = onSourceSide ? sourceBlock : sinkBlock;
  let node = top;
  let parent = onSourceSide ? sink : source;
  let cost = problem.cost(row, column);
  while (parent != leaving) {
    const oldParent = parentOf(node);
    const oldFlow = node.flow;
    const oldCost = node.cost;
    detach(node);
    attach(node, parent, flow, cost);
    parent = node;
    node = oldParent;
    flow = oldFlow;
    cost = oldCost;
  }
  refresh(problem.floors, top);
}


@inline function weightOf(problem: Problem, supply: usize, demand: usize, index: i32): f64 {
  return toProbability(index < problem.rows ? getMass(supply, index) : getMass(demand, index - problem.rows));
}

export function solveTransport(
  costs: usize,
  stride: i32,
  rows: i32,
  columns: i32,
  supply: usize,
  demand: usize,
  parents: usize,
  arcs: usize,
  scratch: usize,
): f64 {
  const size = rows + columns;
  const problem = changetype<Problem>(scratch);
  memory.fill(scratch, 0, <usize>(PROBLEM_BYTES + size * (8 + NODE_BYTES)));
  problem.costs = costs;
  problem.stride = stride;
  problem.rows = rows;
  problem.columns = columns;
  problem.nodes = scratch + PROBLEM_BYTES;
  problem.floors = problem.nodes + <usize>size * NODE_BYTES;
  for (let index = 0; index < size; index++) problem.node(index).index = index;
  startBasis(problem, supply, demand);
  for (let column = findEntering(problem); column >= 0; column = findEntering(problem)) {
    pivot(problem, problem.enteringRow, column);
  }
  let total: f64 = 0;
  let doubt: f64 = 0;
  for (let index = 1; index < size; index++) {
    const node = problem.node(index);
    const parent = parentOf(node).index;
    const weight = weightOf(problem, supply, demand, index);
    let flow = toProbability(node.flow);
    if (flow <= size * ROUNDING && flow < NEGLIGIBLE_FLOW * min(weight, weightOf(problem, supply, demand, parent))) {
      flow = 0;
    }
    total += flow * node.cost;
    doubt += 4 * weight * node.slack;
    if (!parents) continue;
    setI32(parents, index, parent);
    setF64(arcs, 3 * index, flow);
    setF64(arcs, 3 * index + 1, node.potential);
    setF64(arcs, 3 * index + 2, node.slack);
  }
  return total == 0 || rows == 1 || columns == 1 || doubt <= ACCURACY * total ? total : -1;
}
