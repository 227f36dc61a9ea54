// Solves many similar linear programs in one model of HiGHS. It changes only the numbers and rows that differ, and starts
// from an earlier basis. Each answer passes the same check as one that was solved from the start.
import type { Highs, Model } from 'highs';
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

  constructor(readonly highs: Highs) {}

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
    const sameColumns = loaded?.columns.min.length === program.columns.min.length;
    const keptRows = sameColumns ? rowsToKeep(loaded, program, firstCut) : -1;
    if (keptRows >= firstCut) {
      updateNumbers(this.model, loaded!, program, keptRows);
      if (!replaceRows(this.model, loaded!, program, keptRows)) return this.model;
    } else {
      this.model.options.set({ ...SETTINGS, ...WARM_SETTINGS });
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
  for (let row = 0; row < count; row++) {
    if (loaded.rows.start[row + 1] !== rows.start[row + 1]) return row;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      if (loaded.entries.column[entry] !== entries.column[entry]) return row;
      if (row >= firstCut && loaded.entries.coefficient[entry] !== entries.coefficient[entry]) return row;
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
  for (let row = 0; row < rows; row++) {
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      if (coefficient[entry] !== loaded.entries.coefficient[entry]) {
        model.changeCoefficient(row, column[entry], coefficient[entry]);
      }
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
