// Turns independent factors into scenarios: all of them, or a sample.
import { FantreeError, grouped, show } from '../../core/errors.js';
import { Draws } from '../../samplers/draws.js';
import { byPeriod, changed, labelOf, valueOf } from '../entries.js';
import { checkScenarios } from '../limits.js';
import type { Factor, SAMPLINGS, SmpsProblem } from '../types.js';
import { CORE, type Paths } from './paths.js';
import { discreteQuantiles, latinLevels, normalQuantile } from './quantiles.js';

type Model = SmpsProblem['model'];

/** One child of a node: for each factor of its period an outcome's index, or a continuous value. */
interface Branch {
  picks: number[];
  share: number;
  /** The scenarios to draw below it. */
  leaves: number;
}

export function countScenarios(factors: Factor[]): number {
  return factors.reduce(
    (count, { law, probabilities }) => count * (law === 'DISCRETE' ? probabilities.length : Infinity),
    1,
  );
}

/** "27", "6.02e81", "infinitely many". */
export function describeCount({ scenarioCount, model: { factors } }: SmpsProblem): string {
  if (factors.some(({ law }) => law !== 'DISCRETE')) return 'infinitely many';
  if (Number.isSafeInteger(scenarioCount)) return grouped(scenarioCount);
  const digits = factors.reduce((sum, { probabilities }) => sum + Math.log10(probabilities.length), 1e-9);
  return `${(10 ** (digits % 1)).toFixed(2)}e${Math.floor(digits)}`;
}

/** Walks the tree whose nodes have the branches that `branchesOf` gives. It has at most `most` leaves. */
function walk(
  { core, entries, factors }: Model,
  periods: number,
  most: number,
  branchesOf: (own: Factor[], period: number, leaves: number) => Branch[],
): Paths {
  checkScenarios(most, periods, entries.length);
  const indices = byPeriod(factors, periods);
  const own = indices.map((list) => list.map((index) => factors[index]));
  const original = entries.map((entry) => valueOf(core, entry));
  const values = new Float64Array(most * entries.length);
  const paths: Paths = { parents: [], branches: [], probabilities: [], values };
  const picks = new Array<number>(factors.length);

  const addLeaf = (probability: number, branch: number): void => {
    const scenario = paths.parents.length;
    paths.parents.push(scenario > 0 ? scenario - 1 : CORE);
    paths.branches.push(branch);
    paths.probabilities.push(probability);
    const row = scenario * entries.length;
    values.set(original, row);
    factors.forEach((factor, index) =>
      factor.entries.forEach((entry, at) => {
        const value =
          factor.law === 'DISCRETE' ? factor.values[picks[index] * factor.entries.length + at] : picks[index];
        values[row + entry] = changed(factor.change, values[row + entry], value);
        if (Number.isFinite(values[row + entry])) return;
        throw new FantreeError(
          'overflow',
          `An outcome of ${show(labelOf(core, entries[entry]))} is too large for a number.`,
        );
      }),
    );
  };
  const descend = (period: number, probability: number, leaves: number, branch: number): void => {
    if (period === periods) return addLeaf(probability, branch);
    branchesOf(own[period], period, leaves).forEach((child, place) => {
      indices[period].forEach((index, at) => (picks[index] = child.picks[at]));
      descend(period + 1, probability * child.share, child.leaves, place === 0 ? branch : period);
    });
  };
  descend(1, 1, most, 1);
  return paths;
}

export function listAll(model: Model, periods: number): Paths {
  const known: Branch[][] = [];
  const combinations = (own: Factor[]): Branch[] =>
    Array.from({ length: countScenarios(own) }, (_, rest) => {
      const branch = { picks: new Array<number>(own.length), share: 1, leaves: 0 };
      for (let at = own.length - 1; at >= 0; at--) {
        const { probabilities } = own[at];
        branch.picks[at] = rest % probabilities.length;
        branch.share *= probabilities[branch.picks[at]];
        rest = Math.floor(rest / probabilities.length);
      }
      return branch;
    });
  return walk(model, periods, countScenarios(model.factors), (own, period) => (known[period] ??= combinations(own)));
}

/** Checked options of a sample. */
export interface Sampling {
  samples: number;
  seed: number;
  sampling: (typeof SAMPLINGS)[number];
}

/** Gives an outcome's index, or a continuous value: the one at a `level` between 0 and 1, or else a random one. */
function samplerOf(factor: Factor, draws: Draws): (level?: number) => number {
  const { law, probabilities } = factor;
  const [first, second] = factor.values;
  if (law === 'DISCRETE') {
    const outcomeAt = discreteQuantiles(probabilities);
    return (level = 1 - draws.uniform()) => outcomeAt(level);
  }
  if (law === 'UNIFORM') return (level = draws.uniform()) => first + (second - first) * level;
  const normal = (level?: number): number =>
    first + Math.sqrt(second) * (level === undefined ? draws.normal() : normalQuantile(level));
  return law === 'NORMAL' ? normal : (level): number => Math.exp(normal(level));
}

/**
 * A `tree` branches about equally in all random periods, so that no node knows its future. A `fan` has independent paths,
 * to build a tree from. `replications` is a tree whose root has independent branches, to price a decision on.
 */
export type SampleShape = 'tree' | 'fan' | 'replications';

/** A sample, and the number of the root's branches if those are independent. */
export function drawSample(
  model: Model,
  periods: number,
  { samples: count, seed, sampling }: Sampling,
  shape: SampleShape,
): { paths: Paths; draws?: number } {
  const source = new Draws(seed);
  const samplers = new Map(model.factors.map((factor) => [factor, samplerOf(factor, source)]));
  const branching = [
    ...new Set([...model.factors.map(({ period }) => period), ...(shape === 'replications' ? [1] : [])]),
  ];
  let draws: number | undefined;
  const paths = walk(model, periods, count, (own, period, leaves) => {
    if (!branching.includes(period)) return [{ picks: [], share: 1, leaves }];
    const children =
      shape === 'fan' ? leaves : Math.round(leaves ** (1 / branching.filter((later) => later >= period).length));
    // Equal siblings with different futures would know which one is theirs.
    const merges = period < periods - 1 && !(period === 1 && shape === 'replications');
    const branches = new Map<string | number, Branch>();
    const levels = sampling === 'latin' ? own.map(() => latinLevels(children, source)) : undefined;
    for (let child = 0; child < children; child++) {
      const picks = own.map((factor, at) => samplers.get(factor)!(levels?.[at][child]));
      const key = merges ? picks.join() : child;
      const branch = branches.get(key) ?? branches.set(key, { picks, share: 0, leaves: 0 }).get(key)!;
      branch.share += 1 / children;
      branch.leaves += Math.floor((leaves + child) / children);
    }
    if (period === 1 && branches.size === children) draws = children;
    return [...branches.values()];
  });
  return { paths, draws };
}
