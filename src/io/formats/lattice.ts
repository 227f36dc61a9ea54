// A lattice for solvers of Markov models.
import { periodStarts } from '../../core/scenario-tree.js';
import { bucketsOf } from '../../core/sorting.js';
import type { ScenarioLattice } from '../../core/types.js';
import { formatNumber, formatNumbers } from './numbers.js';

/** Names that can serve as keys: the labels, made different where they repeat. */
function componentKeys({
  dimension,
  componentLabels,
}: Pick<ScenarioLattice, 'dimension' | 'componentLabels'>): string[] {
  const keys = new Set<string>();
  for (let c = 0; c < dimension; c++) {
    let key = componentLabels?.[c] ?? String(c);
    while (keys.has(key)) key += `_${c}`;
    keys.add(key);
  }
  return [...keys];
}

/** Multiples of this up to 1 add up without any rounding. */
const UNIT = 2 ** -53;

/** Each node's successors that can happen. Their probabilities sum to exactly 1 in any order, as SDDP.jl demands. */
function successors({
  period,
  transitions,
}: Pick<ScenarioLattice, 'period' | 'transitions'>): (node: number) => Map<number, number> {
  const { starts, members } = bucketsOf(transitions.from, period.length);
  return (node) => {
    const shares = new Map<number, number>();
    for (const move of members.subarray(starts[node], starts[node + 1])) {
      const share = Math.ceil(transitions.probability[move] / UNIT) * UNIT;
      if (share > 0) shares.set(transitions.to[move], (shares.get(transitions.to[move]) ?? 0) + share);
    }
    if (shares.size === 0) return shares;
    const [likeliest] = [...shares].reduce((best, own) => (own[1] > best[1] ? own : best));
    const rest = [...shares].reduce((left, [to, share]) => (to === likeliest ? left : left - share), 1);
    return shares.set(likeliest, rest);
  };
}

/**
 * For SDDP.jl. Its root comes before the first stage, so the first matrix is 1 × 1. `arcs` has the moves that can happen, as
 * [stage, from, to, probability] counted from 1. SDDP.jl itself needs the matrices' zeros to share cuts. `cycle_arcs` lead
 * from the last stage to stage 2, as [from, to, probability]. SDDP.jl takes a discount as the chance to go on, so their
 * probabilities from one node sum to the discount.
 */
export function* writeSddp(lattice: ScenarioLattice): Generator<string> {
  const { periods, dimension, values } = lattice;
  const firsts = periodStarts(lattice);
  const after = successors(lattice);
  const nodesOf = (t: number): number[] => Array.from({ length: firsts[t + 1] - firsts[t] }, (_, at) => firsts[t] + at);
  yield `{"components":${JSON.stringify(componentKeys(lattice))},\n"transition_matrices":[[[1]]`;
  for (let t = 1; t < periods; t++) {
    const rows = nodesOf(t - 1)
      .map(after)
      .map((shares) => `[${nodesOf(t).map((node) => formatNumber(shares.get(node) ?? 0))}]`);
    yield `,\n[${rows}]`;
  }
  yield '],\n"arcs":[[1,1,1,1]';
  for (let t = 1; t < periods; t++) {
    const arcs = nodesOf(t - 1).flatMap((node, from) =>
      Array.from(after(node), ([to, share]) => `[${t + 1},${from + 1},${to - firsts[t] + 1},${formatNumber(share)}]`),
    );
    yield `,\n${arcs}`;
  }
  if (lattice.cycle) {
    const { discount } = lattice.cycle;
    const back = successors({ period: lattice.period, transitions: lattice.cycle });
    const arcs = nodesOf(periods - 1).flatMap((node, from) =>
      Array.from(back(node), ([to, share]) => `[${from + 1},${to - firsts[1] + 1},${formatNumber(discount * share)}]`),
    );
    yield `],\n"discount":${formatNumber(discount)},\n"cycle_arcs":[${arcs}`;
  }
  yield '],\n"states":[';
  for (let t = 0; t < periods; t++) {
    yield `${t > 0 ? ',\n' : ''}[${nodesOf(t).map((node) => `[${formatNumbers(values, node * dimension, dimension, ',')}]`)}]`;
  }
  yield ']}\n';
}

/** Julia reads a number without a point as an integer, which SDDP.jl refuses as a probability. */
export function withPoint(value: number): string {
  return formatNumber(value).replace(/^-?\d+$/, '$&.0');
}

/** MSPFormat's `.lattice.json`. */
export function* writeMspFormat(lattice: Omit<ScenarioLattice, 'periods' | 'probability'>): Generator<string> {
  const { dimension, period, values } = lattice;
  const keys = componentKeys(lattice);
  const after = successors(lattice);
  for (let node = 0; node < period.length; node++) {
    const state = keys.map((key, c) => `${JSON.stringify(key)}:${withPoint(values[node * dimension + c])}`);
    const next = [...after(node)].map(([to, share]) => `"${to}":${withPoint(share)}`);
    yield `${node > 0 ? ',' : '{'}\n"${node}":{"stage":${period[node]},"state":{${state}},"successors":{${next}}}`;
  }
  yield '\n}\n';
}
