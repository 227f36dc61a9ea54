// The figures of a decision's risk, and of what information is worth.
import type { RiskSummary } from '../core/risk-figures.js';
import { averseTerms, isAverse, weightOfMean } from '../core/risk-option.js';
import type { Figure } from './figures.js';
import type { Outcome } from '../workflow/outcome.js';
import { figure } from './summary.js';

/** `where` names the scenarios or paths that the figures are of. */
export function tailFigures({ mean, tails }: Partial<RiskSummary>, where: string): Figure[] {
  if (!tails) return [];
  return [
    { name: 'Mean', value: figure(mean!), meaning: `The expected total on ${where}, without any weight on the tail.` },
    ...tails.flatMap(({ level, valueAtRisk, cvar }): Figure[] => {
      const worst = `the worst ${figure(100 * (1 - level))}%`;
      return [
        { name: `Value at risk at ${level}`, value: figure(valueAtRisk), meaning: `Where ${worst} begin.` },
        { name: `CVaR at ${level}`, value: figure(cvar), meaning: `The mean of ${worst}.` },
      ];
    }),
  ];
}

/** Says how the objective is made up, where it is not the mean. */
export function measureSentence({ tails = [] }: Partial<RiskSummary>): string {
  if (!isAverse(tails)) return '';
  const parts = [
    { weight: weightOfMean(tails), name: 'the mean' },
    ...averseTerms(tails).map(({ level, weight }) => ({ weight, name: `the CVaR at ${level}` })),
  ].filter(({ weight }) => weight > 0);
  const sum = parts.map(({ weight, name }) => (parts.length > 1 ? `${figure(weight)} × ${name}` : name));
  return ` It is ${sum.join(' + ')}.`;
}

export function informationFigures({
  perfectInformation,
  stochasticSolution,
  information,
}: Partial<Outcome>): Figure[] {
  if (!information) return [];
  const { value, waitAndSee, meanScenario } = information;
  const shown = (own: number | null | undefined): string => (typeof own === 'number' ? figure(own) : 'none');
  const against = `against an optimum of ${figure(value)}`;
  const alone = Number.isFinite(waitAndSee)
    ? `With each scenario known in advance the value would be ${figure(waitAndSee)}, ${against}.`
    : 'Some scenario alone has no optimum, or was not solved in time.';
  let onMean = 'The mean scenario gives no decision.';
  if (meanScenario.firstStage) {
    let fate = `comes to ${figure(meanScenario.realisedValue!)}, ${against}`;
    if (!Number.isFinite(meanScenario.realisedValue)) {
      fate =
        meanScenario.infeasibleScenarios!.length > 0 ? 'is infeasible in some scenarios' : 'was not priced in time';
    }
    onMean = `The mean scenario promises ${figure(meanScenario.value!)}, and its decision ${fate}.`;
  }
  return [
    { name: 'Value of perfect information', value: shown(perfectInformation), meaning: alone },
    { name: 'Value of the stochastic solution', value: shown(stochasticSolution), meaning: onMean },
  ];
}
