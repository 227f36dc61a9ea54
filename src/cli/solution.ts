// What `fantree solve` prints.
import { counted, grouped } from '../core/errors.js';
import { figure, percentage } from '../frontend/summary.js';
import { listed } from '../io/options.js';
import type { Evaluation, Proven, ProvenStatus } from '../program/results.js';

/** From so many decisions on, those that are 0 are only counted. */
const MANY_DECISIONS = 30;

/** JSON has no infinity, so a bound or a loss that is infinite is null. */
interface ProofFields {
  provenBound: number | null;
  provenLoss: number | null;
  provenOn: Proven['provenOn'];
  /** The decision's value on the sample that the proof is about. */
  sampleValue?: number | null;
}

/** The object of `--json`. The fields from `distance` on come with a size, those from `realisedStatus` on with pricing. */
export interface Outcome extends Partial<ProofFields> {
  status: ProvenStatus;
  value: number | null;
  gap?: number;
  firstStage: Record<string, number> | null;
  scenarioCount: number;
  solvedScenarios: number;
  notes: string[];
  warnings: string[];
  distance?: number;
  relativeDistance?: number;
  /** The one of several rounds that found the decision. */
  round?: number;
  realisedStatus?: Evaluation['status'];
  realisedValue?: number | null;
  pricedScenarios?: number;
  infeasibleProbability?: number;
  infeasibleScenarios?: string[];
  confidenceInterval?: [number, number];
  /** From the replications. */
  gapInterval?: [number, number];
  optimumInterval?: [number, number];
}

export function finiteOrNull(value: number | undefined): number | null {
  return Number.isFinite(value) ? value! : null;
}

export function proofFields({ provenBound, provenLoss, provenOn, realisedValue }: Proven): ProofFields {
  return {
    provenBound: finiteOrNull(provenBound),
    provenLoss: finiteOrNull(provenLoss),
    provenOn,
    ...(provenOn === 'sample' && { sampleValue: finiteOrNull(realisedValue) }),
  };
}

/** Two digits, rounded up, since it is said to be the most. */
function atMost(share: number): string {
  const unit = 10 ** (Math.floor(Math.log10(Math.max(share, 1e-9))) - 1);
  const percent = 100 * unit * Math.ceil(Math.max(share, 1e-9) / unit - 1e-9);
  return `${percent.toLocaleString('en-US', { maximumSignificantDigits: 2 })}%`;
}

export function describeProof({ provenBound, provenLoss, provenOn, sampleValue }: Partial<ProofFields>): string[] {
  if (provenBound === undefined) return [];
  if (provenBound === null) return ['Proven bound: none. The cuts so far give no finite one.'];
  const onSample = provenOn === 'sample';
  const bound = `Proven bound: ${figure(provenBound, 12)}. No decision does better on ${onSample ? 'the sample' : 'all scenarios'}.`;
  if (typeof provenLoss !== 'number') return [bound];
  const loss = `Proven loss: at most ${atMost(provenLoss)} against the optimum of`;
  if (!onSample) return [bound, `${loss} all scenarios.`];
  return [
    bound,
    `${loss} the sample, on which the decision comes to ${figure(sampleValue!, 12)}. That proves nothing about the problem that it was drawn from.`,
  ];
}

function describeGap({ gapInterval, optimumInterval, realisedValue }: Outcome): string[] {
  if (!gapInterval || !optimumInterval) return [];
  const [, gap] = gapInterval;
  if (gap === Infinity) return ['True gap: unknown, since a fresh sample gave no value or no bound.'];
  const share = realisedValue ? `, or ${atMost(gap / Math.abs(realisedValue))} of the realised value` : '';
  return [
    `True gap: at most ${figure(gap)}${share}, with 95% confidence.`,
    `True optimum: ${optimumInterval.map((end) => figure(end)).join(' to ')}, with 95% confidence.`,
  ];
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
  if (value === null || !firstStage) {
    return [`Status: ${status}`, ...(outcome.provenBound === null ? [] : describeProof(outcome))];
  }
  const open =
    status === 'time-limit' && gap !== undefined ? ` (gap ${Number.isFinite(gap) ? percentage(gap!) : 'unknown'})` : '';
  return [
    `Status: ${status}`,
    `Value: ${figure(value, 12)}${open}`,
    ...describeRealised(outcome),
    ...describeProof(outcome),
    ...describeGap(outcome),
    ...describeDecision(firstStage),
  ];
}
