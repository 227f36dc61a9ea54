// Writes the CVaR of the total cost into a problem, whose mean cost is then the risk measure (Rockafellar and Uryasev, 2000).
//
// The root's cost is certain, and stays as it is. For each level α with weight w, the root also chooses a threshold for
// all later costs, and pays w for each unit of it. Every later node takes its own cost off the threshold, and passes on
// what is left. The last node pays w / (1 − α) for each unit by which that has fallen below 0. The later costs themselves
// count with the weight of the mean.
import { conflict } from '../../core/options.js';
import { averseTerms, isAverse, weightOfMean, type RiskMeasure } from '../../core/risk-option.js';
import { UniqueNames } from '../../smps/names.js';
import { collectPrograms } from './collector.js';
import { draftOf } from './draft.js';
import { programReader, templateAt, type StagedProblem } from './problem.js';

const THRESHOLD = 'cvar_threshold';
const EXCESS = 'cvar_excess';

/** Whether a variable may be one that a written problem has gained. */
export function isThresholdName(name: string): boolean {
  return new RegExp(`^${THRESHOLD}(_\\d+)?$`).test(name);
}

export function isExcessName(name: string): boolean {
  return new RegExp(`^${EXCESS}(_\\d+)?$`).test(name);
}

/**
 * The new variables of a node come after its own, the thresholds first. They are also the last components of the state.
 * With `passesOnAtEnd` the last period has such a state too, from which a path's cost can be read.
 */
export function withTotalRisk<Problem extends StagedProblem>(
  problem: Problem,
  risk: RiskMeasure | undefined,
  passesOnAtEnd = false,
): Problem {
  const { graph, states } = problem;
  if (!isAverse(risk) || graph.periods === 1) return problem;
  if (graph.discount) {
    throw conflict(
      'A cycle has no last period, and so no total cost for `risk`. trainPolicy takes the nested measure.',
    );
  }
  const terms = averseTerms(risk);
  const ofMean = weightOfMean(risk);
  const names = new UniqueNames(problem.templates.flatMap((template) => template.names));
  const thresholds = terms.map(() => names.take(THRESHOLD));
  const excesses = terms.map(() => names.take(EXCESS));
  const programOf = programReader(problem);

  const programs = collectPrograms(graph.period.length, (node) => {
    const template = templateAt(problem, node);
    const { period } = template;
    const own = programOf(node);
    const draft = draftOf(template, own, period === 0 ? 1 : ofMean);
    const firstThreshold = template.names.length;
    terms.forEach(({ weight }, term) => {
      draft.addVariable(thresholds[term], period === 0 ? weight : 0, -Infinity, Infinity, false);
      if (period === 0) return;
      own.columns.cost.forEach((cost, column) => cost !== 0 && draft.addTerm(column, cost));
      draft.addTerm(firstThreshold + term, 1);
      draft.addTerm(~(states[period - 1].length + term), -1);
      draft.addRow(0 - own.constant, 0 - own.constant);
    });
    if (period < graph.periods - 1) return draft;
    terms.forEach(({ level, weight }, term) => {
      draft.addVariable(excesses[term], weight / (1 - level), 0, Infinity, false);
      draft.addTerm(firstThreshold + term, 1);
      draft.addTerm(firstThreshold + terms.length + term, 1);
      draft.addRow(0, Infinity);
    });
    return draft;
  });
  const passed = thresholds.map((name) => ({ name, age: 0 }));
  const passes = (period: number): boolean => passesOnAtEnd || period < graph.periods - 1;
  return { ...problem, ...programs, states: states.map((own, period) => (passes(period) ? [...own, ...passed] : own)) };
}
