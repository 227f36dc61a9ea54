// How the user describes one period of the multistage linear program (Heitsch, 2007, equation 2.3),
// and the program that is made of it.
import type { RiskOption } from '../core/risk-option.js';
import type { ScenarioTree } from '../core/types.js';

/** TypeScript gives the two sides of `a ? { x } : {}` the same names, with `undefined` for those that one lacks. */
export type ByName<Entry> = Record<string, Entry | undefined>;

/** One decision of a node. */
export interface Variable {
  /** 0 by default. `-Infinity` leaves it free. */
  min?: number;
  /** `Infinity` by default. */
  max?: number;
  /** Its coefficient in the objective, before weighting by the node's probability. 0 by default. */
  cost?: number;
  /** Whether it must be a whole number. False by default. */
  integer?: boolean;
}

/** A bound on a sum of this and the previous period's variables. Give `equals`, or `min`, `max` or both. */
export interface Constraint {
  /** Under this name, results give its dual. */
  name?: string;
  /** Coefficients of this node's variables, by name. */
  terms?: ByName<number>;
  /** Coefficients of the parent's variables, by name. */
  previous?: ByName<number>;
  /** The value that the sum must have. */
  equals?: number;
  /** The least that it may be. */
  min?: number;
  /** The most that it may be. */
  max?: number;
}

/** What is known at a node. */
export interface NodeState {
  /** The node's period, from 0. */
  period: number;
  /** How many periods the tree has. */
  periods: number;
  /** One value per component. */
  values: number[];
  /** The node's index in the tree. */
  node: number;
}

/** The variables and constraints of one node. Names consist of letters, digits and underscores. */
export interface PeriodModel {
  variables: ByName<Variable>;
  constraints?: Constraint[];
}

/** Is called once for each node, parents first. */
export type Model = (state: NodeState) => PeriodModel;

/** A linear program as plain data, with the matrix stored row by row. */
export interface Program {
  sense: 'minimize' | 'maximize';
  tree: ScenarioTree;
  columns: {
    node: Int32Array;
    name: string[];
    min: Float64Array;
    max: Float64Array;
    /** Weighted by the node's probability. */
    cost: Float64Array;
    /** The same without that weight. It counts where `cost` agrees with it, and at nodes of probability 0. */
    unweightedCost?: Float64Array;
    integer: Uint8Array;
  };
  /** Row r bounds the entries from start[r] up to start[r + 1]. Without `node`, it belongs to its latest column's. */
  rows: { min: Float64Array; max: Float64Array; start: Int32Array; node?: Int32Array; name?: (string | undefined)[] };
  entries: { column: Int32Array; coefficient: Float64Array };
  /** Added to the objective. 0 by default. */
  constant?: number;
  /** The measure that all functions and writers take, unless they are given another. The mean by default. */
  risk?: RiskOption;
}

export const PROGRAM_FORMATS = ['lp', 'mps', 'smps'] as const;

/** What turns the user's objective into one to minimise. */
export function signOf(sense: Program['sense']): number {
  return sense === 'maximize' ? -1 : 1;
}

/** Each row's node: the latest among those of its columns. */
export function rowNodes({ columns, rows, entries }: Program): Int32Array {
  return Int32Array.from(rows.min, (_, row) => {
    let node = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      node = Math.max(node, columns.node[entries.column[entry]]);
    }
    return node;
  });
}

/** The node that states each row. That may be a later one, if the row only limits earlier decisions. */
export function rowOwners(program: Program): Int32Array {
  return rowNodes(program).map((latest, row) => Math.max(latest, program.rows.node?.[row] ?? 0));
}

/** The program with these decisions at its root. They come from a solver and are rounded, so the root's own rows are dropped. */
export function withRootFixed(program: Program, firstStage: Record<string, number>): Program {
  const { columns, rows } = program;
  const fixed = (bound: number, column: number): number =>
    columns.node[column] === 0 && Object.hasOwn(firstStage, columns.name[column])
      ? firstStage[columns.name[column]]
      : bound;
  const owners = rowOwners(program);
  return {
    ...program,
    columns: { ...columns, min: columns.min.map(fixed), max: columns.max.map(fixed) },
    rows: {
      ...rows,
      min: rows.min.map((min, row) => (owners[row] === 0 ? -Infinity : min)),
      max: rows.max.map((max, row) => (owners[row] === 0 ? Infinity : max)),
    },
  };
}
