// What a first-stage decision comes to when all later ones are taken at their best.
import { MOST_THREADS } from '../core/limits.js';
import { checkKeys, invalidOption, wholeNumber } from '../core/options.js';
import { ProgressMeter } from '../core/progress.js';
import { firstLeafOf, periodStarts, selectNodes } from '../core/scenario-tree.js';
import { bucketsOf } from '../core/sorting.js';
import type { Progress, ScenarioTree } from '../core/types.js';
import { equivalents } from '../smps/equivalent.js';
import { isProblem, treeOf } from '../smps/problem.js';
import type { SmpsProblem } from '../smps/types.js';
import { confidenceInterval } from './confidence.js';
import { fixedValues, recoursesOf, violation } from './first-stage.js';
import { programOf } from './given.js';
import { dot } from './linear.js';
import type { Program } from './model.js';
import { solverFailed } from './outlier.js';
import type { Price, Recourse } from './recourse.js';
import { priceAll } from './recourse-threads.js';
import { readSolveOptions, SOLVE_OPTIONS, type SolveOptions } from './solve.js';

/** The options of {@link evaluateDecision}. The limits on time and gap hold for each branch. */
export interface EvaluateOptions extends SolveOptions {
  /** All cores by default, where that pays. Browsers use the calling thread. */
  threads?: number;
  onProgress?: (progress: Progress) => void;
}

/** The result of {@link evaluateDecision}. A branch is a child of the root; with two stages, a scenario. */
export interface Evaluation {
  /** `infeasible` if any branch is, whatever its probability. `time-limit` if any is not finished. */
  status: 'optimal' | 'infeasible' | 'unbounded' | 'time-limit';
  /** The expected cost or gain. Infinite where it is infeasible or unbounded; NaN if a branch has no solution in time. */
  value: number;
  /** The same for each branch, the first stage included. */
  values: Float64Array;
  /** The leaves, counted from 0, of the branches in which no later decisions are feasible. */
  infeasibleScenarios: number[];
  infeasibleProbability: number;
  /** Which of the first stage's own limits the decision breaks, if any. */
  violation?: string;
  /** On a sample: a 95% interval for the value on the whole distribution. */
  confidenceInterval?: [number, number];
}

/** A tree, and the programs that cover its branches. */
interface Branches {
  tree: ScenarioTree;
  /** Each node's branch, and −1 for the root. */
  branchOf: Int32Array;
  /** A program with the first stage and at least this branch. */
  programOf(branch: number): Program;
  /** Whether each branch has a program of its own. */
  separate: boolean;
}

/** A problem's whole equivalent might not fit the memory, so each branch gets its own, with conditional probabilities. */
function branchesOf(given: Program | SmpsProblem): Branches {
  const tree = isProblem(given) ? treeOf(given) : programOf(given).tree;
  const branchOf = new Int32Array(tree.parent.length).fill(-1);
  for (let node = 1; node < branchOf.length; node++) {
    branchOf[node] = tree.period[node] === 1 ? node - 1 : branchOf[tree.parent[node]];
  }
  if (!isProblem(given)) return { tree, branchOf, programOf: () => given, separate: false };
  const [build, renumbered] = [equivalents(given), new Int32Array(branchOf.length)];
  const { starts, members } = bucketsOf(branchOf, periodStarts(tree)[2] - 1);
  return {
    tree,
    branchOf,
    separate: true,
    programOf(branch) {
      const own = selectNodes(tree, [0, ...members.subarray(starts[branch], starts[branch + 1])], renumbered);
      const share = own.probability[1];
      own.probability = own.probability.map((probability, node) =>
        node <= 1 ? 1 : probability && probability / share,
      );
      return build(own);
    },
  };
}

function statusOf(prices: Price[]): Evaluation['status'] {
  const worst = (['infeasible', 'time-limit', 'unbounded'] as const).find((status) =>
    prices.some((price) => price.status === status),
  );
  return worst ?? 'optimal';
}

/**
 * Fixes the root's decisions, and solves what is left of each of its branches. On the whole problem, this tells what
 * the decision of a reduced one really costs.
 *
 * @example (await evaluateDecision(whole, (await solveProgram(reduced)).firstStage)).value
 */
export async function evaluateDecision(
  program: Program | SmpsProblem,
  firstStage: Record<string, number>,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  const { tree, branchOf, programOf: programFor, separate } = branchesOf(program);
  checkKeys(options, [...SOLVE_OPTIONS, 'threads', 'onProgress'], 'evaluateDecision');
  const { onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidOption('onProgress', 'a function', onProgress);
  }
  const threads = options.threads === undefined ? undefined : wholeNumber('threads', options.threads, 1, MOST_THREADS);
  const settings = readSolveOptions(options);
  const count = tree.periods > 1 ? periodStarts(tree)[2] - 1 : 0;
  const first = programFor(0);
  const fixed = fixedValues(first, firstStage);
  const rowNames = isProblem(program)
    ? program.model.core.rows.filter(({ period }) => period === 0).map(({ name }) => name)
    : undefined;
  const broken = violation(first, fixed, rowNames);

  const constants = new Float64Array(count).fill(first.constant ?? 0);
  function* parts(): Generator<Recourse> {
    if (!separate) return yield* recoursesOf(first, fixed);
    for (let branch = 0; branch < count; branch++) {
      const own = programFor(branch);
      constants[branch] = own.constant!;
      yield* recoursesOf(own, fixed);
    }
  }
  const progress = new ProgressMeter(onProgress, 'pricing the decision');
  const prices = broken
    ? new Array<Price>(count).fill({ status: 'infeasible', cost: Infinity })
    : await priceAll({ count, parts: parts(), ...settings, threads, report: (done) => progress.report(done / count) });
  const failed = prices.findIndex(({ status }) => status === 'failed');
  if (failed >= 0) throw solverFailed(programFor(failed));
  progress.finish();

  const sign = first.sense === 'maximize' ? -1 : 1;
  const firstValue = dot(first.columns.cost, fixed);
  const values = Float64Array.from(prices, ({ cost }, branch) => firstValue + constants[branch] + sign * cost);
  const shares = tree.probability.subarray(1, count + 1);
  const status = broken ? 'infeasible' : statusOf(prices);
  const firstLeaf = firstLeafOf(tree);
  const infeasibleScenarios = Array.from(branchOf.subarray(firstLeaf).keys()).filter(
    (leaf) => broken || prices[branchOf[firstLeaf + leaf]]?.status === 'infeasible',
  );
  const value =
    status === 'infeasible' ? sign * Infinity : count > 0 ? dot(shares, values) : firstValue + (first.constant ?? 0);
  const draws = isProblem(program) ? (program.draws ?? 0) : 0;
  return {
    status,
    value,
    values,
    infeasibleScenarios,
    infeasibleProbability: Math.min(
      infeasibleScenarios.reduce((sum, leaf) => sum + tree.probability[firstLeaf + leaf], 0),
      1,
    ),
    ...(broken && { violation: broken }),
    ...(draws > 1 && Number.isFinite(value) && { confidenceInterval: confidenceInterval(values, shares, draws) }),
  };
}
