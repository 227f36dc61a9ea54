// Many nodes to solve, and what came of them, as plain data that can pass between threads.
import type { Verdict } from '../solver/highs.js';
import { unlessCancelled, type Cut } from './cuts.js';
import type { NodeSolution, Task } from './node-solver.js';

export interface Batch extends Task {
  nodes: Int32Array;
  /** The incoming states, all of one length, and each node's place among them. */
  states: Float64Array[];
  stateOf: Int32Array;
  /** Nodes that have not begun by this time, as `Date.now` counts it, run out of time. */
  deadline: number;
  /** A stored basis, from which a lane without any starts. */
  start?: Uint8Array;
  /** The length of the outgoing states, if they are wanted. */
  outgoing?: number;
  /** A usual incoming state. With it, each answer depends on nothing but the node, its state and the cuts. */
  anchor?: Float64Array;
}

export const VERDICTS: Verdict[] = ['optimal', 'infeasible', 'unbounded', 'time-limit', 'failed'];

/** The kinds of cut. 0 is none. */
export const OPTIMALITY_CUT = 1;
export const FEASIBILITY_CUT = 2;

/** The fields of a `NodeSolution`, for each node of a batch. */
export interface Results {
  /** Indices into `VERDICTS`. */
  verdicts: Uint8Array;
  values: Float64Array;
  ownCosts: Float64Array;
  bounds: Float64Array;
  /** Node, then component. NaN where there is none. */
  outgoing: Float64Array;
  cutKinds: Uint8Array;
  intercepts: Float64Array;
  /** Node, then component of the incoming state. */
  slopes: Float64Array;
}

export const RESULT_FIELDS = Object.keys(emptyResults(0, 0, 'failed')) as (keyof Results)[];

/** Until they are solved, all nodes have the given verdict. */
export function emptyResults(count: number, states: number, verdict: Verdict, outgoing = 0): Results {
  return {
    verdicts: new Uint8Array(count).fill(VERDICTS.indexOf(verdict)),
    values: new Float64Array(count).fill(verdict === 'infeasible' ? Infinity : NaN),
    ownCosts: new Float64Array(count).fill(NaN),
    bounds: new Float64Array(count).fill(-Infinity),
    outgoing: new Float64Array(count * outgoing).fill(NaN),
    cutKinds: new Uint8Array(count),
    intercepts: new Float64Array(count),
    slopes: new Float64Array(count * states),
  };
}

export function resultsFor({ nodes, states, cuts, outgoing }: Batch): Results {
  return emptyResults(nodes.length, cuts ? states[0].length : 0, 'time-limit', outgoing);
}

export function record(results: Results, item: number, solution: NodeSolution): void {
  const { status, outgoing, optimalityCut, feasibilityCut } = solution;
  results.verdicts[item] = VERDICTS.indexOf(status);
  results.values[item] = solution.value;
  results.ownCosts[item] = solution.ownCost;
  results.bounds[item] = solution.bound;
  if (outgoing && results.outgoing.length > 0) results.outgoing.set(outgoing, item * outgoing.length);
  const cut = optimalityCut ?? feasibilityCut;
  if (!cut) return;
  results.cutKinds[item] = optimalityCut ? OPTIMALITY_CUT : FEASIBILITY_CUT;
  results.intercepts[item] = cut.intercept;
  if (results.slopes.length > 0) results.slopes.set(cut.slopes, item * cut.slopes.length);
}

export function cutOf({ intercepts, slopes }: Results, item: number): Cut {
  const states = slopes.length / intercepts.length;
  return { intercept: intercepts[item], slopes: slopes.subarray(item * states, (item + 1) * states) };
}

/** A copy. Undefined where the node has none. */
export function outgoingOfItem({ outgoing, verdicts }: Results, item: number): Float64Array | undefined {
  const states = outgoing.length / verdicts.length;
  const state = outgoing.slice(item * states, (item + 1) * states);
  const isSolved = VERDICTS[verdicts[item]] === 'optimal' || VERDICTS[verdicts[item]] === 'unbounded';
  return isSolved && !state.some(Number.isNaN) ? state : undefined;
}

/** Copies one field of the results of a part of a batch to their `items` in those of the whole. */
export function scatter(part: Float64Array | Uint8Array, items: Int32Array, whole: Float64Array | Uint8Array): void {
  const width = part.length / items.length;
  for (let at = 0; at < items.length; at++) {
    for (let offset = 0; offset < width; offset++) whole[items[at] * width + offset] = part[at * width + offset];
  }
}

/** What {@link expectedCost} is for values: the weighted sum of these items' optimality cuts. Undefined if one that has weight has none. */
export function expectedCut(results: Results, items: Int32Array, weights: Float64Array): Cut | undefined {
  const { cutKinds, intercepts, slopes } = results;
  const states = slopes.length / intercepts.length;
  const sum = { intercept: 0, slopes: new Float64Array(states) };
  for (let at = 0; at < items.length; at++) {
    if (weights[at] === 0) continue;
    if (cutKinds[items[at]] !== OPTIMALITY_CUT) return undefined;
    sum.intercept += weights[at] * intercepts[items[at]];
  }
  for (let component = 0; component < states; component++) {
    let slope = 0;
    let size = 0;
    for (let at = 0; at < items.length; at++) {
      const term = weights[at] * slopes[items[at] * states + component];
      slope += term;
      size += Math.abs(term);
    }
    sum.slopes[component] = unlessCancelled(slope, size);
  }
  return sum;
}
