// The tree within a size that does best on unseen paths. Its nodes are means, and the paths that shape them may be
// the history, simulated ones or both. Held-out runs of the history choose the blend, and how many nodes pay.
import { sampleOf } from '../core/sampling.js';
import { subset } from '../core/scenario-set.js';
import type { ScenarioSet } from '../core/types.js';
import { toDistance } from '../costs/cost-model.js';
import { pointBytes } from '../costs/points.js';
import type { JobSize } from '../kernels/job.js';
import { withinBudget } from '../reduction/ties.js';
import { foldsOf } from '../routing/held-out.js';
import { walkErrors, walkTree } from '../routing/walk.js';
import { effectiveSize, simulatePaths, type Simulation } from '../simulation/simulate.js';
import { assemble, sumOver, type Assembly } from './assemble.js';
import type { Fan } from './fan.js';
import { Grower, type Limits } from './grower.js';
import type { TreeRequest } from './options.js';
import { spreadNodes } from './pricing.js';

/** The share of the probability that simulated paths get, and the power to which the stages' nodes are raised. */
interface Recipe {
  share: number;
  power: number;
}

/** Held-out errors are noisy, so they overrule the first recipe only by this factor. */
const CLEARLY = 1.02;
const FEW_MISFITS = 0.25;

/** Simulation leads where its model fits all but a few periods. Otherwise it only smooths the history. */
function recipesFor(trial: Simulation | undefined): Recipe[] {
  const shares = !trial ? [0] : trial.misfit <= FEW_MISFITS ? [1, 0.3] : [0.3, 0.6];
  return [
    ...shares.map((share) => ({ share, power: 1 })),
    ...[0.85, 0.7, 0.5, 0.25].map((power) => ({ share: 0, power })),
  ];
}

/** Paths for each leaf: in trial trees, and in the final one, past which no further path moves a mean much. */
const PATHS_A_LEAF = { trial: 20, final: 160 };
const LEAST_TRIAL_PATHS = 1000;
const MOST_SIMULATED_VALUES = 4e6;
const ROUNDS = { trial: 1, final: 4 };
/** The final tree gets more rounds while they take no more costs than this in all. */
const SETTLING_COSTS = 3e6;

interface Plan {
  limits: Limits;
  trialPaths: number;
  finalPaths: number;
  /** Whether the history alone settles every node, and whether simulating more paths is affordable. */
  plentiful: boolean;
  simulates: boolean;
}

function product(factors: number[]): number {
  return factors.reduce((a, b) => a * b, 1);
}

function planFor(set: ScenarioSet, { by, amounts, stageStarts }: TreeRequest): Plan {
  const perStage = (given: typeof by): number[] =>
    stageStarts.slice(1).map((_, stage) => (by === given ? (amounts[stage] ?? amounts[0]) : Infinity));
  const size = by === 'maxNodes' ? amounts[0] : Infinity;
  const [nodes, children] = [perStage(by === 'maxScenarios' ? by : 'nodes'), perStage('branching')];
  // A tree that widens steadily has a few times as many leaves as an average period has nodes.
  const horizon = set.periods - stageStarts[0];
  const leaves = Math.min(nodes.at(-1) ?? 1, product(children), (Math.min(nodes.length, 5) * size) / horizon || 1);
  const affordable = Math.floor(MOST_SIMULATED_VALUES / (set.periods * set.dimension));
  const wanted = Math.max(PATHS_A_LEAF.final * leaves, 4 * LEAST_TRIAL_PATHS);
  const finalPaths = Math.ceil(Math.min(wanted, affordable, 100 * set.count));
  const trialPaths = Math.ceil(
    Math.min(Math.max(PATHS_A_LEAF.trial * leaves, LEAST_TRIAL_PATHS), Math.max(finalPaths, set.count)),
  );
  const simulates = effectiveSize(set) > 1 && finalPaths >= 3 * effectiveSize(set);
  // A node needs a few paths to have a mean worth the name.
  const widest = simulates ? Math.ceil(trialPaths / 5) : set.count;
  return {
    limits: { size, nodes: nodes.map((most) => Math.min(most, widest)), children },
    trialPaths,
    finalPaths,
    plentiful: effectiveSize(set) >= PATHS_A_LEAF.final * leaves && !simulates,
    simulates,
  };
}

export function predictiveJobSize(set: ScenarioSet, request: TreeRequest): JobSize {
  const { simulates, finalPaths } = planFor(set, request);
  const count = 2 * (set.count + (simulates ? finalPaths : 0)) + 64;
  return {
    points: count,
    bytes: 1.5 * pointBytes({ ...set, count }, true) + (16 * count + 1024) * request.stageStarts.length + 200 * count,
  };
}

function blend(history: ScenarioSet, simulation: Simulation | undefined, share: number): ScenarioSet {
  if (!simulation || share === 0) return history;
  const simulated = simulation.paths;
  if (share === 1) return simulated;
  const count = history.count + simulated.count;
  const values = new Float64Array(history.values.length + simulated.values.length);
  values.set(history.values);
  values.set(simulated.values, history.values.length);
  const probabilities = new Float64Array(count).fill(share / simulated.count);
  probabilities.set(history.probabilities.map((probability) => Math.max(probability * (1 - share), Number.MIN_VALUE)));
  return { ...simulated, count, values, probabilities };
}

function drawn(set: ScenarioSet, size?: number): ScenarioSet {
  const { members, weights } = sampleOf(set.probabilities, size);
  return members.length === set.count ? set : subset(set, members, weights);
}

/** The tree with the leaves of the paths that shaped it, and the share of simulated ones among them. */
export function predictiveTree(given: Fan, request: TreeRequest): Assembly & { simulatedShare: number } {
  const { workspace, model, stageStarts } = given;
  const plan = planFor(given.set, request);
  const history = drawn(given.set);
  const simulated = (set: ScenarioSet, count: number): Simulation | undefined =>
    plan.simulates ? simulatePaths(set, count, request.seed) : undefined;
  const withGrower = <Result>(set: ScenarioSet, body: (grower: Grower) => Result): Result =>
    workspace.scoped(() =>
      body(new Grower({ ...given, set }, Math.min(plan.limits.nodes.at(-1) ?? 1, plan.limits.size))),
    );

  return workspace.progress.steps('building the tree', 0, 1, (report) => {
    const trial = simulated(history, plan.trialPaths);
    const sketched = blend(drawn(history, plan.trialPaths), trial, 0.5);
    const nodes = withGrower(sketched, (grower) =>
      spreadNodes(grower, plan.limits, request.by !== 'nodes' && request.by !== 'branching'),
    );
    const treeOf = (grower: Grower, { power }: Recipe, rounds: number): Assembly => {
      const limits = { ...plan.limits, nodes: nodes.map((most) => Math.round(most ** power)) };
      return assemble(grower.fan, grower.grow(limits, rounds));
    };

    const recipes = recipesFor(trial);
    const losses = recipes.map(() => 0);
    let done = 1;
    for (const { training, test, share: weight } of plan.plentiful || history.count === 1 ? [] : foldsOf(history)) {
      report(done++ / 8);
      const more = simulated(training, plan.trialPaths);
      for (const share of new Set(recipes.map((recipe) => recipe.share))) {
        withGrower(blend(training, more, share), (grower) =>
          recipes.forEach((recipe, index) => {
            if (recipe.share !== share) return;
            const { tree } = treeOf(grower, recipe, ROUNDS.trial);
            const errors = walkErrors(test, tree.values, walkTree(workspace, tree, stageStarts, test, model), model);
            losses[index] += weight * sumOver(errors, stageStarts[0]);
          }),
        );
      }
    }
    report(6 / 8);
    const scores = losses.map((loss, index) => toDistance(loss, model.order) * (index === 0 ? 1 : CLEARLY));
    const best = recipes[scores.findIndex((score) => withinBudget(score, Math.min(...scores)))] ?? recipes[0];
    const set = blend(history, best.share > 0 ? simulated(history, plan.finalPaths) : undefined, best.share);
    const rounds = Math.min(Math.max(Math.floor(SETTLING_COSTS / set.values.length), ROUNDS.final), 100);
    return { ...withGrower(set, (grower) => treeOf(grower, best, rounds)), simulatedShare: best.share };
  });
}
