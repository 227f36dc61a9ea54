// Decisions that have been tried on all scenarios: their form, and its checks.
import { counted, isList, show } from '../core/errors.js';
import { choice, invalidOption } from '../core/options.js';
import { readRisk, type RiskMeasure } from '../core/risk-option.js';
import { measuredCost } from '../core/risk.js';
import { invalidData } from '../core/scenario-set.js';

/** What one decision costs in each scenario. */
export interface Pricing {
  /** Each scenario's whole cost, or gain, with the decision's own part. An infinite one means infeasible. */
  costs: ArrayLike<number>;
  /** For each scenario, the slope of that cost in each number of the decision: a list of lists, or those in one row. */
  gradients?: ArrayLike<number> | readonly ArrayLike<number>[];
}

/** A decision, and what it costs in each scenario. */
export interface Trial extends Pricing {
  /** The decision, as numbers. */
  decision: ArrayLike<number>;
}

/** A trial with arrays of its own. The gradients of infeasible scenarios are 0. */
export interface CheckedTrial extends Trial {
  decision: Float64Array;
  costs: Float64Array;
  /** Scenario, then variable. */
  gradients?: Float64Array;
  /** By how much each infeasible scenario misses its constraints, where that is known. */
  shortfalls?: Float64Array;
}

export const SENSES = ['minimize', 'maximize'] as const;
export type Sense = (typeof SENSES)[number];

/** What makes one decision better than another. */
export interface Objective {
  sense: Sense;
  risk?: RiskMeasure;
}

export function readObjective({ sense, risk }: { sense?: unknown; risk?: unknown }): Objective {
  return { sense: choice('sense', sense, SENSES), risk: readRisk(risk) };
}

export function signOfSense(sense: Sense): number {
  return sense === 'maximize' ? -1 : 1;
}

export function readTrials(given: unknown, scenarios: number): CheckedTrial[] {
  if (!Array.isArray(given)) throw invalidOption('trials', 'a list of { decision, costs, gradients }', given);
  const trials: CheckedTrial[] = [];
  for (const [index, trial] of given.entries()) {
    const name = `trial ${index}`;
    checkFields(trial, '{ decision, costs, gradients }', name);
    const decision = readDecision(trial.decision, name, trials[0]?.decision.length);
    trials.push(readPricing(trial, decision, scenarios, name));
  }
  return trials;
}

/** Other fields are the user's own. But one that misspells `gradients` would leave them out unnoticed. */
export function checkFields(given: unknown, expected: string, name: string): void {
  if (typeof given !== 'object' || given === null || isList(given)) {
    throw invalidData(`Expected ${expected} as ${name}; got ${show(given)}.`);
  }
  const misspelt = Object.keys(given).find((field) => /^grad/i.test(field) && field !== 'gradients');
  if (misspelt !== undefined) throw invalidData(`There is a field ${show(misspelt)} in ${name}. Expected ${expected}.`);
}

/** `length` is that of the earlier decisions. */
export function readDecision(given: unknown, name: string, length?: number): Float64Array {
  if (!isList(given) || given.length === 0) {
    throw invalidData(`The decision of ${name} must be a list of at least one number; got ${show(given)}.`);
  }
  if (length !== undefined && given.length !== length) {
    throw invalidData(`The decision of ${name} has ${counted(given.length, 'number')}, but the first has ${length}.`);
  }
  return Float64Array.from(given, (value, variable) => {
    if (Number.isFinite(value)) return value as number;
    throw invalidData(`Entry ${variable} of the decision of ${name} is ${show(value)}. It must be a finite number.`);
  });
}

export function readPricing(given: Pricing, decision: Float64Array, scenarios: number, name: string): CheckedTrial {
  if (!isList(given.costs) || given.costs.length !== scenarios) {
    throw invalidData(
      `The costs of ${name} must be a list of ${scenarios}, one per scenario; got ${show(given.costs)}.`,
    );
  }
  const costs = Float64Array.from(given.costs, (cost, scenario) => {
    if (typeof cost === 'number' && !Number.isNaN(cost)) return cost;
    throw invalidData(
      `The cost of scenario ${scenario} in ${name} is ${show(cost)}. It must be a number, and infinite where the decision is infeasible.`,
    );
  });
  if (given.gradients === undefined || given.gradients === null) return { decision, costs };
  return { decision, costs, gradients: readGradients(given.gradients, costs, decision.length, name) };
}

function readGradients(given: unknown, costs: Float64Array, variables: number, name: string): Float64Array {
  const scenarios = costs.length;
  const nested = Array.isArray(given) && given.length === scenarios && (variables > 1 || given.some(isList));
  if (!nested && !(isList(given) && given.length === scenarios * variables)) {
    throw invalidData(
      `The gradients of ${name} must be ${counted(scenarios, 'list')} of ${counted(variables, 'number')}, one per scenario, or those in one row; got ${show(given)}.`,
    );
  }
  const gradients = new Float64Array(scenarios * variables);
  for (let scenario = 0; scenario < scenarios; scenario++) {
    if (!Number.isFinite(costs[scenario])) continue;
    const row: unknown = nested ? given[scenario] : given;
    if (!isList(row) || (nested && row.length !== variables)) {
      throw invalidData(
        `The gradient of scenario ${scenario} in ${name} must be a list of ${variables}, like the decision; got ${show(row)}.`,
      );
    }
    for (let variable = 0; variable < variables; variable++) {
      const slope = row[nested ? variable : scenario * variables + variable];
      if (!Number.isFinite(slope)) {
        throw invalidData(
          `Entry ${variable} of the gradient of scenario ${scenario} in ${name} is ${show(slope)}. It must be a finite number.`,
        );
      }
      gradients[scenario * variables + variable] = slope as number;
    }
  }
  return gradients;
}

/** How a decision does on all scenarios. */
export interface Score {
  /** The expected cost over the feasible scenarios, or its risk measure. A gain counts as a negative cost. */
  cost: number;
  infeasibleCount: number;
  infeasibleProbability: number;
}

export function scoreOf(
  { costs }: Pick<CheckedTrial, 'costs'>,
  probabilities: Float64Array,
  { sense, risk }: Objective,
): Score {
  const feasible = probabilities.map((probability, scenario) => (Number.isFinite(costs[scenario]) ? probability : 0));
  const signed = costs.map((cost) => signOfSense(sense) * cost);
  const score = { cost: measuredCost(risk, feasible, signed), infeasibleCount: 0, infeasibleProbability: 0 };
  costs.forEach((cost, scenario) => {
    if (Number.isFinite(cost)) return;
    score.infeasibleCount++;
    score.infeasibleProbability += probabilities[scenario];
  });
  return score;
}

/** Costs that agree to this share are equal, so that rounding does not choose between two rounds. */
const SAME_COST = 1e-12;

/** A decision that is infeasible less often is better, and then the one that costs less. */
export function isBetter(own: Score, other: Score): boolean {
  const fewer = other.infeasibleProbability - own.infeasibleProbability || other.infeasibleCount - own.infeasibleCount;
  return fewer === 0 ? own.cost < other.cost - SAME_COST * Math.abs(other.cost) : fewer > 0;
}

/** The index of the first of the best scores. */
export function bestOf(scores: Score[]): number {
  return scores.reduce((best, score, index) => (isBetter(score, scores[best]) ? index : best), 0);
}
