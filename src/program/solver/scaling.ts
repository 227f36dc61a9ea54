// Chooses units in which a program's numbers are near 1. They are powers of two, so nothing is rounded.
//
// The matrix is scaled by least squares on logarithms (Curtis and Reid, 1972), with one unit for all columns of a
// kind. That leaves one factor free in each connected part, which its bounds settle. Integer columns keep their unit.
import { FRESH_ARRAYS, type Arrays } from './arrays.js';
import type { Answer } from './continuous.js';
import { extended, magnitudes, type Linear } from './linear.js';

/** What one scaled unit is worth. */
export interface Units {
  columns: Float64Array;
  rows: Float64Array;
  cost: number;
}

export interface Scaling {
  /** Whether columns of different kinds may get different units. */
  byKind: boolean;
  /** Whether the typical or the largest bounds and costs must be within the solver's reach. */
  fit: 'typical' | 'largest';
}

/** The later ones serve where an outlier decides the optimum, or one tiny coefficient misleads the first. */
export const SCALINGS: Scaling[] = [
  { byKind: true, fit: 'typical' },
  { byKind: true, fit: 'largest' },
  { byKind: false, fit: 'typical' },
  { byKind: false, fit: 'largest' },
];

const MOST_SWEEPS = 50;
/** Logarithms are rounded to this, so that an efficiency of 0.9 does not add up along a chain of periods. */
const COARSE_BITS = 4;

function powerOfTwo(exponent: number): number {
  return 2 ** Math.max(Math.min(Math.round(exponent), 1000), -1000);
}

/** The unit in which the numbers suit absolute tolerances near 1e-7 best. Those up to `needed` must stay usable. */
function unitOf(numbers: ArrayLike<number>, needed: number): number {
  const { least, middle } = magnitudes(numbers);
  return Math.max(Math.min(middle, Math.max(least * 2 ** 10, middle / 2 ** 12)), needed / 2 ** 26);
}

/** Logarithms of the units of each kind and row, as far as the continuous columns' coefficients tell. */
function balance({ columns, rows, entries }: Linear, kindOf: Int32Array, kinds: number): Float64Array[] {
  const bits = entries.coefficient.map((value) => COARSE_BITS * Math.round(Math.log2(Math.abs(value)) / COARSE_BITS));
  const ofKind = new Float64Array(kinds);
  const ofRow = new Float64Array(rows.min.length);
  for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > 0.01; sweep++) {
    const sums = new Float64Array(kinds);
    const counts = new Float64Array(kinds);
    for (let row = 0; row < ofRow.length; row++) {
      let sum = 0;
      let count = 0;
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        if (columns.integer[entries.column[entry]]) continue;
        sum += bits[entry] + ofKind[kindOf[entries.column[entry]]];
        count++;
      }
      ofRow[row] = count > 0 ? sum / count : 0;
      for (let entry = rows.start[row]; count > 1 && entry < rows.start[row + 1]; entry++) {
        if (columns.integer[entries.column[entry]]) continue;
        sums[kindOf[entries.column[entry]]] += ofRow[row] - bits[entry];
        counts[kindOf[entries.column[entry]]]++;
      }
    }
    moved = 0;
    for (let kind = 0; kind < kinds; kind++) {
      if (counts[kind] === 0) continue;
      moved = Math.max(moved, Math.abs(sums[kind] / counts[kind] - ofKind[kind]));
      ofKind[kind] = sums[kind] / counts[kind];
    }
  }
  return [ofKind, ofRow];
}

/** The connected part of each kind, and of each row. A row without continuous columns has −1. */
function connect({ columns, rows, entries }: Linear, kindOf: Int32Array, kinds: number): Int32Array[] {
  const leader = Int32Array.from({ length: kinds }, (_, kind) => kind);
  const find = (kind: number): number => {
    while (leader[kind] !== kind) {
      leader[kind] = leader[leader[kind]];
      kind = leader[kind];
    }
    return kind;
  };
  const ofRow = new Int32Array(rows.min.length).fill(-1);
  for (let row = 0; row < ofRow.length; row++) {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      if (columns.integer[entries.column[entry]]) continue;
      const part = find(kindOf[entries.column[entry]]);
      if (ofRow[row] < 0) ofRow[row] = part;
      leader[part] = ofRow[row];
    }
  }
  return [leader.map((_, kind) => find(kind)), ofRow.map((part) => (part < 0 ? part : find(part)))];
}

function unitsOf(program: Linear, kindOf: Int32Array, fit: Scaling['fit']): Float64Array[] {
  const { columns, rows, entries } = program;
  const kinds = kindOf.reduce((most, kind) => Math.max(most, kind), 0) + 1;
  const [kindUnits, rowUnits] = balance(program, kindOf, kinds).map((bits) => bits.map(powerOfTwo));
  const [kindPart, rowPart] = connect(program, kindOf, kinds);
  const parts = Array.from(kindPart, () => ({ bounds: [] as number[], steps: [] as number[], needed: 0 }));
  const note = (part: number, min: number, max: number): void => {
    for (const bound of [min, max]) {
      if (bound === 0 || !Number.isFinite(bound)) continue;
      parts[part].bounds.push(bound);
      // A bound that excludes 0 forces its size on the solution. Any other may never be reached.
      const needed = fit === 'largest' ? Math.abs(bound) : Math.max(min, -max);
      parts[part].needed = Math.max(parts[part].needed, needed);
    }
  };
  kindOf.forEach((kind, column) => {
    if (columns.integer[column]) return;
    note(kindPart[kind], columns.min[column] / kindUnits[kind], columns.max[column] / kindUnits[kind]);
  });
  rowPart.forEach((part, row) => {
    const from = rows.start[row];
    const to = rows.start[row + 1];
    if (part < 0) {
      const { least, largest } = magnitudes(entries.coefficient.subarray(from, to));
      rowUnits[row] = powerOfTwo(Math.log2(Math.max(least, largest / 2 ** 30)));
      return;
    }
    note(part, rows.min[row] / rowUnits[row], rows.max[row] / rowUnits[row]);
    for (let entry = from; entry < to; entry++) {
      if (columns.integer[entries.column[entry]]) parts[part].steps.push(entries.coefficient[entry] / rowUnits[row]);
    }
  });
  const factors = parts.map(({ bounds, steps, needed }) => {
    const unit = unitOf(bounds.length > 0 ? bounds : steps, needed);
    // A step of an integer column must stay well above the tolerances.
    return powerOfTwo(Math.log2(steps.length > 0 ? Math.min(unit, magnitudes(steps).middle * 2 ** 10) : unit));
  });
  return [
    Float64Array.from(kindOf, (kind, at) => (columns.integer[at] ? 1 : kindUnits[kind] * factors[kindPart[kind]])),
    rowUnits.map((unit, row) => unit * (factors[rowPart[row]] ?? 1)),
  ];
}

/** `kindOf` numbers the columns so that those which measure the same thing are alike. */
export function unitsFor(program: Linear, kindOf: Int32Array, { byKind, fit }: Scaling): Units {
  const [columns, rows] = unitsOf(program, byKind ? kindOf : new Int32Array(kindOf.length), fit);
  const costs = program.columns.cost.map((cost, column) => cost * columns[column]);
  const cost = powerOfTwo(Math.log2(unitOf(costs, fit === 'largest' ? magnitudes(costs).largest : 0)));
  return { columns, rows, cost };
}

/** The units of the whole program, without those of the rows from `count` on. */
export function unitsOfFirstRows(program: Linear, kindOf: Int32Array, count: number): Units {
  const units = unitsFor(program, kindOf, SCALINGS[0]);
  return { ...units, rows: units.rows.subarray(0, count) };
}

export function unitsFit(units: Units | undefined, { columns }: Linear, rows: number): units is Units {
  return units?.columns.length === columns.cost.length && units.rows.length === rows;
}

/** Gives each further row of the program the unit in which its largest coefficient is about 1. */
export function withUnitsOfCuts(units: Units, { rows, entries }: Linear): Units {
  if (rows.min.length === units.rows.length) return units;
  const own = extended(units.rows, rows.min.length - units.rows.length, 1);
  for (let row = units.rows.length; row < own.length; row++) {
    let largest = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      largest = Math.max(largest, Math.abs(entries.coefficient[entry]) * units.columns[entries.column[entry]]);
    }
    if (largest > 0) own[row] = powerOfTwo(Math.log2(largest));
  }
  return { ...units, rows: own };
}

function per(values: Float64Array, units: Float64Array, arrays: Arrays): Float64Array {
  const scaled = arrays.numbers(values.length);
  for (let at = 0; at < scaled.length; at++) scaled[at] = values[at] / units[at];
  return scaled;
}

function coefficientsIn(
  start: Int32Array,
  { column, coefficient }: Linear['entries'],
  { rows, columns }: Units,
  arrays: Arrays,
): Float64Array {
  const scaled = arrays.numbers(coefficient.length);
  for (let row = 0; row < rows.length; row++) {
    const perRow = 1 / rows[row];
    for (let entry = start[row], end = start[row + 1]; entry < end; entry++) {
      scaled[entry] = coefficient[entry] * (columns[column[entry]] * perRow);
    }
  }
  return scaled;
}

function costsIn(cost: Float64Array, { columns, cost: unit }: Units, arrays: Arrays): Float64Array {
  const scaled = arrays.numbers(cost.length);
  const perUnit = 1 / unit;
  for (let column = 0; column < cost.length; column++) scaled[column] = cost[column] * columns[column] * perUnit;
  return scaled;
}

export function inUnits({ columns, rows, entries }: Linear, units: Units, arrays: Arrays = FRESH_ARRAYS): Linear {
  const coefficient = coefficientsIn(rows.start, entries, units, arrays);
  const cost = costsIn(columns.cost, units, arrays);
  return {
    columns: {
      min: per(columns.min, units.columns, arrays),
      max: per(columns.max, units.columns, arrays),
      cost,
      integer: columns.integer,
    },
    rows: { min: per(rows.min, units.rows, arrays), max: per(rows.max, units.rows, arrays), start: rows.start },
    entries: { column: entries.column, coefficient },
  };
}

/** Turns an answer to the scaled program into one to the given program, in place. */
export function unscaled(answer: Answer, units: Units): Answer {
  const { values = [], multipliers } = answer;
  const { duals = answer.fixedDuals ?? [], reduced = [] } = multipliers ?? {};
  for (let column = 0; column < values.length; column++) values[column] *= units.columns[column];
  for (let row = 0; row < duals.length; row++) duals[row] *= units.cost / units.rows[row];
  for (let column = 0; column < reduced.length; column++) reduced[column] *= units.cost / units.columns[column];
  if (answer.bound) answer.bound *= units.cost;
  return answer;
}
