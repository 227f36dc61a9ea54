// A staged problem as MSPFormat. Each number that differs between the nodes of a period becomes a value of the lattice.
import { checkValueCount } from '../../core/limits.js';
import { invalidData } from '../../core/scenario-set.js';
import { ascending, lowerBound } from '../../core/sorting.js';
import type { Expression, MspConstraint, MspProblem } from '../../msp/types.js';
import { finite } from '../../smps/entries.js';
import { UniqueNames } from '../../smps/names.js';
import { successorsOf } from './graph.js';
import { periodOf, sidesOf } from './periods.js';
import { layoutOf, type StagedProblem } from './problem.js';

/** The lattice's values, as they are found. Numbers that are equal at all nodes of a period share one. */
class Components {
  count = 0;
  readonly columns: { firstNode: number; component: number; values: number[] }[] = [];
  private known = new Map<string, number>();
  private firstNode = 0;

  startPeriod(firstNode: number): void {
    this.known = new Map();
    this.firstNode = firstNode;
  }

  expressionFor(values: number[]): Expression {
    if (values.every((value) => value === values[0])) return values[0] + 0;
    const key = values.join();
    if (!this.known.has(key)) {
      this.columns.push({ firstNode: this.firstNode, component: this.known.size, values: values.map(finite) });
      this.known.set(key, this.known.size);
      this.count = Math.max(this.count, this.known.size);
    }
    return { component: this.known.get(key)! };
  }
}

function stageOf(problem: StagedProblem, nodes: Int32Array, components: Components): Omit<MspProblem['msp'], 'nodes'> {
  const { template, valuesAt } = periodOf(problem, nodes, 'MSPFormat');
  const { period: stage, names, rowNames, start, column } = template;
  const at = layoutOf(names.length, rowNames.length);
  const expression = (place: number, factor = 1): Expression =>
    components.expressionFor(valuesAt(place).map((value) => factor * value));
  const variables = names.map((name, own) => ({
    name,
    stage,
    cost: expression(at.cost + own, problem.sign),
    min: expression(at.min + own),
    max: expression(at.max + own),
    integer: template.integer[own] === 1,
    isBinary: false,
  }));
  // The format has no constant, and a constraint belongs to the stage of its latest variable. One fixed at 1 serves both.
  const one = {
    name: new UniqueNames(names).take('one'),
    stage,
    cost: expression(at.constant, problem.sign),
    min: 1,
    max: 1,
    integer: false,
    isBinary: false,
  };
  let needsOne = one.cost !== 0;
  const constraints = rowNames.flatMap((name, row) => {
    const terms = Array.from(column.subarray(start[row], start[row + 1]), (own, term) => {
      const state = own < 0 ? problem.states[stage - 1][~own] : { name: names[own], age: -1 };
      return {
        name: state.name,
        stage: stage - 1 - state.age,
        coefficient: expression(at.coefficient + start[row] + term),
      };
    });
    if (!terms.some((term) => term.stage === stage)) {
      terms.push({ name: one.name, stage, coefficient: 0 });
      needsOne = true;
    }
    return sidesOf(valuesAt(at.rowMin + row), valuesAt(at.rowMax + row)).map(([type, bounds]) => ({
      name,
      stage,
      type: `${type}${type === 'E' ? 'Q' : 'EQ'}` as MspConstraint['type'],
      terms,
      rhs: components.expressionFor(bounds),
    }));
  });
  return { variables: needsOne ? [...variables, one] : variables, constraints };
}

export function mspOf(problem: StagedProblem): MspProblem {
  const { graph } = problem;
  if (graph.discount) throw invalidData('MSPFormat cannot hold a cycle.');
  const nodes = ascending(graph.period.slice());
  const components = new Components();
  const stages = Array.from({ length: graph.periods }, (_, period) => {
    const first = lowerBound(graph.period, period);
    components.startPeriod(first);
    return stageOf(problem, nodes.subarray(first, lowerBound(graph.period, period + 1)), components);
  });
  const values = new Float64Array(nodes.length * components.count);
  for (const { firstNode, component, values: own } of components.columns) {
    own.forEach((value, at) => (values[(firstNode + at) * components.count + component] = value));
  }
  const successors = Array.from(graph.futureOf, (future) => successorsOf(graph, future));
  checkValueCount([successors.reduce((count, own) => count + own.nodes.length, 0), 'move']);
  const transitions = {
    from: Int32Array.from(successors.flatMap((own, node) => Array.from(own.nodes, () => node))),
    to: Int32Array.from(successors.flatMap((own) => [...own.nodes])),
    probability: Float64Array.from(successors.flatMap((own) => [...own.probabilities])),
  };
  return {
    name: 'fantree',
    sense: problem.sign > 0 ? 'minimize' : 'maximize',
    periods: graph.periods,
    componentLabels: Array.from({ length: components.count }, (_, component) => `value_${component}`),
    notes: [],
    msp: {
      variables: stages.flatMap((stage) => stage.variables),
      constraints: stages.flatMap((stage) => stage.constraints),
      nodes: { labels: Array.from(nodes, String), stage: graph.period, values, transitions },
    },
  };
}
