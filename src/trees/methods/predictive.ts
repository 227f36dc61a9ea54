// Builds the tree within a size that does best on unseen paths.
//
// Its nodes are the means of clusters, and the paths that are clustered may be the history, paths simulated from it, or
// a blend of both. A few recipes for the blend and the number of nodes are compared by cross-validation on small trial
// trees, and the best is built in full.
import { toProbabilities } from '../../core/probabilities.js';
import { addChancesByCost, chancesOf, sampleByChances, sampleOf } from '../../core/sampling.js';
import { subset } from '../../core/scenario-set.js';
import { gather } from '../../core/sorting.js';
import type { ScenarioSet } from '../../core/types.js';
import { periodCost, toDistance } from '../../costs/cost-model.js';
import { pointBytes } from '../../costs/points.js';
import type { JobSize } from '../../kernels/job.js';
import { withinBudget } from '../../reduction/helpers/ties.js';
import { foldsOf } from '../../routing/held-out.js';
import { walkErrors, walkTree } from '../../routing/walk.js';
import { effectiveSize } from '../../simulation/history.js';
import { simulatePaths, type Simulation } from '../../simulation/paths.js';
import { splitRare } from '../../simulation/rare.js';
import { periodErrors, assemble, sumOver, type Assembly } from '../helpers/assemble.js';
import type { NodeValues, Fan } from '../helpers/fan.js';
import type { TreeRequest } from '../options.js';
import { Grower, type Limits } from './grower.js';
import { spreadNodes } from './node-spread.js';

/**
 * One way to build the tree. `share` is the probability that simulated paths get. Each stage's number of nodes is
 * raised to `power`, so that a power below 1 gives a smaller tree.
 */
interface Recipe {
  share: number;
  power: number;
}

/** Held-out errors are noisy, so another recipe replaces the first only if it is better by this factor. */
const CLEAR_ADVANTAGE = 1.02;
/** The share of the periods in which the simulation's model may fit badly, and still be trusted. */
const FEW_MISFITS = 0.25;

/**
 * The first recipe leans on simulated paths if their model fits, and otherwise uses them only to smooth the history.
 */
function recipesFor(trial: Simulation | undefined): Recipe[] {
  let shares = [0];
  if (trial) shares = trial.misfit <= FEW_MISFITS ? [1, 0.3] : [0.3, 0.6];
  return [
    ...shares.map((share) => ({ share, power: 1 })),
    ...[0.85, 0.7, 0.5, 0.25].map((power) => ({ share: 0, power })),
  ];
}

/** Paths for each leaf, in trial trees and in the final one. More would hardly move the means. */
const PATHS_PER_LEAF = { trial: 20, final: 160 };
const LEAST_TRIAL_PATHS = 1000;
/** This bounds the time and the memory of simulating. */
const MOST_SIMULATED_VALUES = 4e6;
/** Rounds of Lloyd's iteration. */
const ROUNDS = { trial: 1, final: 4 };
/** The final tree gets more rounds while they compute no more costs than this in all. */
const LLOYD_COSTS = 3e6;
/** Long paths hold much evidence each, so the held-out runs end once they have had so many values. */
const LONG_HORIZON = 1000;
const ENOUGH_TESTED = 50_000;
/** The share of a long history's sample that is drawn by cost. */
const SHARE_BY_COST = 0.25;
/**
 * Below order 2, means can be poor on skewed data. Where they cost more than this share of the best single path, medians
 * are tried, and taken if they cost at most that share of the means.
 */
const POOR = 0.9;
const MEDIANS_PAY = 0.95;

interface Plan {
  limits: Limits;
  trialPaths: number;
  finalPaths: number;
  /** Whether the history is so long that it needs neither simulation nor cross-validation. */
  plentiful: boolean;
  /** Whether simulating several times as many paths as the history has is affordable. */
  simulates: boolean;
}

function product(factors: number[]): number {
  return factors.reduce((a, b) => a * b, 1);
}

function planFor(set: ScenarioSet, { by, amounts, stageStarts }: TreeRequest): Plan {
  const perStage = (given: typeof by): number[] =>
    stageStarts.slice(1).map((_, stage) => (by === given ? (amounts[stage] ?? amounts[0]) : Infinity));
  const size = by === 'maxNodes' ? amounts[0] : Infinity;
  const nodes = perStage(by === 'maxScenarios' ? by : 'nodes');
  const children = perStage('branching');
  // A tree that widens steadily has a few times as many leaves as an average period has nodes.
  const horizon = set.periods - stageStarts[0];
  const leaves = Math.min(nodes.at(-1) ?? 1, product(children), (Math.min(nodes.length, 5) * size) / horizon || 1);
  const affordable = Math.floor(MOST_SIMULATED_VALUES / (set.periods * set.dimension));
  const wanted = Math.max(PATHS_PER_LEAF.final * leaves, 4 * LEAST_TRIAL_PATHS);
  const finalPaths = Math.ceil(Math.min(wanted, affordable, 100 * set.count));
  const trialPaths = Math.ceil(
    Math.min(Math.max(PATHS_PER_LEAF.trial * leaves, LEAST_TRIAL_PATHS), Math.max(finalPaths, set.count)),
  );
  const simulates = effectiveSize(set) > 1 && finalPaths >= 3 * effectiveSize(set);
  // The mean of fewer than five paths is mostly noise.
  const widest = simulates ? Math.ceil(trialPaths / 5) : set.count;
  return {
    limits: { size, nodes: nodes.map((most) => Math.min(most, widest)), children },
    trialPaths,
    finalPaths,
    plentiful: effectiveSize(set) >= PATHS_PER_LEAF.final * leaves && !simulates,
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

/** Simulated paths, and with their own probabilities those of the history that are too rare to be drawn. */
function simulated(history: ScenarioSet, count: number, seed: number): Simulation {
  const { usual, rare } = splitRare(history, count);
  const { paths, misfit } = simulatePaths(usual, { count, seed });
  if (rare.length === 0) return { paths, misfit };
  const weights = gather(history.probabilities, rare);
  const share = weights.reduce((sum, weight) => sum + weight, 0);
  return { paths: mixture(subset(history, rare, toProbabilities(weights, rare.length)), share, paths), misfit };
}

/** The paths of both sets, of which the first has this share of the probability. */
function mixture(first: ScenarioSet, share: number, second: ScenarioSet): ScenarioSet {
  const values = new Float64Array(first.values.length + second.values.length);
  values.set(first.values);
  values.set(second.values, first.values.length);
  const probabilities = new Float64Array(first.count + second.count);
  probabilities.set(first.probabilities.map((probability) => Math.max(probability * share, Number.MIN_VALUE)));
  probabilities.set(
    second.probabilities.map((probability) => Math.max(probability * (1 - share), Number.MIN_VALUE)),
    first.count,
  );
  return { ...second, count: probabilities.length, values, probabilities };
}

function blend(history: ScenarioSet, simulation: Simulation | undefined, share: number): ScenarioSet {
  if (!simulation || share === 0) return history;
  return share === 1 ? simulation.paths : mixture(history, 1 - share, simulation.paths);
}

/** About `size` paths that stand for all. Some are drawn by their cost to a usual one, so that rare ones are among them. */
function drawn({ set, model }: Fan, size: number): ScenarioSet {
  const { count, periods, dimension, values, probabilities } = set;
  if (count <= size) return set;
  const [usual] = sampleOf(probabilities, 1).members;
  const costs = probabilities.map((_, path) => {
    let cost = 0;
    for (let t = 0; t < periods; t++) {
      cost += periodCost(
        model,
        dimension,
        values,
        (path * periods + t) * dimension,
        values,
        (usual * periods + t) * dimension,
      );
    }
    return cost;
  });
  const chances = chancesOf(probabilities, (1 - SHARE_BY_COST) * size);
  addChancesByCost(chances, probabilities, costs, SHARE_BY_COST * size);
  const { members, weights } = sampleByChances(probabilities, chances);
  return subset(set, members, weights);
}

/** A tree with the leaves of the paths that shaped it, and the share of simulated ones among those. */
export interface PredictiveTree extends Assembly {
  simulatedShare: number;
  representative: NodeValues;
}

/** All scenarios of the fan must have probability. `singleTotal` is the cost of its best single one. */
export function predictiveTree(fan: Fan, request: TreeRequest, singleTotal: number): PredictiveTree {
  const { progress } = fan.workspace;
  const builder = progress.part('building the tree', 0, 0.15, () => new Builder(fan, request));
  const means = progress.part('building the tree', 0.15, 0.9, () => builder.build('mean'));
  if (fan.model.order >= 2 || means.loss <= POOR * singleTotal) return means.built;
  const medians = progress.part('building the tree', 0.9, 1, () => builder.build('median'));
  return medians.loss < MEDIANS_PAY * means.loss ? medians.built : means.built;
}

class Builder {
  private readonly plan: Plan;
  private readonly recipes: Recipe[];
  /** The nodes of each stage. */
  private readonly nodes: number[];
  /** The simulated paths of the final tree, once they are drawn. */
  private final?: Simulation;

  constructor(
    private readonly fan: Fan,
    private readonly request: TreeRequest,
  ) {
    this.plan = planFor(fan.set, request);
    const { trialPaths, limits } = this.plan;
    const trial = this.simulate(fan.set, trialPaths);
    const compete = request.by !== 'nodes' && request.by !== 'branching';
    const sketched = blend(drawn(fan, trialPaths), trial, 0.5);
    this.nodes = this.withGrower(sketched, 'mean', (grower) => spreadNodes(grower, limits, compete));
    this.recipes = recipesFor(trial);
    if (trialPaths === this.plan.finalPaths) this.final = trial;
  }

  /** `loss` is the expected cost of held-out paths, or that of the history where it is long enough to need none. */
  build(representative: NodeValues): { built: PredictiveTree; loss: number } {
    const { fan, plan, recipes } = this;
    const losses = plan.plentiful || fan.set.count === 1 ? undefined : this.heldOutLosses(representative);
    const scores =
      losses?.map((loss, index) => toDistance(loss, fan.model.order) * (index === 0 ? 1 : CLEAR_ADVANTAGE)) ?? [];
    const best = Math.max(
      scores.findIndex((score) => withinBudget(score, Math.min(...scores))),
      0,
    );
    const { share } = recipes[best];
    if (share > 0) this.final ??= this.simulate(fan.set, plan.finalPaths);
    const set = blend(fan.set, this.final, share);
    const rounds = Math.min(Math.max(Math.floor(LLOYD_COSTS / set.values.length), ROUNDS.final), 100);
    const grown = this.withGrower(set, representative, (grower) => this.grow(grower, recipes[best], rounds));
    const loss = losses ? losses[best] : sumOver(periodErrors({ ...fan, set }, grown), fan.stageStarts[0]);
    return { built: { ...grown, simulatedShare: share, representative }, loss };
  }

  /** The expected cost of held-out paths under each recipe. */
  private heldOutLosses(representative: NodeValues): number[] {
    const { workspace, set, model, stageStarts } = this.fan;
    const losses = this.recipes.map(() => 0);
    let done = 0;
    let tested = 0;
    workspace.progress.steps('building the tree', 0, 0.8, (report) => {
      for (const { training, test, share: weight } of foldsOf(set)) {
        const more = this.simulate(training, this.plan.trialPaths);
        for (const share of new Set(this.recipes.map((recipe) => recipe.share))) {
          this.withGrower(blend(training, more, share), representative, (grower) =>
            this.recipes.forEach((recipe, index) => {
              if (recipe.share !== share) return;
              const { tree } = this.grow(grower, recipe, ROUNDS.trial);
              const errors = walkErrors(test, tree.values, walkTree(workspace, tree, stageStarts, test, model), model);
              losses[index] += weight * sumOver(errors, stageStarts[0]);
            }),
          );
        }
        done += weight;
        report(done);
        tested += test.values.length;
        if (tested >= ENOUGH_TESTED && set.periods >= LONG_HORIZON) break;
      }
    });
    return losses.map((loss) => loss / done);
  }

  private simulate(history: ScenarioSet, count: number): Simulation | undefined {
    return this.plan.simulates ? simulated(history, count, this.request.seed) : undefined;
  }

  private withGrower<Result>(set: ScenarioSet, representative: NodeValues, body: (grower: Grower) => Result): Result {
    const { nodes, size } = this.plan.limits;
    const widest = Math.min(nodes.at(-1) ?? 1, size);
    return this.fan.workspace.scoped(() => body(new Grower({ ...this.fan, set, representative }, widest)));
  }

  private grow(grower: Grower, { power }: Recipe, rounds: number): Assembly {
    const limits = { ...this.plan.limits, nodes: this.nodes.map((most) => Math.round(most ** power)) };
    return assemble(grower.fan, grower.grow(limits, rounds));
  }
}
