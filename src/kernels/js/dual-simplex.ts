// The twin of assembly/dual-simplex.ts, which explains the method and its constants. It makes the same pivots.
import { CAN_FALL, CAN_RISE, GAVE_UP, INFEASIBLE, OPTIMAL, type SimplexKernels, type Tableau } from '../tableau.js';
import { highestCut, takeBrokenCut } from './cut-pool.js';
import { appendCut, computeBasicValue, pivotTableau, reduceCosts, sizeOfRow, sumOrZero } from './tableau-rows.js';

const FEASIBLE = 1e-12;
const NEARLY_FEASIBLE = 1e-10;
const NO_COST = 1e-14;
const TIE = 1e-15;
const LEAST_PIVOT = 1e-11;
const FIRST_REACH = 2 ** 20;
const REACH_GROWTH = 2 ** 14;
const MOST_ROUNDS = 4;

function placeNonbasics(tableau: Tableau, noCost: number, reach: number): boolean {
  const { columns, nonbasic, nonbasicValues, reduced, moves } = tableau;
  let isFar = false;
  for (let at = 0; at < columns; at++) {
    const lower = tableau.lower[nonbasic[at]];
    const upper = tableau.upper[nonbasic[at]];
    const isIndifferent = Math.abs(reduced[at]) <= noCost;
    const goesUp = isIndifferent
      ? lower === -Infinity || (moves[at] === CAN_FALL && upper < Infinity)
      : reduced[at] < 0;
    nonbasicValues[at] = goesUp ? upper : lower;
    moves[at] = goesUp ? CAN_FALL : CAN_RISE;
    if (lower === upper) moves[at] = 0;
    if (Math.abs(nonbasicValues[at]) !== Infinity) continue;
    if (isIndifferent) {
      nonbasicValues[at] = 0;
      moves[at] = CAN_RISE | CAN_FALL;
    } else {
      nonbasicValues[at] = goesUp ? Math.max(lower, 0) + reach : Math.min(upper, 0) - reach;
      isFar = true;
    }
  }
  return isFar;
}

function leavingRow({ height, basic, basicValues, lower, upper }: Tableau): number {
  let worst = -1;
  let most = 0;
  for (let row = 0; row < height[0]; row++) {
    const value = basicValues[row];
    const miss = Math.max(lower[basic[row]] - value, value - upper[basic[row]]);
    if (!(miss > most && miss > FEASIBLE * Math.abs(value))) continue;
    most = miss;
    worst = row;
  }
  return worst;
}

function listCandidates(tableau: Tableau, first: number, sign: number, tie: number): number {
  const { columns, entries, moves, reduced, candidates, scratch } = tableau;
  let count = 0;
  for (let at = 0; at < columns; at++) {
    const rate = sign * entries[first + at];
    if (!(Math.abs(rate) > LEAST_PIVOT) || (moves[at] & (rate > 0 ? CAN_RISE : CAN_FALL)) === 0) continue;
    candidates[count] = at;
    scratch[count++] = reduced[at] / rate + tie / Math.abs(rate);
  }
  return count;
}

function leastRatio(ratios: Float64Array, count: number): number {
  let least = 0;
  for (let place = 1; place < count; place++) if (ratios[place] < ratios[least]) least = place;
  return least;
}

function moveBasics({ entries, stride, height, basicValues }: Tableau, column: number, step: number): void {
  for (let row = 0; row < height[0]; row++) {
    basicValues[row] = sumOrZero(basicValues[row], step * entries[row * stride + column]);
  }
}

function step(tableau: Tableau, row: number, tie: number): boolean {
  const { entries, basicValues, nonbasicValues, moves, candidates, scratch } = tableau;
  const lower = tableau.lower[tableau.basic[row]];
  const upper = tableau.upper[tableau.basic[row]];
  const rises = basicValues[row] < lower;
  const bound = rises ? lower : upper;
  const sign = rises ? 1 : -1;
  const first = row * tableau.stride;
  let count = listCandidates(tableau, first, sign, tie);
  if (count === 0) {
    if (Math.abs(bound - basicValues[row]) > NEARLY_FEASIBLE * sizeOfRow(tableau, row)) return false;
    basicValues[row] = bound;
    return true;
  }
  for (;;) {
    const place = leastRatio(scratch, count);
    const column = candidates[place];
    const value = nonbasicValues[column];
    const needed = (bound - basicValues[row]) / entries[first + column];
    const goesUp = sign * entries[first + column] > 0;
    const otherBound = (goesUp ? tableau.upper : tableau.lower)[tableau.nonbasic[column]];
    count--;
    if (count > 0 && Math.abs(needed) * (1 - FEASIBLE) > Math.abs(otherBound - value)) {
      moveBasics(tableau, column, otherBound - value);
      nonbasicValues[column] = otherBound;
      moves[column] = goesUp ? CAN_FALL : CAN_RISE;
      candidates[place] = candidates[count];
      scratch[place] = scratch[count];
      continue;
    }
    moveBasics(tableau, column, needed);
    pivotTableau(tableau, row, column);
    basicValues[row] = sumOrZero(value, needed);
    nonbasicValues[column] = bound;
    moves[column] = rises ? CAN_RISE : CAN_FALL;
    if (lower === upper) moves[column] = 0;
    return true;
  }
}

function iterate(tableau: Tableau, pool: Float64Array, cuts: number, tie: number, mostPivots: number): number {
  for (let row = 0; row < tableau.height[0]; row++) computeBasicValue(tableau, row);
  for (let pivots = 0; pivots < mostPivots; pivots++) {
    const row = leavingRow(tableau);
    if (row >= 0 && !step(tableau, row, tie)) return INFEASIBLE;
    if (row < 0 && !takeBrokenCut(tableau, pool, cuts)) return OPTIMAL;
  }
  return GAVE_UP;
}

function solveTableau(
  tableau: Tableau,
  pool: Float64Array,
  cuts: number,
  costSize: number,
  mostPivots: number,
): number {
  let reach = FIRST_REACH;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const isFar = placeNonbasics(tableau, NO_COST * costSize, reach);
    const status = iterate(tableau, pool, cuts, TIE * costSize, mostPivots);
    if (!isFar || status === GAVE_UP) return status;
    reach *= REACH_GROWTH;
  }
  return GAVE_UP;
}

export const JS_SIMPLEX: SimplexKernels = { solveTableau, highestCut, reduceCosts, pivotTableau, appendCut };
