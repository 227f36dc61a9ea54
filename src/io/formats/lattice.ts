// A lattice for solvers of Markov models.
import { periodStarts } from '../../core/scenario-tree.js';
import { bucketsOf } from '../../core/sorting.js';
import type { ScenarioLattice } from '../../core/types.js';
import { formatNumber, formatNumbers } from './numbers.js';

/** Names that can serve as keys: the labels, made different where they repeat. */
function componentKeys({ dimension, componentLabels }: ScenarioLattice): string[] {
  const keys = new Set<string>();
  for (let c = 0; c < dimension; c++) {
    let key = componentLabels?.[c] ?? String(c);
    while (keys.has(key)) key += `_${c}`;
    keys.add(key);
  }
  return [...keys];
}

/** Each node's successors, with their probabilities. */
function successors({ period, transitions }: ScenarioLattice): (node: number) => Map<number, number> {
  const { starts, members } = bucketsOf(transitions.from, period.length);
  return (node) => {
    const shares = new Map<number, number>();
    for (const move of members.subarray(starts[node], starts[node + 1])) {
      shares.set(transitions.to[move], (shares.get(transitions.to[move]) ?? 0) + transitions.probability[move]);
    }
    return shares;
  };
}

/** For SDDP.jl's `MarkovianGraph`. Its root comes before the first stage, so the first matrix is 1 × 1. */
export function* writeSddp(lattice: ScenarioLattice): Generator<string> {
  const { periods, dimension, values } = lattice;
  const [firsts, after] = [periodStarts(lattice), successors(lattice)];
  const nodesOf = (t: number): number[] => Array.from({ length: firsts[t + 1] - firsts[t] }, (_, at) => firsts[t] + at);
  yield `{"components":${JSON.stringify(componentKeys(lattice))},\n"transition_matrices":[[[1]]`;
  for (let t = 1; t < periods; t++) {
    const rows = nodesOf(t - 1)
      .map(after)
      .map((shares) => `[${nodesOf(t).map((node) => formatNumber(shares.get(node) ?? 0))}]`);
    yield `,\n[${rows}]`;
  }
  yield '],\n"states":[';
  for (let t = 0; t < periods; t++) {
    yield `${t > 0 ? ',\n' : ''}[${nodesOf(t).map((node) => `[${formatNumbers(values, node * dimension, dimension, ',')}]`)}]`;
  }
  yield ']}\n';
}

/** MSPFormat's `.lattice.json`. */
export function* writeMspFormat(lattice: ScenarioLattice): Generator<string> {
  const { dimension, period, values } = lattice;
  const [keys, after] = [componentKeys(lattice), successors(lattice)];
  for (let node = 0; node < period.length; node++) {
    const state = keys.map((key, c) => `${JSON.stringify(key)}:${formatNumber(values[node * dimension + c])}`);
    const next = [...after(node)].map(([to, share]) => `"${to}":${formatNumber(share)}`);
    yield `${node > 0 ? ',' : '{'}\n"${node}":{"stage":${period[node]},"state":{${state}},"successors":{${next}}}`;
  }
  yield '\n}\n';
}
