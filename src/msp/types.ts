// A problem as MSPFormat describes it, the format of Seranilla and Löhndorf's MSPLib.

/** A number, the value of a node's component, or steps that add and multiply from left to right. */
export type Expression = number | { component: number } | { steps: ['ADD' | 'MUL', Expression][] };

export interface MspVariable {
  name: string;
  stage: number;
  cost: Expression;
  min: Expression;
  max: Expression;
  integer: boolean;
  isBinary: boolean;
}

export interface MspConstraint {
  name?: string;
  /** The latest of its terms'. */
  stage: number;
  type: 'EQ' | 'LEQ' | 'GEQ';
  terms: { name: string; stage: number; coefficient: Expression }[];
  rhs: Expression;
}

/** Nodes in the order of their stages. Stage 0 may have several, which are then equally likely. */
export interface MspNodes {
  labels: string[];
  stage: Int32Array;
  /** Node, then component. A name that a node lacks counts as 0. */
  values: Float64Array;
  transitions: { from: Int32Array; to: Int32Array; probability: Float64Array };
}

/** What `readMsp` gives. */
export interface MspProblem {
  /** The name in the problem's file. */
  name: string;
  /** Whether the objective is a cost or a gain. */
  sense: 'minimize' | 'maximize';
  /** How many stages there are. */
  periods: number;
  /** The names of the nodes' values. Paths for `runPolicy` have these components. */
  componentLabels: string[];
  /** What was repaired or assumed. */
  notes: string[];
  /** @internal For fantree's own use. Its fields may change. */
  msp: { variables: MspVariable[]; constraints: MspConstraint[]; nodes: MspNodes };
}

/** The text of the two files. */
export interface MspFiles {
  problem: string;
  lattice: string;
}

export function isMsp(data: unknown): data is MspProblem {
  return Array.isArray((data as MspProblem | undefined)?.msp?.variables);
}

export function evaluate(expression: Expression, values: ArrayLike<number>): number {
  if (typeof expression === 'number') return expression;
  if ('component' in expression) return values[expression.component];
  let result = expression.steps[0][0] === 'MUL' ? 1 : 0;
  for (const [operation, operand] of expression.steps) {
    result = operation === 'MUL' ? result * evaluate(operand, values) : result + evaluate(operand, values);
  }
  return result;
}
