// The one form of a problem, which all readers and builders produce. It is plain data, and always a minimisation.
//
// Nodes whose programs differ only in some numbers share a template. A row may use the node's own variables and its
// incoming state, which is the variables of earlier periods that are still needed.
import { ascending } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';
import type { Linear } from '../solver/linear.js';
import type { Graph } from './graph.js';

/** A variable that was decided `age` periods before the one that passes it on. */
export interface State {
  name: string;
  age: number;
}

export interface Template {
  period: number;
  /** Of the variables. They differ from each other. */
  names: string[];
  integer: Uint8Array;
  rowNames: (string | undefined)[];
  /** The pattern of the matrix, row by row. A negative column c is the component ~c of the incoming state. */
  start: Int32Array;
  column: Int32Array;
  /** All its numbers, as {@link layoutOf} places them. Costs are not weighted by any probability. */
  numbers: Float64Array;
  /** The places among those at which nodes have numbers of their own. */
  random: Int32Array;
}

export interface StagedProblem {
  /** 1 if the user minimises, and −1 if the costs here are negated gains. */
  sign: number;
  graph: Graph;
  /** The same nodes, if they form a tree. */
  tree?: ScenarioTree;
  templates: Template[];
  templateOf: Int32Array;
  /** Node n's numbers for the random places of its template begin at `values[valueStart[n]]`. */
  values: Float64Array;
  valueStart: Int32Array;
  /** What each period passes on to the next. */
  states: State[][];
}

export type TreeProblem = StagedProblem & { tree: ScenarioTree };

/** What is left to decide at a node. As in a template, negative columns are the incoming state. */
export interface NodeProgram extends Linear {
  constant: number;
  /** Numbers the columns so that those which measure the same thing are alike. */
  kindOf: Int32Array;
}

/** Writes the numbers for the random places of a period's template, from the values of a node or a real path. */
export type ValueWriter = (period: number, values: ArrayLike<number>, target: Float64Array, first: number) => void;

export type Layout = Record<'constant' | 'cost' | 'min' | 'max' | 'rowMin' | 'rowMax' | 'coefficient', number>;

/** Where each kind of number begins in a template. */
export function layoutOf(columns: number, rows: number): Layout {
  const rowMin = 1 + 3 * columns;
  return {
    constant: 0,
    cost: 1,
    min: 1 + columns,
    max: 1 + 2 * columns,
    rowMin,
    rowMax: rowMin + rows,
    coefficient: rowMin + 2 * rows,
  };
}

export function templateAt({ templates, templateOf }: StagedProblem, node: number): Template {
  return templates[templateOf[node]];
}

/** Nodes with the same future and template have the same key. */
export function keyOf({ graph, templates, templateOf }: StagedProblem, node: number): number {
  return (graph.futureOf[node] + 1) * templates.length + templateOf[node];
}

/** A view of these numbers, which are laid out as the template's. */
export function programWith({ names, integer, start, column }: Template, numbers: Float64Array): NodeProgram {
  const at = layoutOf(names.length, start.length - 1);
  return {
    columns: {
      cost: numbers.subarray(at.cost, at.min),
      min: numbers.subarray(at.min, at.max),
      max: numbers.subarray(at.max, at.rowMin),
      integer,
    },
    rows: { min: numbers.subarray(at.rowMin, at.rowMax), max: numbers.subarray(at.rowMax, at.coefficient), start },
    entries: { column, coefficient: numbers.subarray(at.coefficient) },
    constant: numbers[at.constant],
    kindOf: ascending(new Int32Array(names.length)),
  };
}

/** Gives the programs of nodes, each of which is valid until the next one of the same template is asked for. */
export function programReader(problem: StagedProblem): (node: number) => NodeProgram {
  const buffers: { numbers: Float64Array; program: NodeProgram }[] = [];
  return (node) => {
    const template = templateAt(problem, node);
    const index = problem.templateOf[node];
    if (!buffers[index]) {
      const numbers = template.numbers.slice();
      buffers[index] = { numbers, program: programWith(template, numbers) };
    }
    const { numbers, program } = buffers[index];
    const { random } = template;
    const first = problem.valueStart[node];
    for (let entry = 0; entry < random.length; entry++) numbers[random[entry]] = problem.values[first + entry];
    program.constant = numbers[0];
    return program;
  };
}

export function programAt(problem: StagedProblem, node: number): NodeProgram {
  return programReader(problem)(node);
}

const places = new WeakMap<string[], Map<string, number>>();

export function columnsByName({ names }: Pick<Template, 'names'>): Map<string, number> {
  if (!places.has(names)) places.set(names, new Map(names.map((own, column) => [own, column])));
  return places.get(names)!;
}

/** The column of a variable, if the template has one of that name. */
export function columnOf(template: Pick<Template, 'names'>, name: string): number | undefined {
  return columnsByName(template).get(name);
}

/** A number for each column, which is the same for all of one name. */
export function kindsOf(names: string[]): Int32Array {
  const kinds = new Map<string, number>();
  return Int32Array.from(names, (name) => kinds.get(name) ?? kinds.set(name, kinds.size).size - 1);
}

export function hasLaterIntegers({ templates }: StagedProblem): boolean {
  return templates.some(({ period, integer }) => period > 0 && integer.includes(1));
}

/** For each component of the outgoing state, its column: a variable, or a part of the incoming state that is carried on. */
export type Outgoing = Int32Array;
/** In place of a variable that only other nodes of the period have. It counts as 0. */
export const ABSENT = 2 ** 31 - 1;

export function outgoingOf({ states }: StagedProblem, template: Template): Outgoing {
  const { period } = template;
  return Int32Array.from(states[period], ({ name, age }) => {
    if (age === 0) return columnOf(template, name) ?? ABSENT;
    return ~states[period - 1].findIndex((state) => state.name === name && state.age === age - 1);
  });
}

export function outgoingState(outgoing: Outgoing, decisions: Float64Array, incoming: Float64Array): Float64Array {
  const state = new Float64Array(outgoing.length);
  for (let component = 0; component < state.length; component++) {
    const column = outgoing[component];
    if (column !== ABSENT) state[component] = column < 0 ? incoming[~column] : decisions[column];
  }
  return state;
}

/** What comes into period 0. */
export const NO_STATE = new Float64Array(0);

export function byName(names: string[], values: Float64Array): Record<string, number> {
  return Object.fromEntries(names.map((name, at) => [name, values[at] || 0]));
}
