// Solves many similar linear programs in one model of HiGHS. It changes only the numbers that differ, and starts from
// an earlier basis. Each answer passes the same check as one that was solved from the start.
import type { Highs, Model } from 'highs';
import { acceptIfExact, type Answer } from '../solver/continuous.js';
import { guarded, lowerLimit, modelData, SETTINGS, tameCost, upperLimit, verdictOf } from '../solver/highs.js';
import type { Basis } from '../solver/highs.js';
import type { Bounds, Linear } from '../solver/linear.js';
import { inUnits, SCALINGS, unitsFor, unscaled, type Units } from '../solver/scaling.js';

/**
 * A few pivots lead from one scenario's optimum to the next. Edge weights and perturbed costs pay only over many, and
 * the numbers are scaled already.
 */
const WARM_SETTINGS = {
  simplex_dual_edge_weight_strategy: 0,
  simplex_scale_strategy: 0,
  dual_simplex_cost_perturbation_multiplier: 0,
};

/** Without perturbed costs the simplex method may stall. After so many pivots for each row it is given up. */
const MOST_PIVOTS = 10;

export class WarmSolver {
  private model?: Model;
  /** What the model holds, in scaled units. */
  private loaded?: { program: Linear; units: Units };
  private usual?: { program: Linear; units: Units };

  constructor(private readonly highs: Highs) {}

  /** Programs with the pattern of this one get its units, which spares finding their own. */
  expect(program: Linear, kindOf: Int32Array): void {
    this.usual = { program, units: unitsFor(program, kindOf, SCALINGS[0]) };
  }

  /** Forgets all earlier programs, so that the next answers do not depend on them. */
  reset(): void {
    this.loaded = undefined;
  }

  dispose(): void {
    this.model?.dispose();
  }

  /**
   * Ignores integrality. Starts from `start` if that fits, and otherwise from the last optimum. A status other than
   * `optimal` has not been checked.
   */
  solve(given: Linear, kindOf: Int32Array, seconds: number, start?: Basis): Answer {
    if (given.columns.cost.length === 0) return { status: 'failed' };
    const answer = guarded(this.highs, () => {
      const { program, units } = this.load(given, kindOf);
      const model = this.model!;
      if (fits(start, program)) model.setBasis(start);
      if (seconds < Infinity) {
        model.zeroAllClocks();
        model.options.set('time_limit', seconds);
      }
      const status = verdictOf(model.run().modelStatus);
      if (status !== 'optimal') return { status };
      const { colValue, rowDual } = model.getSolution();
      const exact = acceptIfExact(program, { values: colValue, duals: rowDual, basis: model.getBasis() });
      return exact && unscaled(exact, units);
    });
    if (!answer) this.reset();
    return answer ?? { status: 'failed' };
  }

  private load(given: Linear, kindOf: Int32Array): { program: Linear; units: Units } {
    const { loaded, usual } = this;
    if (loaded && samePattern(given, loaded.program)) {
      update(this.model!, loaded.program, given, loaded.units);
      return loaded;
    }
    const units = usual && samePattern(given, usual.program) ? usual.units : unitsFor(given, kindOf, SCALINGS[0]);
    const program = inUnits(given, units);
    this.model ??= this.highs.createModel();
    const mostPivots = MOST_PIVOTS * (given.rows.min.length + 100);
    this.model.options.set({ ...SETTINGS, ...WARM_SETTINGS, simplex_iteration_limit: mostPivots });
    this.model.passModel({ ...modelData(program), integrality: undefined });
    this.loaded = { program, units };
    return this.loaded;
  }
}

function fits(basis: Basis | undefined, { columns, rows }: Linear): basis is Basis {
  return basis?.colStatus.length === columns.min.length && basis.rowStatus.length === rows.min.length;
}

function sameNumbers(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

function samePattern(a: Linear, b: Linear): boolean {
  return (
    a.columns.min.length === b.columns.min.length &&
    sameNumbers(a.rows.start, b.rows.start) &&
    sameNumbers(a.entries.column, b.entries.column)
  );
}

/** Writes the numbers of `given` to its scaled copy `loaded`, and those that differ to the model. */
function update(model: Model, loaded: Linear, given: Linear, units: Units): void {
  const rows = changedBounds(loaded.rows, given.rows, units.rows);
  if (rows) model.changeRowsBounds(...rows);
  const columns = changedBounds(loaded.columns, given.columns, units.columns);
  if (columns) model.changeColsBounds(...columns);

  const indices: number[] = [];
  const { cost } = loaded.columns;
  for (let column = 0; column < cost.length; column++) {
    const scaled = (given.columns.cost[column] * units.columns[column]) / units.cost;
    if (scaled === cost[column]) continue;
    cost[column] = scaled;
    indices.push(column);
  }
  if (indices.length > 0) {
    model.changeColsCost(
      { kind: 'set', indices },
      indices.map((column) => tameCost(cost[column])),
    );
  }

  const { start } = loaded.rows;
  const { column, coefficient } = loaded.entries;
  for (let row = 0; row < units.rows.length; row++) {
    const perRow = 1 / units.rows[row];
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const scaled = given.entries.coefficient[entry] * (units.columns[column[entry]] * perRow);
      if (scaled === coefficient[entry]) continue;
      coefficient[entry] = scaled;
      model.changeCoefficient(row, column[entry], scaled);
    }
  }
}

/** Updates `loaded`, and returns the arguments that tell HiGHS, unless nothing has changed. */
function changedBounds(
  loaded: Bounds,
  given: Bounds,
  units: Float64Array,
): Parameters<Model['changeRowsBounds']> | undefined {
  const indices: number[] = [];
  const lower: number[] = [];
  const upper: number[] = [];
  for (let at = 0; at < units.length; at++) {
    const min = given.min[at] / units[at];
    const max = given.max[at] / units[at];
    if (min === loaded.min[at] && max === loaded.max[at]) continue;
    loaded.min[at] = min;
    loaded.max[at] = max;
    indices.push(at);
    lower.push(lowerLimit(min));
    upper.push(upperLimit(max));
  }
  return indices.length > 0 ? [{ kind: 'set', indices }, lower, upper] : undefined;
}
