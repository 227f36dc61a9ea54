// Solves many similar linear programs in one model of HiGHS. It changes only the numbers and rows that differ, and starts
// from an earlier basis. Each answer passes the same check as one that was solved from the start.
import type { Highs, Model } from 'highs';
import { ReusedArrays, type Arrays } from './arrays.js';
import { acceptIfExact, type Answer } from './continuous.js';
import { guarded, lowerLimit, modelData, SETTINGS, tameCost, upperLimit, verdictOf, type Basis } from './highs.js';
import type { Bounds, Linear } from './linear.js';

/**
 * A few pivots lead from one optimum to the next. Edge weights and perturbed costs pay only over many, and the numbers
 * are scaled already.
 */
const WARM_SETTINGS = {
  simplex_dual_edge_weight_strategy: 0,
  simplex_scale_strategy: 0,
  dual_simplex_cost_perturbation_multiplier: 0,
};

/** Devex weights, which save more than half of the pivots where there are hundreds. */
const FAR_SETTINGS = { ...WARM_SETTINGS, simplex_dual_edge_weight_strategy: 1 };

/** Whether one optimum usually lies a few pivots from the last, or many. */
export type Steps = 'near' | 'far';

/** Without perturbed costs the simplex method may stall. After so many pivots for each row it is given up. */
const MOST_PIVOTS = 10;

export interface WarmStart {
  /** The rows from this one on are cuts, which come and go. */
  firstCut: number;
  seconds: number;
  /** Without one that fits, the last optimum is the start. */
  basis?: Basis;
}

export class WarmModel {
  private model?: Model;
  private loaded?: Linear;
  /** The basis that the model holds, if it is known. */
  private basis?: Basis;
  private hasTimeLimit = false;
  /** The loaded program may lie in the second. */
  private readonly arrays = [new ReusedArrays(), new ReusedArrays()];

  constructor(
    readonly highs: Highs,
    private readonly steps: Steps = 'near',
  ) {}

  /** Arrays in which to build the next program. They keep their numbers until this is asked again. */
  spareArrays(): Arrays {
    return this.arrays[0].rewind();
  }

  dispose(): void {
    this.model?.dispose();
  }

  /** Drops the basis and all else that makes the next answer depend on earlier ones. */
  forget(): void {
    this.model?.clearSolver();
    this.basis = undefined;
  }

  /** Takes a scaled program, and ignores integrality. A status other than `optimal` has not been checked. */
  solve(program: Linear, { firstCut, seconds, basis }: WarmStart): Answer {
    if (program.columns.cost.length === 0) return { status: 'failed' };
    const answer = guarded(this.highs, () => {
      const model = this.load(program, firstCut);
      if (basis !== this.basis && fits(basis, program)) model.setBasis(basis);
      this.basis = undefined;
      this.limitTime(model, seconds);
      const status = verdictOf(model.run().modelStatus);
      if (status !== 'optimal') return { status };
      const { colValue, rowDual } = model.getSolution();
      this.basis = model.getBasis();
      const point = { values: colValue, duals: rowDual, basis: this.basis };
      return acceptIfExact(program, point) ?? { status: 'failed' as const, basis: this.basis };
    });
    if (!answer) this.loaded = undefined;
    return answer ?? { status: 'failed' };
  }

  private limitTime(model: Model, seconds: number): void {
    if (seconds === Infinity && !this.hasTimeLimit) return;
    this.hasTimeLimit = seconds < Infinity;
    model.zeroAllClocks();
    model.options.set('time_limit', Math.min(seconds, Number.MAX_VALUE));
  }

  private load(program: Linear, firstCut: number): Model {
    const { loaded } = this;
    this.model ??= this.highs.createModel();
    this.loaded = program;
    this.arrays.reverse();
    const sameColumns = loaded?.columns.min.length === program.columns.min.length;
    const keptRows = sameColumns ? rowsToKeep(loaded, program, firstCut) : -1;
    if (keptRows >= firstCut) {
      updateNumbers(this.model, loaded!, program, keptRows);
      if (!replaceRows(this.model, loaded!, program, keptRows)) return this.model;
    } else {
      this.model.options.set({ ...SETTINGS, ...(this.steps === 'far' ? FAR_SETTINGS : WARM_SETTINGS) });
      this.model.passModel({ ...modelData(program), integrality: undefined });
    }
    this.basis = undefined;
    this.model.options.set('simplex_iteration_limit', MOST_PIVOTS * (program.rows.min.length + 100));
    return this.model;
  }
}

export function fits(basis: Basis | undefined, { columns, rows }: Linear): basis is Basis {
  return basis?.colStatus.length === columns.min.length && basis.rowStatus.length === rows.min.length;
}

/** How many of the first rows have the same pattern. A cut must also have the same coefficients. */
function rowsToKeep(loaded: Linear, { rows, entries }: Linear, firstCut: number): number {
  const count = Math.min(loaded.rows.min.length, rows.min.length);
  const { start } = rows;
  const { column, coefficient } = entries;
  const { column: oldColumn, coefficient: oldCoefficient } = loaded.entries;
  for (let row = 0; row < count; row++) {
    if (loaded.rows.start[row + 1] !== start[row + 1]) return row;
    for (let entry = start[row], end = start[row + 1]; entry < end; entry++) {
      if (oldColumn[entry] !== column[entry]) return row;
      if (row >= firstCut && oldCoefficient[entry] !== coefficient[entry]) return row;
    }
  }
  return count;
}

/** Tells the model the numbers that differ, in its columns and its first `rows`. */
function updateNumbers(model: Model, loaded: Linear, wanted: Linear, rows: number): void {
  const { cost } = wanted.columns;
  const rowBounds = changedBounds(loaded.rows, wanted.rows, rows);
  if (rowBounds) model.changeRowsBounds(...rowBounds);
  const columnBounds = changedBounds(loaded.columns, wanted.columns, cost.length);
  if (columnBounds) model.changeColsBounds(...columnBounds);

  const indices: number[] = [];
  for (let column = 0; column < cost.length; column++) {
    if (cost[column] !== loaded.columns.cost[column]) indices.push(column);
  }
  if (indices.length > 0) {
    model.changeColsCost(
      { kind: 'set', indices },
      indices.map((column) => tameCost(cost[column])),
    );
  }

  const { start } = wanted.rows;
  const { column, coefficient } = wanted.entries;
  const old = loaded.entries.coefficient;
  for (let row = 0; row < rows; row++) {
    for (let entry = start[row], end = start[row + 1]; entry < end; entry++) {
      if (coefficient[entry] !== old[entry]) model.changeCoefficient(row, column[entry], coefficient[entry]);
    }
  }
}

/** The arguments that tell HiGHS, unless nothing has changed. */
function changedBounds(
  loaded: Bounds,
  { min, max }: Bounds,
  count: number,
): Parameters<Model['changeRowsBounds']> | undefined {
  const indices: number[] = [];
  for (let at = 0; at < count; at++) if (min[at] !== loaded.min[at] || max[at] !== loaded.max[at]) indices.push(at);
  if (indices.length === 0) return undefined;
  return [{ kind: 'set', indices }, indices.map((at) => lowerLimit(min[at])), indices.map((at) => upperLimit(max[at]))];
}

/** Replaces the rows from `first` on. Returns whether there were any to take out or put in. */
function replaceRows(model: Model, loaded: Linear, { columns, rows, entries }: Linear, first: number): boolean {
  const old = loaded.rows.min.length;
  if (old > first) model.deleteRows({ kind: 'range', from: first, to: old - 1 });
  if (rows.min.length === first) return old > first;
  const firstEntry = rows.start[first];
  model.addRows({
    lower: rows.min.subarray(first).map(lowerLimit),
    upper: rows.max.subarray(first).map(upperLimit),
    matrix: {
      format: 'csr',
      numRows: rows.min.length - first,
      numCols: columns.min.length,
      starts: rows.start.subarray(first).map((start) => start - firstEntry),
      indices: entries.column.subarray(firstEntry),
      values: entries.coefficient.subarray(firstEntry),
    },
  });
  return true;
}
