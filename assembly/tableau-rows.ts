// What is done to whole rows of a dense tableau: pivots, sums, and cuts that come and go.
//
// A sum whose terms cancel becomes exactly 0. That keeps rounding from turning into entries, so rows that a pivot does not
// concern can be skipped, and no pivot is taken on noise.
import { at64, getF64, getI32, laneSum, setF64, setI32 } from './arrays';
import { Tableau } from './tableau';

const CANCELLED = 1e-12;


@inline export function sumOrZero(before: f64, term: f64): f64 {
  const sum = before + term;
  return select<f64>(sum, 0, abs(sum) > CANCELLED * abs(before));
}


@inline function sumsOrZeros(before: v128, terms: v128, cancelled: v128): v128 {
  const sums = f64x2.add(before, terms);
  return v128.and(sums, f64x2.gt(f64x2.abs(sums), f64x2.mul(cancelled, f64x2.abs(before))));
}


@inline function addMultiple(target: usize, source: usize, stride: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  const cancelled = f64x2.splat(CANCELLED);
  for (const end = at64(target, stride); target < end; target += 32, source += 32) {
    v128.store(target, sumsOrZeros(v128.load(target), f64x2.mul(factors, v128.load(source)), cancelled));
    v128.store(target, sumsOrZeros(v128.load(target, 16), f64x2.mul(factors, v128.load(source, 16)), cancelled), 16);
  }
}

/** The sum of the terms of a basic value, without their signs. */
export function sizeOfRow(tableau: Tableau, row: i32): f64 {
  const entries = tableau.row(row);
  let sizes = f64x2.splat(0);
  for (let at = 0; at < tableau.stride; at += 2) {
    const terms = f64x2.mul(v128.load(at64(entries, at)), v128.load(at64(tableau.nonbasicValues, at)));
    sizes = f64x2.add(sizes, f64x2.abs(terms));
  }
  return laneSum(sizes);
}

export function computeBasicValue(tableau: Tableau, row: i32): void {
  let entry = tableau.row(row);
  let value = tableau.nonbasicValues;
  let sums = f64x2.splat(0);
  let sizes = sums;
  for (const end = at64(entry, tableau.stride); entry < end; entry += 16, value += 16) {
    const terms = f64x2.mul(v128.load(entry), v128.load(value));
    sums = f64x2.add(sums, terms);
    sizes = f64x2.add(sizes, f64x2.abs(terms));
  }
  const sum = laneSum(sums);
  setF64(tableau.basicValues, row, select<f64>(sum, 0, abs(sum) > 0.01 * CANCELLED * laneSum(sizes)));
}

export function reduceCosts(tableau: Tableau): void {
  const columns = tableau.columns;
  for (let at = 0; at < columns; at++) {
    const variable = getI32(tableau.nonbasic, at);
    setF64(tableau.reduced, at, variable < columns ? getF64(tableau.cost, variable) : 0);
  }
  for (let row = 0; row < tableau.rowsInUse(); row++) {
    const variable = getI32(tableau.basic, row);
    const cost = variable < columns ? getF64(tableau.cost, variable) : 0;
    if (cost != 0) addMultiple(tableau.reduced, tableau.row(row), tableau.stride, cost);
  }
}

/** Replaces the entering variable in a row by what the pivot row now says of it. */
@inline function substitute(target: usize, pivotRow: usize, stride: i32, column: i32): void {
  const factor = getF64(target, column);
  if (factor == 0) return;
  addMultiple(target, pivotRow, stride, factor);
  setF64(target, column, factor * getF64(pivotRow, column));
}

export function pivotTableau(tableau: Tableau, row: i32, column: i32): void {
  const stride = tableau.stride;
  const pivotRow = tableau.row(row);
  const inverse = 1 / getF64(pivotRow, column);
  const factors = f64x2.splat(-inverse);
  for (let at = 0; at < stride; at += 2) {
    v128.store(at64(pivotRow, at), f64x2.mul(v128.load(at64(pivotRow, at)), factors));
  }
  setF64(pivotRow, column, inverse);
  const end = tableau.row(tableau.rowsInUse());
  for (let other = tableau.entries; other < end; other = at64(other, stride)) {
    if (other != pivotRow) substitute(other, pivotRow, stride, column);
  }
  substitute(tableau.reduced, pivotRow, stride, column);
  const leaving = getI32(tableau.basic, row);
  const entering = getI32(tableau.nonbasic, column);
  setI32(tableau.basic, row, entering);
  setI32(tableau.nonbasic, column, leaving);
  setI32(tableau.places, entering, row);
  setI32(tableau.places, leaving, ~column);
}

/** The largest coefficient of a cut on a column that can move. */
function unitOfCut(tableau: Tableau, numbers: usize): f64 {
  let unit: f64 = 0;
  for (let link = 0; link < tableau.links; link++) {
    const column = getI32(tableau.linkColumns, link);
    if (getF64(tableau.lower, column) == getF64(tableau.upper, column)) continue;
    unit = max(unit, abs(getF64(numbers, 1 + link) * getF64(tableau.linkUnits, link)));
  }
  return unit == 0 ? 1 : unit;
}

export function appendCut(tableau: Tableau, pool: usize, cut: i32, slot: i32): void {
  const numbers = at64(pool, cut * tableau.width);
  const unit = unitOfCut(tableau, numbers);
  const row = tableau.rowsInUse();
  setI32(tableau.height, 0, row + 1);
  const entries = tableau.row(row);
  for (let at = 0; at < tableau.stride; at += 2) v128.store(at64(entries, at), f64x2.splat(0));
  for (let link = 0; link < tableau.links; link++) {
    const factor = (getF64(numbers, 1 + link) * getF64(tableau.linkUnits, link)) / unit;
    if (factor == 0) continue;
    const place = getI32(tableau.places, getI32(tableau.linkColumns, link));
    if (place >= 0) addMultiple(entries, tableau.row(place), tableau.stride, factor);
    else setF64(entries, ~place, sumOrZero(getF64(entries, ~place), factor));
  }
  const variable = tableau.variableOfSlot(slot);
  setF64(tableau.lower, variable, -Infinity);
  setF64(tableau.upper, variable, -getF64(numbers, 0) / unit);
  setI32(tableau.basic, row, variable);
  setI32(tableau.places, variable, row);
  setI32(tableau.slotCuts, slot, cut);
  setF64(tableau.slotUnits, slot, unit);
}

/** The cut must be basic. The last row takes its place. */
export function removeCut(tableau: Tableau, slot: i32): void {
  const row = getI32(tableau.places, tableau.variableOfSlot(slot));
  const last = tableau.rowsInUse() - 1;
  setI32(tableau.height, 0, last);
  const target = tableau.row(row);
  const source = tableau.row(last);
  for (let at = 0; at < tableau.stride; at += 2) v128.store(at64(target, at), v128.load(at64(source, at)));
  const moved = getI32(tableau.basic, last);
  setI32(tableau.basic, row, moved);
  setF64(tableau.basicValues, row, getF64(tableau.basicValues, last));
  setI32(tableau.places, moved, row);
  setI32(tableau.slotCuts, slot, -1);
}
