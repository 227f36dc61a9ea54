// What a result with `risk` says of a decision's costs or gains.
import { expectedCost } from './expectation.js';
import type { RiskMeasure } from './risk-option.js';
import { RankedCosts } from './risk.js';

/** The figures of one level. For gains, the worst are the lowest. */
export interface TailFigures {
  /** As in `risk`. */
  level: number;
  /** Its share of the objective. */
  weight: number;
  /** The cost that is passed with a probability of at most 1 − level, or the gain that is missed as seldom. */
  valueAtRisk: number;
  /** The mean of the worst 1 − level of the costs or gains. */
  cvar: number;
}

/** A decision's total cost or gain in each scenario. */
export interface CostDistribution {
  /** Whether the values are costs or gains. */
  sense: 'minimize' | 'maximize';
  /** One for each scenario or path. */
  values: Float64Array;
  /** Aligned with `values`. */
  probabilities: Float64Array;
}

/** With `risk`, a result has these fields wherever its decision has a finite value. */
export interface RiskFigures {
  /** With `risk`: the expected cost or gain. */
  mean: number;
  /** With `risk`: the value at risk at its first level. */
  valueAtRisk: number;
  /** With `risk`: the conditional value at risk at its first level. */
  cvar: number;
  /** With `risk`: the same for each level. */
  tails: TailFigures[];
  /** With `risk`: what the figures come from, and what `plotCosts` draws. */
  distribution: CostDistribution;
}

/** `sign` is −1 for gains. Undefined without a measure, or if some scenario has no value or is infeasible. */
export function riskFigures(
  risk: RiskMeasure | undefined,
  sign: number,
  probabilities: Float64Array,
  values: Float64Array,
): RiskFigures | undefined {
  if (!risk) return undefined;
  const costs = values.map((value) => sign * value);
  if (costs.length === 0 || !costs.every((cost) => cost < Infinity)) return undefined;
  const ranked = new RankedCosts(probabilities, costs);
  const tails = risk.map(({ level, weight }) => ({
    level,
    weight,
    valueAtRisk: sign * ranked.tailAt(level).valueAtRisk + 0,
    cvar: sign * ranked.cvarAt(level) + 0,
  }));
  const sense = sign > 0 ? 'minimize' : 'maximize';
  return {
    mean: expectedCost(probabilities, values),
    valueAtRisk: tails[0].valueAtRisk,
    cvar: tails[0].cvar,
    tails,
    distribution: { sense, values: values.slice(), probabilities: probabilities.slice() },
  };
}

/** The figures without the costs that they come from, as the command prints them. */
export type RiskSummary = Omit<RiskFigures, 'distribution'>;

export function riskSummaryIn(result: Partial<RiskFigures> | undefined): RiskSummary | undefined {
  if (!result?.tails) return undefined;
  const { mean, valueAtRisk, cvar, tails } = result as RiskFigures;
  return { mean, valueAtRisk, cvar, tails };
}

/** Those of a result, if it has them. */
export function riskFiguresIn(result: Partial<RiskFigures> | undefined): RiskFigures | undefined {
  const summary = riskSummaryIn(result);
  return summary && { ...summary, distribution: result!.distribution! };
}
