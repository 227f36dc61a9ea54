// What `fantree solve` prints.

import { grouped } from '../core/errors.js';
import { decisionFigures, proofFigures } from '../frontend/decision.js';
import { linesOf } from '../frontend/figures.js';
import { figure } from '../frontend/summary.js';
import type { Outcome } from '../workflow/outcome.js';

/** From so many decisions on, those that are 0 are only counted. */
const MANY_DECISIONS = 30;

export function describeDecision(firstStage: Record<string, number>): string[] {
  const all = Object.entries(firstStage);
  const shown = all.length < MANY_DECISIONS ? all : all.filter(([, value]) => value !== 0);
  const width = shown.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return [
    'First stage:',
    ...shown.map(([name, value]) => `  ${name.padEnd(width)}  ${figure(value)}`),
    ...(shown.length < all.length ? [`  and ${grouped(all.length - shown.length)} at 0`] : []),
  ];
}

export function describeOutcome(outcome: Outcome): string[] {
  const { status, value, firstStage, provenBound } = outcome;
  const isLimited =
    outcome.statusOf !== 'problem' && (status === 'unbounded' || outcome.realisedStatus === 'infeasible');
  const scope = outcome.statusOf === 'sample' ? 'the sample' : 'the smaller problem';
  const heading = [`Status: ${status}${isLimited ? ` (on ${scope} only)` : ''}`];
  if (value === null || !firstStage) {
    return [...heading, ...(provenBound === null ? [] : linesOf(proofFigures(outcome)))];
  }
  return [...heading, ...linesOf(decisionFigures(outcome)), ...describeDecision(firstStage)];
}
