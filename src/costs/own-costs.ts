// The user's own costs for a reduction. Entry (j, i) is the cost of j being represented by i.
import { gather } from '../core/sorting.js';
import { firstEquals } from '../core/support.js';
import type { CostMatrix, MatrixInput } from '../core/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { changedCosts, createSquare, squareCosts, type Costs, type Square } from './costs.js';
import { badCost, checkCosts, findAsymmetry, readSquare, toSquare } from './matrix-input.js';

/** Two directions that differ by this share are one cost, rounded differently in 32-bit floats. */
const ROUNDED_APART = 2e-6;
/** The root of a squared distance that should have been 0 in 32-bit floats, as a share of a usual distance. */
const ROUNDED_ZERO = 9e-4;
const TILE = 32;

export interface OwnCosts extends CostMatrix {
  directions: 'equal' | 'rounded' | 'different';
  hasNegatives: boolean;
}

/** Checks that the costs are finite, and that a point costs nothing as its own representative. */
export function readOwnCosts(input: MatrixInput): OwnCosts {
  const matrix = readSquare(input);
  const { size, values } = matrix;
  const noise = new Map<number, number>();
  const isRounding = (cost: number, row: number): boolean => {
    if (!noise.has(row)) noise.set(row, noiseOf(matrix, row));
    return Math.abs(cost) <= noise.get(row)!;
  };
  checkCosts(matrix, isRounding);
  const hasNegatives = noise.size > 0;
  const missing = values.indexOf(Infinity);
  if (missing >= 0) {
    const rule = 'It must be finite; reducedCosts fills in the missing links of a connected graph.';
    throw badCost(Infinity, Math.floor(missing / size), missing % size, rule);
  }
  for (let i = 0; i < size; i++) {
    const own = values[i * size + i];
    if (own !== 0 && !isRounding(own, i)) throw badCost(own, i, i, 'The diagonal must be 0, up to rounding.');
  }
  return { size, values, directions: directionsOf(matrix), hasNegatives };
}

function directionsOf(matrix: CostMatrix): OwnCosts['directions'] {
  if (!findAsymmetry(matrix, 0)) return 'equal';
  return findAsymmetry(matrix, ROUNDED_APART) ? 'different' : 'rounded';
}

/** What rounding can make of a 0 in this row. It goes by a usual cost, since one outlier must not excuse a fault. */
function noiseOf({ size, values }: CostMatrix, row: number): number {
  const step = Math.ceil(size / 256);
  const others: number[] = [];
  let largest = 0;
  for (let column = 0; column < size; column++) {
    const cost = values[row * size + column];
    if (column === row || !(cost > 0 && cost < Infinity)) continue;
    if (column % step === 0) others.push(cost);
    largest = Math.max(largest, cost);
  }
  const usual = Float64Array.from(others).sort()[(others.length - 1) >> 1] ?? 0;
  return Math.max(ROUNDED_ZERO * usual, 1e-12 * largest);
}

/** For each point, the first that has the same costs to and from all others. */
export function firstEqualPoints({ size, values, directions }: OwnCosts): Int32Array {
  const sameColumn = (a: number, b: number): boolean => {
    for (let row = 0; row < values.length; row += size) if (values[row + a] !== values[row + b]) return false;
    return true;
  };
  const sameRow = firstEquals({ count: size, values });
  return sameRow.map((first, own) => (first === own || directions === 'equal' || sameColumn(first, own) ? first : own));
}

export function costsAmong(costs: OwnCosts, points: Int32Array): OwnCosts {
  const size = points.length;
  if (size === costs.size) return costs;
  const values = new Float64Array(size * size);
  points.forEach((point, row) => {
    const from = costs.values.subarray(point * costs.size, (point + 1) * costs.size);
    gather(from, points, values.subarray(row * size, (row + 1) * size));
  });
  return { ...costs, size, values };
}

/** Copies the costs into the workspace, without their rounding. */
export function ownCosts(workspace: Workspace, input: OwnCosts): Costs {
  const square = toSquare(workspace, input);
  const { values, size, stride } = square;
  for (let k = 0; input.hasNegatives && k < values.length; k++) if (values[k] < 0) values[k] = 0;
  for (let i = 0; i < size; i++) values[i * stride + i] = 0;
  if (input.directions === 'rounded') {
    forEachPair(square, (there, back) => {
      const mean = (values[there] + values[back]) / 2;
      values[there] = mean;
      values[back] = mean;
    });
  }
  const given = squareCosts(workspace, square);
  if (input.directions !== 'different') return given;
  const turned = createSquare(workspace, size);
  forEachPair(square, (there, back) => {
    turned.values[there] = values[back];
    turned.values[back] = values[there];
  });
  return changedCosts(workspace, squareCosts(workspace, turned), { byServed: given });
}

/** Visits the places of each cost above the diagonal and of its mirror image, in tiles that stay in the cache. */
function forEachPair({ size, stride }: Square, visit: (there: number, back: number) => void): void {
  for (let top = 0; top < size; top += TILE) {
    for (let j = top; j < size; j++) {
      for (let i = top, bottom = Math.min(top + TILE, j); i < bottom; i++) visit(i * stride + j, j * stride + i);
    }
  }
}
