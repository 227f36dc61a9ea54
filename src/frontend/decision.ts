// The figures of a decision, with the one to trust first.

import { counted, grouped } from '../core/errors.js';
import { atMost, roundedUp } from '../core/shares.js';
import { listed } from '../io/options.js';
import type { Outcome, ProofFields } from '../workflow/outcome.js';
import type { Figure } from './figures.js';
import { informationFigures, measureSentence, tailFigures } from './risk.js';
import { figure, percentage } from './summary.js';

/** A promise that is off by more than this share is called so. */
const NOTABLE = 0.005;
/** A proven loss above this is worth narrowing. */
export const LARGE_LOSS = 0.01;

function realisedFigure(outcome: Partial<Outcome>): Figure {
  const { realisedStatus, realisedValue, confidenceInterval, infeasibleScenarios = [], pricedScenarios = 0 } = outcome;
  const name = 'Realised value';
  const scenarios = counted(pricedScenarios, 'scenario');
  if (realisedStatus === 'infeasible') {
    const meaning = `The decision is infeasible in ${grouped(infeasibleScenarios.length)} of ${scenarios}, with probability ${figure(outcome.infeasibleProbability!, 3)}: ${listed(infeasibleScenarios, 10)}.`;
    return { name, value: 'none', meaning };
  }
  if (realisedStatus === 'unbounded') {
    return { name, value: 'unbounded', meaning: 'With this decision, some scenario has no limit on its gain.' };
  }
  if (typeof realisedValue !== 'number') {
    return { name, value: 'unknown', meaning: 'The time ran out before every scenario had a solution.' };
  }
  const interval = confidenceInterval
    ? ` (95% confidence interval ${confidenceInterval.map((end) => figure(end)).join(' to ')})`
    : '';
  const where = outcome.pricedOn === 'sample' ? `a sample of ${scenarios}` : `all ${scenarios}`;
  const trust =
    outcome.pricedOn === 'sample' ? 'This is an estimate, and the figure to trust.' : 'This is the figure to trust.';
  const verdict = realisedStatus === 'time-limit' ? 'It may be better, since the time ran out.' : trust;
  return {
    name,
    value: figure(realisedValue) + interval,
    meaning: `What the decision comes to on ${where}.${measureSentence(outcome)} ${verdict}`,
  };
}

/** As a share of the optimum where that cannot be 0, and in the model's money. */
export function lossFigure(share: number | null | undefined, money: number, meaning: string): Figure {
  const name = 'Proven loss';
  if (typeof share !== 'number') {
    return {
      name,
      value: `at most ${roundedUp(money)}`,
      meaning: `${meaning}, in the model's money. It is no share, since the optimum may be 0.`,
    };
  }
  return {
    name,
    value: `at most ${atMost(share)}`,
    meaning: `${meaning}, which is ${roundedUp(money)} in the model's money.`,
  };
}

export function proofFigures({
  provenBound,
  provenLoss,
  provenGap,
  provenOn,
  sampleValue,
}: Partial<ProofFields>): Figure[] {
  if (provenBound === undefined) return [];
  if (provenBound === null) {
    return [
      { name: 'Proven bound', value: 'none', meaning: 'The decisions priced so far put no limit on the optimum.' },
    ];
  }
  const onSample = provenOn === 'sample';
  const meaning = `No decision does better than this on ${onSample ? 'the sample' : 'all scenarios'}.`;
  const bound = { name: 'Proven bound', value: figure(provenBound), meaning };
  if (typeof provenGap !== 'number') return [bound];
  let verdict =
    (provenLoss ?? Infinity) > LARGE_LOSS ? 'The true loss is often far less.' : 'So little is left to gain.';
  if (onSample) {
    verdict = `It comes to ${figure(sampleValue!)} there. That proves nothing about the problem that the sample was drawn from.`;
  }
  const against = `The most that the decision loses against the best one${onSample ? ' on the sample' : ''}`;
  const loss = lossFigure(provenLoss, provenGap, against);
  return [{ ...loss, meaning: `${loss.meaning} ${verdict}` }, bound];
}

function sampleFigures({ gapInterval, optimumInterval, realisedValue }: Partial<Outcome>): Figure[] {
  if (!gapInterval || !optimumInterval) return [];
  const [, gap] = gapInterval;
  if (gap === Infinity) {
    const meaning = 'The decision is infeasible in some outcome, or a fresh sample gave no value or no bound.';
    return [{ name: 'True gap', value: 'unknown', meaning }];
  }
  const share = realisedValue ? `, or ${atMost(gap / Math.abs(realisedValue))} of the realised value` : '';
  return [
    {
      name: 'True gap',
      value: `at most ${figure(gap)}${share}`,
      meaning:
        'What the decision loses on the problem itself, with 95% confidence, if it is feasible in the scenarios that were not drawn.',
    },
    {
      name: 'True optimum',
      value: optimumInterval.map((end) => figure(end)).join(' to '),
      meaning: 'Where the best value of the problem itself lies, with 95% confidence.',
    },
  ];
}

/** The value of the problem that was solved. Beside a realised value it is only a promise, and says nothing if equal. */
function solvedFigures({
  status,
  value,
  gap,
  realisedStatus,
  realisedValue,
  solvedScenarios = 0,
  provenOn,
  round,
  tails,
}: Partial<Outcome>): Figure[] {
  if (typeof value !== 'number') return [];
  const scenarios = counted(solvedScenarios, 'scenario');
  const known = Number.isFinite(gap) ? percentage(gap!) : 'unknown';
  const shown = figure(value) + (status === 'time-limit' && gap !== undefined ? ` (gap ${known})` : '');
  if (!realisedStatus) {
    const meaning = status === 'time-limit' ? 'The best that was found in time' : 'The best possible value';
    return [
      {
        name: 'Value',
        value: shown,
        meaning: `${meaning} on ${scenarios}.${measureSentence({ tails })} Nothing was left out.`,
      },
    ];
  }
  if (provenOn && round === undefined) return [];
  const off = typeof realisedValue === 'number' ? Math.abs(value / realisedValue - 1) : NaN;
  let verdict = 'Do not plan with it.';
  if (off <= NOTABLE) verdict = 'Here it is close to the realised value.';
  else if (Number.isFinite(off)) verdict = `It is off by ${figure(100 * off, 2)}%, so do not plan with it.`;
  return [
    {
      name: 'Promised value',
      value: shown,
      meaning: `What the decision comes to on the ${scenarios} that chose it. ${verdict}`,
    },
  ];
}

export function decisionFigures(outcome: Partial<Outcome>): Figure[] {
  return [
    ...(outcome.realisedStatus ? [realisedFigure(outcome)] : []),
    ...proofFigures(outcome),
    ...sampleFigures(outcome),
    ...solvedFigures(outcome),
    ...tailFigures(outcome, outcome.pricedOn === 'sample' ? 'the fresh sample' : 'all scenarios'),
    ...informationFigures(outcome),
  ];
}
