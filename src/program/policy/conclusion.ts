// What is known of a policy when its training has ended.
import type { Distribution } from '../../core/distribution.js';
import { counted, FantreeError } from '../../core/errors.js';
import { riskFigures } from '../../core/risk-figures.js';
import { averseTerms, weightOfMean } from '../../core/risk-option.js';
import { measuredCost } from '../../core/risk.js';
import { thinTailWarnings } from '../confidence.js';
import { gapOf, isWithin, LARGEST_OVERSHOOT, lossOf, type Margin } from '../limits.js';
import { sameItems } from '../staged/draft.js';
import { BEGINNING, successorsOf } from '../staged/graph.js';
import { byName, keyOf, NO_STATE, programAt, templateAt } from '../staged/problem.js';
import { estimateOf, simulateCosts, type Estimate } from './estimate.js';
import type { Multistage } from './inputs.js';
import type { Passes } from './passes.js';
import { ESTIMATE_SHARE, type Settings } from './settings.js';
import { fingerprintOf, stateNames, storedCuts } from './stored.js';
import { totalsOfPaths } from './swept.js';
import { MOST_SWEPT, NO_LOSS, type Training } from './training.js';
import type { Policy, PolicyStatus } from './types.js';
import { verdictOn } from './verdict.js';
import { verdictOfWhole } from './whole-verdict.js';

/** The final estimate draws its paths in parts of at most this many, so that it can stop at the time limit. */
const PATHS_AT_ONCE = 500;

/** The totals of all paths, or of `drawn` ones. */
interface Totals extends Distribution {
  drawn: boolean;
}

/** Completes what is known of the final policy: its cost, and with `prove` the bound from above. With a risk measure it returns the paths' totals. */
async function complete(
  passes: Passes,
  training: Training,
  settings: Settings & { random: () => number },
): Promise<Totals | undefined> {
  const { goal, simulations, wantsSimulations } = settings;
  const { risk, meaning, nested } = passes.measure;
  if (training.isSweepable && (simulations > 0 || goal.prove)) await training.sweepAsRun();
  const { exact } = training;
  const ofAll = exact?.swept && totalsOfPaths(exact.swept, Math.max(MOST_SWEPT, passes.graph.period.length));
  let totals = ofAll && { ...ofAll, drawn: false };
  // The policy's thresholds need not be the best ones for its own costs.
  if (ofAll && meaning === 'total') exact.cost = Math.min(exact.cost, measuredCost(risk, ofAll.weights, ofAll.values));
  if (risk ? !ofAll : !exact && (wantsSimulations || !training.estimate)) {
    const { costs, plainCosts } = await drawPaths(passes, settings);
    const estimate = costs.length > 0 ? estimateOf(costs) : undefined;
    if (estimate && Number.isFinite(estimate.cost)) {
      const values = Float64Array.from(plainCosts);
      totals = { values, weights: values.map(() => 1 / values.length), drawn: true };
    }
    const isNarrower =
      estimate && !(Number.isFinite(estimate.cost) && training.estimate && training.estimate.margin < estimate.margin);
    // A path that fails is all that drawn paths can show of a nested measure.
    if (isNarrower && (!nested || estimate.cost === Infinity)) training.estimate = estimate;
  }
  if (goal.prove && !Number.isFinite(training.exact?.cost)) await training.boundFromAbove();
  return totals;
}

async function drawPaths(
  passes: Passes,
  { limits, goal, simulations, random }: Settings & { random: () => number },
): ReturnType<typeof simulateCosts> {
  const costs: number[] = [];
  const plainCosts: number[] = [];
  const endsAt = goal.prove ? Date.now() + 1000 * limits.seconds * ESTIMATE_SHARE : Infinity;
  while (costs.length < simulations && Date.now() < endsAt) {
    const count = Math.min(simulations - costs.length, Math.max(costs.length, 20), PATHS_AT_ONCE);
    const part = await simulateCosts(passes, count, random);
    if (limits.seconds === 0) break;
    costs.push(...part.costs);
    plainCosts.push(...part.plainCosts);
  }
  return { costs, plainCosts };
}

/** The status that the final figures bear out. */
async function finalStatus(
  passes: Passes,
  training: Training,
  ending: PolicyStatus,
  margin: Margin,
): Promise<PolicyStatus> {
  const { exact, estimate, bound } = training;
  const cost = (exact ?? estimate)?.cost ?? NaN;
  if (exact && bound > exact.cost + LARGEST_OVERSHOOT * exact.size) {
    throw new FantreeError(
      'solver-failed',
      "The bound passes the policy's own cost, so the solver's answers cannot be trusted. Bring the model's numbers nearer to each other.",
    );
  }
  if (exact && isWithin(exact, bound, margin)) return 'optimal';
  const isInDoubt = ending === 'unproven' && !(Number.isFinite(bound) && Number.isFinite(cost));
  if (isInDoubt) return (await verdictOfWhole(passes)) ?? ending;
  const isRefuted = ending === 'converged' && !isWithin({ ...estimate!, cost: cost + estimate!.margin }, bound, margin);
  return isRefuted ? 'stalled' : ending;
}

function firstStageOf({ problem, team, limits, measure }: Passes): Record<string, number> | undefined {
  // Even after the time limit, a user needs today's decision.
  const task = { ...limits.task('exact', false), seconds: Math.max(limits.seconds, 1) };
  const { decisions } = team.anchors.decide(0, programAt(problem, 0), NO_STATE, NO_STATE, task);
  const added = measure.meaning === 'total' ? averseTerms(measure.risk).length : 0;
  const { names } = templateAt(problem, 0);
  return decisions && byName(names.slice(0, names.length - added), decisions);
}

function warningsOn(
  { problem, graph, team, troubles, measure }: Passes,
  policy: Omit<Policy, 'verdict' | 'warnings'>,
): string[] {
  const { status, realisedValue, provenBound, provenInterval } = policy;
  if (status === 'infeasible' || status === 'unbounded') return [];
  const roots = successorsOf(graph, BEGINNING).nodes;
  const valuesOf = (node: number): Float64Array =>
    problem.values.subarray(problem.valueStart[node], problem.valueStart[node + 1]);
  const rootsDiffer = roots.some(
    (node) => keyOf(problem, node) !== keyOf(problem, 0) || !sameItems(valuesOf(node), valuesOf(0)),
  );
  const isUnsettled = status !== 'optimal' && status !== 'converged';
  const cause = team.hasIntegers
    ? 'With integers after period 0, future costs are not convex'
    : 'The visited states do not enclose all that the policy needs, as happens with many states, or the time ran out';
  return [
    rootsDiffer &&
      `Period 0 has ${roots.length} different nodes. The values are their mean, and the first stage is that of the first.`,
    isUnsettled &&
      team.hasIntegers &&
      'Later periods have integers, and the cuts come from their relaxation, so the gap may stay open. The policy may be better than the bound shows.',
    !Number.isFinite(provenBound) &&
      troubles.unbounded > 0 &&
      'Some nodes stayed unbounded under all cuts, so the problem may be unbounded. Give the states a min and a max.',
    Math.abs(realisedValue ?? 0) === Infinity &&
      'On some paths the policy runs into a node without any feasible decision. Train it for longer, or let the model miss a constraint at a cost.',
    isUnsettled &&
      troubles.failed > 0 &&
      `${counted(troubles.failed, 'solve')} gave no answer that passed the check, and so no cut. Bring the model's numbers nearer to each other.`,
    measure.meaning === 'total' &&
      weightOfMean(measure.risk) === 0 &&
      'With all weight on the CVaR, later decisions outside the tail need not be the cheapest, so the mean and the value at risk may be worse than they could be. Leave the mean a little weight.',
    ...thinTailWarnings(measure.risk, policy.tails ? (policy.simulations ?? 0) : 0),
    provenInterval?.every(Number.isFinite) === false &&
      Number.isFinite(provenBound) &&
      `${cause}, so the optimum is bounded from one side only.`,
  ].filter((warning) => warning !== false && warning !== undefined);
}

export async function concluded(
  input: Multistage,
  passes: Passes,
  training: Training,
  ending: PolicyStatus,
  settings: Settings & { random: () => number },
): Promise<Policy> {
  const { problem, provenOn } = input;
  const wanted = settings.goal.margin ?? NO_LOSS;
  const { risk, meaning } = passes.measure;
  const totals =
    ending === 'infeasible' || ending === 'unbounded' ? undefined : await complete(passes, training, settings);
  const status = await finalStatus(passes, training, ending, wanted);
  const hasPolicy = status !== 'infeasible' && status !== 'unbounded';
  const inUsersSense = (cost: number): number => problem.sign * cost + 0;
  const intervalOf = (low: number, high: number): [number, number] =>
    problem.sign > 0 ? [low, high] : [inUsersSense(high), inUsersSense(low)];
  const { exact, estimate, history } = training;
  const bound =
    status === 'infeasible' ? Infinity : Math.min(training.bound, exact?.cost ?? Infinity, training.innerBound);
  const { cost = NaN, margin = 0 } = (exact ?? estimate ?? {}) as Partial<Estimate>;
  const figures = {
    status,
    sense: problem.sign > 0 ? ('minimize' as const) : ('maximize' as const),
    ...(risk && { risk }),
    ...(meaning && { riskOf: meaning }),
    ...(hasPolicy && { firstStage: firstStageOf(passes) }),
    provenBound: inUsersSense(bound),
    provenOn,
    ...(hasPolicy && !Number.isNaN(cost) && { realisedValue: inUsersSense(cost) }),
    ...(hasPolicy && Number.isFinite(cost) && { confidenceInterval: intervalOf(cost - margin, cost + margin) }),
    ...(hasPolicy && exact && { provenLoss: lossOf(exact, bound), provenGap: gapOf(exact, bound) }),
    ...(hasPolicy && !exact && estimate && { simulations: estimate.paths }),
    ...(hasPolicy && risk && totals?.drawn && { simulations: totals.values.length }),
    ...(hasPolicy && totals && riskFigures(risk, problem.sign, totals.weights, totals.values.map(inUsersSense))),
    ...(hasPolicy &&
      settings.goal.prove && {
        provenInterval: intervalOf(bound, Math.min(exact?.cost ?? Infinity, training.innerBound)),
      }),
    iterations: history.length,
    history,
    states: stateNames(problem),
    cuts: storedCuts(problem, passes.team.cuts),
    visited: passes.visited.lists,
    fingerprint: fingerprintOf(problem),
  };
  const policy = { ...figures, warnings: warningsOn(passes, figures) };
  return { ...policy, verdict: verdictOn(policy, wanted) };
}
