// Closes a lattice's last period onto its first, for an infinite horizon. The scenarios are taken to follow each other
// in time, like the years of a history, so the end of each one and the start of the next give one such move.
//
// Period 0 must be a single node, and the first season needs several. So a root comes before it, outside the cycle.

import { counted } from '../core/errors.js';
import { weightedMean } from '../core/mean.js';
import { conflict, flag, invalidOption } from '../core/options.js';
import { isDiscount } from '../core/scenario-lattice.js';
import { invalidData } from '../core/scenario-set.js';
import { periodStarts } from '../core/scenario-tree.js';
import { ascending } from '../core/sorting.js';
import { gapsAfter } from '../core/succession.js';
import type { ScenarioLattice, ScenarioSet } from '../core/types.js';
import { windowStarts } from '../routing/overlap.js';

/** Undefined for a lattice that ends. */
export function readDiscount({ cyclic, discount }: { cyclic?: unknown; discount?: unknown }): number | undefined {
  if (!flag('cyclic', cyclic)) {
    if (discount !== undefined) throw conflict('`discount` has no use without `cyclic`.');
    return undefined;
  }
  if (isDiscount(discount)) return discount;
  throw invalidOption('discount', 'above 0 and below 1 in a `cyclic` lattice, such as 0.95 for each cycle', discount);
}

/** What comes before a cycle is the end of another. */
export function meanOfLastPeriod({ count, periods, dimension, values, probabilities }: ScenarioSet): number[] {
  const mean = new Float64Array(dimension);
  weightedMean(
    values,
    periods * dimension,
    (periods - 1) * dimension,
    probabilities,
    ascending(new Int32Array(count)),
    mean,
  );
  return [...mean];
}

/** `nodes` has the node of each scenario in each period of the lattice. */
export function closeCycle(
  lattice: ScenarioLattice,
  input: ScenarioSet,
  nodes: Int32Array,
  discount: number,
): { cycle: ScenarioLattice['cycle']; warnings: string[] } {
  const { periods } = lattice;
  const firsts = periodStarts(lattice);
  const gaps = gapsAfter(input);
  const flows = new Map<number, Map<number, number>>();
  for (let scenario = 0; scenario + 1 < input.count; scenario++) {
    const weight = Math.min(input.probabilities[scenario], input.probabilities[scenario + 1]);
    if (weight === 0 || gaps[scenario]) continue;
    const from = nodes[(scenario + 1) * periods - 1];
    const to = nodes[(scenario + 1) * periods + 1];
    const own = flows.get(from) ?? new Map<number, number>();
    flows.set(from, own.set(to, (own.get(to) ?? 0) + weight));
  }
  if (flows.size === 0) {
    throw invalidData(
      'A `cyclic` lattice needs at least two scenarios of which one follows the other in time, and there are none. If they do follow each other, correct their labels, or leave those out.',
    );
  }
  const unconditional = new Map(Array.from(lattice.probability.subarray(1, firsts[2]), (share, at) => [1 + at, share]));
  const moves: [from: number, to: number, probability: number][] = [];
  for (let from = firsts[periods - 1]; from < firsts[periods]; from++) {
    const own = [...(flows.get(from) ?? unconditional)].sort(([a], [b]) => a - b);
    const total = own.reduce((sum, [, flow]) => sum + flow, 0);
    for (const [to, flow] of own) moves.push([from, to, flow / total]);
  }
  const unseen = firsts[periods] - firsts[periods - 1] - flows.size;
  const warnings = [
    unseen > 0 &&
      `No scenario follows ${counted(unseen, 'node')} of the last period. From there, the cycle starts again with the first period's own probabilities.`,
    gaps.includes(true) &&
      'By their labels, some scenarios do not follow the one before them. Those pairs were left out of the cycle.',
    windowStarts(input) !== undefined &&
      'The scenarios are overlapping windows, so one does not begin where the last ends, as the cycle assumes. Cut the history without `stride`.',
  ].filter((warning) => warning !== false);
  const cycle = {
    discount,
    from: Int32Array.from(moves, ([from]) => from),
    to: Int32Array.from(moves, ([, to]) => to),
    probability: Float64Array.from(moves, ([, , probability]) => probability),
  };
  return { cycle, warnings };
}
