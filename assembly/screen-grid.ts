// Rounds the points to the screen's grid, and lays them out. screen.ts defines the terms.
import { at16, at32, at64, getF64, getI32, setF64, setI32, setU16 } from './arrays';
import { addProducts, BLOCK, PANEL } from './screen';
import { byCoordinate, normOf } from './screen-norms';
import { L2, Screen, Source } from './source';

/** Adding 1.5 · 2^52 to a small double rounds it to a whole number, which the low bits of the sum then hold. */
const ROUNDER: f64 = 6755399441055744;

/** Copies a row of grid coordinates into its block, and notes its squared length, or for the l1 norm its sum. */
function placeColumn(source: Source, screen: Screen, position: i32): void {
  const pairs = screen.pairs;
  const row = at32(screen.rows, position * pairs);
  if (byCoordinate(source)) {
    const inBlock = position & (BLOCK - 1);
    const run = at16(screen.columns, (position - inBlock) * 2 * pairs + inBlock);
    let sum = 0;
    for (let k = 0; k < 2 * pairs; k++) {
      const value = <i32>load<i16>(at16(row, k));
      setU16(run, k * BLOCK, value);
      sum += value;
    }
    setU16(screen.norms, position, sum);
    return;
  }
  const inPanel = position & (PANEL - 1);
  const column = at32(screen.columns, (position - inPanel) * pairs + inPanel);
  let squares = i32x4.splat(0);
  for (let k = 0; k < pairs; k++) {
    const pair = v128.load32_zero(at32(row, k));
    v128.store32_lane(at32(column, k * PANEL), pair, 0);
    squares = addProducts(squares, pair, pair);
  }
  const square = i32x4.extract_lane(squares, 0);
  setI32(screen.norms, position, square);
  setI32(screen.halves, position, -(square >> 1));
}

/** Rounds one point to the grid, adds it to `sums`, and writes what rounding took off to `residuals`. */
function roundPoint(source: Source, screen: Screen, position: i32, origin: usize, sums: usize, residuals: usize): void {
  const point = source.point(getI32(screen.pointAt, position));
  const row = at32(screen.rows, position * screen.pairs);
  const scale = f64x2.splat(1 / screen.unit);
  const rounder = f64x2.splat(ROUNDER);
  for (let k = 0, length = 2 * screen.pairs; k < length; k += 2) {
    const exact = f64x2.mul(f64x2.sub(v128.load(at64(point, k)), v128.load(at64(origin, k))), scale);
    const shifted = f64x2.add(exact, rounder);
    const rounded = f64x2.sub(shifted, rounder);
    v128.store(at64(residuals, k), f64x2.sub(exact, rounded));
    v128.store(at64(sums, k), f64x2.add(v128.load(at64(sums, k)), rounded));
    v128.store16_lane(at16(row, k), shifted, 0);
    v128.store16_lane(at16(row, k), shifted, 4, 2);
  }
}

/** The distance between two rows of grid coordinates. `vector` is working space. */
function gridDistance(source: Source, screen: Screen, a: i32, b: i32, vector: usize): f64 {
  const rowA = at32(screen.rows, a * screen.pairs);
  const rowB = at32(screen.rows, b * screen.pairs);
  if (source.norm == L2 && source.segments == 1) {
    let products = i32x4.splat(0);
    let k = 0;
    for (; k + 4 <= screen.pairs; k += 4) {
      products = addProducts(products, v128.load(at32(rowA, k)), v128.load(at32(rowB, k)));
    }
    for (; k < screen.pairs; k++) {
      products = addProducts(products, v128.load32_zero(at32(rowA, k)), v128.load32_zero(at32(rowB, k)));
    }
    products = i32x4.add(products, v128.shuffle<u32>(products, products, 2, 3, 0, 1));
    const product = i32x4.extract_lane(products, 0) + i32x4.extract_lane(products, 1);
    return sqrt(<f64>getI32(screen.norms, a) + <f64>getI32(screen.norms, b) - 2 * <f64>product);
  }
  for (let k = 0; k < screen.pairs; k++) {
    const pairA = i32x4.extend_low_i16x8_s(v128.load32_zero(at32(rowA, k)));
    const pairB = i32x4.extend_low_i16x8_s(v128.load32_zero(at32(rowB, k)));
    v128.store(at64(vector, 2 * k), f64x2.convert_low_i32x4_s(i32x4.sub(pairA, pairB)));
  }
  return normOf(source, vector);
}

export function quantise(
  start: i32,
  end: i32,
  _scratch: usize,
  source: Source,
  screen: Screen,
  origin: usize,
  spare: usize,
  errors: usize,
): void {
  const length = 2 * screen.pairs;
  const sums = at64(spare, 2 * length * start);
  const vector = at64(sums, length);
  for (let block = start; block < end; block++) {
    const first = block * BLOCK;
    const last = min(first + BLOCK, source.size);
    const centre = screen.blocks * BLOCK + block;
    memory.fill(sums, 0, screen.pairs << 4);
    for (let position = first; position < last; position++) {
      roundPoint(source, screen, position, origin, sums, vector);
      setF64(errors, block, max(getF64(errors, block), normOf(source, vector)));
      placeColumn(source, screen, position);
    }
    const centreRow = at32(screen.rows, centre * screen.pairs);
    for (let k = 0; k < length; k++) setU16(centreRow, k, <i32>nearest(getF64(sums, k) / (last - first)));
    placeColumn(source, screen, centre);
    for (let position = first; position < last; position++) {
      setU16(screen.radii, position, <i32>ceil(gridDistance(source, screen, position, centre, vector)));
    }
  }
}
