// What `fantree solve` prints.
import { counted, grouped } from '../core/errors.js';
import { figure, percentage } from '../frontend/summary.js';
import { listed } from '../io/options.js';
import type { Evaluation } from '../program/evaluate.js';
import type { Solution } from '../program/solve.js';

/** From so many decisions on, those that are 0 are only counted. */
const MANY_DECISIONS = 30;

/** The object of `--json`. The fields from `distance` on come with a size, those from `realisedStatus` on with pricing. */
export interface Outcome {
  status: Solution['status'];
  value: number | null;
  gap?: number;
  firstStage: Record<string, number> | null;
  scenarioCount: number;
  solvedScenarios: number;
  notes: string[];
  warnings: string[];
  distance?: number;
  relativeDistance?: number;
  /** The one of several rounds that found the decision. Only the first has a distance. */
  round?: number;
  realisedStatus?: Evaluation['status'];
  realisedValue?: number | null;
  pricedScenarios?: number;
  infeasibleProbability?: number;
  infeasibleScenarios?: string[];
  confidenceInterval?: [number, number];
}

function describeRealised({
  realisedStatus,
  realisedValue,
  confidenceInterval,
  infeasibleScenarios = [],
  ...outcome
}: Outcome): string[] {
  if (!realisedStatus) return [];
  if (realisedStatus === 'infeasible') {
    return [
      `Realised value: none. The decision is infeasible in ${grouped(infeasibleScenarios.length)} of ${counted(outcome.pricedScenarios!, 'scenario')}, with probability ${figure(outcome.infeasibleProbability!)}: ${listed(infeasibleScenarios, 10)}.`,
    ];
  }
  if (realisedStatus === 'unbounded') return ['Realised value: unbounded'];
  if (typeof realisedValue !== 'number') return ['Realised value: unknown, since the time ran out'];
  const interval = confidenceInterval
    ? ` (95% confidence interval ${confidenceInterval.map((end) => figure(end)).join(' to ')})`
    : '';
  const caveat = realisedStatus === 'time-limit' ? ', or better: the time ran out' : '';
  return [`Realised value: ${figure(realisedValue, 12)}${interval}${caveat}`];
}

function describeDecision(firstStage: Record<string, number>): string[] {
  const all = Object.entries(firstStage);
  const shown = all.length < MANY_DECISIONS ? all : all.filter(([, value]) => value !== 0);
  const width = shown.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return [
    'First stage:',
    ...shown.map(([name, value]) => `  ${name.padEnd(width)}  ${figure(value, 12)}`),
    ...(shown.length < all.length ? [`  and ${grouped(all.length - shown.length)} at 0`] : []),
  ];
}

export function describeOutcome(outcome: Outcome): string[] {
  const { status, value, gap, firstStage } = outcome;
  if (value === null || !firstStage) return [`Status: ${status}`];
  const open = status === 'time-limit' ? ` (gap ${Number.isFinite(gap) ? percentage(gap!) : 'unknown'})` : '';
  return [
    `Status: ${status}`,
    `Value: ${figure(value, 12)}${open}`,
    ...describeRealised(outcome),
    ...describeDecision(firstStage),
  ];
}
