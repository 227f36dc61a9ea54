// What a reader fills in: the program of one node, and the states that its rows use.
import type { Layout, NodeProgram, State, Template } from './problem.js';

/** The incoming states of each period, in the order in which they are first needed. */
export class StateList {
  readonly states: State[][];
  private readonly known: Map<string, number>[][];

  constructor(periods: number) {
    this.states = Array.from({ length: periods }, () => []);
    this.known = Array.from({ length: periods }, () => []);
  }

  /** The column by which a row of `period` uses a variable of `lag` periods before. Those between carry it along. */
  columnFor(period: number, name: string, lag: number): number {
    this.known[period - 1][lag] ??= new Map();
    const known = this.known[period - 1][lag];
    if (!known.has(name)) {
      if (lag > 1) this.columnFor(period - 1, name, lag - 1);
      known.set(name, this.states[period - 1].push({ name, age: lag - 1 }) - 1);
    }
    return ~known.get(name)!;
  }
}

/** One node's program, as lists that a reader fills. */
export class NodeDraft {
  names: string[] = [];
  readonly integer: number[] = [];
  readonly rowNames: (string | undefined)[] = [];
  readonly start = [0];
  readonly column: number[] = [];
  readonly numbers: Record<keyof Layout, number[]> = {
    constant: [0],
    cost: [],
    min: [],
    max: [],
    rowMin: [],
    rowMax: [],
    coefficient: [],
  };

  constructor(readonly period: number) {}

  addVariable(name: string, cost: number, min: number, max: number, integer: boolean): void {
    this.names.push(name);
    this.integer.push(Number(integer));
    this.numbers.cost.push(cost);
    this.numbers.min.push(min);
    this.numbers.max.push(max);
  }

  addTerm(column: number, coefficient: number): void {
    this.column.push(column);
    this.numbers.coefficient.push(coefficient);
  }

  /** Ends the row of the terms since the last one. */
  addRow(min: number, max: number, name?: string): void {
    this.rowNames.push(name);
    this.numbers.rowMin.push(min);
    this.numbers.rowMax.push(max);
    this.start.push(this.column.length);
  }

  template(random: ArrayLike<number> = []): Template {
    const { period, names, rowNames } = this;
    return {
      period,
      names,
      integer: new Uint8Array(this.integer),
      rowNames,
      start: new Int32Array(this.start),
      column: new Int32Array(this.column),
      numbers: new Float64Array(this.allNumbers()),
      random: new Int32Array(random),
    };
  }

  allNumbers(): number[] {
    const { constant, cost, min, max, rowMin, rowMax, coefficient } = this.numbers;
    return constant.concat(cost, min, max, rowMin, rowMax, coefficient);
  }

  /** Its numbers in the layout of a template with its variables and rows. Undefined if it has a term that the template lacks. */
  numbersLike({ start, column, numbers: usual }: Template): Float64Array | undefined {
    const own = this.allNumbers();
    if (sameItems(this.column, column) && sameItems(this.start, start)) return new Float64Array(own);
    const firstTerm = usual.length - column.length;
    const numbers = new Float64Array(usual.length);
    numbers.set(own.slice(0, firstTerm));
    for (let row = 0; row < this.rowNames.length; row++) {
      for (let entry = this.start[row]; entry < this.start[row + 1]; entry++) {
        const place = column.indexOf(this.column[entry], start[row]);
        if (place < 0 || place >= start[row + 1]) return undefined;
        numbers[firstTerm + place] = own[firstTerm + entry];
      }
    }
    return numbers;
  }

  hasShapeOf(other: NodeDraft): boolean {
    const fields = ['names', 'integer', 'rowNames'] as const;
    return this.period === other.period && fields.every((field) => sameItems(this[field], other[field]));
  }
}

/** A copy of a node's program that can be extended, with its costs times `factor`. */
export function draftOf(
  { period, names, rowNames }: Pick<Template, 'period' | 'names' | 'rowNames'>,
  { columns, rows, entries, constant }: Omit<NodeProgram, 'kindOf'>,
  factor = 1,
): NodeDraft {
  const draft = new NodeDraft(period);
  draft.numbers.constant[0] = factor * constant;
  names.forEach((name, at) =>
    draft.addVariable(name, factor * columns.cost[at], columns.min[at], columns.max[at], columns.integer[at] === 1),
  );
  rows.min.forEach((min, row) => {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      draft.addTerm(entries.column[entry], entries.coefficient[entry]);
    }
    draft.addRow(min, rows.max[row], rowNames[row]);
  });
  return draft;
}

export function sameItems(first: ArrayLike<unknown>, second: ArrayLike<unknown>): boolean {
  if (first === second) return true;
  if (first.length !== second.length) return false;
  for (let at = 0; at < first.length; at++) if (first[at] !== second[at]) return false;
  return true;
}

/** Some solvers refuse an integer variable with fractional bounds. */
export function lowerBoundOf(min: number, integer: boolean): number {
  return integer ? Math.ceil(min - 1e-9) + 0 : min;
}

export function upperBoundOf(max: number, integer: boolean): number {
  return integer ? Math.floor(max + 1e-9) : max;
}
