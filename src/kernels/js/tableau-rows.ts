// The twin of assembly/tableau-rows.ts.
import type { Tableau } from '../tableau.js';

const CANCELLED = 1e-12;

export function sumOrZero(before: number, term: number): number {
  const sum = before + term;
  return Math.abs(sum) > CANCELLED * Math.abs(before) ? sum : 0;
}

function addMultiple(
  { entries, stride }: Tableau,
  target: Float64Array,
  to: number,
  row: number,
  factor: number,
): void {
  const from = row * stride;
  for (let at = 0; at < stride; at++) target[to + at] = sumOrZero(target[to + at], factor * entries[from + at]);
}

export function sizeOfRow({ entries, stride, nonbasicValues }: Tableau, row: number): number {
  let even = 0;
  let odd = 0;
  for (let at = 0; at < stride; at += 2) {
    even += Math.abs(entries[row * stride + at] * nonbasicValues[at]);
    odd += Math.abs(entries[row * stride + at + 1] * nonbasicValues[at + 1]);
  }
  return even + odd;
}

export function computeBasicValue({ entries, stride, nonbasicValues, basicValues }: Tableau, row: number): void {
  let even = 0;
  let odd = 0;
  let evenSize = 0;
  let oddSize = 0;
  for (let at = 0; at < stride; at += 2) {
    const first = entries[row * stride + at] * nonbasicValues[at];
    const second = entries[row * stride + at + 1] * nonbasicValues[at + 1];
    even += first;
    odd += second;
    evenSize += Math.abs(first);
    oddSize += Math.abs(second);
  }
  basicValues[row] = Math.abs(even + odd) > 0.01 * CANCELLED * (evenSize + oddSize) ? even + odd : 0;
}

export function reduceCosts(tableau: Tableau): void {
  const { columns, reduced, cost, basic, nonbasic, height } = tableau;
  for (let at = 0; at < columns; at++) reduced[at] = nonbasic[at] < columns ? cost[nonbasic[at]] : 0;
  for (let row = 0; row < height[0]; row++) {
    if (basic[row] < columns && cost[basic[row]] !== 0) addMultiple(tableau, reduced, 0, row, cost[basic[row]]);
  }
}

function substitute(tableau: Tableau, target: Float64Array, to: number, row: number, column: number): void {
  const factor = target[to + column];
  if (factor === 0) return;
  addMultiple(tableau, target, to, row, factor);
  target[to + column] = factor * tableau.entries[row * tableau.stride + column];
}

export function pivotTableau(tableau: Tableau, row: number, column: number): void {
  const { entries, stride, basic, nonbasic, places, height } = tableau;
  const inverse = 1 / entries[row * stride + column];
  for (let at = row * stride; at < (row + 1) * stride; at++) entries[at] *= -inverse;
  entries[row * stride + column] = inverse;
  for (let other = 0; other < height[0]; other++) {
    if (other !== row) substitute(tableau, entries, other * stride, row, column);
  }
  substitute(tableau, tableau.reduced, 0, row, column);
  const leaving = basic[row];
  basic[row] = nonbasic[column];
  nonbasic[column] = leaving;
  places[basic[row]] = row;
  places[leaving] = ~column;
}

export function appendCut(tableau: Tableau, pool: Float64Array, cut: number, slot: number): void {
  const { entries, stride, links, linkColumns, linkUnits, lower, upper, places } = tableau;
  const first = cut * tableau.width;
  let unit = 0;
  for (let link = 0; link < links; link++) {
    if (lower[linkColumns[link]] === upper[linkColumns[link]]) continue;
    unit = Math.max(unit, Math.abs(pool[first + 1 + link] * linkUnits[link]));
  }
  if (unit === 0) unit = 1;
  const row = tableau.height[0]++;
  entries.fill(0, row * stride, (row + 1) * stride);
  for (let link = 0; link < links; link++) {
    const factor = (pool[first + 1 + link] * linkUnits[link]) / unit;
    if (factor === 0) continue;
    const place = places[linkColumns[link]];
    if (place >= 0) addMultiple(tableau, entries, row * stride, place, factor);
    else entries[row * stride + ~place] = sumOrZero(entries[row * stride + ~place], factor);
  }
  const variable = tableau.columns + tableau.ownRows + slot;
  lower[variable] = -Infinity;
  upper[variable] = -pool[first] / unit;
  tableau.basic[row] = variable;
  places[variable] = row;
  tableau.slotCuts[slot] = cut;
  tableau.slotUnits[slot] = unit;
}

export function removeCut(tableau: Tableau, slot: number): void {
  const { entries, stride, basic, basicValues, places } = tableau;
  const row = places[tableau.columns + tableau.ownRows + slot];
  const last = --tableau.height[0];
  entries.copyWithin(row * stride, last * stride, (last + 1) * stride);
  basic[row] = basic[last];
  basicValues[row] = basicValues[last];
  places[basic[row]] = row;
  tableau.slotCuts[slot] = -1;
}
