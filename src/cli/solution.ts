// What `fantree solve` prints.

import { grouped } from '../core/errors.js';
import { decisionFigures, proofFigures, type Outcome } from '../frontend/decision.js';
import { linesOf } from '../frontend/figures.js';
import { figure } from '../frontend/summary.js';

/** From so many decisions on, those that are 0 are only counted. */
const MANY_DECISIONS = 30;

function describeDecision(firstStage: Record<string, number>): string[] {
  const all = Object.entries(firstStage);
  const shown = all.length < MANY_DECISIONS ? all : all.filter(([, value]) => value !== 0);
  const width = shown.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return [
    'First stage:',
    ...shown.map(([name, value]) => `  ${name.padEnd(width)}  ${figure(value)}`),
    ...(shown.length < all.length ? [`  and ${grouped(all.length - shown.length)} at 0`] : []),
  ];
}

export function describeOutcome(outcome: Outcome, isSample: boolean): string[] {
  const { status, value, firstStage, provenBound } = outcome;
  if (value === null || !firstStage) {
    return [`Status: ${status}`, ...(provenBound === null ? [] : linesOf(proofFigures(outcome)))];
  }
  return [`Status: ${status}`, ...linesOf(decisionFigures(outcome, isSample)), ...describeDecision(firstStage)];
}
