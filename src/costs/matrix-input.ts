// Checks the user's own cost matrices, and moves matrices in and out of a workspace.
import { FantreeError, isList, show } from '../core/errors.js';
import { checkMatrixSize } from '../core/limits.js';
import { invalidData } from '../core/scenario-set.js';
import type { CostMatrix, MatrixInput } from '../core/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { createSquare, type Square } from './costs.js';

const TOO_LARGE = 'Pass the scenarios themselves to reduce, which needs no matrix.';

export function badCost(value: unknown, row: number, column: number, rule: string): FantreeError {
  return invalidData(`The cost in row ${row}, column ${column} is ${show(value)}. ${rule}`);
}

/** A square matrix of costs ≥ 0, Infinity included. */
export function readMatrix(input: MatrixInput): CostMatrix {
  return checkCosts(readSquare(input));
}

export function readSquare(input: MatrixInput): CostMatrix {
  return isList(input) ? flatten(input) : readFlat(input);
}

/** `isRounding` may let a negative cost in a row pass. */
export function checkCosts(matrix: CostMatrix, isRounding?: (cost: number, row: number) => boolean): CostMatrix {
  const { size, values } = matrix;
  let largest = 0;
  for (let k = 0; k < values.length; k++) {
    const cost = values[k];
    if (!(cost >= 0) && !isRounding?.(cost, Math.floor(k / size))) {
      throw badCost(cost, Math.floor(k / size), k % size, 'It must be a number of at least 0.');
    }
    if (cost > largest && cost < Infinity) largest = cost;
  }
  if (largest * size === Infinity) {
    throw new FantreeError(
      'overflow',
      `Sums of costs as large as ${largest} overflow. Scale the matrix down, and write a missing link as Infinity.`,
    );
  }
  return matrix;
}

function copyNumbers(from: ArrayLike<unknown>, to: Float64Array, offset: number, size: number): void {
  for (let k = 0; k < from.length; k++) {
    const cost = from[k];
    if (typeof cost !== 'number') {
      throw badCost(cost, Math.floor((offset + k) / size), k % size, 'It must be a number.');
    }
    to[offset + k] = cost;
  }
}

function flatten(rows: ArrayLike<unknown>): CostMatrix {
  const size = rows.length;
  if (size === 0) throw invalidData('The cost matrix is empty. Give at least one row.');
  checkMatrixSize(size, 'This function', TOO_LARGE);
  const values = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const row = rows[i];
    if (!isList(row) || row.length !== size) {
      throw invalidData(`A cost matrix must be square, but row ${i} of ${size} is ${show(row)}.`);
    }
    copyNumbers(row, values, i * size, size);
  }
  return { size, values };
}

function readFlat(input: unknown): CostMatrix {
  const { size, values } = (input ?? {}) as CostMatrix;
  if (!Number.isSafeInteger(size) || size < 1 || !isList(values)) {
    throw invalidData(
      `A cost matrix must be nested arrays, or { size, values } with a size of at least 1; got ${show(input)}.`,
    );
  }
  checkMatrixSize(size, 'This function', TOO_LARGE);
  if (values.length !== size * size) {
    throw invalidData(`A cost matrix of size ${size} needs ${size * size} values; got ${values.length}.`);
  }
  if (values instanceof Float64Array) return { size, values };
  const copy = new Float64Array(size * size);
  copyNumbers(values, copy, 0, size);
  return { size, values: copy };
}

/** The first row and column whose two directions differ by more than a relative `tolerance`. */
export function findAsymmetry({ size, values }: CostMatrix, tolerance: number): [number, number] | null {
  const band = 16;
  for (let first = 0; first < size; first += band) {
    for (let j = first; j < size; j++) {
      for (let i = first, last = Math.min(first + band, j); i < last; i++) {
        const there = values[i * size + j];
        const back = values[j * size + i];
        if (there !== back && !(Math.abs(there - back) <= tolerance * Math.min(there, back))) return [i, j];
      }
    }
  }
  return null;
}

export function toSquare(workspace: Workspace, { size, values }: CostMatrix): Square {
  const square = createSquare(workspace, size);
  for (let row = 0; row < size; row++) {
    square.values.set(values.subarray(row * size, (row + 1) * size), row * square.stride);
  }
  return square;
}

export function copyRows({ values, size, stride }: Square, out: Float64Array): Float64Array {
  for (let row = 0; row < size; row++) out.set(values.subarray(row * stride, row * stride + size), row * size);
  return out;
}
