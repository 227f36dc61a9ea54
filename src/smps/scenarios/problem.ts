// The scenarios of a problem: checked, sampled, or replaced by fewer.
import { counted, FantreeError, grouped } from '../../core/errors.js';
import { invalidData } from '../../core/scenario-set.js';
import { firstLeafOf, leafCount, readTree } from '../../core/scenario-tree.js';
import type { ScenarioTree } from '../../core/types.js';
import { Draws } from '../../samplers/draws.js';
import { prunedTo } from '../../trees/helpers/prune.js';
import { checkScenarios, MOST_LISTED } from '../limits.js';
import type { SmpsProblem } from '../types.js';
import { describeCount, drawSample, type SampleShape, type Sampling } from './outcomes.js';
import { treeOfPaths, type Paths } from './paths.js';
import { discreteQuantiles, latinLevels } from './quantiles.js';

export function isProblem(data: unknown): data is SmpsProblem {
  return Array.isArray((data as SmpsProblem | undefined)?.model?.entries);
}

export function withPaths(problem: SmpsProblem, paths: Paths): SmpsProblem {
  const { periodLabels, componentLabels, model } = problem;
  return {
    ...problem,
    tree: { ...treeOfPaths(paths, model.entries, periodLabels.length), periodLabels, componentLabels },
  };
}

export function treeOf(problem: SmpsProblem): ScenarioTree {
  if (!problem.tree) {
    throw new FantreeError(
      'too-large',
      `The problem has ${describeCount(problem)} scenarios, which are too many to list: the limit is ${grouped(MOST_LISTED)}, and lower with very many random entries. Draw some with \`samples\`.`,
    );
  }
  const tree = readTree(problem.tree);
  const periods = problem.periodLabels.length;
  const entries = problem.model.entries.length;
  if (tree.periods === periods && tree.dimension === entries) return tree;
  throw invalidData(
    `The problem needs a tree of ${counted(periods, 'period')} and ${counted(entries, 'component')}; got ${tree.periods} and ${tree.dimension}.`,
  );
}

/** The names of the leaves. Those from the file no longer fit a tree that the user has pruned. */
export function labelsOf(problem: SmpsProblem, tree: ScenarioTree): string[] | undefined {
  return problem.labels?.length === leafCount(tree) ? problem.labels : undefined;
}

export function standInLabel(leaf: number): string {
  return `S${leaf + 1}`;
}

/** The names by which the leaves are reported, and by which users ask for them. */
export function shownLabels(problem: SmpsProblem): string[] {
  const tree = treeOf(problem);
  return labelsOf(problem, tree) ?? Array.from({ length: leafCount(tree) }, (_, leaf) => standInLabel(leaf));
}

/** The problem on a sample. Listed scenarios keep their tree, whatever the `shape`. */
export function sampled(problem: SmpsProblem, how: Sampling, shape: SampleShape = 'tree'): SmpsProblem {
  const { model, periodLabels } = problem;
  const { samples: count, seed, sampling } = how;
  // The draws of a Latin hypercube are not independent, and so give no confidence interval.
  const independent = sampling === 'random';
  if (model.factors.length > 0) {
    const { paths, draws } = drawSample(model, periodLabels.length, how, shape);
    return { ...withPaths(problem, paths), draws: independent ? draws : undefined, sampling };
  }
  checkScenarios(count, 1, 1);
  const tree = treeOf(problem);
  const outcomeAt = discreteQuantiles(tree.probability.subarray(firstLeafOf(tree)));
  const source = new Draws(seed);
  const levels = independent ? undefined : latinLevels(count, source);
  const hits = new Float64Array(leafCount(tree));
  for (let draw = 0; draw < count; draw++) hits[outcomeAt(levels?.[draw] ?? 1 - source.uniform())]++;
  const leaves = Int32Array.from(hits.keys()).filter((leaf) => hits[leaf] > 0);
  const probabilities = Float64Array.from(leaves, (leaf) => hits[leaf] / count);
  const labels = labelsOf(problem, tree)?.filter((_, leaf) => hits[leaf] > 0);
  return {
    ...problem,
    tree: prunedTo(tree, leaves, probabilities),
    labels,
    draws: tree.periods === 2 && independent ? count : undefined,
    sampling,
  };
}

/** Up to so many scenarios of independent factors are all gone through. */
const MOST_COMBINATIONS = 2000;

/** Scenarios in which each listed outcome occurs, however rare it is. Their probabilities mean nothing. */
export function withEveryOutcome(problem: SmpsProblem): SmpsProblem {
  const { factors } = problem.model;
  const isListed = problem.tree && !problem.sampling;
  if (isListed && (factors.length === 0 || problem.scenarioCount <= MOST_COMBINATIONS)) return problem;
  const evenly = factors.map((factor) => {
    const possible = factor.probabilities.filter((probability) => probability > 0).length;
    return {
      ...factor,
      probabilities: factor.probabilities.map((probability) => (probability > 0 ? 1 / possible : 0)),
    };
  });
  // A Latin hypercube of twice as many draws as outcomes has a whole slice within each.
  const samples = 2 * evenly.reduce((most, { probabilities }) => Math.max(most, probabilities.length), 1);
  return sampled({ ...problem, model: { ...problem.model, factors: evenly } }, { samples, seed: 1, sampling: 'latin' });
}
