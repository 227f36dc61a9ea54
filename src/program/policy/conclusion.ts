// What is known of a policy when its training has ended.
import { counted, FantreeError } from '../../core/errors.js';
import { gapOf, isWithin, LARGEST_OVERSHOOT, lossOf, type Margin } from '../limits.js';
import { keyOf } from '../nodes/anchors.js';
import { sameItems } from '../staged/draft.js';
import { BEGINNING, successorsOf } from '../staged/graph.js';
import { byName, NO_STATE, programAt, templateAt } from '../staged/problem.js';
import { estimateOf, simulateCosts, type Estimate } from './estimate.js';
import type { Multistage } from './inputs.js';
import type { Passes } from './passes.js';
import { ESTIMATE_SHARE, type Settings } from './settings.js';
import { fingerprintOf, stateNames, storedCuts } from './stored.js';
import { NO_LOSS, type Training } from './training.js';
import type { Policy, PolicyStatus } from './types.js';
import { verdictOn } from './verdict.js';
import { verdictOfWhole } from './whole-verdict.js';

/** The final estimate draws its paths in parts of at most this many, so that it can stop at the time limit. */
const PATHS_AT_ONCE = 500;
/** Completes what is known of the final policy: its cost, and with `prove` the bound from above. */
async function measure(
  passes: Passes,
  training: Training,
  settings: Settings & { random: () => number },
): Promise<void> {
  const { limits, goal, simulations, wantsSimulations, random } = settings;
  if (training.isSweepable && (simulations > 0 || goal.prove)) await training.sweepAsRun();
  if (!training.exact && (wantsSimulations || !training.estimate)) {
    const costs: number[] = [];
    const endsAt = goal.prove ? Date.now() + 1000 * limits.seconds * ESTIMATE_SHARE : Infinity;
    while (costs.length < simulations && Date.now() < endsAt) {
      const count = Math.min(simulations - costs.length, Math.max(costs.length, 20), PATHS_AT_ONCE);
      const part = await simulateCosts(passes, count, random);
      if (limits.seconds === 0) break;
      costs.push(...part);
    }
    const estimate = costs.length > 0 ? estimateOf(costs) : undefined;
    const isNarrower =
      estimate && !(Number.isFinite(estimate.cost) && training.estimate && training.estimate.margin < estimate.margin);
    if (isNarrower) training.estimate = estimate;
  }
  if (goal.prove && !Number.isFinite(training.exact?.cost)) await training.boundFromAbove();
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

function firstStageOf({ problem, team, limits }: Passes): Record<string, number> | undefined {
  // Even after the time limit, a user needs today's decision.
  const task = { ...limits.task('exact', false), seconds: Math.max(limits.seconds, 1) };
  const { decisions } = team.anchors.decide(0, programAt(problem, 0), NO_STATE, NO_STATE, task).solution;
  return decisions && byName(templateAt(problem, 0).names, decisions);
}

function warningsOn(
  { problem, graph, team, troubles }: Passes,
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
  if (ending !== 'infeasible' && ending !== 'unbounded') await measure(passes, training, settings);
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
    ...(hasPolicy && { firstStage: firstStageOf(passes) }),
    provenBound: inUsersSense(bound),
    provenOn,
    ...(hasPolicy && !Number.isNaN(cost) && { realisedValue: inUsersSense(cost) }),
    ...(hasPolicy && Number.isFinite(cost) && { confidenceInterval: intervalOf(cost - margin, cost + margin) }),
    ...(hasPolicy && exact && { provenLoss: lossOf(exact, bound), provenGap: gapOf(exact, bound) }),
    ...(hasPolicy && !exact && estimate && { simulations: estimate.paths }),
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
