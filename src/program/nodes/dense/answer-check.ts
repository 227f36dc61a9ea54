// Holds the kernel's answer against the program itself, and derives its cut by weak duality (solver/duality.ts).
//
// Only the values and the multipliers are taken from the tableau. So an error there makes the check fail, and cannot make a
// cut false. It does what solver/residuals.ts and cuts.ts do for HiGHS, in one pass and without making any array.
import { valueOf, type Tableau } from '../../../kernels/tableau.js';
import { boundLess, leastMagnitude } from '../../solver/linear.js';
import type { NodeProgram } from '../../staged/problem.js';
import { dropCancelled, type Cut } from '../cuts.js';
import type { FutureCost } from '../future-cost.js';
import { ROUNDING, type NodeSolution } from '../node-solver.js';
import type { LoadedTableau } from './loaded-tableau.js';
import type { Shape } from './shape.js';

/** A row or a reduced cost may be off by this share of its own terms. */
const SHARE = 1e-9;
/** Some sums consist of rounding alone. They may be off by this share of the least bound or cost, in the tableau's units. */
const FLOOR = 1e-11;
/** The solution's cost and the bound of its multipliers must agree to this share of their terms. */
const GAP = 1e-11;
/** A value this near to a bound, as a share of it, is put there. */
const AT_BOUND = 1e-13;

export class AnswerCheck {
  /** The last answer that passed. Its arrays are written anew by each check. */
  readonly solution: NodeSolution;
  private readonly values: Float64Array;
  /** By column of the tableau: what the cuts in use add to its reduced cost, and the same without signs. */
  private readonly ofCuts: Float64Array;
  private readonly ofCutsSizes: Float64Array;
  /** Each row's sum, and the same without signs. */
  private readonly sums: Float64Array;
  private readonly sumSizes: Float64Array;
  private readonly duals: Float64Array;
  private readonly outgoing: Float64Array;
  private readonly futureSlopes: Float64Array;
  private readonly cut: Cut;
  private readonly slopeSizes: Float64Array;
  /** The sums of the terms of the cut's intercept and of the solution's cost, without their signs. */
  private interceptSize = 0;
  private costSize = 0;

  constructor(private readonly shape: Shape) {
    const { columns, ownRows, links } = shape.size;
    this.values = new Float64Array(shape.ownColumns);
    this.ofCuts = new Float64Array(columns);
    this.ofCutsSizes = new Float64Array(columns);
    this.sums = new Float64Array(ownRows);
    this.sumSizes = new Float64Array(ownRows);
    this.duals = new Float64Array(ownRows);
    this.outgoing = new Float64Array(links - 1);
    this.futureSlopes = new Float64Array(links - 1);
    this.cut = { intercept: NaN, slopes: new Float64Array(shape.incoming) };
    this.slopeSizes = new Float64Array(shape.incoming);
    const { duals, outgoing, futureSlopes } = this;
    this.solution = {
      ...{ status: 'optimal', value: NaN, bound: NaN, ownCost: NaN, optimalityCut: undefined },
      ...{ decisions: this.values, duals, outgoing, futureSlopes },
    };
  }

  passes({ tableau }: LoadedTableau, program: NodeProgram, state: Float64Array, future: FutureCost): boolean {
    const { cut, solution } = this;
    cut.intercept = program.constant;
    this.interceptSize = 0;
    for (let component = 0; component < state.length; component++) {
      cut.slopes[component] = 0;
      this.slopeSizes[component] = 0;
    }
    this.readDuals(tableau, program);
    if (!this.checkCuts(tableau, future) || !this.checkColumns(tableau, program)) return false;
    if (!this.checkRows(tableau, program, state)) return false;
    this.passOn(state);
    dropCancelled(cut.slopes, this.slopeSizes);

    const theta = hasCost(tableau, future)
      ? valueOf(tableau, tableau.columns - 1) * tableau.linkUnits[tableau.links - 1]
      : 0;
    solution.value = solution.ownCost + theta;
    let bound = cut.intercept;
    let size = this.interceptSize;
    for (let component = 0; component < state.length; component++) {
      bound += cut.slopes[component] * state[component];
      size += this.slopeSizes[component] * Math.abs(state[component]);
    }
    const allowed = GAP * (size + this.costSize + Math.abs(theta)) + ROUNDING * Math.abs(program.constant);
    if (!(Math.abs(solution.value - bound) <= allowed)) return false;
    const { isComplete } = future;
    solution.bound = isComplete && state.length === 0 ? bound - ROUNDING * size : -Infinity;
    solution.optimalityCut = isComplete ? cut : undefined;
    return true;
  }

  /** A row's multiplier counts only if the row has the bound that its sign asks for. */
  private readDuals({ places, columns, reduced }: Tableau, { rows }: NodeProgram): void {
    const { duals, sums, sumSizes } = this;
    const { rowUnits } = this.shape;
    for (let row = 0; row < duals.length; row++) {
      const place = places[columns + row];
      const dual = place >= 0 ? 0 : reduced[~place] / rowUnits[row];
      duals[row] = dual !== 0 && Number.isFinite(dual > 0 ? rows.min[row] : rows.max[row]) ? dual : 0;
      sums[row] = 0;
      sumSizes[row] = 0;
    }
  }

  /** The multipliers of the cuts in use must use up the cost of θ. Their numbers come from the future, not from the tableau. */
  private checkCuts(tableau: Tableau, future: FutureCost): boolean {
    const { ofCuts, ofCutsSizes, futureSlopes } = this;
    const { linkColumns } = this.shape;
    const { columns, ownRows, slots, links, slotCuts, slotUnits, places } = tableau;
    const { numbers, width } = future;
    for (let link = 0; link < links; link++) {
      ofCuts[linkColumns[link]] = 0;
      ofCutsSizes[linkColumns[link]] = 0;
    }
    for (let slot = 0; slot < slots; slot++) {
      const place = places[columns + ownRows + slot];
      const dual = slotCuts[slot] < 0 || place >= 0 ? 0 : -tableau.reduced[~place] / slotUnits[slot];
      if (!(dual > 0)) continue;
      if (slotCuts[slot] >= future.groups.length) return false;
      const first = slotCuts[slot] * width;
      this.addToIntercept(dual * numbers[first]);
      for (let link = 0; link < links; link++) {
        const product = dual * numbers[first + 1 + link];
        ofCuts[linkColumns[link]] += product;
        ofCutsSizes[linkColumns[link]] += Math.abs(product);
      }
    }
    for (let link = 0; link < links - 1; link++) futureSlopes[link] = ofCuts[linkColumns[link]];
    return Math.abs(Number(hasCost(tableau, future)) + ofCuts[columns - 1]) <= GAP;
  }

  /**
   * Puts each value within its bounds, and adds it to its rows. If its reduced cost is more than rounding, it must be at
   * the bound which that asks for.
   */
  private checkColumns(tableau: Tableau, { columns, entries: { coefficient }, constant }: NodeProgram): boolean {
    const { values, duals, sums, sumSizes, ofCuts, ofCutsSizes } = this;
    const { columnUnits, ownByColumn } = this.shape;
    const { start, entry, row: rowOf } = ownByColumn;
    const { places, basicValues, nonbasicValues } = tableau;
    const { min, max, cost } = columns;
    let ownCost = 0;
    let costSize = 0;
    let atBounds = 0;
    let atBoundsSize = 0;
    let worstMiss = 0;
    for (let column = 0, term = 0; column < values.length; column++) {
      const lower = min[column];
      const upper = max[column];
      const place = places[column];
      let value = (place >= 0 ? basicValues[place] : nonbasicValues[~place]) * columnUnits[column];
      const near = AT_BOUND * Math.abs(value);
      if (value - near <= lower) value = lower;
      else if (value + near >= upper) value = upper;
      if (!(lower <= upper)) return false;
      values[column] = value;
      const own = cost[column];
      ownCost += own * value;
      costSize += Math.abs(own * value);

      let reduced = own + ofCuts[column];
      let size = Math.abs(own) + ofCutsSizes[column];
      for (const end = start[column + 1]; term < end; term++) {
        const row = rowOf[term];
        const factor = coefficient[entry[term]];
        const priced = factor * duals[row];
        reduced -= priced;
        size += Math.abs(priced);
        if (value === 0) continue;
        sums[row] += factor * value;
        sumSizes[row] += Math.abs(factor * value);
      }
      if (value === (reduced > 0 ? lower : upper)) {
        atBounds += reduced * value;
        atBoundsSize += size * Math.abs(value);
      } else if (!(Math.abs(reduced) <= SHARE * size)) {
        worstMiss = Math.max(worstMiss, Math.abs(reduced) * columnUnits[column]);
      }
    }
    this.solution.ownCost = ownCost + constant;
    this.costSize = costSize;
    this.cut.intercept += atBounds;
    this.interceptSize += atBoundsSize;
    return worstMiss === 0 || worstMiss <= FLOOR * leastMagnitude(tableau.cost);
  }

  /** Each row must hold, and one with a multiplier must be at its bound. That multiplier goes into the cut. */
  private checkRows(tableau: Tableau, { rows, entries: { coefficient } }: NodeProgram, state: Float64Array): boolean {
    const { duals, sums, sumSizes, cut, slopeSizes } = this;
    const { ofState, rowUnits } = this.shape;
    const { start, entry, column } = ofState;
    let worstMiss = 0;
    for (let row = 0, term = 0; row < duals.length; row++) {
      const dual = duals[row];
      let fixed = 0;
      let fixedSize = 0;
      for (const end = start[row + 1]; term < end; term++) {
        const component = column[term];
        const factor = coefficient[entry[term]];
        const product = factor * state[component];
        fixed += product;
        fixedSize += Math.abs(product);
        cut.slopes[component] -= dual * factor;
        slopeSizes[component] += Math.abs(dual * factor);
      }
      const below = boundLess(rows.min[row], fixed, fixedSize) - sums[row];
      const above = sums[row] - boundLess(rows.max[row], fixed, fixedSize);
      let miss = Math.max(below, above);
      if (dual !== 0) {
        miss = Math.max(miss, dual > 0 ? -below : -above);
        this.addToIntercept(dual * (dual > 0 ? rows.min[row] : rows.max[row]));
      }
      if (!(miss <= SHARE * sumSizes[row])) worstMiss = Math.max(worstMiss, miss / rowUnits[row]);
    }
    return worstMiss === 0 || worstMiss <= FLOOR * leastBound(tableau);
  }

  /** Writes the outgoing state. A component that is only carried on takes its slope from the cuts in use. */
  private passOn(state: Float64Array): void {
    const { values, outgoing, ofCuts, ofCutsSizes, cut, slopeSizes } = this;
    const { ownColumns, linkColumns, carried } = this.shape;
    for (let link = 0; link < outgoing.length; link++) {
      const column = linkColumns[link];
      const component = column < ownColumns ? -1 : carried[column - ownColumns];
      outgoing[link] = column < ownColumns ? values[column] : 0;
      if (component < 0) continue;
      outgoing[link] = state[component];
      cut.slopes[component] += ofCuts[column];
      slopeSizes[component] += ofCutsSizes[column];
    }
  }

  private addToIntercept(term: number): void {
    this.cut.intercept += term;
    this.interceptSize += Math.abs(term);
  }
}

/** Otherwise θ is 0. */
function hasCost({ slots }: Tableau, future: FutureCost): boolean {
  return slots > 0 && future.weights.length > 0 && future.isComplete;
}

function leastBound({ lower, upper, columns, ownRows }: Tableau): number {
  return leastMagnitude(lower.subarray(0, columns + ownRows), upper.subarray(0, columns + ownRows));
}
