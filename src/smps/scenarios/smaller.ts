// From a problem to the input of a reduction or a tree construction, and from their result back to a problem.
import { withRoot } from '../../core/scenario-set.js';
import { fanTree, firstLeafOf, treeScenarios } from '../../core/scenario-tree.js';
import type { ScenarioSet, ScenarioTree } from '../../core/types.js';
import type { Reduction } from '../../reduction/results.js';
import type { TreeResult } from '../../trees/build-tree.js';
import type { TreeReduction } from '../../trees/reduce-tree.js';
import type { SmpsProblem } from '../types.js';
import { shownLabels, treeOf } from './problem.js';

/** Each entry at its own period's value, in one period. Elsewhere it is 0, which would count among its extremes. */
export function flattened({ model: { entries } }: SmpsProblem, paths: ScenarioSet): ScenarioSet {
  const { count, periods, dimension, probabilities, labels, componentLabels } = paths;
  const values = new Float64Array(count * dimension);
  for (let scenario = 0; scenario < count; scenario++) {
    entries.forEach(
      ({ period }, c) =>
        (values[scenario * dimension + c] =
          paths.values[(scenario * periods + Math.min(period, periods - 1)) * dimension + c]),
    );
  }
  return { count, periods: 1, dimension, values, probabilities, labels, componentLabels };
}

/** For reducing two stages, the scenarios are a plain set of one period, which may also be represented by means. */
export function scenariosOf(problem: SmpsProblem, reducing: boolean): { scenarios: ScenarioSet; tree?: ScenarioTree } {
  const tree = treeOf(problem);
  const scenarios = { ...treeScenarios(tree), labels: shownLabels(problem) };
  return reducing && tree.periods === 2 ? { scenarios: flattened(problem, scenarios) } : { scenarios, tree };
}

/** The energy distance has no order. */
export function suitedCosts(
  { costs }: SmpsProblem,
  { method, trials }: { method?: unknown; trials?: unknown },
): Partial<SmpsProblem['costs']> {
  return method === 'energy' || trials !== undefined ? { scale: costs.scale } : costs;
}

/**
 * The scenarios that a distance of 0 could drop although they bear on the optimum: those without probability, which
 * still limit the decisions, and those that equal a scenario of another branch, where other things are known.
 */
export function neededForOptimum(problem: SmpsProblem, { count, values, probabilities }: ScenarioSet): number[] {
  const tree = treeOf(problem);
  const length = values.length / count;
  const firstLeaf = firstLeafOf(tree);
  const equals = new Map<string, number[]>();
  for (let leaf = 0; leaf < count && tree.periods > 2; leaf++) {
    const path = values.subarray(leaf * length, (leaf + 1) * length).join();
    (equals.get(path) ?? equals.set(path, []).get(path)!).push(leaf);
  }
  const apart = [...equals.values()].filter((leaves) =>
    leaves.some((leaf) => tree.parent[firstLeaf + leaf] !== tree.parent[firstLeaf + leaves[0]]),
  );
  return [...apart.flat(), ...Array.from(probabilities.keys()).filter((leaf) => probabilities[leaf] === 0)];
}

export function smallerProblem(
  problem: SmpsProblem,
  result: Pick<Reduction, 'indices' | 'scenarios'> | TreeReduction | TreeResult,
): SmpsProblem {
  const tree =
    'tree' in result ? result.tree : fanTree(withRoot(result.scenarios, new Float64Array(result.scenarios.dimension)));
  const names = shownLabels(problem);
  let kept = 'indices' in result ? result.indices : undefined;
  // Pruning leaves the branches in their order.
  if ('tree' in result) kept = kept?.slice().sort();
  const labels = kept && Array.from(kept, (leaf) => names[leaf]);
  return { ...problem, tree, labels, draws: undefined };
}
