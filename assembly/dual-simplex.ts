// The dual simplex method on a dense tableau (Lemke, 1954), with the ratio test that passes over boxed variables
// (Kostina, 2002; Maros, 2003).
//
// Each nonbasic variable is put at the bound that its reduced cost asks for, so any basis is dual feasible, also after the
// costs have changed. Where that bound is infinite, an artificial one far out stands in for it. Each pivot then brings one
// basic variable within its bounds. Once all are, the most broken cut of the pool comes in, and the pivots go on.
//
// A pivot takes O(rows × columns), less the rows that its column does not reach.
import { at64, getF64, getI32, setF64, setI32 } from './arrays';
import { takeBrokenCut } from './cut-pool';
import { CAN_FALL, CAN_RISE, Tableau } from './tableau';
import { computeBasicValue, pivotTableau, sizeOfRow, sumOrZero } from './tableau-rows';

const OPTIMAL = 0;
const INFEASIBLE = 1;
const GAVE_UP = 2;

/** A bound may be missed by this share of itself. Where no pivot can mend a miss, by the second share of the row's terms. */
const FEASIBLE = 1e-12;
const NEARLY_FEASIBLE = 1e-10;
/** As shares of the largest cost: a reduced cost that counts as 0, and what the ratio test gives up for a larger pivot. */
const NO_COST = 1e-14;
const TIE = 1e-15;
const LEAST_PIVOT = 1e-11;
/** Artificial bounds start so far out. While one binds, they move out by this factor, in so many rounds at most. */
const FIRST_REACH: f64 = 1048576;
const REACH_GROWTH: f64 = 16384;
const MOST_ROUNDS = 4;

/** Returns whether any variable is at an artificial bound. */
function placeNonbasics(tableau: Tableau, noCost: f64, reach: f64): bool {
  let isFar = false;
  for (let at = 0; at < tableau.columns; at++) {
    const variable = getI32(tableau.nonbasic, at);
    const lower = getF64(tableau.lower, variable);
    const upper = getF64(tableau.upper, variable);
    const reduced = getF64(tableau.reduced, at);
    let goesUp = reduced < 0;
    if (abs(reduced) <= noCost) {
      goesUp = lower == -Infinity || (getI32(tableau.moves, at) == CAN_FALL && upper < Infinity);
    }
    let value = select<f64>(upper, lower, goesUp);
    let moves = select<i32>(CAN_FALL, CAN_RISE, goesUp);
    if (abs(value) == Infinity) {
      if (abs(reduced) <= noCost) {
        value = 0;
        moves = CAN_RISE | CAN_FALL;
      } else {
        value = goesUp ? max<f64>(lower, 0) + reach : min<f64>(upper, 0) - reach;
        isFar = true;
      }
    }
    setF64(tableau.nonbasicValues, at, value);
    setI32(tableau.moves, at, select<i32>(0, moves, lower == upper));
  }
  return isFar;
}

/** The row whose variable is furthest outside its bounds, or −1. */
function leavingRow(tableau: Tableau): i32 {
  let worst = -1;
  let most: f64 = 0;
  for (let row = 0; row < tableau.rowsInUse(); row++) {
    const variable = getI32(tableau.basic, row);
    const value = getF64(tableau.basicValues, row);
    const below = getF64(tableau.lower, variable) - value;
    const above = value - getF64(tableau.upper, variable);
    const miss = select<f64>(below, above, below > above);
    if (!(miss > most && miss > FEASIBLE * abs(value))) continue;
    most = miss;
    worst = row;
  }
  return worst;
}

/** Lists the columns whose move takes the row's variable towards `sign`, with their ratios. Returns how many. */
function listCandidates(tableau: Tableau, entries: usize, sign: f64, tie: f64): i32 {
  const candidates = tableau.candidates;
  const moves = tableau.moves;
  const columns = tableau.columns;
  let count = 0;
  for (let at = 0; at < columns; at++) {
    const rate = sign * getF64(entries, at);
    const wanted = (<i32>(rate > LEAST_PIVOT)) | ((<i32>(rate < -LEAST_PIVOT)) << 1);
    setI32(candidates, count, at);
    count += <i32>((wanted & getI32(moves, at)) != 0);
  }
  for (let place = 0; place < count; place++) {
    const at = getI32(candidates, place);
    const rate = sign * getF64(entries, at);
    setF64(tableau.scratch, place, getF64(tableau.reduced, at) / rate + tie / abs(rate));
  }
  return count;
}

function leastRatio(ratios: usize, count: i32): i32 {
  let least = f64x2.splat(getF64(ratios, count - 1));
  for (let at = 0; at + 1 < count; at += 2) least = f64x2.pmin(least, v128.load(at64(ratios, at)));
  const wanted = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  let place = 0;
  while (place < count - 1 && getF64(ratios, place) != wanted) place++;
  return place;
}

/** The basic variables follow a nonbasic one that moves by `step`. */
function moveBasics(tableau: Tableau, column: i32, step: f64): void {
  const values = tableau.basicValues;
  const stride = tableau.stride;
  const rows = tableau.rowsInUse();
  for (let row = 0, entry = at64(tableau.entries, column); row < rows; row++, entry = at64(entry, stride)) {
    setF64(values, row, sumOrZero(getF64(values, row), step * load<f64>(entry)));
  }
}

/** Brings a row's variable to the bound that it misses. Returns false if no column can. */
function step(tableau: Tableau, row: i32, tie: f64): bool {
  const leaving = getI32(tableau.basic, row);
  const lower = getF64(tableau.lower, leaving);
  const upper = getF64(tableau.upper, leaving);
  const rises = getF64(tableau.basicValues, row) < lower;
  const bound = rises ? lower : upper;
  const sign: f64 = rises ? 1 : -1;
  const entries = tableau.row(row);
  let count = listCandidates(tableau, entries, sign, tie);
  if (count == 0) {
    if (abs(bound - getF64(tableau.basicValues, row)) > NEARLY_FEASIBLE * sizeOfRow(tableau, row)) return false;
    setF64(tableau.basicValues, row, bound);
    return true;
  }
  for (;;) {
    const place = leastRatio(tableau.scratch, count);
    const column = getI32(tableau.candidates, place);
    const variable = getI32(tableau.nonbasic, column);
    const value = getF64(tableau.nonbasicValues, column);
    const needed = (bound - getF64(tableau.basicValues, row)) / getF64(entries, column);
    const goesUp = sign * getF64(entries, column) > 0;
    const otherBound = getF64(goesUp ? tableau.upper : tableau.lower, variable);
    count--;
    if (count > 0 && abs(needed) * (1 - FEASIBLE) > abs(otherBound - value)) {
      moveBasics(tableau, column, otherBound - value);
      setF64(tableau.nonbasicValues, column, otherBound);
      setI32(tableau.moves, column, goesUp ? CAN_FALL : CAN_RISE);
      setI32(tableau.candidates, place, getI32(tableau.candidates, count));
      setF64(tableau.scratch, place, getF64(tableau.scratch, count));
      continue;
    }
    moveBasics(tableau, column, needed);
    pivotTableau(tableau, row, column);
    setF64(tableau.basicValues, row, sumOrZero(value, needed));
    setF64(tableau.nonbasicValues, column, bound);
    setI32(tableau.moves, column, select<i32>(0, rises ? CAN_RISE : CAN_FALL, lower == upper));
    return true;
  }
}

function iterate(tableau: Tableau, pool: usize, cuts: i32, tie: f64, mostPivots: i32): i32 {
  for (let row = 0; row < tableau.rowsInUse(); row++) computeBasicValue(tableau, row);
  for (let pivots = 0; pivots < mostPivots; pivots++) {
    const row = leavingRow(tableau);
    if (row >= 0 && !step(tableau, row, tie)) return INFEASIBLE;
    if (row < 0 && !takeBrokenCut(tableau, pool, cuts)) return OPTIMAL;
  }
  return GAVE_UP;
}

export function solveTableau(tableau: Tableau, pool: usize, cuts: i32, costSize: f64, mostPivots: i32): i32 {
  let reach = FIRST_REACH;
  // An answer that began at an artificial bound has lost digits, and is computed again from its basis.
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const isFar = placeNonbasics(tableau, NO_COST * costSize, reach);
    const status = iterate(tableau, pool, cuts, TIE * costSize, mostPivots);
    if (!isFar || status == GAVE_UP) return status;
    reach *= REACH_GROWTH;
  }
  return GAVE_UP;
}
