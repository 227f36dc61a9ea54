// A policy's status in a sentence. What is proven is kept apart from what only holds with confidence.
import { atMost, roundedUp } from '../../core/shares.js';
import type { Margin } from '../limits.js';
import type { Policy } from './types.js';

export const PROVEN_ON: Record<Policy['provenOn'], string> = {
  lattice: 'the lattice',
  tree: 'the tree',
  all: 'all scenarios',
  sample: 'the sample',
};

const LIMITS = {
  'time-limit': 'The time ran out.',
  'iteration-limit': 'The last iteration has run.',
  stalled: 'The bound has stopped moving.',
  unproven: 'The cuts can move the bound no further.',
};

export function verdictOn(
  { status, provenOn, provenLoss, provenGap, provenBound, realisedValue, riskOf }: Omit<Policy, 'verdict'>,
  { share, money }: Margin,
): string {
  const where = PROVEN_ON[provenOn];
  if (status === 'infeasible') return `The problem is infeasible on ${where}: no policy meets all its constraints.`;
  if (status === 'unbounded') return `The problem is unbounded on ${where}: its value has no limit.`;
  if (status === 'converged') {
    const most =
      money > share * Math.abs(provenBound) || (money > 0 && provenBound * realisedValue! <= 0)
        ? String(money)
        : atMost(share);
    return `With 95% confidence, the policy loses at most ${most} on ${where}. That rests on drawn paths, and is not proven.`;
  }
  let known = `The bound is proven on ${where}, but not how close the policy comes to it.`;
  if (riskOf === 'nested') {
    known = `The bound on the nested measure is proven on ${where}. Drawn paths cannot show how close the policy comes to it.`;
  }
  if (!Number.isFinite(provenBound)) known = 'No bound is known yet.';
  else if (realisedValue === Infinity || realisedValue === -Infinity) {
    known = `The bound is proven on ${where}, but the policy fails on some paths.`;
  } else if (Number.isFinite(provenLoss)) {
    known = `The policy is proven to lose at most ${atMost(provenLoss!)} on ${where}.`;
  } else if (Number.isFinite(provenGap)) {
    known = `The policy is proven to lose at most ${roundedUp(provenGap!)} on ${where}, where the optimum may be 0.`;
  }
  return status === 'optimal' ? known : `${LIMITS[status]} ${known}`;
}
