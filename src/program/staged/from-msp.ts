// A problem in MSPFormat as a staged one. Each stage is a template, and its expressions give the nodes' numbers.
import { show } from '../../core/errors.js';
import { invalidFile } from '../../io/options.js';
import { evaluate, type Expression, type MspConstraint, type MspProblem, type MspVariable } from '../../msp/types.js';
import { unlimitedFrom } from '../../smps/limits.js';
import { signOf } from '../model.js';
import { programsWith } from './collector.js';
import { lowerBoundOf, NodeDraft, StateList, upperBoundOf } from './draft.js';
import { graphOfMoves } from './graph.js';
import { columnOf, layoutOf, type StagedProblem, type Template, type ValueWriter } from './problem.js';

/** One number of a template, from a node's values. */
type Formula = (values: ArrayLike<number>) => number;

function isFixed(...expressions: Expression[]): boolean {
  return expressions.every((expression) => typeof expression === 'number');
}

function variableFormulas(
  { cost, min, max, integer, isBinary }: MspVariable,
  sign: number,
): Record<'cost' | 'min' | 'max', Formula> {
  return {
    cost: (values) => sign * evaluate(cost, values),
    min: (values) => lowerBoundOf(Math.max(unlimitedFrom(evaluate(min, values)), isBinary ? 0 : -Infinity), integer),
    max: (values) => upperBoundOf(Math.min(unlimitedFrom(evaluate(max, values)), isBinary ? 1 : Infinity), integer),
  };
}

function rowFormulas({ type, rhs }: MspConstraint): Record<'rowMin' | 'rowMax', Formula> {
  const side: Formula = (values) => unlimitedFrom(evaluate(rhs, values));
  return {
    rowMin: type === 'LEQ' ? (): number => -Infinity : side,
    rowMax: type === 'GEQ' ? (): number => Infinity : side,
  };
}

/** A stage's template, and the formula for each of its random places. */
function stageOf(
  { msp, sense, componentLabels }: MspProblem,
  period: number,
  states: StateList,
): { template: Template; formulas: Formula[] } {
  const variables = msp.variables.filter(({ stage }) => stage === period);
  const constraints = msp.constraints.filter(({ stage }) => stage === period);
  const at = layoutOf(variables.length, constraints.length);
  const draft = new NodeDraft(period);
  const random = new Map<number, Formula>();
  const zeros = new Float64Array(componentLabels.length);
  variables.forEach((variable, column) => {
    const own = variableFormulas(variable, signOf(sense));
    draft.addVariable(variable.name, own.cost(zeros), own.min(zeros), own.max(zeros), variable.integer);
    for (const kind of ['cost', 'min', 'max'] as const) {
      if (!isFixed(variable[kind])) random.set(at[kind] + column, own[kind]);
    }
  });
  constraints.forEach((constraint, row) => {
    for (const { name, stage, coefficient } of constraint.terms) {
      if (!isFixed(coefficient)) {
        random.set(at.coefficient + draft.column.length, (values) => evaluate(coefficient, values));
      }
      draft.addTerm(
        stage === period ? columnOf(draft, name)! : states.columnFor(period, name, period - stage),
        evaluate(coefficient, zeros),
      );
    }
    const own = rowFormulas(constraint);
    draft.addRow(own.rowMin(zeros), own.rowMax(zeros), constraint.name);
    if (!isFixed(constraint.rhs)) random.set(at.rowMin + row, own.rowMin).set(at.rowMax + row, own.rowMax);
  });
  return { template: draft.template([...random.keys()]), formulas: [...random.values()] };
}

export function stageMsp(given: MspProblem): { problem: StagedProblem; writeValues: ValueWriter } {
  const {
    periods,
    sense,
    componentLabels: { length: dimension },
  } = given;
  const { stage, values, transitions, labels } = given.msp.nodes;
  const states = new StateList(periods);
  const stages = Array.from({ length: periods }, (_, period) => stageOf(given, period, states));
  const writeValues: ValueWriter = (period, own, target, first) =>
    stages[period].formulas.forEach((formula, entry) => (target[first + entry] = formula(own)));
  const programs = programsWith(
    stages.map(({ template }) => template),
    stage,
  );
  stage.forEach((period, node) => {
    const first = programs.valueStart[node];
    writeValues(period, values.subarray(node * dimension, (node + 1) * dimension), programs.values, first);
    if (!programs.values.subarray(first, programs.valueStart[node + 1]).some(Number.isNaN)) return;
    throw invalidFile(
      `At node ${show(labels[node])}, an expression of stage ${period} has no value, as with infinity times 0.`,
    );
  });
  const graph = graphOfMoves({ periods, period: stage, transitions });
  return { problem: { sign: signOf(sense), graph, states: states.states, ...programs }, writeValues };
}
